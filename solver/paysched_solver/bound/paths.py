"""Kernels that say what a path is worth at given prices. A negative price counts as 0."""

import math

import numpy as np

from paysched_solver.bound.balances import credit_gain, credit_rows, ending_credit_gain
from paysched_solver.bound.records import EARLY, FINISH, LATE, START, Mix, Money, Network, Scratch
from paysched_solver.compiled.arrays import Floats, Record, Records
from paysched_solver.compiled.jit import inline, inner
from paysched_solver.contract.amounts import finish_value


@inline
def earned_and_spent(activity: Record, arc: Record, mode: Record) -> tuple[float, float]:
    return arc.share * activity.value + arc.cost_value, arc.share * activity.fixed_cost + mode.day_cost + arc.cost


@inline
def better_end(money: Money, activity: Record, earned: float, spent: float) -> int:
    gains = earned * money.earning_weight > spent * money.spending_weight
    return EARLY if gains and not activity.billed_in_full else LATE


@inline
def day_value(money: Money, activity: Record, earned: float, spent: float, day: int) -> float:
    end = better_end(money, activity, earned, spent)
    return float(earned * money.earning[end, day] - spent * money.spending[end, day])


@inner
def ending_value(money: Money, activity: Record, point: int) -> float:
    """What hangs on the finish day; for a milestone, its value and cost too."""
    if activity.completion:
        return float(money.completion[point])
    value = finish_value(money.contract, activity.number, point) - activity.standing_cost * money.spending_sums[point]
    return float(
        value + day_value(money, activity, activity.value, activity.fixed_cost, point) if activity.milestone else value
    )


@inline
def restart_cost(network: Network, money: Money, activity: Record, previous: int, day: int) -> float:
    """Of working on `day`, if the last day worked was `previous`, or 0 for none."""
    rested = previous and network.worked[activity.calendar, day - 1] > network.worked[activity.calendar, previous]
    return float(activity.restart_cost * money.spending[LATE, day]) if rested else 0.0


@inner
def path_value(network: Network, money: Money, steps: Records, activity: Record, path: Record) -> float:
    value, previous = ending_value(money, activity, path.finish), activity.last_past_day
    for position in range(path.first_step, path.first_step + path.days):
        arc, day = network.arcs[steps[position].arc], steps[position].day
        earned, spent = earned_and_spent(activity, arc, network.modes[activity.first_mode + arc.mode])
        value += day_value(money, activity, earned, spent, day) - restart_cost(network, money, activity, previous, day)
        previous = day
    return value


@inline
def use_ranges(network: Network, mode: int, day: int) -> tuple[int, int, int, int]:
    """Where in `uses` a mode's everyday uses begin and end, and likewise those of that day's cuts."""
    cell, first, end = mode * network.across.shape[1] + day, 0, 0
    if len(network.cut_uses):
        first, end = network.cut_uses[cell], network.cut_uses[cell + 1]
    return network.modes[mode].first_use, network.modes[mode].end_use, first, end


@inline
def day_price(network: Network, prices: Floats, mode: int, day: int) -> float:
    """What a day in a mode is charged for all that it uses."""
    first, end, first_cut, end_cut = use_ranges(network, mode, day)
    price = 0.0
    for number in range(first, end):
        use = network.uses[number]
        price += use.units * max(prices[use.first_row + use.stride * day], 0.0)
    for number in range(first_cut, end_cut):
        price += network.uses[number].units * max(prices[network.uses[number].first_row], 0.0)
    return price


@inline
def work_price(prices: Floats, activity: Record) -> float:
    if activity.work_row < 0:
        return 0.0
    return float(max(prices[activity.work_row], 0.0) - max(prices[activity.work_row + 1], 0.0))


@inline
def tie_offset(network: Network, tie: Record, point: int) -> int:
    """How many of the link's ranks this end loads, if it is at `point`."""
    return int(min(max(network.ranks[np.uint64(network.across[tie.lag, np.uint64(point)])] - tie.origin, 0), tie.span))


@inner
def price_points(
    network: Network, scratch: Scratch, prices: Floats, activity: Record, end: int, first: int, last: int, whole: bool
) -> None:
    """Sets `point_gain[end, first : last + 1]` to what the rows pay for each point; unless `whole`, up to a constant.

    The sums of the credit prices must be up to date.
    """
    gain = scratch.point_gain[end]
    for point in range(first, last + 1):
        gain[point] = 0.0
    for point in range(first, last + 1 if end == FINISH and credit_rows(network) else 0):
        gain[point] = ending_credit_gain(network, scratch, activity, point)
    for number in range(activity.first_tie, activity.end_tie):
        tie = network.ties[number]
        if tie.end != end:
            continue
        offset, total = 0 if whole else tie_offset(network, tie, first), 0.0
        for point in range(first, last + 1):
            reached = tie_offset(network, tie, point)
            while offset < reached:
                row = offset >> tie.coarseness
                points = min(reached, row + 1 << tie.coarseness) - offset
                total += points * max(prices[tie.first_row + row], 0.0)
                offset += points
            gain[point] -= tie.sign * total


@inline
def extent(paths: Records) -> tuple[int, int, int, int]:
    """The first and last start, and the first and last finish, of an activity's paths."""
    first_start, last_start, first_finish, last_finish = 1 << 30, -1, 1 << 30, -1
    for place in range(len(paths)):
        path = paths[place]
        if path.life:
            first_start, last_start = min(first_start, path.start), max(last_start, path.start)
            first_finish, last_finish = min(first_finish, path.finish), max(last_finish, path.finish)
    return first_start, last_start, first_finish, last_finish


@inner
def appraise(network: Network, mix: Mix, scratch: Scratch, prices: Floats, index: int) -> int:
    """Sets the worth of an activity's paths, given `scratch.point_gain`. Returns the best one's place, or -1."""
    activity, best, best_worth = network.activities[index], -1, -math.inf
    for_work = work_price(prices, activity)
    for place in range(mix.paths.shape[1]):
        path = mix.paths[index, place]
        if not path.life:
            continue
        worth = path.value + scratch.point_gain[START, path.start] + scratch.point_gain[FINISH, path.finish]
        for position in range(path.first_step, path.first_step + path.days):
            step = mix.steps[position]
            arc = network.arcs[step.arc]
            worth -= for_work * arc.share + day_price(network, prices, activity.first_mode + arc.mode, step.day)
            if credit_rows(network):
                earned, spent = earned_and_spent(activity, arc, network.modes[activity.first_mode + arc.mode])
                worth += credit_gain(network, scratch, earned, spent, step.day)
        path.worth = worth
        if worth > best_worth:
            best, best_worth = place, worth
    return best
