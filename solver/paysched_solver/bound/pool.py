"""The cuts in force, as further rows of the problem."""

import numpy as np

from paysched_solver.bound import tuning
from paysched_solver.bound.cuts import CutFinder
from paysched_solver.bound.dual import Dual
from paysched_solver.bound.problem import Problem
from paysched_solver.bound.records import GROUP, USE, Cut
from paysched_solver.bound.tasks import Task

_GROUP = (0.5, 1.0, 1)


def can_cut(problem: Problem) -> bool:
    modes, days, resources = (
        len(problem.network.modes),
        problem.network.across.shape[1],
        problem.tables.capacity.shape[1],
    )
    small = len(problem.graphs) <= tuning.CUT_ACTIVITIES and modes * max(days, resources) <= tuning.CUT_MODE_DAYS
    return small and modes > 0 and resources > 0


class CutPool:
    def __init__(self, problem: Problem) -> None:
        self._uncut, self._finder = problem, CutFinder(problem)
        self._next_id = len(problem.row_ids)
        self._ids, self._lives = np.zeros(0, np.int32), np.zeros(0, int)
        self.cuts: list[Cut] = []

    def note_prices(self, dual: Dual) -> None:
        self._lives[dual.prices[len(self._uncut.row_ids) :] > dual.least_price] = tuning.CUT_LIFE

    def renew(self, dual: Dual) -> Task[bool]:
        """Cuts off the dual's relaxed schedule, and drops cuts that have long been of no use. False if it cannot."""
        network = self._uncut.network
        days = network.across.shape[1]
        modes, when, weights = dual.days_worked()
        new = yield from self._finder.find(
            np.bincount(modes * days + when, weights, len(network.modes) * days).reshape(-1, days).astype(float)
        )
        if not new:
            return False
        self._lives -= 1
        self.note_prices(dual)
        kept = np.flatnonzero(self._lives > 0)
        self.cuts = [self.cuts[number] for number in kept] + new
        self._ids = np.append(self._ids[kept], self._next_id + np.arange(len(new), dtype=np.int32))
        self._lives = np.append(self._lives[kept], np.full(len(new), tuning.CUT_LIFE))
        self._next_id += len(new)
        yield 200_000 + 5000 * len(self.cuts) + 5 * len(network.modes) * days
        yield from dual.change_rows(self._problem())
        return True

    def _problem(self) -> Problem:
        problem, network, cuts = self._uncut, self._uncut.network, self.cuts
        days, counts = network.across.shape[1], [len(cut.modes) for cut in cuts]
        uses = np.zeros(sum(counts), USE)
        uses["units"] = np.concatenate([cut.sizes for cut in cuts])
        uses["first_row"] = len(network.limits) + np.repeat(np.arange(len(cuts)), counts)
        cells = np.concatenate([cut.modes * days + cut.day for cut in cuts])
        edges = len(network.uses) + np.append(0, np.bincount(cells, minlength=len(network.modes) * days).cumsum())
        network = network._replace(
            uses=np.append(network.uses, uses[np.argsort(cells, kind="stable")]),
            cut_uses=edges.astype(np.int32),
            limits=np.append(network.limits, np.ones(len(cuts))),
        )
        groups = np.append(problem.groups, np.array([_GROUP] * len(cuts), GROUP))
        return problem._replace(
            network=network, groups=groups, row_ids=np.append(problem.row_ids, self._ids), cuts=cuts
        )
