"""What a planner would have to do to the baseline to get a schedule, and what comes of doing only some of it.

An activity has a *step* if its shape is not the baseline's; if it is later than in the baseline, and than it must be;
or if it gives up a wait that nothing explains. Any other move is a *consequence*. What an activity must do follows from
its dates, its links, and the resources held by those that start before it in the baseline.
"""

import math
from collections.abc import Iterable

import numpy as np

from paysched_solver.decisions.reference import BRING_FORWARD, CREW, HOLD_BACK, PAUSE, Reference
from paysched_solver.decisions.shapes import Placements, crews_of, pauses_of
from paysched_solver.schedule.evaluation import LEGAL


class Steps:
    """Of a legal schedule."""

    def __init__(self, reference: Reference, placements: Placements) -> None:
        self.reference, self.placements = reference, placements
        baseline, positions = reference.placements, placements.positions
        self.verdict, pushed_to = reference.trials.probe(placements, baseline.positions)
        held = positions > np.maximum(pushed_to, baseline.positions)
        self._moves = HOLD_BACK * held + BRING_FORWARD * (reference.waits & (positions < baseline.positions))
        changed = (self._moves > 0) | (placements.shapes != baseline.shapes) | (reference.forced > 0)
        self.activities: list[int] = reference.order[changed[reference.order]].tolist()
        self.optional: list[int] = [index for index in self.activities if not reference.forced[index]]
        self._undone = reference.floors(placements)
        self._done = Placements(placements.shapes, np.where(self._moves > 0, positions, self._undone.positions))

    def kinds(self, index: int) -> int:
        reference = self.reference
        new, old = (reference.shapes.runs(each.shapes[index]) for each in (self.placements, reference.placements))
        kinds = CREW * (crews_of(new) != crews_of(old)) | PAUSE * (pauses_of(new) != pauses_of(old))
        return int(kinds | self._moves[index] | reference.forced[index])

    def wanted(self, undone: Iterable[int]) -> Placements:
        """What to build for the schedule without these activities' steps. Without none, it is the schedule itself."""
        wanted, indices = self._done.copy(), np.fromiter(undone, np.intp)
        wanted.shapes[indices], wanted.positions[indices] = (
            self._undone.shapes[indices],
            self._undone.positions[indices],
        )
        return wanted

    def npv_without(self, undone: Iterable[int]) -> float:
        """Minus infinity if that schedule is not legal."""
        verdict = self.reference.trials.judge(self.wanted(undone))
        return verdict.npv if verdict.grade == LEGAL else -math.inf
