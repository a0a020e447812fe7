"""The tuning values of the search for the shortest schedule."""

CHILD_SECONDS = 1.3e-7  # About what a child takes, for each activity.
GENERATIONS = 300  # That the population is sized to last for,
FEWEST_MEMBERS, MOST_MEMBERS = 8, 400  # within these limits.
SPACING = 1.2  # Days an activity by which members must differ at first. It falls to 0 as the time runs out.
PASSES = 3  # Forward and backward, for each child.
RETRY = 0.5  # The most that a pass reconsiders of the modes.
MUTATION_CHANCE, MOST_MUTATIONS = 0.4, 3
REACH = 30  # Positions by which a mutation shifts an activity, at most.
EXCESS_DAYS = 1000.0  # What passing a total limit by one usual draw counts as.
DRAW_DAYS = 0.1  # What one usual draw counts as otherwise.
