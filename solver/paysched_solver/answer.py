"""Turns the state of a run into a Result. The evaluator, not the kernels, has the last word on every schedule."""

from typing import NamedTuple

from paysched.v1 import result_pb2
from paysched.v1.evaluation_pb2 import Evaluation
from paysched.v1.gain_pb2 import BASELINE_SOURCE_GIVEN, BASELINE_SOURCE_LEVELLED, BaselineSource
from paysched.v1.provenance_pb2 import Provenance
from paysched.v1.result_pb2 import Result
from paysched_solver.collection import no_collection
from paysched_solver.model import (
    PlainInstance,
    PlainSchedule,
    evaluate_valid,
    explain_gain,
    financing_after_status,
    find_obstacles,
    qualify_gain,
)
from paysched_solver.model.optimality import OPTIMALITY_GAP, state_gap
from paysched_solver.schedule.conversion import to_layout, to_schedule
from paysched_solver.schedule.evaluation import LEGAL, NONE, OVERDRAWN
from paysched_solver.schedule.layout import Layout
from paysched_solver.search.baseline import levelled_layout
from paysched_solver.search.run import Run

_MOST_OBSTACLES = 10
_NO_SCHEDULE = "No schedule exists."


class _Priced(NamedTuple):
    schedule: PlainSchedule
    evaluation: Evaluation


class Answer:
    """Holds the baseline, and the best schedule that the evaluator has passed."""

    def __init__(self, run: Run, plain: PlainInstance) -> None:
        self._run, self._plain = run, plain
        self._baseline: tuple[_Priced, BaselineSource.ValueType] | None = None
        self._provenance: Provenance | None = None
        self._levelled: tuple[Layout, _Priced] | None = None
        self._best: _Priced | None = None
        self._nearest: _Priced | None = None
        self._checked = (NONE, 0.0)
        self._started_from = (NONE, 0.0)

    @no_collection()
    def take_hint(self, schedule: PlainSchedule, provenance: Provenance | None = None) -> None:
        """Starts the run from a schedule of the caller's. The last one that can be priced is the baseline."""
        run = self._run
        evaluation = evaluate_valid(self._plain, schedule)
        layout = to_layout(self._plain, run.tables, schedule)
        run.hints.append(layout)
        # A plan from before the latest progress is a history that did not happen, and no baseline.
        if evaluation.priced and not any(fault.code == "PROGRESS_CHANGED" for fault in evaluation.violations):
            priced = _Priced(schedule, evaluation)
            self._baseline, self._provenance = (priced, BASELINE_SOURCE_GIVEN), provenance
            self._start_from(layout, priced)

    def level(self) -> None:
        """Makes the levelled schedule the baseline, unless the caller gave one."""
        if self._baseline is None:
            layout = levelled_layout(self._run.tables)
            priced = self._price(layout)
            # A plan may be late or overdrawn and still be a baseline, but nobody could work one that lacks resources.
            if priced.evaluation.priced and not any(fault.resource_id for fault in priced.evaluation.violations):
                self._baseline = priced, BASELINE_SOURCE_LEVELLED
                self._levelled = layout, priced

    def start_from_levelled(self) -> None:
        if self._levelled is not None:
            self._start_from(*self._levelled)

    def refutation(self) -> Result | None:
        """The result, if it takes no search to prove that no schedule exists."""
        baseline = self._baseline[0].evaluation if self._baseline else None
        if self._best is not None or (baseline is not None and baseline.legal):
            return None
        result = Result(outcome=result_pb2.OUTCOME_INFEASIBLE, stop_reason=result_pb2.STOP_REASON_COMPLETED)
        # `find_obstacles` looks at other rules than the credit limit, and finds nothing if they can be kept.
        if baseline is None or any(fault.code != "OVER_CREDIT_LIMIT" for fault in baseline.violations):
            result.obstacles.extend(find_obstacles(self._plain))
        elif self._is_all_past(baseline):
            result.obstacles.extend(baseline.violations)
            result.least_financing.CopyFrom(financing_after_status(self._run.instance, baseline))
            result.financing_bound = result.least_financing.amount
        result.no_bound_reason = _NO_SCHEDULE
        return result if result.obstacles else None

    def has_news(self) -> bool:
        return self._run.grade == LEGAL and self._checked != (self._run.grade, self._run.merit)

    @no_collection()
    def result(self) -> Result:
        run = self._run
        if run.grade != NONE and self._checked != (run.grade, run.merit):
            self._checked = run.grade, run.merit
            if self._checked != self._started_from:
                self._nearest = self._price(run.layout)
                self._keep(self._nearest)
        result = Result(stop_reason=run.stop_reason)
        if self._best is None:
            self._explain_failure(result)
        else:
            self._describe(self._best, result)
        if result.outcome == result_pb2.OUTCOME_INFEASIBLE:
            result.no_bound_reason = _NO_SCHEDULE
        elif not result.HasField("upper_bound"):
            result.no_bound_reason = run.no_bound_reason or "The search ended before a bound was reached."
        return result

    @no_collection()
    def _price(self, layout: Layout) -> _Priced:
        schedule = PlainSchedule(self._plain, to_schedule(self._run.instance, self._run.tables, layout))
        return _Priced(schedule, evaluate_valid(self._plain, schedule))

    def _is_all_past(self, evaluation: Evaluation) -> bool:
        """Whether the progress is the whole of a schedule, which is then the only one."""
        progress = self._run.instance.progress
        return len(progress.activities) == len(self._plain.ids) and evaluation.completion_day <= progress.status_day

    def _keep(self, priced: _Priced) -> None:
        if priced.evaluation.legal and (self._best is None or priced.evaluation.npv > self._best.evaluation.npv):
            self._best = priced

    def _start_from(self, layout: Layout, priced: _Priced) -> None:
        if priced.evaluation.legal:
            self._keep(priced)
            self._run.offer(layout, LEGAL, priced.evaluation.npv)
            self._started_from = self._run.grade, self._run.merit

    def _describe(self, best: _Priced, result: Result) -> None:
        result.outcome = result_pb2.OUTCOME_FEASIBLE
        result.schedule.CopyFrom(best.schedule.completed)
        result.evaluation.CopyFrom(best.evaluation)
        if self._baseline is not None:
            baseline, source = self._baseline
            result.gain.CopyFrom(explain_gain(self._plain, *best, *baseline, source))
            if self._provenance is not None:
                qualify_gain(self._plain, result, self._provenance)
        if self._run.upper_bound is not None:
            self._add_bound(self._run.upper_bound, result)

    def _add_bound(self, upper_bound: float, result: Result) -> None:
        npv = result.evaluation.npv
        if upper_bound < npv - OPTIMALITY_GAP * (abs(npv) + 1):
            self._run.no_bound_reason = "The bound fell below a legal schedule, and was withdrawn."
            return
        result.upper_bound = max(upper_bound, npv)
        state_gap(result)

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
            # A proof that no schedule keeps to the limit makes that a bound too.
            proved = run.tables.contract.credit_limit * run.proved_infeasible
            if bound := max(run.financing_bound or 0.0, proved):
                result.financing_bound = min(bound, result.least_financing.amount)
