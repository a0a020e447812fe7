"""What becomes of the best schedule between the search and the result."""

from paysched.v1.result_pb2 import Result
from paysched_solver.decisions.effort import Effort
from paysched_solver.decisions.enumeration import Enumeration
from paysched_solver.decisions.listing import Listing
from paysched_solver.decisions.reference import Reference
from paysched_solver.decisions.selection import Selection
from paysched_solver.decisions.shapes import Placements
from paysched_solver.decisions.steps import Steps
from paysched_solver.decisions.tidying import tidy
from paysched_solver.model import PlainInstance
from paysched_solver.schedule.layout import Layout, copy_layout, new_layout
from paysched_solver.search.run import Run

# Shares of the effort that is left.
_TIDYING_SHARE = 0.7
_FIRST_TIDYING_SHARE, _SELECTION_SHARE, _ENUMERATION_SHARE = 0.15, 0.85, 0.7
_RESERVE_LEFT = 0.3  # Of the time kept for checking and explaining, once only the decisions are still to do.


class Review:
    def __init__(self, run: Run, baseline: Layout) -> None:
        self._run = run
        self._effort = Effort(run.budget, selects=run.settings.HasField("max_changes"))
        self._reference = Reference(run.tables, baseline, self._effort)
        self._steps: Steps | None = None
        self._seconds_left = self._effort.seconds_left()  # The time that the evaluator takes does not count.
        self.free_step_count = 0  # Before `max_changes` was applied.
        self.tried_all = False  # Of the schedules within `max_changes`.

    def tidied(self, layout: Layout, least_worth: float, most_steps: int | None, hints: list[Layout]) -> Layout | None:
        """Takes a legal schedule, and gives it back if nothing changes. None if none is found with so few steps.

        Of the legal `hints`, any that has few enough steps is a candidate too.
        """
        reference, effort = self._reference, self._effort
        given, allowance = reference.shapes.read(layout), max(reference.rounding, least_worth - reference.rounding)
        share = _TIDYING_SHARE if most_steps is None else _FIRST_TIDYING_SHARE
        steps = tidy(reference, given, allowance, effort.part(share))
        self.free_step_count = len(steps.activities)
        if most_steps is not None and len(steps.activities) > most_steps:
            if (placements := self._selected(steps, most_steps, allowance, hints)) is None:
                return None
            steps = tidy(reference, placements, allowance, effort.part(_TIDYING_SHARE))
            # Tidying can leave an activity later than it must now be, which is one more step.
            if len(steps.activities) > most_steps:
                steps = Steps(reference, placements)
        self._steps, self._seconds_left = steps, effort.seconds_left()
        if steps.placements.is_like(given):
            return layout
        reference.trials.build(steps.placements)
        copy_layout(reference.trials.layout, tidied := new_layout(reference.tables))
        return tidied

    def add_decisions(self, plain: PlainInstance, layout: Layout, result: Result) -> None:
        """Takes a result that has this schedule, and is otherwise complete."""
        self._run.budget.reserve *= _RESERVE_LEFT
        self._effort.renew(self._seconds_left)
        placements, steps = self._reference.shapes.read(layout), self._steps
        if steps is None or not steps.placements.is_like(placements):
            steps = Steps(self._reference, placements)
        result.gain.step_count = len(steps.activities)
        if steps.activities:
            result.gain.decisions.extend(Listing(plain, steps, result).decisions(self._effort))

    def _selected(self, steps: Steps, most: int, allowance: float, hints: list[Layout]) -> Placements | None:
        reference, effort = self._reference, self._effort.part(_SELECTION_SHARE)
        if len(steps.activities) - len(steps.optional) > most:
            return None
        enumeration = Enumeration(reference, most, effort.part(_ENUMERATION_SHARE))
        self.tried_all = enumeration.complete()
        if self.tried_all:
            return enumeration.best
        found = [each for each in map(reference.shapes.read, hints) if len(Steps(reference, each).activities) <= most]
        found += filter(
            None, [enumeration.best, Selection(steps, most, allowance, self._run.settings.seed).search(effort)]
        )
        return max(found, key=lambda each: reference.trials.judge(each).npv, default=None)
