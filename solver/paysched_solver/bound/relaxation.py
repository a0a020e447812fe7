"""The upper bound on the NPV, worked out a little at a time."""

import math

from paysched_solver.bound.financing import bound_financing
from paysched_solver.bound.guide import Guide
from paysched_solver.bound.problem import build_problem
from paysched_solver.bound.rounding import Rounded
from paysched_solver.bound.sizes import TooLargeError
from paysched_solver.bound.tasks import Task
from paysched_solver.bound.tree import Settle, Tree
from paysched_solver.tables.records import SLACK, Tables

_OPERATIONS_PER_EFFORT = 900_000


class Relaxation:
    """The same calls always give the same answers.

    Its methods are for one thread at a time; the attributes may be read from any.
    """

    def __init__(self, tables: Tables) -> None:
        self.upper_bound: float | None = None  # No legal schedule has a higher NPV. It never rises.
        self.no_bound_reason = "The search ended before a bound was reached."
        self.infeasible = False  # It is proved that there is no legal schedule.
        self.converged = False  # More effort would change nothing, until there is a better schedule.
        self.financing_bound: float | None = None  # No schedule that keeps the other rules needs a smaller overdraft.
        self.tree: Tree | None = None
        self._financing: Task[None] | None = None
        self._incumbent = -math.inf
        self._settle: Settle | None = None
        self._credit, self._credit_limit = 0, tables.contract.credit_limit
        self._work = self._search(tables)

    def advance(self, incumbent_npv: float | None, effort: int) -> None:
        """Works for about `effort` milliseconds. `incumbent_npv` must be that of a legal schedule."""
        if incumbent_npv is not None:
            self._incumbent = max(self._incumbent, incumbent_npv)
        if self.tree and self._incumbent > self.tree.descent.incumbent:
            self.tree.descent.incumbent = self._incumbent
            self._resume(self.tree)
        self._credit += effort * _OPERATIONS_PER_EFFORT
        while self._credit > 0 and not self.converged:
            spent = next(self._work, None)
            self.converged = spent is None
            self._credit -= spent or 0
        if self.tree:
            self._publish(self.tree.bound)

    @property
    def can_bound_financing(self) -> bool:
        return self._financing is not None

    def advance_financing(self, effort: int) -> None:
        """Works on `financing_bound` for about `effort` milliseconds."""
        credit = effort * _OPERATIONS_PER_EFFORT
        while credit > 0 and self._financing is not None:
            spent = next(self._financing, None)
            self._financing = None if spent is None else self._financing
            credit -= spent or 0

    def _note_financing(self, bound: float) -> None:
        self.financing_bound = bound
        if bound > self._credit_limit + SLACK + 1e-9 * bound:
            self._publish(-math.inf)
            self.converged = True

    def take_rounded(self) -> Rounded | None:
        """The last rounding of the relaxed schedule, once."""
        if self.tree is None:
            return None
        rounded, self.tree.descent.rounded = self.tree.descent.rounded, None
        return rounded

    def guide(self) -> Guide | None:
        """None until there is a relaxed schedule."""
        return self.tree.guide() if self.tree else None

    def settle_with(self, settle: Settle | None) -> None:
        """From now on, offers each branch with one completion day to a solver that may close it."""
        self._settle = settle
        if self.tree:
            self.tree.settle = settle
            self._resume(self.tree)

    def _resume(self, tree: Tree) -> None:
        if self.converged:
            self.converged, self._work = False, tree.grow()

    def _search(self, tables: Tables) -> Task[None]:
        try:
            problem = yield from build_problem(tables)
            self.tree = tree = Tree(problem) if problem else None
        except TooLargeError as error:
            self.no_bound_reason = str(error)
            return
        if tree is None:
            self._publish(-math.inf)
            return
        tree.descent.incumbent, tree.settle = self._incumbent, self._settle
        if problem and len(problem.network.credit.paid_through):
            self._financing = bound_financing(problem, self._note_financing)
        yield from tree.plant()
        yield from tree.grow()

    def _publish(self, bound: float) -> None:
        if bound == -math.inf:
            self.infeasible, self.upper_bound, self.no_bound_reason = True, None, "No schedule exists."
        elif not self.infeasible and bound < (math.inf if self.upper_bound is None else self.upper_bound):
            self.upper_bound, self.no_bound_reason = bound, ""
