"""Best-first branch and cut on the relaxation."""

import heapq
import math
from collections.abc import Callable

from paysched_solver.bound import tuning
from paysched_solver.bound.branching import Branch, split
from paysched_solver.bound.descent import Descent
from paysched_solver.bound.dual import Dual
from paysched_solver.bound.guide import Guide, read_guide
from paysched_solver.bound.problem import Problem
from paysched_solver.bound.root import Root
from paysched_solver.bound.tasks import Task, metered

_MOST_BYTES = 60_000_000

# Tries to solve a branch outright, and says whether it has. The flag is set if the branch cannot be split.
Settle = Callable[[Dual, Branch, bool], bool]


class Tree:
    """`plant` once, then `grow` as often as there is news."""

    def __init__(self, problem: Problem) -> None:
        self.descent = Descent(problem)
        self.root = Root(self.descent)
        self.settle: Settle | None = None
        self._branch: Branch | None = self.root.branch
        self._waiting: list[Branch] = []
        self._bytes = 0
        self._cut_credit = 0.0
        self._branch_guide: Guide | None = None

    @property
    def bound(self) -> float:
        """On every legal schedule: minus infinity if there is none, and infinity if nothing is known yet."""
        best = max((branch.bound for branch in [self._branch, *self._waiting[:1]] if branch), default=-math.inf)
        descent = self.descent
        return -math.inf if max(best, descent.incumbent) <= descent.floor else max(best, descent.cutoff)

    def guide(self) -> Guide | None:
        """The relaxed schedule of the last branch that stayed open, with the prices of the root."""
        if self._branch_guide is None or self.root.guide is None:
            return self.root.guide
        return self._branch_guide._replace(prices=self.root.guide.prices)

    def plant(self) -> Task[None]:
        yield from self.root.solve()
        self._branch = None
        self._add(self.root.branch)

    def grow(self) -> Task[None]:
        """Takes the branches in turn until none is left, memory is short, or the best one cannot be split."""
        while self._waiting and self._bytes < _MOST_BYTES:
            branch = self._branch = heapq.heappop(self._waiting)
            self._bytes -= branch.size()
            gap = branch.bound - self.descent.cutoff
            parts = yield from metered(self._explore(branch), self._earn)
            self._branch = None
            for part in [branch] if parts is None else parts:
                self._add(part)
            if parts is None and self._waiting[0] is branch and branch.bound - self.descent.cutoff > 0.95 * gap:
                return

    def _add(self, branch: Branch) -> None:
        heapq.heappush(self._waiting, branch)
        self._bytes += branch.size()

    def _earn(self, spent: int) -> None:
        self._cut_credit += tuning.CUT_SHARE * spent

    def _pay(self, spent: int) -> None:
        self._cut_credit -= spent

    def _explore(self, branch: Branch) -> Task[list[Branch] | None]:
        """The parts of the branch that may hold a better schedule; None if it has to stay as it is."""
        dual, pool = self.descent.dual, self.root.pool
        if branch.bound <= self.descent.cutoff or not (
            yield from dual.enter(branch.earliest, branch.latest, branch.saved)
        ):
            return []
        yield from self.descent.lower(branch, tuning.BRANCH_ITERATIONS, tuning.BRANCH_DOUBT)
        if pool and branch.bound > self.descent.cutoff:
            pool.note_prices(dual)
            if self._cut_credit > 0 and (yield from metered(pool.renew(dual), self._pay)):
                yield from self.descent.lower(branch, tuning.BRANCH_ITERATIONS, tuning.BRANCH_DOUBT)
        if branch.bound <= self.descent.cutoff:
            return []
        yield from dual.certify(dual.bound - self.descent.cutoff)
        yield 400_000
        self._branch_guide = read_guide(dual)
        branch.saved = dual.save()
        narrowed = branch.narrowed(dual)
        if narrowed is None:
            return []
        parts = split(dual, narrowed)
        if len(branch.completion_days) > 1:
            return [narrowed] if parts is None else parts
        return [] if self.settle and self.settle(dual, branch, parts is None) else parts
