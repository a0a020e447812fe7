"""Lowers the bound of one branch by improving its prices, and then rounds its relaxed schedule."""

import math
from collections.abc import Callable

import numpy as np

from paysched_solver.bound import tuning
from paysched_solver.bound.branching import Branch
from paysched_solver.bound.dual import Dual
from paysched_solver.bound.money import lowest_npv
from paysched_solver.bound.problem import Problem
from paysched_solver.bound.rounding import Rounded, round_off
from paysched_solver.bound.tasks import Task
from paysched_solver.model.optimality import OPTIMALITY_GAP

_TOLERANCE = OPTIMALITY_GAP / 5  # A branch that can beat the best NPV by no more than this share of it is closed.


class Descent:
    """The owner keeps `incumbent` at the best legal NPV known, and may take `rounded` away."""

    def __init__(self, problem: Problem) -> None:
        self.dual, self.incumbent = Dual(problem), -math.inf
        self.floor = lowest_npv(problem.tables, np.array([graph.most_days for graph in problem.graphs[:-1]]))
        self.rounded: Rounded | None = None

    @property
    def cutoff(self) -> float:
        """Schedules that are no better than this are of no interest."""
        if self.incumbent == -math.inf:
            return self.floor
        return self.incumbent + (_TOLERANCE * abs(self.incumbent) or 5e-10)

    def lower(
        self, branch: Branch, iterations: int, doubt: float, after_iteration: Callable[[], bool] = bool
    ) -> Task[float]:
        """Improves the prices, and with them the branch's bound. Returns the bound of the last prices.

        It stops early if `after_iteration` returns True.
        """
        dual, bounds = self.dual, []
        for _ in range(iterations):
            yield from dual.improve(tuning.ROUNDS)
            branch.bound = min(branch.bound, (yield from dual.certify(0)))
            bounds.append(dual.bound)
            if branch.bound <= self.cutoff or dual.doubt() < doubt * self.gap(branch) or after_iteration():
                break
            if dual.bound < branch.bound + doubt * self.gap(branch) and self.stalled(bounds, branch):
                break
        if branch.bound > self.cutoff:
            self.rounded = round_off(dual) or self.rounded
        return dual.bound

    def stalled(self, bounds: list[float], branch: Branch) -> bool:
        return min(bounds[: -tuning.PATIENCE], default=math.inf) - min(bounds) < tuning.LEAST_GAIN * self.gap(branch)

    def gap(self, branch: Branch) -> float:
        gap, usual = branch.bound - self.cutoff, tuning.USUAL_GAP * abs(branch.bound)
        return min(gap, usual if self.incumbent == -math.inf else math.sqrt(max(gap, 0) * usual))
