"""The best few schedules that cycles have ended with, and what those cycles say of the two kinds of annealing."""

from statistics import fmean, median

import numpy as np

from paysched_solver.auto import tuning
from paysched_solver.auto.initial import InitialSolution, crossover
from paysched_solver.schedule.evaluation import LEGAL, NONE
from paysched_solver.schedule.incumbent import Best, rank_of
from paysched_solver.schedule.layout import Layout, copy_layout, new_layout
from paysched_solver.search.run import Run
from paysched_solver.tables.records import Tables

Rank = tuple[int, float]  # A schedule's grade and merit.


class Elite:
    def __init__(self, tables: Tables) -> None:
        self._tables = tables
        self._members: list[tuple[Rank, Layout]] = []
        self._listed: list[float] = []  # The NPVs that list annealing has ended with,
        self._gains: list[float] = []  # and what ruin and recreate has added to them.

    def __len__(self) -> int:
        return len(self._members)

    def admit(self, best: Best) -> None:
        """Keeps a copy, unless a member has about the same merit."""
        grade, merit = rank_of(best)
        rank = grade, float(f"{merit:.5g}")
        if rank[0] != NONE and all(rank != other for other, _ in self._members):
            layout = new_layout(self._tables)
            copy_layout(best.layout, layout)
            self._members = sorted([*self._members, (rank, layout)], key=lambda member: member[0])[-tuning.ELITE :]

    def can_cross(self) -> bool:
        return len(self._members) > 2

    def crossover(self, random: np.random.Generator) -> InitialSolution:
        first, second = (self._members[place][1] for place in random.choice(len(self._members), 2, replace=False))
        begin, end = np.sort(random.choice(second.spans["start"], 2)).tolist()
        return crossover(first, second, begin, end if random.random() < 0.5 else self._tables.horizon)

    def note_cycle(self, listed: Rank, rebuilt: Rank, *, own_start: bool) -> None:
        if listed[0] == LEGAL:
            self._listed.append(listed[1])
            if own_start:
                self._gains.append(rebuilt[1] - listed[1])

    def is_promising(self, listed: Rank, run: Run) -> bool:
        """Whether ruin and recreate could make the best schedule of all out of one of this rank."""
        if listed[0] != LEGAL or len(self._gains) < 2:
            return listed[0] != NONE
        return listed[1] + tuning.PROMISE * max(self._gains) >= run.merit

    def list_share(self, usual: float) -> float:
        """Of a cycle. It is high where list annealing ends further from its own best than ruin and recreate gains."""
        if len(self._listed) < 2 or not self._gains:
            return usual
        spread, gain = max(self._listed) - median(self._listed), fmean(self._gains)
        return float(np.clip(spread / (spread + gain + 1e-12), *tuning.LIST_SHARES))
