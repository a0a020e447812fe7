"""Turns the state of a run into a Result. The evaluator, not the kernels, has the last word on every schedule."""

from typing import NamedTuple

from paysched.v1 import result_pb2
from paysched.v1.evaluation_pb2 import Evaluation
from paysched.v1.gain_pb2 import BASELINE_SOURCE_GIVEN, BASELINE_SOURCE_LEVELLED, BaselineSource
from paysched.v1.provenance_pb2 import Provenance
from paysched.v1.result_pb2 import Result
from paysched.v1.schedule_pb2 import Schedule
from paysched_solver.collection import no_collection
from paysched_solver.kernels.plan import Layout
from paysched_solver.kernels.pricing import LEGAL, NONE, OVERDRAWN
from paysched_solver.model import completed, evaluate_valid, explain_gain, financing_after_status, qualify_gain
from paysched_solver.search.baseline import levelled_layout
from paysched_solver.search.layouts import to_layout, to_schedule
from paysched_solver.search.run import OPTIMALITY_GAP, Run

_MOST_OBSTACLES = 10


class _Priced(NamedTuple):
    schedule: Schedule
    evaluation: Evaluation


class Answer:
    """Holds the baseline, and the best schedule that the evaluator has passed."""

    def __init__(self, run: Run) -> None:
        self._run = run
        self._baseline: tuple[_Priced, BaselineSource.ValueType] | None = None
        self._provenance: Provenance | None = None
        self._best: _Priced | None = None
        self._nearest: _Priced | None = None
        self._checked = (NONE, 0.0)

    def take_hint(self, schedule: Schedule, provenance: Provenance | None = None) -> None:
        """Starts the run from a schedule of the caller's. The last one that can be priced is the baseline."""
        run = self._run
        evaluation = evaluate_valid(run.instance, schedule)
        layout = to_layout(run.instance, run.tables, schedule)
        run.hints.append(layout)
        # A plan from before the latest progress is a history that did not happen, and no baseline.
        if evaluation.priced and not any(fault.code == "PROGRESS_CHANGED" for fault in evaluation.violations):
            priced = _Priced(completed(run.instance, schedule), evaluation)
            self._baseline, self._provenance = (priced, BASELINE_SOURCE_GIVEN), provenance
            self._start_from(layout, priced)

    def level(self, *, as_start: bool) -> None:
        """Makes the levelled schedule the baseline, unless the caller gave one."""
        if self._baseline is None:
            layout = levelled_layout(self._run.tables)
            priced = self._price(layout)
            # A plan may be late or overdrawn and still be a baseline, but nobody could work one that lacks resources.
            if priced.evaluation.priced and not any(fault.resource_id for fault in priced.evaluation.violations):
                self._baseline = priced, BASELINE_SOURCE_LEVELLED
                if as_start:
                    self._start_from(layout, priced)

    def knows_legal_schedule(self) -> bool:
        return self._best is not None or (self._baseline is not None and self._baseline[0].evaluation.legal)

    def has_news(self) -> bool:
        return self._run.grade == LEGAL and self._checked != (self._run.grade, self._run.merit)

    def result(self) -> Result:
        run = self._run
        if run.grade != NONE and self._checked != (run.grade, run.merit):
            self._checked = run.grade, run.merit
            self._nearest = self._price(run.layout)
            self._keep(self._nearest)
        result = Result(stop_reason=run.stop_reason)
        if self._best is None:
            self._explain_failure(result)
        else:
            self._describe(self._best, result)
        if not result.HasField("upper_bound"):
            result.no_bound_reason = run.no_bound_reason or "The search ended before a bound was reached."
        return result

    @no_collection()
    def _price(self, layout: Layout) -> _Priced:
        instance = self._run.instance
        schedule = completed(instance, to_schedule(instance, self._run.tables, layout))
        return _Priced(schedule, evaluate_valid(instance, schedule))

    def _keep(self, priced: _Priced) -> None:
        if priced.evaluation.legal and (self._best is None or priced.evaluation.npv > self._best.evaluation.npv):
            self._best = priced

    def _start_from(self, layout: Layout, priced: _Priced) -> None:
        if priced.evaluation.legal:
            self._keep(priced)
            self._run.offer(layout, LEGAL, priced.evaluation.npv)

    def _describe(self, best: _Priced, result: Result) -> None:
        run, npv = self._run, best.evaluation.npv
        result.outcome = result_pb2.OUTCOME_FEASIBLE
        result.schedule.CopyFrom(best.schedule)
        result.evaluation.CopyFrom(best.evaluation)
        if self._baseline is not None:
            baseline, source = self._baseline
            result.gain.CopyFrom(explain_gain(run.instance, *best, *baseline, source))
            if self._provenance is not None:
                qualify_gain(run.instance, result, self._provenance)
        if run.upper_bound is None:
            return
        tolerance = OPTIMALITY_GAP * abs(npv) + 1e-9
        if run.upper_bound < npv - tolerance - 1e-6:
            result.no_bound_reason = run.no_bound_reason = "The bound fell below a legal schedule, and was withdrawn."
            return
        result.upper_bound = max(run.upper_bound, npv)
        if result.upper_bound - npv <= tolerance:
            result.outcome, result.gap = result_pb2.OUTCOME_OPTIMAL, 0.0
        if npv:
            result.gap = (result.upper_bound - npv) / abs(npv)

    def _explain_failure(self, result: Result) -> None:
        run = self._run
        result.outcome = result_pb2.OUTCOME_INFEASIBLE if run.proved_infeasible else result_pb2.OUTCOME_NOT_FOUND
        if run.upper_bound is not None and not run.proved_infeasible:
            result.upper_bound = run.upper_bound
        if self._nearest is None:
            result.obstacles.add(code="NO_TIME", message="The search ended before it had tried a schedule.")
            return
        for violation in self._nearest.evaluation.violations[:_MOST_OBSTACLES]:
            result.obstacles.append(violation)
            result.obstacles[-1].message = f"In the nearest schedule found: {violation.message}"
        if run.grade == OVERDRAWN:
            result.least_financing.CopyFrom(financing_after_status(run.instance, self._nearest.evaluation))
