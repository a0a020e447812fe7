"""Kernels that move weight between each activity's paths, and the prices after them.

This is the method of multipliers, one activity at a time. A row charges its *pressure*, which rises with its load, so
weight leaves overloaded days at once; after each sweep the prices catch up with the pressure.
"""

from paysched_solver.bound.balances import credit_rows, note_cash, note_ending_cash, sum_credit_prices
from paysched_solver.bound.paths import (
    appraise,
    earned_and_spent,
    extent,
    path_value,
    price_points,
    tie_offset,
    use_ranges,
)
from paysched_solver.bound.records import FINISH, START, Indices, Mix, Money, Network, Scratch
from paysched_solver.compiled.arrays import Record
from paysched_solver.compiled.jit import inline, inner, kernel

END_OF_SWEEP = -1
_NEWTON_STEPS = 4


@inline
def _note(scratch: Scratch, count: int, row: int, amount: float) -> int:
    if scratch.change[row] == 0:
        scratch.moved[count] = row
        count += 1
    scratch.change[row] += amount
    return count


@inner
def _note_days(
    network: Network, mix: Mix, scratch: Scratch, activity: Record, path: Record, sign: float, count: int
) -> int:
    work = 0.0
    for position in range(path.first_step, path.first_step + path.days):
        step = mix.steps[position]
        arc = network.arcs[step.arc]
        work += sign * arc.share
        first, end, first_cut, end_cut = use_ranges(network, activity.first_mode + arc.mode, step.day)
        for number in range(first, end):
            use = network.uses[number]
            count = _note(scratch, count, use.first_row + use.stride * step.day, sign * use.units)
        for number in range(first_cut, end_cut):
            count = _note(scratch, count, network.uses[number].first_row, sign * network.uses[number].units)
        if credit_rows(network):
            earned, spent = earned_and_spent(activity, arc, network.modes[activity.first_mode + arc.mode])
            note_cash(network, scratch, sign * earned, sign * spent, step.day)
    if credit_rows(network):
        note_ending_cash(network, scratch, activity, path.finish, sign)
    if activity.work_row >= 0:
        count = _note(scratch, count, activity.work_row, work)
        count = _note(scratch, count, activity.work_row + 1, -work)
    return count


@inner
def _list_changes(network: Network, mix: Mix, scratch: Scratch, index: int, source: int, target: int) -> int:
    """Lists how the rows' loads change from one path to another, and counts them. A source of -1 is no path."""
    activity, old, new = network.activities[index], mix.paths[index, source], mix.paths[index, target]
    noted = _note_days(network, mix, scratch, activity, new, 1.0, 0)
    if source >= 0:
        noted = _note_days(network, mix, scratch, activity, old, -1.0, noted)
    count = 0
    for position in range(noted):
        row = scratch.moved[position]
        if scratch.change[row] != 0:
            scratch.moved[count], scratch.moved_by[count] = row, scratch.change[row]
            scratch.change[row] = 0
            count += 1
    change = 0.0
    for row in range(credit_rows(network)):
        change += scratch.credit_change[row]
        scratch.credit_change[row] = 0.0
        scratch.moved[count], scratch.moved_by[count] = network.credit.first_row + row, change
        count += abs(change) > 1e-9
    for number in range(activity.first_tie, activity.end_tie):
        tie = network.ties[number]
        before = tie_offset(network, tie, old.finish if tie.end == FINISH else old.start) if source >= 0 else 0
        after = tie_offset(network, tie, new.finish if tie.end == FINISH else new.start)
        offset, last, sign = min(before, after), max(before, after), tie.sign if after > before else -tie.sign
        while offset < last:
            row = offset >> tie.coarseness
            reached = min(last, row + 1 << tie.coarseness)
            scratch.moved[count], scratch.moved_by[count] = tie.first_row + row, sign * (reached - offset)
            offset = reached
            count += 1
    return count


@inline
def _press(mix: Mix, scratch: Scratch, count: int, weight: float) -> None:
    for position in range(count):
        row = scratch.moved[position]
        mix.pressure[row] += weight * scratch.moved_by[position] * mix.rho[row]


@inline
def _best_amount(mix: Mix, scratch: Scratch, count: int, gain: float, most: float) -> float:
    """The weight at which the rows charge as much as the move gains: Newton's method, kept within a bracket."""
    low, high, amount = 0.0, 2 * most, 0.0
    for _ in range(_NEWTON_STEPS):
        slope, curvature = gain, 1e-100
        for position in range(count):
            row, change = scratch.moved[position], scratch.moved_by[position]
            rise = change * mix.rho[row]
            pressure = mix.pressure[row] + amount * rise
            slope -= change * max(pressure, 0.0)
            curvature += change * rise * (pressure > 0)
        if slope > 0:
            low = amount
        else:
            high = amount
        guess = min(max(amount + slope / curvature, 0.0), most)
        if abs(guess - amount) <= 0.1 * amount:
            return guess
        amount = guess if low < guess < high else (low + min(high, most)) / 2
    return amount


@inner
def shift(network: Network, mix: Mix, scratch: Scratch, index: int, source: int, target: int, by_force: bool) -> int:
    """Moves the weight that pays, or `by_force` all of it, to another path. Returns the count of rows touched."""
    old, new = mix.paths[index, source], mix.paths[index, target]
    count = _list_changes(network, mix, scratch, index, source, target)
    amount = old.weight if by_force else _best_amount(mix, scratch, count, new.value - old.value, old.weight)
    _press(mix, scratch, count, amount)
    old.weight -= amount
    new.weight += amount
    return count


@inner
def load(network: Network, mix: Mix, scratch: Scratch, index: int, place: int) -> None:
    """Puts a path's weight on its rows."""
    count = _list_changes(network, mix, scratch, index, -1, place)
    _press(mix, scratch, count, mix.paths[index, place].weight)


@inner
def favour(network: Network, mix: Mix, scratch: Scratch, index: int, best: int) -> int:
    """Offers one path the weight of each of the others. Returns the count of rows touched."""
    touched = 0
    for place in range(mix.paths.shape[1]):
        if mix.paths[index, place].weight > 0 and place != best:
            touched += shift(network, mix, scratch, index, place, best, False)
    return touched


@kernel
def load_paths(network: Network, money: Money, mix: Mix, scratch: Scratch, indices: Indices) -> None:
    """Values the paths of these activities afresh, and puts their weights on the rows."""
    for position in range(len(indices)):
        index = indices[position]
        for place in range(mix.paths.shape[1]):
            path = mix.paths[index, place]
            if path.life:
                path.value = path_value(network, money, mix.steps, network.activities[index], path)
                load(network, mix, scratch, index, place)


@kernel
def sweep(network: Network, mix: Mix, scratch: Scratch, order: Indices, pace: float, budget: int) -> tuple[int, int]:
    """Rebalances activities in `order` until the budget is spent. Returns how many, and the operations spent."""
    spent = 0
    for position in range(len(order)):
        index = order[position]
        if index == END_OF_SWEEP:
            for row in range(len(mix.prices)):
                price = mix.prices[row] + pace * (max(mix.pressure[row], 0.0) - mix.prices[row])
                price = price if price > 1e-30 else 0.0
                mix.pressure[row] += price - mix.prices[row]
                mix.prices[row] = price
            spent += len(mix.prices) // 2
        else:
            activity = network.activities[index]
            first_start, last_start, first_finish, last_finish = extent(mix.paths[index])
            sum_credit_prices(network, scratch, mix.pressure)
            price_points(network, scratch, mix.pressure, activity, START, first_start, last_start, False)
            price_points(network, scratch, mix.pressure, activity, FINISH, first_finish, last_finish, False)
            touched = favour(network, mix, scratch, index, appraise(network, mix, scratch, mix.pressure, index))
            for path in mix.paths[index]:
                spent += path.days * (20 if path.weight > 0 else 4 if path.life else 0)
            spent += 150 + 10 * touched + 2 * (last_start - first_start) * (activity.end_tie - activity.first_tie)
        if spent >= budget:
            return position + 1, spent
    return len(order), spent
