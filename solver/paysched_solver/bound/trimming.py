"""Kernels that cut a long window down to the part that can hold the best path, before the dynamic program runs on it.

No path is worth more than its start, its finish, and all its work done at the best rate of any one day between them.
"""

from paysched_solver.bound.balances import day_weights
from paysched_solver.bound.paths import ending_value
from paysched_solver.bound.records import FINISH, NEVER, START, Mix, Money, Network, Scratch
from paysched_solver.compiled.arrays import Record
from paysched_solver.compiled.jit import inline

_FEWEST_ARCS, _FEWEST_DAYS = 20, 32  # With fewer, the program takes no longer than this would.
_WORK = 2  # The row of `Scratch.ceilings` for the days.


@inline
def is_worth_trimming(network: Network, money: Money, activity: Record, first: int, last: int) -> bool:
    begins, ends = network.states[activity.first_state], network.states[activity.end_state - 1]
    exact = not (activity.block or activity.work_row >= 0 or money.contract.cost_plus)
    return bool(
        exact and ends.end_arc - begins.first_arc >= _FEWEST_ARCS and last - first - begins.days_after >= _FEWEST_DAYS
    )


@inline
def find_ceilings(network: Network, money: Money, mix: Mix, scratch: Scratch, index: int, first: int, last: int) -> int:
    """Sets the most that a path with each start, and each finish, can be worth. Returns the most promising finish."""
    activity, ceilings, gains = network.activities[index], scratch.ceilings, scratch.point_gain
    state, (earnings, spendings) = network.states[activity.first_state], day_weights(network, money, scratch)
    work, count = ceilings[_WORK, first + 1 :], last - first
    for day in range(count):
        work[day] = NEVER
    for position in range(2 * state.first_arc, 2 * state.end_arc):
        arc, end = network.arcs[position >> 1], position & 1
        days = activity.work_left / arc.share
        earned = activity.work_left * activity.value
        spent = activity.work_left * activity.fixed_cost + days * network.modes[activity.first_mode + arc.mode].day_cost
        earning, spending, mode_gain = (
            earnings[end, first + 1 :],
            spendings[end, first + 1 :],
            scratch.mode_gain[arc.mode, first + 1 :],
        )
        for day in range(count):
            worth = earned * earning[day] - spent * spending[day] + days * mode_gain[day]
            work[day] = worth if worth > work[day] else work[day]
    for point in range(first + 1, last + 1):
        allowed = point >= mix.earliest[index, FINISH]
        ceilings[FINISH, point] = ending_value(money, activity, point) + gains[FINISH, point] if allowed else NEVER

    end_gain = so_far = NEVER
    for day in range(last, first, -1):
        end_gain = max(end_gain, ceilings[FINISH, day])
        so_far = max(so_far, end_gain + ceilings[_WORK, day])
        ceilings[START, day - 1] = so_far + gains[START, day - 1]
    end_gain, so_far, peak = NEVER, NEVER, first + 1
    for day in range(first + 1, last + 1):
        end_gain = max(end_gain, gains[START, day - 1] if day - 1 <= mix.latest[index, START] else NEVER)
        so_far = max(so_far, end_gain + ceilings[_WORK, day])
        ceilings[FINISH, day] += so_far
        peak = day if ceilings[FINISH, day] > ceilings[FINISH, peak] else peak
    return peak


@inline
def trim(scratch: Scratch, activity: Record, first: int, last: int, least: float) -> tuple[int, int]:
    """The points between which lie all paths that are worth this much."""
    least -= 1e-7 * (abs(least) + activity.value + activity.fixed_cost + 1)
    while first < last - 1 and scratch.ceilings[START, first] < least:
        first += 1
    while first < last - 1 and scratch.ceilings[FINISH, last] < least:
        last -= 1
    return first, last
