"""Kernels that find each activity's best path at given prices, by a dynamic program over work left and day."""

from paysched_solver.bound.balances import credit_gain, credit_rows, day_weights, sum_credit_prices
from paysched_solver.bound.blocks import fill_block_starts, trace_block
from paysched_solver.bound.mixing import favour, load, shift
from paysched_solver.bound.paths import (
    appraise,
    better_end,
    day_price,
    earned_and_spent,
    ending_value,
    extent,
    path_value,
    price_points,
    restart_cost,
    work_price,
)
from paysched_solver.bound.records import FINISH, LATE, NEVER, START, Indices, Mix, Money, Network, Scratch
from paysched_solver.bound.trimming import find_ceilings, is_worth_trimming, trim
from paysched_solver.compiled.arrays import Floats, Record, Records
from paysched_solver.compiled.jit import inline, inner, kernel

_LIFE = 3
_PROBE = 12  # Days about the most promising finish, in which a first path is looked for.
_ROUNDING = 1e-9


@inner
def _price_days(
    network: Network, money: Money, scratch: Scratch, prices: Floats, activity: Record, first: int, last: int
) -> None:
    """Fills in the gains of modes and of idling, and the weights of money, for the days between two points."""
    for day in range(first + 1, last + 1 if credit_rows(network) else 0):
        for end in range(2):
            scratch.earning[end, day] = money.earning[end, day] + credit_gain(network, scratch, 1.0, 0.0, day)
            scratch.spending[end, day] = money.spending[end, day] - credit_gain(network, scratch, 0.0, 1.0, day)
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
    earnings, spendings = day_weights(network, money, scratch)
    for number in range(len(states) - 2, -1, -1):
        state, to_go = states[number], scratch.to_go[number * stride :]
        day, width = first + state.days_before + 1, last - first - state.days_before - state.days_after + 1
        for lost in range(width):
            to_go[lost] = NEVER
        for position in range(state.first_arc, state.end_arc if width > 0 else 0):
            arc = network.arcs[position]
            earned, spent = earned_and_spent(activity, arc, network.modes[activity.first_mode + arc.mode])
            end, charge = better_end(money, activity, earned, spent), for_work * arc.share
            earning, spending = earnings[end, day:], spendings[end, day:]
            mode_gain = scratch.mode_gain[arc.mode, day:]
            after = scratch.to_go[arc.to * stride + state.days_before + 1 - states[arc.to].days_before :]
            for lost in range(width + state.days_after - 1 - states[arc.to].days_after):
                worth = earned * earning[lost] - spent * spending[lost] + mode_gain[lost] - charge + after[lost]
                to_go[lost] = worth if worth > to_go[lost] else to_go[lost]
        if number:
            _allow_idling(network, money, activity, state, to_go, day, width)
        for lost in range(width if activity.restart_cost and not number else 0):
            to_go[lost] -= restart_cost(network, money, activity, activity.last_past_day, day + lost)


@inline
def _allow_idling(
    network: Network, money: Money, activity: Record, state: Record, to_go: Floats, day: int, width: int
) -> None:
    """Turns the worths of working on each day from `day` into those of having worked on the day before it."""
    best = paused = NEVER
    may_pause = state.may_pause and not activity.continuous
    if may_pause and not activity.restart_cost:
        for lost in range(width - 1, -1, -1):
            best = to_go[lost] = best if best > to_go[lost] else to_go[lost]
        return
    worked, spending = network.worked[activity.calendar, day - 1 :], money.spending[LATE, day:]
    for lost in range(width - 1, -1, -1):
        if worked[lost + 1] > worked[lost]:
            best = max(to_go[lost], paused)
            paused = max(paused, to_go[lost] - activity.restart_cost * spending[lost]) if may_pause else NEVER
        to_go[lost] = best


@inner
def trace(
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
    if activity.block:
        trace_block(network, steps, scratch, activity, first, path)
        return
    states = network.states[activity.first_state : activity.end_state]
    stride = last - first - states[0].days_after + 1
    earning, spending = day_weights(network, money, scratch)
    number, point, path.days = 0, path.start, 0
    while number < len(states) - 1:
        state, step, best_worth = states[number], steps[path.first_step + path.days], 2 * NEVER
        wanted = scratch.to_go[number * stride + point - first - state.days_before]
        for day in range(point + 1, last - state.days_after + 2 if number else point + 2):
            resuming = restart_cost(network, money, activity, point if number else 0, day)
            for position in range(state.first_arc, state.end_arc):
                arc = network.arcs[position]
                if day + states[arc.to].days_after <= last:
                    earned, spent = earned_and_spent(activity, arc, network.modes[activity.first_mode + arc.mode])
                    end = better_end(money, activity, earned, spent)
                    worth = earned * earning[end, day] - spent * spending[end, day] + scratch.mode_gain[arc.mode, day]
                    worth -= for_work * arc.share + resuming
                    worth += scratch.to_go[arc.to * stride + day - first - states[arc.to].days_before]
                    if worth > best_worth:
                        step.day, step.arc, best_worth = day, position, worth
            must_work = (activity.continuous or not state.may_pause) and best_worth > NEVER / 2
            if must_work or best_worth >= wanted - _ROUNDING * (1 + 1e-3 * abs(wanted)):
                break
        number, point, path.days = network.arcs[step.arc].to, step.day, path.days + 1
    path.finish = point


@inner
def best_start(
    network: Network, money: Money, mix: Mix, scratch: Scratch, prices: Floats, index: int, first: int, last: int
) -> int:
    """Runs the program between two points, leaving each start's worth in `to_go`. Returns the best start, or -1."""
    activity, states = network.activities[index], network.states
    stride = last - first - states[activity.first_state].days_after + 1
    if stride <= 0:
        return -1
    finished = scratch.to_go[(1 if activity.block else activity.end_state - activity.first_state - 1) * stride :]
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
        sum_credit_prices(network, scratch, prices)
        for end in range(2):
            price_points(network, scratch, prices, activity, end, first, last, True)
        _price_days(network, money, scratch, prices, activity, first, last)
        best = appraise(network, mix, scratch, prices, index)
        if is_worth_trimming(network, money, activity, first, last):
            peak, least = find_ceilings(network, money, mix, scratch, index, first, last), NEVER
            if best >= 0:
                least = paths[best].worth
            else:
                days = _PROBE + 2 * network.states[activity.first_state].days_after
                low = max(first, min(peak - days, mix.latest[index, START]))
                start = best_start(network, money, mix, scratch, prices, index, low, min(last, peak + days))
                least = scratch.to_go[start - low] if start >= 0 else NEVER
            first, last = trim(scratch, activity, first, last, least - allowance)
        start = best_start(network, money, mix, scratch, prices, index, first, last)
        result.worth = scratch.to_go[start - first] if start >= 0 else NEVER
        if start < 0:
            continue
        result.first_start = result.last_start = start
        for point in range(
            first, min(last - network.states[activity.first_state].days_after, mix.latest[index, START]) + 1
        ):
            if scratch.to_go[point - first] >= result.worth - allowance:
                result.first_start, result.last_start = min(result.first_start, point), max(result.last_start, point)

        if best >= 0 and result.worth <= paths[best].worth + 1e-12 * abs(result.worth):
            continue
        place = _free_place(network, mix, scratch, index, best)
        path = paths[place]
        path.start, path.life = start, _LIFE
        trace(network, money, mix.steps, scratch, activity, first, last, work_price(prices, activity), path)
        path.value = path_value(network, money, mix.steps, activity, path)
        if best < 0:
            path.weight = 1.0
            load(network, mix, scratch, index, place)
        else:
            favour(network, mix, scratch, index, place)
