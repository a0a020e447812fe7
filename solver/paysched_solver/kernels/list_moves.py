"""Changes to the genes. Each returns the last position of the list whose activity it touched."""

import math

from paysched_solver.kernels.chance import Dice, between, uniform
from paysched_solver.kernels.genes import Genes, mix_cost, step_mix
from paysched_solver.kernels.jit import inline, inner
from paysched_solver.tables.records import Ints, Record, Records, Tables


@inline
def _is_linked(links: Records, first: int, end: int, marks: Ints) -> bool:
    for row in range(first, end):  # noqa: SIM110
        if marks[links[row].other]:
            return True
    return False


@inline
def shift_with_chain(tables: Tables, order: Ints, source: int, target: int, marks: Ints, carried: Ints) -> None:
    """Moves the activity at `source` to `target`, along with those between that its links tie to it."""
    step = 1 if target > source else -1
    count, free = 0, source
    for position in range(source, target + step, step):
        index = order[position]
        activity = tables.activities[index]
        if step > 0:
            tied = _is_linked(tables.predecessors, activity.first_predecessor, activity.end_predecessor, marks)
        else:
            tied = _is_linked(tables.successors, activity.first_successor, activity.end_successor, marks)
        if tied or position == source:
            marks[index], carried[count] = 1, index
            count += 1
        else:
            order[free] = index
            free += step
    for turn in range(count):
        order[free + turn * step] = carried[turn]
        marks[carried[turn]] = 0


@inline
def change_mix(tables: Tables, mix: Ints, trial: Ints, activity: Record, dice: Dice) -> None:
    """Takes the cheapest of a few other mixes, at a random price for time."""
    first, end = activity.first_mode, activity.end_mode
    day_price = 0.3 * uniform(dice) ** 2 * tables.modes[first].day_cost
    lowest = math.inf
    before = mix_cost(tables, mix, activity, day_price)
    for mode in range(first, end):
        trial[mode] = mix[mode]
    for _ in range(1 if activity.single_mode or tables.terms.cost_plus else between(dice, 1, 9)):
        step_mix(tables, trial, activity, dice)
        cost = mix_cost(tables, trial, activity, day_price)
        if cost < lowest and (cost != before or lowest == math.inf):
            lowest = cost if cost != before else 1e300
            for mode in range(first, end):
                mix[mode] = trial[mode]


@inline
def change_wait(tables: Tables, habit: Record, activity: Record, span: Record, dice: Dice) -> None:
    if len(tables.billing_days) > 1 and tables.terms.credit_limit < math.inf and uniform(dice) < 0.5:
        usual = habit.overdraft if habit.overdraft < math.inf and uniform(dice) < 0.5 else tables.terms.credit_limit
        habit.overdraft = usual * (1 + 0.3 * (2 * uniform(dice) - 1) ** 3) if uniform(dice) < 0.8 else math.inf
    elif habit.not_before and uniform(dice) < 0.5:
        habit.not_before = 0
    else:
        habit.holds_finish = uniform(dice) < 0.3
        point, last = (
            (span.finish, activity.latest_finish) if habit.holds_finish else (span.start, activity.latest_start)
        )
        reach = max(2, last - point) if uniform(dice) < 0.3 else 3
        habit.not_before = max(0, min(last, point + between(dice, -2, reach + 1)))


@inner
def change_gene(tables: Tables, genes: Genes, index: int, trial: Ints, dice: Dice) -> None:
    """Changes the mix or the way that it is used, of an activity with several modes."""
    activity, habit = tables.activities[index], genes.habits[index]
    draw = 1.0 if activity.single_mode else uniform(dice)
    if draw < 0.15:
        habit.slow_first = not habit.slow_first
    elif draw < 0.25:
        habit.flexible = not habit.flexible
    else:
        change_mix(tables, genes.mix, trial, activity, dice)
        if draw < 0.45:
            habit.slow_first, habit.flexible = uniform(dice) < 0.5, uniform(dice) < 0.2
