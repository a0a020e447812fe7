"""Best-first branch and cut on the relaxation."""

import heapq
import math
from collections.abc import Callable

import numpy as np

from paysched_solver.bound import tuning
from paysched_solver.bound.branching import Branch, split
from paysched_solver.bound.dual import Dual
from paysched_solver.bound.guide import Guide, read_guide
from paysched_solver.bound.money import lowest_npv
from paysched_solver.bound.pool import CutPool, can_cut
from paysched_solver.bound.problem import Problem
from paysched_solver.bound.records import FINISH, START
from paysched_solver.bound.tasks import Task, metered
from paysched_solver.bound.trade_off import solve_trade_off, work_prices
from paysched_solver.compiled.arrays import Ints
from paysched_solver.model.optimality import OPTIMALITY_GAP

_TOLERANCE = OPTIMALITY_GAP / 5  # A branch that can beat the best NPV by no more than this share of it is closed.
_MOST_BYTES = 60_000_000

# Tries to solve a branch outright, and says whether it has. The flag is set if the branch cannot be split.
Settle = Callable[[Dual, Branch, bool], bool]


class Tree:
    """`plant` once, then `grow` as often as there is news. The owner keeps `incumbent` at the best legal NPV known."""

    def __init__(self, problem: Problem) -> None:
        self.incumbent = -math.inf
        self.settle: Settle | None = None
        self._floor = lowest_npv(problem.tables, np.array([graph.most_days for graph in problem.graphs[:-1]]))
        self._dual = Dual(problem)
        self._pool: CutPool | None = None
        self._branch: Branch | None = Branch(math.inf, problem.earliest, problem.latest, self._dual.save())
        self._waiting: list[Branch] = []
        self._bytes = 0
        self._by_completion = np.zeros(0)
        self._cut_credit = 0.0
        self._guide: Guide | None = None
        self._guide_is_live = False

    @property
    def cutoff(self) -> float:
        """Schedules that are no better than this are of no interest."""
        if self.incumbent == -math.inf:
            return self._floor
        return self.incumbent + (_TOLERANCE * abs(self.incumbent) or 5e-10)

    @property
    def bound(self) -> float:
        """On every legal schedule: minus infinity if there is none, and infinity if nothing is known yet."""
        best = max((branch.bound for branch in [self._branch, *self._waiting[:1]] if branch), default=-math.inf)
        return -math.inf if max(best, self.incumbent) <= self._floor else max(best, self.cutoff)

    def guide(self) -> Guide | None:
        return read_guide(self._dual) if self._guide_is_live else self._guide

    def plant(self) -> Task[None]:
        """Solves and cuts the branch that holds all schedules."""
        dual, root = self._dual, self._branch
        assert root is not None
        yield from self._price_work_alone(root)
        self._narrow(root)
        if root.bound > self.cutoff:
            yield from self._start_prices(root)
            while not (yield from self._lower_root(root)):
                pass
            self._guide, self._guide_is_live = read_guide(dual) if self._guide_is_live else None, False
            root.saved = dual.save()
        if root.bound > self.cutoff and can_cut(dual.problem):
            self._pool = CutPool(dual.problem)
            yield from self._cut_root(root, self._pool)
        self._branch = None
        self._add(root)

    def _price_work_alone(self, root: Branch) -> Task[None]:
        """With no prices on the links the completion is free of the rest, so this bounds each completion day."""
        dual = self._dual
        dual.prices[:] = work_prices(dual.problem, dual.money, root.earliest)
        root.bound = yield from dual.certify(0)
        self._by_completion = root.bound - dual.found["worth"][-1] + dual.money.completion

    def _narrow(self, root: Branch) -> bool:
        """Drops the last completion days, if that is many and they cannot beat the best schedule."""
        days = root.completion_days
        useful = np.flatnonzero(self._by_completion[days.start : days.stop] > self.cutoff)
        if not len(useful) or useful[-1] + 1 > tuning.NARROWING * len(days):
            return False
        narrowed = root.within(self._dual.problem, -1, START, days.start, days.start + useful[-1])
        if narrowed is not None:
            root.earliest, root.latest = narrowed.earliest, narrowed.latest
        return narrowed is not None

    def _start_prices(self, root: Branch) -> Task[None]:
        """From the time-cost trade-off, with paths near its solution, unless that gives a far higher bound."""
        dual = self._dual
        dual.mix.paths["life"] = dual.mix.paths["weight"] = 0
        unlinked = dual.save()
        trade_off = None if dual.problem.crowded else (yield from solve_trade_off(dual.problem, dual.money))
        if trade_off is not None:
            dual.prices[:] = trade_off.prices
            yield from dual.enter(*_windows_about(root, trade_off.points), dual.save(), pressed=False)
            self._guide_is_live = yield from dual.enter(root.earliest, root.latest, dual.save())
            bound = yield from dual.certify(0)
            gap, root.bound = self._gap(root), min(root.bound, bound)
            if bound < root.bound + tuning.WORSE_START * gap:
                return
        self._guide_is_live = False
        self._guide_is_live = yield from dual.enter(root.earliest, root.latest, unlinked)

    def _lower_root(self, root: Branch) -> Task[bool]:
        """Returns whether it is done, and has not merely stopped to narrow the windows."""
        if not self._guide_is_live:
            root.bound = -math.inf  # Some activity has no path within the windows.
            return True
        before = root.completion_days
        yield from self._lower(root, tuning.ROOT_CYCLES, tuning.ROOT_DOUBT, lambda: self._narrow(root))
        if root.completion_days == before or root.bound <= self.cutoff:
            return True
        self._guide, self._guide_is_live = read_guide(self._dual), False
        self._guide_is_live = yield from self._dual.enter(root.earliest, root.latest, self._dual.save())
        return False

    def _cut_root(self, root: Branch, pool: CutPool) -> Task[None]:
        assert self._guide is not None
        bounds = []
        while root.bound > self.cutoff and (yield from pool.renew(self._dual)):
            bounds.append((yield from self._lower(root, tuning.CUT_CYCLES, tuning.ROOT_DOUBT)))
            # Cuts take over part of the capacities' prices, so a search is better served by the first ones.
            self._guide = read_guide(self._dual)._replace(prices=self._guide.prices)
            root.saved = self._dual.save()
            if self._stalled(bounds, root):
                break

    def grow(self) -> Task[None]:
        """Takes the branches in turn until none is left, memory is short, or the best one cannot be split."""
        while self._waiting and self._bytes < _MOST_BYTES:
            branch = self._branch = heapq.heappop(self._waiting)
            self._bytes -= branch.size()
            gap = branch.bound - self.cutoff
            parts = yield from metered(self._explore(branch), self._earn)
            self._branch = None
            for part in [branch] if parts is None else parts:
                self._add(part)
            if parts is None and self._waiting[0] is branch and branch.bound - self.cutoff > 0.95 * gap:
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
        dual, pool = self._dual, self._pool
        if branch.bound <= self.cutoff or not (yield from dual.enter(branch.earliest, branch.latest, branch.saved)):
            return []
        yield from self._lower(branch, tuning.BRANCH_CYCLES, tuning.BRANCH_DOUBT)
        if pool and branch.bound > self.cutoff:
            pool.note_prices(dual)
            if self._cut_credit > 0 and (yield from metered(pool.renew(dual), self._pay)):
                yield from self._lower(branch, tuning.BRANCH_CYCLES, tuning.BRANCH_DOUBT)
        if branch.bound <= self.cutoff:
            return []
        if dual.bound - self.cutoff > dual.allowance:
            yield from dual.certify(dual.bound - self.cutoff)
        yield 400_000
        branch.saved = dual.save()
        narrowed = branch.narrowed(dual)
        if narrowed is None:
            return []
        parts = split(dual, narrowed)
        if len(branch.completion_days) > 1:
            return [narrowed] if parts is None else parts
        return [] if self.settle and self.settle(dual, branch, parts is None) else parts

    def _lower(self, branch: Branch, cycles: int, doubt: float, interrupt: Callable[[], bool] = bool) -> Task[float]:
        """Improves the prices, and with them the branch's bound. Returns the bound of the last prices."""
        dual, bounds = self._dual, []
        for _ in range(cycles):
            yield from dual.improve(tuning.ROUNDS)
            branch.bound = min(branch.bound, (yield from dual.certify(branch.bound - self.cutoff)))
            bounds.append(dual.bound)
            if branch.bound <= self.cutoff or dual.doubt() < doubt * self._gap(branch) or interrupt():
                break
            if dual.bound < branch.bound + doubt * self._gap(branch) and self._stalled(bounds, branch):
                break
        return dual.bound

    def _stalled(self, bounds: list[float], branch: Branch) -> bool:
        return min(bounds[: -tuning.PATIENCE], default=math.inf) - min(bounds) < tuning.LEAST_GAIN * self._gap(branch)

    def _gap(self, branch: Branch) -> float:
        gap, usual = branch.bound - self.cutoff, tuning.USUAL_GAP * abs(branch.bound)
        return min(gap, usual if self.incumbent == -math.inf else math.sqrt(max(gap, 0) * usual))


def _windows_about(branch: Branch, points: Ints) -> tuple[Ints, Ints]:
    earliest, latest, slack = branch.earliest.copy(), branch.latest.copy(), tuning.START_SLACK
    earliest[:, START] = np.maximum(earliest[:, START], points[:, START] - slack)
    latest[:, START] = np.minimum(latest[:, START], points[:, START] + slack)
    reach = 2 * (points[:, FINISH] - points[:, START] + 2 * slack)
    latest[:, FINISH] = np.minimum(latest[:, FINISH], latest[:, START] + reach)
    earliest[-1] = latest[-1] = min(points[-1, FINISH], branch.latest[-1, FINISH])
    return earliest, latest
