"""A lower bound on the overdraft that any schedule needs, whatever the credit limit.

With no money in the objective and a limit L, a schedule that needs an overdraft F keeps every row once L is raised to
F. So the bound B at any prices gives 0 <= B + (F - L) * Σ μ, where μ are the prices of the credit rows. The limit is
then moved to that least F, and the prices are improved again (Dinkelbach's method).
"""

from collections.abc import Callable

from paysched_solver.bound import tuning
from paysched_solver.bound.dual import Dual
from paysched_solver.bound.money import worthless
from paysched_solver.bound.problem import Problem
from paysched_solver.bound.records import Money
from paysched_solver.bound.tasks import Task
from paysched_solver.compiled.arrays import Ints


class _WorthlessDual(Dual):
    def _money(self, earliest: Ints, latest: Ints) -> Money:
        return worthless(super()._money(earliest, latest))


def bound_financing(problem: Problem, on_bound: Callable[[float], None]) -> Task[None]:
    """Reports each higher bound, until they stop rising. The problem must have credit rows."""
    credit = problem.network.credit
    rows, bounds = slice(credit.first_row, credit.first_row + len(credit.paid_through)), [0.0]

    def with_limit(limit: float) -> Problem:
        limits = problem.network.limits.copy()
        limits[rows] += limit - credit.contract.credit_limit
        return problem._replace(network=problem.network._replace(limits=limits))

    dual, limit = _WorthlessDual(with_limit(0)), 0.0
    if not (yield from dual.enter(problem.earliest, problem.latest, dual.save())):
        return
    for _ in range(tuning.ROOT_ITERATIONS):
        yield from dual.improve(tuning.ROUNDS)
        bound, total = (yield from dual.certify(0)), float(dual.prices[rows].sum())
        bounds.append(max(bounds[-1], limit - bound / total if total > 0 else 0))
        on_bound(bounds[-1])
        if len(bounds) > tuning.FINANCING_PATIENCE and bounds[-1] <= 1.001 * bounds[-tuning.FINANCING_PATIENCE]:
            return
        limit = bounds[-1]
        yield from dual.change_rows(with_limit(limit))
