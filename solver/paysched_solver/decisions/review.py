"""What becomes of the best schedule between the search and the result."""

from collections.abc import Iterator, Sequence

from paysched.v1.result_pb2 import Result
from paysched_solver.decisions.effort import Aim, Effort
from paysched_solver.decisions.enumeration import Enumeration
from paysched_solver.decisions.history import Earlier
from paysched_solver.decisions.limits import Limits
from paysched_solver.decisions.listing import Listing
from paysched_solver.decisions.possible import PossibleSteps
from paysched_solver.decisions.ranking import cut_off
from paysched_solver.decisions.reference import Reference
from paysched_solver.decisions.selection import Selection
from paysched_solver.decisions.shapes import Placements
from paysched_solver.decisions.steps import Steps
from paysched_solver.decisions.tidying import Tidied, tidy
from paysched_solver.model import PlainInstance
from paysched_solver.schedule.evaluation import LEGAL
from paysched_solver.schedule.layout import Layout, copy_layout, new_layout
from paysched_solver.search.run import Run

# Shares of the effort that is left.
_FIRST_SHARE = 0.4  # For tidying before `max_changes` is applied.
_EARLIER_SHARE = 0.7  # For the search's earlier schedules.
_ENUMERATION_SHARE = 0.7
_RANKING_SHARE = 0.7
_CANDIDATE_SHARE = 0.2  # For tidying a schedule that took no selection.
_CLOSE_SHARE = 0.75  # For the selection in which work is no sooner than in that schedule or the baseline.
_SEARCH_SHARE = 0.8  # Of a selection's. The rest is for tidying what it finds.

_LEAST_LISTING_SECONDS = 0.03
# The listing takes the time that was kept for checking and explaining, but for the larger of these shares of that time
# and of the time limit. What is left is for the garbage collector, and for a busy machine.
_RESERVE_LEFT, _LIMIT_LEFT = 0.3, 0.015


class Review:
    def __init__(self, run: Run, baseline: Layout, aim: Aim) -> None:
        self._run, self._aim, self._effort = run, aim, Effort(run.budget, aim)
        self._reference = Reference(run.tables, baseline, self._effort)
        self._steps: Steps | None = None  # Of the tidied schedule,
        self._layout: Layout | None = None  # and its layout.
        self._seconds_left = self._effort.seconds_left()  # The time that the evaluator takes does not count.
        self.is_settled = True
        self.free_step_count = 0  # Before `max_changes` was applied.
        self.tried_all = False  # Of the schedules within `max_changes`.

    def tidied(
        self, layout: Layout, limits: Limits, hints: Sequence[Layout] = (), earlier: Earlier = ()
    ) -> Layout | None:
        """Takes a legal schedule, and gives a new layout. None if no schedule is found with so few steps.

        The legal `hints` are candidates too if that schedule has too many steps, and the search's `earlier` schedules
        if it loses much to the least worth.
        """
        reference, given = self._reference, self._reference.shapes.read(layout)

        def rank(tidied: Tidied) -> tuple[bool, float]:
            """One that is not settled may owe its NPV to decisions that are worth too little."""
            return tidied.is_settled or not limits.least_worth, tidied.steps.verdict.npv

        found = self._candidates(given, limits, hints, earlier, self._effort.part(self._aim.tidying))
        steps, self.is_settled = max(found, key=rank, default=(None, True))
        self._steps = steps
        self._seconds_left = self._effort.seconds_left()
        if steps is not None:
            reference.trials.build(steps.placements)
            self._layout = new_layout(reference.tables)
            copy_layout(reference.trials.layout, self._layout)
        return self._layout

    def add_decisions(self, plain: PlainInstance, layout: Layout, result: Result) -> None:
        """Takes a result that has this schedule, and is otherwise complete."""
        budget = self._run.budget
        budget.reserve = min(budget.reserve, max(_RESERVE_LEFT * budget.reserve, _LIMIT_LEFT * budget.seconds))
        self._effort.renew(max(self._seconds_left, _LEAST_LISTING_SECONDS))
        steps = self._steps
        if steps is None or layout is not self._layout:
            steps = Steps(self._reference, self._reference.shapes.read(layout))
        result.gain.step_count = len(steps.activities)
        if steps.activities:
            result.gain.decisions.extend(Listing(plain, steps, result).decisions(self._effort))

    def _candidates(
        self, given: Placements, limits: Limits, hints: Sequence[Layout], earlier: Earlier, effort: Effort
    ) -> Iterator[Tidied]:
        reference = self._reference
        allowance = limits.allowance(reference.rounding)
        most = len(reference.order) if limits.most_steps is None else limits.most_steps
        tidied = tidy(reference, given, allowance, effort if limits.most_steps is None else effort.part(_FIRST_SHARE))
        steps = tidied.steps
        self.free_step_count = len(steps.activities)
        if self.free_step_count > most:
            yield from self._within_limit(steps, most, allowance, hints, effort)
            return
        if limits.most_steps is not None:
            # It has had only a part of the effort.
            tidied = self._tidied_within(steps.placements, most, allowance, effort)
        if not limits.least_worth or tidied.steps.verdict.npv >= self._run.merit - allowance:
            yield tidied
            return
        yield (tidied := self._best_with_earlier(tidied, earlier, most, allowance, effort.part(_EARLIER_SHARE)))
        # What is left depends on the order in which steps were dropped, and others may now pay.
        yield from self._selected(tidied.steps, most, allowance, effort, [], freely=True)

    def _best_with_earlier(self, best: Tidied, earlier: Earlier, most: int, allowance: float, effort: Effort) -> Tidied:
        for npv, layout in earlier:
            if not (best.is_settled and npv > best.steps.verdict.npv and effort.is_left()):
                break
            other = tidy(self._reference, self._reference.shapes.read(layout), allowance, effort)
            is_allowed = other.is_settled and len(other.steps.activities) <= most
            if is_allowed and other.steps.verdict.npv > best.steps.verdict.npv + self._reference.rounding:
                best = other
        return best

    def _within_limit(
        self, steps: Steps, most: int, allowance: float, hints: Sequence[Layout], effort: Effort
    ) -> Iterator[Tidied]:
        reference = self._reference
        if len(steps.forced) > most:
            self.tried_all = True
            return
        enumeration = Enumeration(reference, most, effort.part(_ENUMERATION_SHARE))
        self.tried_all = enumeration.complete()
        undone = cut_off(steps, most, effort.part(_RANKING_SHARE))
        is_legal = reference.trials.build(steps.wanted(undone)).grade == LEGAL
        listed = reference.trials.placements.copy() if is_legal else None
        for placements in filter(None, [enumeration.best, listed, *map(reference.shapes.read, hints)]):
            if len(Steps(reference, placements).activities) <= most:
                yield self._tidied_within(placements, most, allowance, effort.part(_CANDIDATE_SHARE))
        if not self.tried_all:
            yield from self._selected(steps, most, allowance, effort.part(_CLOSE_SHARE), undone, freely=False)
            yield from self._selected(steps, most, allowance, effort, undone, freely=True)

    def _selected(
        self, steps: Steps, most: int, allowance: float, effort: Effort, undone: list[int], *, freely: bool
    ) -> Iterator[Tidied]:
        if freely and not effort.is_left():
            return
        possible = PossibleSteps(steps, follows_freely=freely)
        selection = Selection(steps, possible, most, allowance, self._run.settings.seed)
        if (placements := selection.search(undone, effort.part(_SEARCH_SHARE))) is not None:
            yield self._tidied_within(placements, most, allowance, effort)

    def _tidied_within(self, placements: Placements, most: int, allowance: float, effort: Effort) -> Tidied:
        """Tidying can leave an activity later than it must now be, which is one more step."""
        tidied = tidy(self._reference, placements, allowance, effort)
        return tidied if len(tidied.steps.activities) <= most else Tidied(Steps(self._reference, placements), False)
