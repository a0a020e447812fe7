"""Splits the schedules into sets with narrower windows, on which the relaxation is tighter."""

from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from paysched_solver.bound import tuning
from paysched_solver.bound.dual import Dual, Saved
from paysched_solver.bound.links import row_counts, tie_points
from paysched_solver.bound.problem import Problem
from paysched_solver.bound.propagation import narrow
from paysched_solver.bound.records import FINISH, START
from paysched_solver.compiled.arrays import Floats, Ints


@dataclass
class Branch:
    """The schedules that keep to some windows."""

    bound: float
    earliest: Ints
    latest: Ints
    saved: Saved

    def __lt__(self, other: "Branch") -> bool:
        return self.bound > other.bound

    @property
    def completion_days(self) -> range:
        return range(self.earliest[-1, FINISH], self.latest[-1, START] + 1)

    def size(self) -> int:
        """Bytes held, about."""
        return 2 * self.earliest.nbytes + sum(array.nbytes for array in self.saved) // 2 + 1500

    def narrowed(self, dual: Dual) -> "Branch | None":
        """Without the starts that the dual's last certificate rules out."""
        earliest, latest = self.earliest.copy(), self.latest.copy()
        earliest[:, START], latest[:, START] = dual.found["first_start"], dual.found["last_start"]
        return replace(self, earliest=earliest, latest=latest).within(
            dual.problem, -1, START, earliest[-1, START], latest[-1, START]
        )

    def within(self, problem: Problem, index: int, end: int, first: int, last: int) -> "Branch | None":
        """Its schedules with one point from `first` to `last`; None if there are none."""
        earliest, latest = self.earliest.copy(), self.latest.copy()
        activity = problem.network.activities[index]
        ends = slice(None) if activity["end_state"] - activity["first_state"] == 1 else slice(end, end + 1)
        earliest[index, ends] = np.maximum(earliest[index, ends], first)
        latest[index, ends] = np.minimum(latest[index, ends], last)
        latest[-1] = np.minimum(latest[-1], latest[:-1, FINISH].max())
        if np.any(earliest > latest):
            return None
        if not narrow(problem.tables, problem.network.links, problem.network.across, earliest, latest):
            return None
        return Branch(self.bound, earliest, latest, self.saved)


def split(dual: Dual, branch: Branch) -> list[Branch] | None:
    """Parts that together hold all of the branch's schedules; None if its relaxed schedule has nothing to split."""
    paths, completion = dual.mix.paths, len(dual.mix.paths) - 1
    points, weights = np.stack([paths["start"], paths["finish"]], axis=1), paths["weight"][:, None]
    means = (points * weights).sum(axis=2)
    days = np.clip(np.floor(means + 1e-6), branch.earliest, np.maximum(branch.latest - 1, branch.earliest)).astype(int)
    before = ((points <= days[:, :, None]) * weights).sum(axis=2)
    balance = np.minimum(before, 1 - before)
    unsettled = (balance > tuning.SETTLED) & (branch.earliest < branch.latest)
    first_day = branch.earliest[completion, START]
    may_be_last = branch.latest[:-1, FINISH] >= first_day
    is_last = ((points[:-1, FINISH] >= first_day) * weights[:-1, 0]).sum(axis=1)
    if is_last.sum() < 0.5 and may_be_last.sum() <= tuning.MOST_LAST:
        # The relaxation completes later than its last activity, which no schedule does.
        index, end = int(np.argmax(np.where(may_be_last, means[:-1, FINISH], -1))), FINISH
        cuts = [first_day - 1]
    elif len(branch.completion_days) > 1:
        index, end, day = completion, START, days[completion, START]
        cuts = [day] if unsettled[index, end] else [round(means[index, end]) - 1, round(means[index, end])]
    elif unsettled.any():
        index, end = divmod(int(np.argmax(unsettled * balance * _stakes(dual))), 2)
        cuts = [days[index, end]]
    else:
        return None
    edges = [-1, *cuts, branch.latest[index, end]]
    parts = (branch.within(dual.problem, index, end, low + 1, high) for low, high in pairwise(edges))
    return [part for part in parts if part]


def _stakes(dual: Dual) -> Floats:
    """For each point, the prices on its links."""
    network = dual.problem.network
    totals, ties = np.append(0, dual.prices.cumsum()), network.ties
    masses = totals[ties["first_row"] + row_counts(ties)] - totals[ties["first_row"]]
    stakes = np.bincount(tie_points(network), masses, 2 * len(network.activities)).reshape(-1, 2)
    return np.asarray(stakes + 0.1 * stakes.mean() + 1e-9)
