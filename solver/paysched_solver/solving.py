"""The line that a request travels: validate, make tables, search, tidy, evaluate."""

import math
from collections.abc import Callable

from paysched.v1 import result_pb2, settings_pb2
from paysched.v1.event_pb2 import ProgressEvent
from paysched.v1.result_pb2 import Result
from paysched.v1.scheduler_service_pb2 import SolveRequest
from paysched_solver.answer import Answer
from paysched_solver.auto.cycles import search_auto
from paysched_solver.exact.driver import is_tiny, search_exact
from paysched_solver.finishing import Finishing
from paysched_solver.model import PlainInstance, PlainSchedule, add_caveats, find_warnings, schedule_warnings
from paysched_solver.paper.ga import search_ga
from paysched_solver.paper.sa import search_sa
from paysched_solver.progress import Reporter
from paysched_solver.search.run import Run
from paysched_solver.stopping import Budget, is_auto, wanted_threads
from paysched_solver.tables.build import build_tables

_SEARCHES: dict[int, Callable[[Run], object]] = {
    settings_pb2.ALGORITHM_AUTO: search_auto,
    settings_pb2.ALGORITHM_GA: search_ga,
    settings_pb2.ALGORITHM_SA: search_sa,
    settings_pb2.ALGORITHM_EXACT: search_exact,
}
_PAPER = (settings_pb2.ALGORITHM_GA, settings_pb2.ALGORITHM_SA)
_CHECKPOINT_SECONDS = 1.0
_CHECKPOINT_SHARE = 0.03  # Of the time, at most.


class Solve:
    """One solve of a valid request."""

    def __init__(
        self, request: SolveRequest, budget: Budget, plain: PlainInstance, hints: dict[str, PlainSchedule]
    ) -> None:
        """`plain` is the request's instance, and `hints` are its schedules by field name, as validation read them."""
        self._request, self._budget, self._plain, self._hints = request, budget, plain, hints
        self._algorithm = request.settings.algorithm or settings_pb2.ALGORITHM_AUTO
        self._warnings = find_warnings(plain)
        for name, schedule in self._hints.items():
            self._warnings += schedule_warnings(plain, schedule, name)
        self._checkpoint_due = -math.inf
        self.npv_given_up = 0.0  # For fewer changes. It is known once `run` has returned.

    def run(
        self,
        on_progress: Callable[[ProgressEvent], None] | None,
        on_checkpoint: Callable[[Result], None] | None = None,
        *,
        explains: bool = True,
    ) -> Result:
        """Unless it `explains`, the result has no gain or decisions, and nothing else that refers to the baseline."""
        instance, settings, budget = self._request.instance, self._request.settings, self._budget
        started = budget.elapsed()
        tables = build_tables(self._plain)
        price = 0.0 if tables.contract.price_follows_value else tables.contract.price
        run = Run(instance, tables, settings, budget, Reporter(settings, on_progress, price))
        provenance = self._request.provenance
        answer = Answer(run, self._plain, planners_file=provenance.planners_file, explains=explains)
        for name, schedule in self._hints.items():
            answer.take_hint(schedule, provenance if name == "baseline_schedule" else None)
        answer.level()
        answer.measure_floats()
        # Checking and explaining the result takes longer than the tables and the baseline did, and more so if
        # validation had already read the baseline. Gaps add a second schedule to make and price.
        factor = 3.5 if provenance.gap_activity_ids else 2 if self._hints else 1.2
        budget.reserve = factor * (budget.elapsed() - started)
        # The paper's searches start from random schedules. With no time to try one, the levelled one is the result.
        skips_search = False
        if self._algorithm not in _PAPER or budget.seconds_left() <= 0:
            answer.start_from_levelled()
            skips_search = self._algorithm in _PAPER and run.npv is not None
        if refutation := answer.refutation():
            return self._signed(refutation, None)

        finishing = Finishing(run, self._plain, answer, provenance)

        def watch() -> None:
            finishing.watch()
            if on_checkpoint is not None:
                self._checkpoint(run, answer, on_checkpoint)

        run.on_turn = watch
        if not skips_search:
            proves = is_auto(settings) and is_tiny(run)
            (search_exact if proves else _SEARCHES[self._algorithm])(run)
        # A search that plans by the clock can end a moment before the limit does.
        if run.goes_on():
            run.stop(result_pb2.STOP_REASON_TIME_LIMIT)
        run.report()
        result = finishing.result()
        self.npv_given_up = finishing.npv_given_up
        return self._signed(result, run.first_legal_at)

    def _checkpoint(self, run: Run, answer: Answer, on_checkpoint: Callable[[Result], None]) -> None:
        started = self._budget.elapsed()
        if started >= self._checkpoint_due and answer.has_news() and self._budget.seconds_left() > self._budget.reserve:
            result = self._signed(answer.result(answer.best()), run.first_legal_at)
            if result.HasField("schedule"):
                result.ClearField("stop_reason")
                on_checkpoint(result)
            self._checkpoint_due = started + max(
                _CHECKPOINT_SECONDS, (self._budget.elapsed() - started) / _CHECKPOINT_SHARE
            )

    def _signed(self, result: Result, first_legal_at: float | None) -> Result:
        result.warnings.extend(self._warnings)
        add_caveats(result, self._request.provenance)
        result.labels.update(self._request.instance.labels)
        result.statistics.CopyFrom(
            result_pb2.Statistics(
                algorithm=self._algorithm,
                elapsed_seconds=self._budget.elapsed(),
                evaluations=self._budget.evaluations,
                threads=wanted_threads(self._request.settings),
                first_schedule_seconds=first_legal_at,
            )
        )
        return result
