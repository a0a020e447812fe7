"""Turns the state of a run into a Result. The evaluator, not the kernels, has the last word on every schedule."""

import math
from typing import NamedTuple

from paysched.v1 import result_pb2
from paysched.v1.evaluation_pb2 import Evaluation
from paysched.v1.gain_pb2 import BASELINE_SOURCE_GIVEN, BASELINE_SOURCE_LEVELLED
from paysched.v1.provenance_pb2 import Provenance
from paysched.v1.result_pb2 import Result
from paysched_solver.collection import no_collection
from paysched_solver.decisions.cautions import find_cautions
from paysched_solver.model import (
    PlainInstance,
    PlainSchedule,
    evaluate_valid,
    explain_gain,
    financing_after_status,
    find_obstacles,
    qualify_gain,
)
from paysched_solver.model.floats import total_floats
from paysched_solver.model.optimality import OPTIMALITY_GAP, state_gap
from paysched_solver.schedule.conversion import to_layout, to_schedule
from paysched_solver.schedule.evaluation import LEGAL, NONE, OVERDRAWN
from paysched_solver.schedule.layout import Layout, copy_layout, new_layout
from paysched_solver.search.baseline import levelled_layout
from paysched_solver.search.run import Run

_MOST_OBSTACLES = 10
_NO_SCHEDULE = "No schedule exists."


class Priced(NamedTuple):
    schedule: PlainSchedule
    evaluation: Evaluation
    layout: Layout


class Answer:
    """Holds the baseline, and the best schedule that the evaluator has passed."""

    def __init__(self, run: Run, plain: PlainInstance, *, planners_file: bool, explains: bool) -> None:
        """A result says how it differs from the baseline only if the answer `explains`."""
        self._run, self._plain, self._planners_file, self.explains = run, plain, planners_file, explains
        self.baseline: Priced | None = None
        self.legal_hints: list[Layout] = []
        self._source = BASELINE_SOURCE_GIVEN
        self._baseline_floats: list[int | None] = [None] * len(plain.ids)
        self._provenance: Provenance | None = None
        self._best: Priced | None = None
        self._nearest: Priced | None = None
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
            priced = Priced(schedule, evaluation, layout)
            self.baseline, self._provenance = priced, provenance
            self.legal_hints += [layout] * evaluation.legal
            self._start_from(priced)

    def level(self) -> None:
        """Makes the levelled schedule the baseline, unless the caller gave one."""
        if self.baseline is None:
            priced = self.price(levelled_layout(self._run.tables))
            # A plan may be late or overdrawn and still be a baseline, but nobody could work one that lacks resources.
            if priced.evaluation.priced and not any(fault.resource_id for fault in priced.evaluation.violations):
                self.baseline, self._source = priced, BASELINE_SOURCE_LEVELLED

    def measure_floats(self) -> None:
        """Those of the baseline, once there is one."""
        if self.baseline is not None and self.explains:
            self._baseline_floats = total_floats(self._plain, self.baseline.schedule)

    def start_from_levelled(self) -> None:
        if self.baseline is not None and self._source == BASELINE_SOURCE_LEVELLED:
            self._start_from(self.baseline)

    def refutation(self) -> Result | None:
        """The result, if it takes no search to prove that no schedule exists."""
        baseline = self.baseline.evaluation if self.baseline else None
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

    def best(self) -> Priced | None:
        """The best legal schedule so far."""
        run = self._run
        if run.grade != NONE and self._checked != (run.grade, run.merit):
            self._checked = run.grade, run.merit
            if self._checked != self._started_from:
                copy_layout(run.layout, layout := new_layout(run.tables))
                self._nearest = self.price(layout)
                self._keep(self._nearest)
        return self._best

    @no_collection()
    def price(self, layout: Layout) -> Priced:
        schedule = PlainSchedule(self._plain, to_schedule(self._run.instance, self._run.tables, layout))
        return Priced(schedule, evaluate_valid(self._plain, schedule), layout)

    @no_collection()
    def result(self, best: Priced | None) -> Result:
        """Takes a legal schedule, or None if there is none."""
        result = Result(stop_reason=self._run.stop_reason)
        if best is None:
            self._explain_failure(result)
        else:
            self._describe(best, result)
        self.add_bound(result)
        return result

    def add_bound(self, result: Result) -> None:
        """Or the reason why there is none."""
        run, npv = self._run, result.evaluation.npv if result.HasField("evaluation") else -math.inf
        if result.outcome == result_pb2.OUTCOME_INFEASIBLE:
            result.no_bound_reason = _NO_SCHEDULE
        elif run.upper_bound is None:
            result.no_bound_reason = run.no_bound_reason or "The search ended before a bound was reached."
        elif run.upper_bound < npv - OPTIMALITY_GAP * (abs(npv) + 1):
            result.no_bound_reason = "The bound fell below a legal schedule, and was withdrawn."
        else:
            result.upper_bound = max(run.upper_bound, npv)
            state_gap(result)

    def _is_all_past(self, evaluation: Evaluation) -> bool:
        """Whether the progress is the whole of a schedule, which is then the only one."""
        progress = self._run.instance.progress
        return len(progress.activities) == len(self._plain.ids) and evaluation.completion_day <= progress.status_day

    def _keep(self, priced: Priced) -> None:
        if priced.evaluation.legal and (self._best is None or priced.evaluation.npv > self._best.evaluation.npv):
            self._best = priced

    def _start_from(self, priced: Priced) -> None:
        if priced.evaluation.legal:
            self._keep(priced)
            self._run.offer(priced.layout, LEGAL, priced.evaluation.npv)
            self._started_from = self._run.grade, self._run.merit

    def _describe(self, best: Priced, result: Result) -> None:
        result.outcome = result_pb2.OUTCOME_FEASIBLE
        result.schedule.CopyFrom(best.schedule.completed)
        result.evaluation.CopyFrom(best.evaluation)
        if (baseline := self.baseline) is not None and self.explains:
            result.gain.CopyFrom(explain_gain(self._plain, *best[:2], *baseline[:2], self._source))
            if self._provenance is not None:
                qualify_gain(self._plain, result, self._provenance)
        self._add_floats(best, result)
        # An initial schedule is only a starting point. A planner's file without dates stands for the levelled one.
        compares = self._provenance is not None or (self._planners_file and self._source == BASELINE_SOURCE_LEVELLED)
        result.warnings.extend(find_cautions(self._run.instance, result, compares=compares))

    def _add_floats(self, best: Priced, result: Result) -> None:
        plain, baseline, add = self._plain, self.baseline, result.floats.add
        floats = self._baseline_floats if best is baseline and self.explains else total_floats(plain, best.schedule)
        for key, days, baseline_days in zip(plain.ids, floats, self._baseline_floats, strict=True):
            add(activity_id=key, days=days, baseline_days=baseline_days)

    def _explain_failure(self, result: Result) -> None:
        run = self._run
        result.outcome = result_pb2.OUTCOME_INFEASIBLE if run.proved_infeasible else result_pb2.OUTCOME_NOT_FOUND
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
