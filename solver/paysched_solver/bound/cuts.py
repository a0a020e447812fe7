"""Finds days on which the relaxed schedule is no blend of crews that could really work together.

Capacities hold only on average in the relaxation. A *cut* gives each mode a size such that modes that fit on one day
never add up to more than 1, while those of the relaxed schedule do (Boyd, "Fenchel cutting planes", 1994).
"""

import numpy as np

from paysched_solver.bound import tuning
from paysched_solver.bound.problem import Problem
from paysched_solver.bound.records import Cut, Flags, Indices
from paysched_solver.bound.tasks import Task
from paysched_solver.compiled.arrays import Floats, owners_of
from paysched_solver.tables.records import SLACK


class _Teams:
    """Every set of the modes added so far that can work on one day."""

    def __init__(self, capacity: Floats, candidates: int, most: int) -> None:
        self.count, self._most = 1, most
        self.members = np.zeros((candidates, most), bool)
        self._barred = np.zeros((candidates, most), bool)
        self._free = np.empty((len(capacity), most))
        self._free[:, 0] = capacity + SLACK + 1e-9

    def with_room_for(self, candidate: int, units: Floats) -> Indices:
        fits = (self._free[:, : self.count] >= units[:, None]).all(axis=0)
        return np.flatnonzero(fits & ~self._barred[candidate, : self.count])

    def add(self, candidate: int, teams: Indices, units: Floats, clashes: Flags) -> bool:
        """Adds a copy of each of `teams` with the candidate in it, unless that makes too many."""
        new = slice(self.count, self.count + len(teams))
        if new.stop > self._most:
            return False
        self.members[:, new], self.members[candidate, new] = self.members[:, teams], True
        self._barred[:, new] = self._barred[:, teams] | clashes[:, None]
        self._free[:, new], self.count = self._free[:, teams] - units[:, None], new.stop
        return True


class CutFinder:
    def __init__(self, problem: Problem) -> None:
        tables = problem.tables
        self._capacity, self._owners = tables.capacity, owners_of(tables.activities, "mode")
        self._units = np.zeros((len(tables.modes), tables.capacity.shape[1]))
        self._units[owners_of(tables.modes, "use"), tables.uses["resource"]] = tables.uses["units"]
        # Where activities are long, little changes from day to day: fewer days are looked at, and cuts reach further.
        self._pace, self._turn = max(1, int(tables.activities["fewest_days"].mean()) // tuning.SHORT), 0
        self._apart = _never_together(problem)

    def find(self, use: Floats) -> Task[list[Cut]]:
        """Takes the relaxed schedule's `use[mode, day]`."""
        cuts: list[Cut] = []
        partial = ((use > tuning.LEAST_USE) & (use < 1 - tuning.LEAST_USE)).sum(axis=0)
        load = use.T @ self._units
        self._turn += 1
        for day in np.flatnonzero(partial > 1)[self._turn % self._pace :: self._pace].tolist():
            found, spent = self._cut(use, day, load[day])
            cuts += found
            yield spent
        return cuts

    def _candidates(self, use: Floats, day: int, load: Floats) -> tuple[Indices, int]:
        """The modes of the activities that work about then, and how many of the first of them to find sizes for."""
        nearby = use[:, max(day - tuning.NEARBY * self._pace, 0) : day + tuning.NEARBY * self._pace + 1].sum(axis=1)
        modes = np.flatnonzero(np.bincount(self._owners, nearby)[self._owners] > tuning.LEAST_USE)
        capacity = np.maximum(self._capacity[day], 1e-9)
        bulk = self._units[modes] @ ((load / capacity) ** 4 / capacity)  # Mostly its share of what is full that day.
        today = np.where(use[modes, day] > tuning.LEAST_USE, use[modes, day], 0)
        order = np.lexsort((-nearby[modes] * bulk, -today * bulk))
        return modes[order], min(int((today * bulk > 0).sum()), tuning.MOST_MODES)

    def _cut(self, use: Floats, day: int, load: Floats) -> tuple[list[Cut], int]:
        modes, in_use = self._candidates(use, day, load)
        units, clashes = self._units[modes], self._apart[np.ix_(self._owners[modes], self._owners[modes])]
        teams = _Teams(self._capacity[day], in_use, tuning.MOST_TEAMS)
        for number in range(in_use):
            if not teams.add(
                number, teams.with_room_for(number, units[number]), units[number], clashes[number, :in_use]
            ):
                in_use = number
                break
        if in_use < 2:
            return [], 100_000
        sizes = np.zeros(len(modes))
        sizes[:in_use] = _best_sizes(teams.members[:in_use, : teams.count].T, use[modes[:in_use], day])
        spent = 40_000 * in_use + 20 * teams.count * in_use
        if sizes @ use[modes, day] < 1 + tuning.LEAST_EXCESS:
            return [], spent

        # Every other mode gets the largest size that keeps the cut true, or the relaxation would just switch to it.
        teams, totals = _Teams(self._capacity[day], len(modes), tuning.MOST_LIFTED), np.zeros(tuning.MOST_LIFTED)
        for number in np.argsort(sizes == 0, kind="stable").tolist():
            joined, first = teams.with_room_for(number, units[number]), teams.count
            size = sizes[number] or 1 - totals[joined].max(initial=0)
            sizes[number] = size if size > 0.01 and teams.add(number, joined, units[number], clashes[number]) else 0
            totals[first : teams.count] = totals[joined[: teams.count - first]] + size
        days = np.arange(
            max(day - tuning.SPREAD * self._pace, 1), min(day + tuning.SPREAD * self._pace + 1, use.shape[1])
        )
        days = days[(self._capacity[days] <= self._capacity[day]).all(axis=1)]
        return [
            Cut(day, modes[sizes > 0], sizes[sizes > 0] / max(totals.max(), 1)) for day in days.tolist()
        ], spent + 15_000 * len(modes)


def _never_together(problem: Problem) -> Flags:
    """[activity, activity]: whether links keep one finished before the other starts, or they are the same."""
    across, count = problem.network.across, len(problem.network.activities)
    forward = (across - np.arange(across.shape[1])).min(axis=1) >= 0
    before = np.zeros((2 * count, 2 * count), bool)
    for source, target, lag in problem.network.links[["source", "target", "lag"]].tolist():
        if forward[lag]:
            before[target] |= before[source]
            before[target, source] = True
    return np.asarray(before[::2, 1::2] | before[::2, 1::2].T | np.eye(count, dtype=bool))


def _best_sizes(teams: Flags, use: Floats) -> Floats:
    """Maximises `sizes @ use` with `teams @ sizes` at most 1, by the simplex method.

    These programs are so small, and so many, that a call to HiGHS would cost several times the work.
    """
    rows, columns = teams.shape
    table = np.zeros((rows + 1, columns + 1))
    table[:-1, :-1], table[-1, :-1] = teams, -use
    table[:-1, -1] = 1 + 1e-10 * np.arange(rows)  # Slightly apart, so that ties do not make it cycle.
    basic, others = np.arange(columns, columns + rows), np.arange(columns)
    for _ in range(4 * columns):
        column = int(table[-1, :-1].argmin())
        entries = table[:, column].copy()
        limiting = np.flatnonzero(entries[:-1] > 1e-7)
        if entries[-1] > -1e-7 or not len(limiting):
            break
        row = limiting[(table[limiting, -1] / entries[limiting]).argmin()]
        table[:, column], table[row, column] = 0, 1
        pivot = table[row] / entries[row]
        table -= np.outer(entries, pivot)
        table[row], basic[row], others[column] = pivot, others[column], basic[row]
    sizes = np.zeros(columns + rows)
    sizes[basic] = table[:-1, -1]
    return np.where(sizes[:columns] > 0.01, sizes[:columns].round(6), 0)
