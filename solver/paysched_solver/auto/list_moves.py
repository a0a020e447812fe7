"""Changes to one activity's gene."""

import math

from paysched_solver.compiled.arrays import Ints, Record
from paysched_solver.compiled.jit import inline, inner
from paysched_solver.compiled.rng import Rng, between, uniform
from paysched_solver.schedule.genes import Genes, mix_cost, step_mix
from paysched_solver.tables.records import Tables


@inline
def change_mix(tables: Tables, mix: Ints, trial: Ints, activity: Record, rng: Rng) -> None:
    """Takes the cheapest of a few other mixes, at a random price for time."""
    first, end = activity.first_mode, activity.end_mode
    day_price = 0.3 * uniform(rng) ** 2 * tables.modes[first].day_cost
    lowest = math.inf
    before = mix_cost(tables, mix, activity, day_price)
    for mode in range(first, end):
        trial[mode] = mix[mode]
    for _ in range(1 if activity.single_mode or tables.contract.cost_plus else between(rng, 1, 9)):
        step_mix(tables, trial, activity, rng)
        cost = mix_cost(tables, trial, activity, day_price)
        if cost < lowest and (cost != before or lowest == math.inf):
            lowest = cost if cost != before else 1e300
            for mode in range(first, end):
                mix[mode] = trial[mode]


@inline
def change_wait(tables: Tables, flags: Record, activity: Record, span: Record, rng: Rng) -> None:
    if not activity.continuous and (activity.restart_cost or activity.min_run_days > 1) and uniform(rng) < 0.5:
        flags.unbroken = not flags.unbroken
    elif len(tables.contract.billing_days) > 1 and tables.contract.credit_limit < math.inf and uniform(rng) < 0.5:
        usual = flags.overdraft if flags.overdraft < math.inf and uniform(rng) < 0.5 else tables.contract.credit_limit
        flags.overdraft = usual * (1 + 0.3 * (2 * uniform(rng) - 1) ** 3) if uniform(rng) < 0.8 else math.inf
    elif flags.not_before and uniform(rng) < 0.5:
        flags.not_before = 0
    else:
        flags.holds_finish = uniform(rng) < 0.3
        point, last = (
            (span.finish, activity.latest_finish) if flags.holds_finish else (span.start, activity.latest_start)
        )
        reach = max(2, last - point) if uniform(rng) < 0.3 else 3
        flags.not_before = max(0, min(last, point + between(rng, -2, reach + 1)))


@inner
def change_gene(tables: Tables, genes: Genes, index: int, trial: Ints, rng: Rng) -> None:
    """Changes the mix or the way that it is used, of an activity with several modes."""
    activity, flags = tables.activities[index], genes.flags[index]
    draw = 1.0 if activity.single_mode else uniform(rng)
    if draw < 0.15:
        flags.slow_first = not flags.slow_first
    elif draw < 0.25:
        flags.flexible = not flags.flexible
    else:
        change_mix(tables, genes.mix, trial, activity, rng)
        if draw < 0.45:
            flags.slow_first, flags.flexible = uniform(rng) < 0.5, uniform(rng) < 0.2
