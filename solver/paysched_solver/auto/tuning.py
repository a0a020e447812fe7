"""AUTO's tuning values. They were chosen by trial on generated projects and on real plans, and none affects legality.

The size of a plan is its number of unfinished activities. Those that wait for a resource are *contested*. Temperatures
are in typical losses: the running median of what a losing list move loses.
"""

# Cycles
ROOT_SECONDS = 0.006  # Of the first cycles, times the size: about what the relaxation needs before it is a good guide.
ROOT_SHARE = 0.3  # Of the budget, the most that they take.
RIGID_FIRST = 0.7  # Of their list annealing, with each activity as one run in one mode.
RIGID_HOT, HOT = 0.3, 0.6  # Likewise in a later cycle that has this share of the full heat, unless crowded.
GUIDE_BY = 0.6  # If they leave no guide, a cycle ends here at the latest, so that the next can start from one.
CROWDED = 0.4  # A plan is crowded if more than this share of it is contested.
SHORTENING_SHARE = 0.15  # Of the budget, for the shortest schedule, in a crowded plan of mostly unbroken runs.
SHORTENING_BOUND_SHARE = 0.05  # Of the first thread's time, meanwhile.
FITTING_TURNS, FITTING_FROM = 3, 0.1  # One turn in so many tries for a day less, after this many seconds.
EXCHANGE_AT = tuple(count / 25 for count in range(1, 25))  # When, in that search, threads exchange some members.
CYCLE_GROWTH = (0.3, 8)  # The least and the most that a cycle's length is of all before it.
# Past so many moves for each activity and each pair of contested ones, a fresh cycle does more than a longer one.
ENOUGH_EACH, ENOUGH_PAIRS = 100, 25
FREEDOM = 6  # It is so many times as many more if all may stop or change mode.
ENOUGH_SHORTENING = 2e-3  # Likewise in seconds, times the square of the size.
LIST_SHARE, RIGID_LIST_SHARE = 0.6, 0.85  # Of a cycle, at first. Ruin and recreate has the rest.
LIST_SHARES = (0.35, 0.9)  # The range that the results of cycles move it in.
LIST_SIZE = 500  # In a larger plan it falls, since a list move costs in proportion to the size.
FOLLOW_AT = (0.4, 0.55, 0.7, 0.85)  # When, in a last cycle that is short of moves, all take the genes of the best.
RETURN_AT = (0.3, 0.55, 0.75, 0.85, 0.95)  # When, in the last ruin and recreate, all return to the best schedule.

# Negotiation
NEGOTIATING_SIZE = 300  # The fewest activities.
NEGOTIATE_BY = (0.4, 0.55)  # Of the budget. It begins at the first if the relaxation has had so many iterations,
ENOUGH_ITERATIONS = 3  # and otherwise at the second.
NEGOTIATION_SECONDS = 0.002  # For each activity. In a longer one the prices drift, and the schedule is worse.
NEGOTIATE_UNTIL = 0.9  # Of the budget, when it is to end at the latest.
NEGOTIATE_AGAIN_UNTIL = 0.6  # Likewise for more of them, which differ by chance.
LONGEST_NEGOTIATION = 0.8  # Of the budget. If it would take more, there is none.
WAITING_SHARE = 0.02  # Of the budget, between two looks at the prices.
NEGOTIATING_BOUND_SHARE = 0.2  # Of the first thread's time, once the prices have settled.
NEGOTIATION_CUT_OFF = 0.96  # Of the budget. The decoder then mends what the front has not reached.
BIDS_A_TURN = 200
NEGOTIATED_WARMTH = 0.1  # Of the ruin and recreate that follows.

# Starts
ELITE = 6  # Schedules that are kept for crossover.
CROSSING = 0.5  # The chance that a cycle starts from a crossover,
LEAST_REHEAT = 0.1  # at a random share of the heat, from this up.
TRUSTED_GAP = 0.3  # A relaxation that is further than this from any schedule is no place to start afresh from.
PROMISE = 1.5  # Times the most that ruin and recreate has gained: it is not spent on a schedule further from the best.

# Temperatures
LIST_HEAT, REBUILD_HEAT = (0.4, 0.04), (0.08, 0.004)  # At the start and the end of each phase.
SHORT_DAYS = 8  # With a longer mean duration a cycle ends colder: good schedules still differ by single days.
GAP_SCALE = 5  # The typical loss counts as at most this many times the gap, over the size or the contested activities.
# Past LIST_SIZE that falls towards 1, since there are too few moves to win back what the heat loses.
QUENCH_FROM, QUENCH = 0.95, 0.01  # The end of ruin and recreate cools by this much more, to settle small choices.
LOSS_MEMORY = 200_000  # Moves that the running median remembers.

# List annealing
LIST_REACH = 12  # The most positions that a move spans, unless it goes to a conflict.
REORDERING = 0.4  # The share of moves that change the list.
CONFLICTS = (0.4, 0.2)  # Unless the plan is crowded, the share that goes to a conflict: in rigid work, and in free.
CONFLICT_REACH = 150  # Positions within which one is looked for.
CONFLICT_REORDERING, CONFLICT_CHANGING = 0.7, 0.65  # The chances that such a move changes the list, and each gene.
WAIT_FEE = 2  # Temperatures that a move counts as losing for each wait that it adds.
ALSO_CHANGING = 0.2  # The chance that a move changes the gene at either of its ends as well.
WAITING, RARE_WAITING = 0.15, 0.01  # The share of moves that change a wait: where that can pay, and elsewhere.
RARE_FROM = 0.7  # Of the phase, before which there are no rare ones.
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
FAR_CHANCE, FAR_FACTOR = 0.05, 60  # That a move reaches further, and by how many times at most.
SAME_MODE_CHANCE = 0.6  # That an activity put back in one mode keeps the one that it had.
PROGRAM_DAYS = 24  # The longest activity that the dynamic program puts back.
PROGRAM_CHANCE = 0.4  # That it is used for one whose costs it does not all know.
BLOCK_CHANCE = 0.25  # That any other is tried as one run first.
TRIALS = 3  # Of the decoder, for one that is not.

# Threads
ROUND_SECONDS = 0.03  # Between two meetings of the workers.
LONG_CALL_SIZE = 1000  # Activities, past which the first worker gives the bound its wait for the others.
FEWEST_ROUNDS, FEWEST_MOVES = 30, 20  # Under an evaluation limit: in a phase, and in a worker's round.
BOUND_SHARE, NEEDED_BOUND_SHARE = 0.15, 0.48  # Of all threads' time; the second once the search has stalled,
STALL_SECONDS, NOTABLE = 1, 1e-4  # which takes this long at least, with no gain of this share of the NPV.
FINANCING_GAP = 0.01  # With no schedule within the credit limit, AUTO ends when the least overdraft is known this well.
BOUND_EFFORT = 4  # Of one turn of the bound: about as many milliseconds.
