"""The bound's tuning values. They set how soon it falls, and none can make it false. `sizes` has its limits."""

# The relaxed problem
MOST_LINK_ROWS, ROWS_A_LINK = 1_000_000, 150  # Past the larger of these, neighbouring days of a link share a row.
CELLS_A_ROUND = 60_000_000  # States times days, over all activities, that the graphs are sized for,
FEWEST_STATES, MOST_STATES = 128, 1500  # within these limits for one activity.
LINK_RHO = 1.3  # ρ for a link, against that of a capacity for one crew.
MOST_CREDIT_ROWS = 150  # With more progress payments, only every few have a row.
CREDIT_DAYS, CREDIT_RHO = 20, 1.0  # The days of an activity's costs that count as its load on such a row, and its ρ.

# The time-cost trade-off
SHORT_OF_CAPACITY = 0.75  # It is left out if the work needs some capacity for this share of the critical path.
FLUID_SIZE = 300  # With so many activities on such capacities, `fluid` gives the first prices instead.
LINEARISATIONS = 2
SIMPLEX_STEPS = 1000  # Between two chances to pause.
START_SLACK = 2  # Days from its starts within which the first paths start.
WORSE_START = 4  # Its prices are used unless they raise the bound by so many gaps.
NARROWING = 0.8  # The root's range of completion days is narrowed when no more than this share of it is of use.

# The augmented Lagrangian
SWEEPS = 3  # In a round.
PACE = 0.2  # How far prices move towards the pressure after a sweep. All the way, they swing without settling.
REACH = 12  # Days from an activity's paths within which a round looks for a new one, in a short plan.
REACH_CELLS = 300_000  # In a long one it is more, but this at most over all activities.
MEMORY = 0.4  # The weight of a round in the running average of the prices.
GROWTH = 0.6  # How much of its highest price a group of rows adds to its ρ.
MOST_PATHS = 24  # Of one activity,
STEP_ROOM = 6_000_000  # and fewer if all paths' days together would be more than this.

# The tree
ROUNDS = 5  # In an iteration, which ends with a certified bound.
ROOT_ITERATIONS, CUT_ITERATIONS, BRANCH_ITERATIONS = (
    60,
    3,
    6,
)  # The most for the root, after new cuts, and for a branch.
ROOT_DOUBT, BRANCH_DOUBT = 0.04, 0.2  # Prices are good enough when they may be off by this share of the gap.
PATIENCE, LEAST_GAIN = 4, 0.02  # A method is dropped when so many turns close less than this share of the gap.
FINANCING_PATIENCE = 10  # Iterations in which a bound on the financing must rise by a thousandth.
USUAL_GAP = 0.04  # A wider gap may only mean that there is no good schedule yet, and counts for less.
TORN = 0.02  # Of the days to go: a mean deviation of the completion past which the root is split before any cuts.
CUT_SHARE = 0.3  # Of the work on branches.
MOST_LAST = 12  # With more activities that could be the last, trying each in turn gains too little.
SETTLED = 0.02  # A point with less weight than this away from one day is not worth a split.
WHOLE = 0.6  # The relaxed schedule is rounded if the heaviest paths have this weight on average.

# Cuts
CUT_ACTIVITIES, CUT_MODE_DAYS = 1000, 2_000_000  # A plan with more of either gets none.
CUT_LIFE = 3  # Rounds for which a cut is kept without a price.
MOST_TEAMS, MOST_LIFTED = 1500, 12_000  # Sets of modes that are listed: to find a cut, and to extend it to other modes.
MOST_MODES = 30  # In use on one day.
LEAST_USE = 0.02  # The weight below which a mode counts as not in use.
LEAST_EXCESS = 0.015  # By which the relaxed schedule must break a cut.
SHORT = 5  # Days of an activity. Where the mean is longer, the next two grow in proportion.
NEARBY = 7  # Days within which an activity's work makes it a candidate for a day's cut.
SPREAD = 3  # Days either side on which a cut is also made.

# Negotiation. Prices and weights are in the usual price of a unit, or for a link in that of a crew.
MARKET_RHO, MARKET_PACE, BOND_PACE = 0.5, 0.1, 0.3  # ρ for a crew's excess, and the share of it that moves a price.
MARGIN = 0.03  # Crews below each capacity that the prices aim at.
WEIGHT_RISE, BOND_RISE, WEIGHT_MEMORY = 0.02, 0.5, 0.98  # For a broken capacity or link, and what a sweep keeps of it.
BID_REACH = 16  # Days.
SHORT_PAUSES = 10  # Days. A path with more in all bids that much less often.
FRONT_FROM = 0.15  # Of the time, before the front sets out.
AHEAD = 8  # Days past the front within which all bid again before it moves on.
NEAR, FAR_CHANCE = 20, 0.05  # Likewise while it waits, and the chance that all the rest of the plan does instead.
URGENCY, SETTLING_TURNS = (0.3, 1.6), 24  # Its first value at the front, and its factor at each of so many turns.
