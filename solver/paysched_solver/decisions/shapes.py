"""Gives each shape a number, so that a schedule is two arrays: its activities' shapes and their positions."""

from collections.abc import Iterable
from itertools import accumulate, chain, pairwise
from typing import NamedTuple

import numpy as np

from paysched_solver.compiled.arrays import Ints, ranges, table_of
from paysched_solver.decisions.moves import SHAPE, ShapeTable
from paysched_solver.schedule.layout import RUN, Layout
from paysched_solver.tables.records import Tables

Runs = tuple[tuple[int, int, int], ...]
"""Each run's working days after the first run's start, its days, and its mode."""

NO_RUNS = 0
"""The shape of an activity with no work left. Shape 1 + m is all the work left as one run in mode m."""


class Placements(NamedTuple):
    """By activity."""

    shapes: Ints
    positions: Ints

    def copy(self) -> "Placements":
        return Placements(self.shapes.copy(), self.positions.copy())

    def is_like(self, other: "Placements") -> bool:
        return np.array_equal(self.shapes, other.shapes) and np.array_equal(self.positions, other.positions)


def joined(runs: Iterable[tuple[int, int, int]]) -> Runs:
    """Counted from the first, and with those that go on from each other in one mode made one."""
    result: list[tuple[int, int, int]] = []
    origin = 0
    for before, days, mode in runs:
        if not result:
            origin = before
        elif result[-1][2] == mode and result[-1][0] + result[-1][1] == before - origin:
            result[-1] = result[-1][0], result[-1][1] + days, mode
            continue
        result.append((before - origin, days, mode))
    return tuple(result)


def length_of(runs: Runs) -> int:
    return runs[-1][0] + runs[-1][1] if runs else 0


def crews_of(runs: Runs) -> Runs:
    """The same days with no interruption."""
    befores = accumulate((days for _, days, _ in runs), initial=0)
    return joined((before, days, mode) for before, (_, days, mode) in zip(befores, runs, strict=False))


def pauses_of(runs: Runs) -> list[tuple[int, int]]:
    """For each interruption, the days worked before it and its own days."""
    pauses, worked, end = [], 0, 0
    for before, days, _ in runs:
        if before > end:
            pauses.append((worked, before - end))
        worked, end = worked + days, before + days
    return pauses


class Shapes:
    def __init__(self, tables: Tables) -> None:
        self._tables, self._days = tables, tables.modes["days"].tolist()
        self.first_mixed = 1 + len(self._days)  # Shapes from this one on are not a whole activity in one run.
        self._numbers: dict[Runs, int] = {}
        self._mixed: list[Runs] = []
        count, days = len(self._days), tables.modes["days"]
        shapes = table_of(SHAPE, 1 + count)
        shapes["first_run"][1:], shapes["runs"][1:], shapes["length"][1:] = np.arange(count), 1, days
        self._table = ShapeTable(shapes, table_of(RUN, count, days=days, mode=np.arange(count)))

    def number(self, runs: Runs) -> int:
        if not runs:
            return NO_RUNS
        if len(runs) == 1 and runs[0][1] == self._days[runs[0][2]]:
            return 1 + runs[0][2]
        number = self._numbers.setdefault(runs, self.first_mixed + len(self._mixed))
        if number == self.first_mixed + len(self._mixed):
            self._mixed.append(runs)
        return number

    def runs(self, number: int) -> Runs:
        if number >= self.first_mixed:
            return self._mixed[number - self.first_mixed]
        return ((0, self._days[number - 1], number - 1),) if number else ()

    def table(self) -> ShapeTable:
        """With every shape that has a number."""
        shapes, runs = self._table
        if new := self._mixed[len(shapes) - self.first_mixed :]:
            counts = np.array([len(each) for each in new])
            firsts, lengths = len(runs) + np.cumsum(counts) - counts, [length_of(each) for each in new]
            more = table_of(SHAPE, len(new), first_run=firsts, runs=counts, length=lengths)
            more_runs = np.fromiter(chain.from_iterable(chain.from_iterable(new)), np.int32).view(RUN)
            self._table = ShapeTable(np.concatenate([shapes, more]), np.concatenate([runs, more_runs]))
        return self._table

    def read(self, layout: Layout) -> Placements:
        counts, firsts = layout.spans["runs"], self._tables.activities["first_run"]
        shapes, positions = np.zeros(len(counts), np.int32), layout.spans["finish"].copy()
        working = np.flatnonzero(counts)
        first = layout.runs[firsts[working]]
        shapes[working], positions[working] = 1 + first["mode"], first["before"]
        mixed = (counts[working] > 1) | (first["days"] != self._tables.modes["days"][first["mode"]])
        indices = working[mixed]
        runs, ends = layout.runs[ranges(firsts[indices], counts[indices])], np.cumsum(counts[indices]).tolist()
        runs["before"] -= np.repeat(positions[indices], counts[indices])
        rows = runs.tolist()
        shapes[indices] = [self.number(tuple(rows[first:end])) for first, end in pairwise([0, *ends])]
        return Placements(shapes, positions)
