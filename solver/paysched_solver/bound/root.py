"""Bounds the branch that holds all schedules: with no prices, the trade-off's, better ones, and then cuts."""

import math

import numpy as np

from paysched_solver.bound import tuning
from paysched_solver.bound.branching import Branch
from paysched_solver.bound.descent import Descent
from paysched_solver.bound.fluid import price_as_fluid
from paysched_solver.bound.guide import Guide, read_guide
from paysched_solver.bound.pool import CutPool, can_cut
from paysched_solver.bound.records import FINISH, START, FirstPrices
from paysched_solver.bound.tasks import Task
from paysched_solver.bound.trade_off import solve_trade_off, work_prices
from paysched_solver.compiled.arrays import Ints


class Root:
    def __init__(self, descent: Descent) -> None:
        self._descent, self.dual, problem = descent, descent.dual, descent.dual.problem
        self.branch = Branch(math.inf, problem.earliest, problem.latest, self.dual.save())
        self.guide: Guide | None = None
        self.iterations = 0
        self.is_priced = False  # The prices have settled, though there may be cuts to come.
        self.pool: CutPool | None = None
        self._by_completion = np.zeros(0)

    def solve(self) -> Task[None]:
        dual, root = self.dual, self.branch
        yield from self._price_work_alone()
        self._narrow()
        if self._is_open():
            has_paths = yield from self._start_prices()
            while has_paths and (yield from self._lower()):
                has_paths = yield from dual.enter(root.earliest, root.latest, dual.save())
            root.bound, root.saved = root.bound if has_paths else -math.inf, dual.save()
        self.is_priced = True
        if self._is_open() and can_cut(dual.problem):
            self.pool = CutPool(dual.problem)
            if not self._is_torn():
                yield from self._cut(self.pool)

    def _is_open(self) -> bool:
        return self.branch.bound > self._descent.cutoff

    def _is_torn(self) -> bool:
        """Whether the relaxed schedule blends completion days so far apart that to split them gains more than cuts."""
        paths = self.dual.mix.paths[-1]
        mean = paths["finish"] @ paths["weight"]
        deviation = np.abs(paths["finish"] - mean) @ paths["weight"]
        return bool(deviation > tuning.TORN * (mean - self.dual.problem.tables.status_day))

    def _price_work_alone(self) -> Task[None]:
        """With no prices on the links the completion is free of the rest, so this bounds each completion day."""
        dual, root = self.dual, self.branch
        dual.prices[:] = work_prices(dual.problem, dual.money, root.earliest)
        root.bound = yield from dual.certify(0)
        self._by_completion = root.bound - dual.found["worth"][-1] + dual.money.completion

    def _narrow(self) -> bool:
        """Drops the last completion days, if that is many and they cannot beat the best schedule."""
        root = self.branch
        days = root.completion_days
        useful = np.flatnonzero(self._by_completion[days.start : days.stop] > self._descent.cutoff)
        if not len(useful) or useful[-1] + 1 > tuning.NARROWING * len(days):
            return False
        narrowed = root.within(self.dual.problem, -1, START, days.start, days.start + useful[-1])
        if narrowed is not None:
            root.earliest, root.latest = narrowed.earliest, narrowed.latest
        return narrowed is not None

    def _start_prices(self) -> Task[bool]:
        """From `fluid`; or from the time-cost trade-off, unless that gives a far higher bound.

        False if some activity has no path.
        """
        dual, root = self.dual, self.branch
        dual.mix.paths["life"] = dual.mix.paths["weight"] = 0
        unlinked = dual.save()
        if dual.problem.short_of_capacity:
            if first := price_as_fluid(dual.problem):
                return (yield from self._enter_at(first._replace(prices=first.prices + dual.prices)))
        elif trade_off := (yield from solve_trade_off(dual.problem, dual.money)):
            if not (yield from self._enter_at(trade_off)):
                return False
            self.guide = read_guide(dual)
            bound = yield from dual.certify(0)
            gap, root.bound = self._descent.gap(root), min(root.bound, bound)
            if bound < root.bound + tuning.WORSE_START * gap:
                return True
        return (yield from dual.enter(root.earliest, root.latest, unlinked))

    def _enter_at(self, first: FirstPrices) -> Task[bool]:
        dual, root = self.dual, self.branch
        dual.prices[:] = first.prices
        yield from dual.enter(*_windows_about(root, first.points), dual.save(), pressed=False)
        return (yield from dual.enter(root.earliest, root.latest, dual.save()))

    def _lower(self) -> Task[bool]:
        """Returns whether it has only stopped to take up narrower windows."""

        def after_iteration() -> bool:
            self.guide = read_guide(self.dual)
            if self.dual.problem.short_of_capacity:  # A negotiation may start from it.
                self.branch.saved = self.dual.save()
            self.iterations += 1
            return self._narrow()

        before = self.branch.completion_days
        yield from self._descent.lower(self.branch, tuning.ROOT_ITERATIONS, tuning.ROOT_DOUBT, after_iteration)
        self.guide = read_guide(self.dual)
        return self.branch.completion_days != before and self._is_open()

    def _cut(self, pool: CutPool) -> Task[None]:
        assert self.guide is not None
        root, bounds = self.branch, []
        while self._is_open() and (yield from pool.renew(self.dual)):
            bounds.append((yield from self._descent.lower(root, tuning.CUT_ITERATIONS, tuning.ROOT_DOUBT)))
            # Cuts take over part of the capacities' prices, so a search is better served by the first ones.
            self.guide = read_guide(self.dual)._replace(prices=self.guide.prices)
            root.saved = self.dual.save()
            if self._descent.stalled(bounds, root):
                break


def _windows_about(branch: Branch, points: Ints) -> tuple[Ints, Ints]:
    earliest, latest, slack = branch.earliest.copy(), branch.latest.copy(), tuning.START_SLACK
    earliest[:, START] = np.maximum(earliest[:, START], points[:, START] - slack)
    latest[:, START] = np.minimum(latest[:, START], points[:, START] + slack)
    reach = 2 * (points[:, FINISH] - points[:, START] + 2 * slack)
    latest[:, FINISH] = np.minimum(latest[:, FINISH], latest[:, START] + reach)
    earliest[-1] = latest[-1] = min(points[-1, FINISH], branch.latest[-1, FINISH])
    return earliest, latest
