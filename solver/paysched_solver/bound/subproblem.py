"""Kernels that find each activity's best path at given prices, by a dynamic program over work left and day."""

from paysched_solver.bound.blocks import fill_block_starts, trace_block
from paysched_solver.bound.mixing import favour, load, shift
from paysched_solver.bound.paths import (
    appraise,
    better_end,
    day_price,
    day_value,
    earned_and_spent,
    ending_value,
    extent,
    path_value,
    price_links,
    work_price,
)
from paysched_solver.bound.records import FINISH, NEVER, START, Indices, Mix, Money, Network, Scratch
from paysched_solver.compiled.arrays import Floats, Ints, Record, Records
from paysched_solver.compiled.jit import inline, inner, kernel

_LIFE = 3
_ROUNDING = 1e-9


@inner
def _price_days(network: Network, scratch: Scratch, prices: Floats, activity: Record, first: int, last: int) -> None:
    """Fills in the gains of modes and of idling, for the days between two points."""
    for day in range(first + 1, last + 1):
        working = network.worked[activity.calendar, day] > network.worked[activity.calendar, day - 1]
        scratch.idle_gain[day] = NEVER if working and activity.continuous else 0.0
        for number in range(activity.first_mode, activity.end_mode):
            fits = working
            for position in range(network.modes[number].first_use, network.modes[number].end_use):
                use = network.uses[position]
                fits &= use.units <= network.limits[use.first_row + use.stride * day] + _ROUNDING
            scratch.mode_gain[number - activity.first_mode, day] = (
                -day_price(network, prices, number, day) if fits else NEVER
            )


@inner
def _fill_to_go(
    network: Network, money: Money, scratch: Scratch, activity: Record, first: int, last: int, for_work: float
) -> None:
    """Works back from the last state, whose row is given. A state's row starts at the first point that can reach it."""
    states = network.states[activity.first_state : activity.end_state]
    stride = last - first - states[0].days_after + 1
    for number in range(len(states) - 2, -1, -1):
        state, to_go = states[number], scratch.to_go[number * stride :]
        day, width = first + state.days_before + 1, last - first - state.days_before - state.days_after + 1
        for lost in range(width):
            to_go[lost] = NEVER
        for position in range(state.first_arc, state.end_arc if width > 0 else 0):
            arc = network.arcs[position]
            earned, spent = earned_and_spent(activity, arc, network.modes[activity.first_mode + arc.mode])
            end, charge = better_end(money, activity, earned, spent), for_work * arc.share
            earning, spending = money.earning[end, day:], money.spending[end, day:]
            mode_gain = scratch.mode_gain[arc.mode, day:]
            after = scratch.to_go[arc.to * stride + state.days_before + 1 - states[arc.to].days_before :]
            for lost in range(width + state.days_after - 1 - states[arc.to].days_after):
                worth = earned * earning[lost] - spent * spending[lost] + mode_gain[lost] - charge + after[lost]
                to_go[lost] = worth if worth > to_go[lost] else to_go[lost]
        if number:
            _allow_idling(to_go, scratch.idle_gain[day:], width, activity.continuous)


@inline
def _allow_idling(to_go: Floats, idle_gain: Floats, width: int, continuous: bool) -> None:
    best = NEVER
    if continuous:
        for lost in range(width - 1, -1, -1):
            best += idle_gain[lost]
            best = to_go[lost] = best if best > to_go[lost] else to_go[lost]
    else:
        for lost in range(width - 1, -1, -1):
            best = to_go[lost] = best if best > to_go[lost] else to_go[lost]


@inner
def _trace(
    network: Network,
    money: Money,
    steps: Records,
    scratch: Scratch,
    activity: Record,
    first: int,
    last: int,
    for_work: float,
    path: Record,
) -> None:
    """Follows the table from `path.start`, and writes down the days worked."""
    states = network.states[activity.first_state : activity.end_state]
    stride = last - first - states[0].days_after + 1
    number, point, path.days = 0, path.start, 0
    while number < len(states) - 1:
        state, best, best_worth = states[number], -1, NEVER
        point += 1
        if number and point + state.days_after <= last:
            best_worth = scratch.idle_gain[point] + scratch.to_go[number * stride + point - first - state.days_before]
        for position in range(state.first_arc, state.end_arc):
            arc = network.arcs[position]
            if point + states[arc.to].days_after <= last:
                earned, spent = earned_and_spent(activity, arc, network.modes[activity.first_mode + arc.mode])
                worth = (
                    day_value(money, activity, earned, spent, point)
                    + scratch.mode_gain[arc.mode, point]
                    - for_work * arc.share
                )
                worth += scratch.to_go[arc.to * stride + point - first - states[arc.to].days_before]
                if worth >= best_worth:
                    best, best_worth = position, worth
        if best >= 0:
            step = steps[path.first_step + path.days]
            step.day, step.arc = point, best
            number, path.days = network.arcs[best].to, path.days + 1
    path.finish = point


@inner
def _best_start(
    network: Network, money: Money, mix: Mix, scratch: Scratch, prices: Floats, index: int, first: int, last: int
) -> int:
    """Runs the program between two points, leaving each start's worth in `to_go`. Returns the best start, or -1."""
    activity, states = network.activities[index], network.states
    stride = last - first - states[activity.first_state].days_after + 1
    if stride <= 0:
        return -1
    for end in range(2):
        price_links(network, prices, activity, end, first, last, True, scratch.point_gain[end])
    _price_days(network, scratch, prices, activity, first, last)
    finished = scratch.to_go[(activity.end_state - activity.first_state - 1) * stride :]
    for lost in range(stride):
        point = last - stride + 1 + lost
        finished[lost] = ending_value(money, activity, point) + scratch.point_gain[FINISH, point]
        if point < mix.earliest[index, FINISH]:
            finished[lost] = NEVER
    if activity.block:
        fill_block_starts(network, money, scratch, activity, first, last)
    else:
        _fill_to_go(network, money, scratch, activity, first, last, work_price(prices, activity))
    best, best_worth = -1, NEVER / 2
    for lost in range(min(stride, mix.latest[index, START] - first + 1)):
        scratch.to_go[lost] += scratch.point_gain[START, first + lost]
        if scratch.to_go[lost] > best_worth:
            best, best_worth = first + lost, scratch.to_go[lost]
    return best


@inner
def _free_place(network: Network, mix: Mix, scratch: Scratch, index: int, best: int) -> int:
    """The place of the path that matters least, whose weight, if any, goes to the best one."""
    least, least_rank = 0, -NEVER
    for place in range(mix.paths.shape[1]):
        path = mix.paths[index, place]
        rank = _LIFE * (1 + path.weight) if path.weight > 0 else path.life
        if rank < least_rank and place != best:
            least, least_rank = place, rank
    if mix.paths[index, least].weight > 0:
        shift(network, mix, scratch, index, least, best, True)
    return least


@kernel
def find_paths(
    network: Network,
    money: Money,
    mix: Mix,
    scratch: Scratch,
    prices: Floats,
    indices: Indices,
    reach: int,
    allowance: float,
    found: Records,
) -> None:
    """Finds the best path of each of these activities, and adds it to the mix if it is better than those there.

    Only points within `reach` of the present paths are tried. `found` gets the path's worth, or NEVER, and the range
    of the starts that are within `allowance` of that.
    """
    for position in range(len(indices)):
        index = indices[position]
        activity, paths, result = network.activities[index], mix.paths[index], found[index]
        for place in range(len(paths)):
            paths[place].life = _LIFE if paths[place].weight > 0 else max(paths[place].life - 1, 0)
        first_start, _, _, last_finish = extent(paths)
        first, last = mix.earliest[index, START], mix.latest[index, FINISH]
        if last_finish >= 0:
            first, last = max(first, first_start - reach), min(last, last_finish + reach)
        start = _best_start(network, money, mix, scratch, prices, index, first, last)
        result.worth = scratch.to_go[start - first] if start >= 0 else NEVER
        if start < 0:
            continue
        result.first_start = result.last_start = start
        for point in range(
            first, min(last - network.states[activity.first_state].days_after, mix.latest[index, START]) + 1
        ):
            if scratch.to_go[point - first] >= result.worth - allowance:
                result.first_start, result.last_start = min(result.first_start, point), max(result.last_start, point)

        best = appraise(network, mix, scratch, prices, index)
        if best >= 0 and result.worth <= paths[best].worth + 1e-12 * abs(result.worth):
            continue
        place = _free_place(network, mix, scratch, index, best)
        path = paths[place]
        path.start, path.life = start, _LIFE
        if activity.block:
            trace_block(network, mix.steps, scratch, activity, first, path)
        else:
            _trace(network, money, mix.steps, scratch, activity, first, last, work_price(prices, activity), path)
        path.value = path_value(network, money, mix.steps, activity, path)
        if best < 0:
            path.weight = 1.0
            load(network, mix, scratch, index, place)
        else:
            favour(network, mix, scratch, index, place)


@kernel
def tighten(links: Records, across: Ints, earliest: Ints, latest: Ints) -> bool:
    """Narrows the windows of all points by the links between them. Returns whether each is still open."""
    for number in range(len(links)):
        link = links[number]
        earliest[link.target] = max(earliest[link.target], across[link.lag, earliest[link.source]])
        if earliest[link.target] > latest[link.target]:
            return False
    for number in range(len(links) - 1, -1, -1):
        link = links[number]
        while across[link.lag, latest[link.source]] > latest[link.target]:
            latest[link.source] -= 1
            if latest[link.source] < earliest[link.source]:
                return False
    return True
