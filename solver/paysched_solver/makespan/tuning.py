"""The tuning values of the search for the shortest schedule."""

import math

CHILD_SECONDS = 1e-7  # About what a child takes, for each activity.
GENERATIONS = 300  # That the population is sized to last for,
FEWEST_MEMBERS, MOST_MEMBERS = 8, 250  # within these limits.
SPACING = 2.2  # Days an activity by which members must differ at first. It falls to 0 as the time runs out.
MIGRATION = 0.1  # The share of two threads' members that change places in an exchange.
PASSES = 3  # Forward and backward, for each child, and more while they shorten it.
TOLERANCES = (math.inf, 0.02, 0.007, 0.0, 0.0, 0.0)  # Before each pass, how far it may be over the worst member.
RETRY = 0.5  # The most that a pass reconsiders of the modes.
MUTATION_CHANCE, MOST_MUTATIONS = 0.4, 3
REACH = 30  # Positions by which a mutation shifts an activity, at most.
EXCESS_DAYS = 1000.0  # What passing a total limit by one usual draw counts as.
DRAW_DAYS = 0.1  # What one usual draw counts as otherwise.

# Fitting the blocks into one day less than the best length
FITTING_CELLS = 200_000  # The most activities times days times resources.
FITTING_SWEEPS = 5000  # Of one attempt.
FITTING = {  # Each attempt multiplies these by random factors, whose logarithms have this standard deviation.
    "noise": 0.04,  # The most that is added to the cost of a place, at random.
    "price_step": 0.25,
    "stock_price_step": 0.1,
    "margin": 0.01,  # Prices aim this far below each limit.
    "stock_square": 0.3,  # The factor of a total limit's squared excess.
    "least_weight": 0.35,
    "rise": 0.07,  # Of a broken limit's weight, in a sweep,
    "decay": 0.015,  # and the share of it that any weight loses of what is above the least.
    "least_link_weight": 1.2,
    "link_rise": 2.0,
    "link_decay": 0.0085,
}
FITTING_SPREAD = 0.5
