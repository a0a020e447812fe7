"""What a planner would have to do to the baseline to get a schedule, and what comes of doing only some of it.

An activity has a *step* if its shape is not the baseline's; if it is later than in the baseline, and than it must be;
or if it gives up a wait that nothing explains. Any other move is a *consequence*. What an activity must do follows from
its dates, its links, and the resources held by those that start before it in the baseline.
"""

import math
from collections.abc import Iterable
from functools import cached_property
from operator import itemgetter

import numpy as np

from paysched_solver.compiled.arrays import Ints
from paysched_solver.decisions.reference import BRING_FORWARD, CREW, HOLD_BACK, PAUSE, Reference, order_by
from paysched_solver.decisions.shapes import Placements, crews_of, pauses_of
from paysched_solver.schedule.evaluation import LEGAL, Verdict


class Steps:
    """Of a legal schedule."""

    def __init__(self, reference: Reference, placements: Placements) -> None:
        self.reference, self.placements = reference, placements
        baseline, positions = reference.placements, placements.positions
        self.verdict, pushed_to = reference.trials.probe(placements, baseline.positions)
        held = positions > np.maximum(pushed_to, baseline.positions)
        # By activity, the kind of step that its position is, or 0.
        self.moves = HOLD_BACK * held + BRING_FORWARD * (reference.waits & (positions < baseline.positions))
        self.spans = reference.trials.layout.spans.copy()
        changed = (self.moves > 0) | (placements.shapes != baseline.shapes) | (reference.forced > 0)
        self.activities: list[int] = reference.order[changed[reference.order]].tolist()
        self.forced: list[int] = np.flatnonzero(reference.forced).tolist()
        self.optional: list[int] = reference.order[(changed & (reference.forced == 0))[reference.order]].tolist()
        self._undone = reference.floors(placements)
        self._done = Placements(placements.shapes, np.where(self.moves > 0, positions, self._undone.positions))

    def kinds(self, index: int) -> int:
        reference = self.reference
        new, old = (reference.shapes.runs(each.shapes[index]) for each in (self.placements, reference.placements))
        kinds = CREW * (crews_of(new) != crews_of(old)) | PAUSE * (pauses_of(new) != pauses_of(old))
        return int(kinds | self.moves[index] | reference.forced[index])

    def wanted(self, undone: Iterable[int]) -> Placements:
        """What to build for the schedule without these activities' steps. With none given, it is this schedule."""
        wanted, indices = self._done.copy(), np.fromiter(undone, np.intp)
        wanted.shapes[indices], wanted.positions[indices] = (
            self._undone.shapes[indices],
            self._undone.positions[indices],
        )
        return wanted

    def npv_without(self, undone: Iterable[int]) -> float:
        """With the others' consequences following in the baseline's order. Minus infinity if that is not legal."""
        return _legal_npv(self.reference.trials.judge(self.wanted(undone)))

    def best_without(self, undone: list[int]) -> tuple[float, Ints]:
        """`npv_without`, or more if work that competes for a resource may keep this schedule's order; and the order."""
        reference, wanted = self.reference, self.wanted(undone)
        # This schedule's order would hold back again what is to be let go.
        may_keep = len(reference.tables.demands) and not (self.moves[undone] == HOLD_BACK).any()
        orders = (reference.order, self._own_order) if may_keep else (reference.order,)
        return max(((_legal_npv(reference.trials.judge(wanted, order)), order) for order in orders), key=itemgetter(0))

    @cached_property
    def _own_order(self) -> Ints:
        return order_by(self.reference.tables, self.spans["start"])


def _legal_npv(verdict: Verdict) -> float:
    return verdict.npv if verdict.grade == LEGAL else -math.inf
