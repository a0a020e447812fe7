"""AUTO's tuning values. They were chosen by trial on generated projects and on real plans, and none affects legality.

The size of a plan is its number of unfinished activities. Temperatures are in typical losses: the running median of
what a losing list move loses.
"""

# Cycles
ROOT_SECONDS = 0.006  # Of the first cycle, times the size: about what the relaxation needs before it is a good guide.
ROOT_SHARE = 0.3  # Of the budget, the most that the first cycle takes.
SHORTENING_SHARE = 0.15  # Of the budget, for the shortest schedule, where most work is one unbroken run.
CYCLE_GROWTH = 8  # Of one cycle's length over all before it.
ENOUGH_MOVES = 400  # Times the square of the size. Past that, a fresh cycle does more than a longer one.
ENOUGH_SHORTENING = 2e-3  # Likewise, in seconds.
TRUSTED_GAP = 0.3  # A relaxation that is further than this from any schedule is no place to start afresh from.
LIST_SHARE = 0.6  # Of a cycle. Ruin and recreate has the rest.
FOLLOW_AT = (0.4, 0.55, 0.7, 0.85)  # When, in the last list annealing, all workers take the genes of the best.
RETURN_AT = (0.75, 0.85, 0.95)  # When, in the last ruin and recreate, they return to the best schedule.

# Temperatures
LIST_HEAT, REBUILD_HEAT = (0.35, 0.04), (0.08, 0.004)  # At the start and the end of each phase.
FULL_HEAT_MOVES = 15_000  # Times the size. A cycle with fewer moves starts colder, so as to keep more of its start.
SHORT_DAYS = 8  # Heat falls as the root of the mean duration past this: good schedules still differ by single days.
GAP_SCALE = 5  # The typical loss counts as at most this many times the gap over the size.
QUENCH_FROM, QUENCH = 0.95, 0.01  # The end of ruin and recreate cools by this much more, to settle small choices.
LOSS_MEMORY = 200_000  # Moves that the running median remembers.

# List annealing
LIST_REACH = 12  # The most positions that a move spans,
LIST_FAR_CHANCE, LIST_FAR_REACH = 0.25, 80  # but for up to this share of them, where activities are long.
REORDERING = 0.4  # The share of moves that change the list.
ALSO_CHANGING = 0.2  # The chance that a move changes the gene at either of its ends as well.
WAITING, RARE_WAITING = 0.15, 0.01  # The share of moves that change a wait: where that can pay, and elsewhere.
SWEEPING = 0.3  # The chance that the sweep moves on after a move.
HOPELESS = 4  # Decoding stops once a candidate has lost this many temperatures more than would be tolerated,
DOUBT = 0.5  # and a decoded one is not priced if it seems to have lost this many more.
LEAST_MARGIN = 0.2  # For those two, the temperature counts as at least this where activities are short.
FEWEST_ESTIMATED = 10  # In a plan with fewer activities, every candidate is priced.

# Ruin
MOST_CHOSEN = 7  # Activities in a move.
MOST_REMOVED = 48  # With the milestones that follow them.
NEIGHBOURS = 30  # On either side in time, to choose from.
LINKED_CHANCE, UNRELATED_CHANCE = 0.35, 0.05  # Of taking a linked one next, and one that needs other resources.
SHUFFLE_DAYS = 40  # The most by which the order of going back strays from that of the starts.

# Recreate. Each move draws its biases from 0 up to these, so that the same activities can go back in many ways.
PRICE_SCALE = 1.5  # Times the relaxation's prices.
URGENCY = 2.0  # Times what a day's delay would cost the removed successors.
HASTE = 1.5  # Temperatures, for each day of finishing later.
NOISE_CHANCE = 0.6  # That days get a random cost, of up to a temperature.
REACH = 8  # Days by which a short activity may end later, and half those by which it may start sooner.
REACH_DAYS = 32  # Each so many days of its duration add as much again.
FAR_CHANCE, FAR_FACTOR = 0.05, 30  # That a move reaches further, and by how many times at most.
SAME_MODE_CHANCE = 0.6  # That an activity put back in one mode keeps the one that it had.
PROGRAM_DAYS = 24  # The longest activity that the dynamic program puts back.
PROGRAM_CHANCE = 0.4  # That it is used for one whose costs it does not all know.
BLOCK_CHANCE = 0.25  # That any other is tried as one run first.
TRIALS = 3  # Of the decoder, for one that is not.

# Threads
ROUND_SECONDS = 0.03  # Between two meetings of the workers.
FEWEST_ROUNDS, FEWEST_MOVES = 30, 20  # Under an evaluation limit: in a phase, and in a worker's round.
EVALUATION_SECONDS = 5e-6  # What an evaluation counts as where the clock must not be read.
BOUND_EFFORT = 4  # Of one turn of the bound: about as many milliseconds.
