"""The upper bound on the NPV, worked out a little at a time."""

import heapq
import math

import numpy as np

from paysched_solver.bound.branching import Branch, split
from paysched_solver.bound.dual import Dual
from paysched_solver.bound.guide import Guide, read_guide
from paysched_solver.bound.money import lowest_npv
from paysched_solver.bound.problem import Task, build_problem
from paysched_solver.bound.records import START
from paysched_solver.tables.records import Tables

_OPERATIONS_PER_EFFORT = 650_000
_TOLERANCE = 2e-7  # A branch is closed once it can beat the best schedule by no more than this share of its NPV.
_MOST_CELLS = 30_000_000
_MOST_BYTES = 60_000_000
_ROUNDS = 5
_ROOT_CYCLES, _BRANCH_CYCLES = 100, 6
_ROOT_DOUBT, _BRANCH_DOUBT = 0.03, 0.2


class Relaxation:
    """Best-first branch and bound on a Lagrangian relaxation. The same calls always give the same answers.

    Its methods are for one thread at a time; the attributes may be read from any.
    """

    def __init__(self, tables: Tables) -> None:
        self.upper_bound: float | None = None  # No legal schedule has a higher NPV. It never rises.
        self.no_bound_reason = "The search ended before a bound was reached."
        self.infeasible = False  # It is proved that there is no legal schedule.
        self.converged = False  # More effort would change nothing.
        self._tables = tables
        self._incumbent = self._floor = -math.inf
        self._dual: Dual | None = None
        self._last_guide: Guide | None = None
        self._open: list[Branch] = []
        self._credit = 0
        self._work = self._search()

    def advance(self, incumbent_npv: float | None, effort: int) -> None:
        """Works for about `effort` milliseconds. `incumbent_npv` must be that of a legal schedule."""
        if incumbent_npv is not None:
            self._incumbent = max(self._incumbent, incumbent_npv)
        self._credit += effort * _OPERATIONS_PER_EFFORT
        while self._credit > 0 and not self.converged:
            spent = next(self._work, None)
            self.converged = spent is None
            self._credit -= spent or 0

    def guide(self) -> Guide | None:
        """None until there is a relaxed schedule. It stays the same once branching has begun."""
        return self._last_guide or (read_guide(self._dual) if self._dual else None)

    @property
    def _cutoff(self) -> float:
        if self._incumbent == -math.inf:
            return self._floor
        return self._incumbent + _TOLERANCE * abs(self._incumbent) + 5e-10

    def _search(self) -> Task[None]:
        problem = yield from build_problem(self._tables)
        if problem is None:
            self._close()
            return
        if problem.most_cells > _MOST_CELLS:
            self.no_bound_reason = "An activity has too many days of work, and too many days to choose from."
            return
        self._floor = lowest_npv(self._tables, np.array([graph.most_days for graph in problem.graphs[:-1]]))
        dual = Dual(problem)
        root = Branch(math.inf, problem.earliest, problem.latest, dual.save())
        root.bound = yield from dual.certify(0)
        self._publish(root)
        root.saved = dual.save()
        self._open, held = [root], root.size()
        while self._open and held < _MOST_BYTES:
            branch = heapq.heappop(self._open)
            held -= branch.size()
            solved = yield from self._solve(dual, branch)
            self._last_guide = self.guide()
            parts = split(dual, solved) if solved else []
            if parts is None:
                return
            for part in parts:
                heapq.heappush(self._open, part)
                held += part.size()
            yield 300_000
        if not self._open:
            self._close()

    def _solve(self, dual: Dual, branch: Branch) -> Task[Branch | None]:
        """The branch with its bound lowered and its windows narrowed; None if it holds no better schedule."""
        if branch.bound <= self._cutoff:
            return None
        cycles, patience = (_BRANCH_CYCLES, _BRANCH_DOUBT) if self._last_guide else (_ROOT_CYCLES, _ROOT_DOUBT)
        yield from dual.enter(branch.earliest, branch.latest, branch.saved)
        self._dual = dual if dual.mix.paths["life"].any(axis=1).all() else None
        for _ in range(cycles):
            yield from dual.improve(_ROUNDS)
            allowance = branch.bound - self._cutoff
            bound = yield from dual.certify(allowance)
            branch.bound = min(branch.bound, bound)
            self._publish(branch)
            if branch.bound <= self._cutoff:
                return None
            if dual.doubt(branch.bound) < patience * min(branch.bound - self._cutoff, 0.05 * abs(branch.bound)):
                break
        if bound - self._cutoff > allowance:
            yield from dual.certify(bound - self._cutoff)
        branch.saved = dual.save()
        branch.earliest[:, START], branch.latest[:, START] = dual.found["first_start"], dual.found["last_start"]
        return branch.within(dual.problem, -1, START, branch.earliest[-1, START], branch.latest[-1, START])

    def _publish(self, branch: Branch) -> None:
        bound = max(branch.bound, self._open[0].bound if self._open else -math.inf)
        if bound > self._floor:
            self._lower_to(max(bound, self._cutoff))

    def _lower_to(self, bound: float) -> None:
        if self.upper_bound is None or bound < self.upper_bound:
            self.upper_bound, self.no_bound_reason = bound, ""

    def _close(self) -> None:
        """No branch is left."""
        if self._incumbent > -math.inf:
            self._lower_to(self._cutoff)
        else:
            self.infeasible, self.upper_bound, self.no_bound_reason = True, None, "No schedule exists."
