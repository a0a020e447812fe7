"""Makes several attempts at a job look like one search."""

import math
from dataclasses import dataclass

from paysched.v1.event_pb2 import ProgressEvent
from paysched.v1.gain_pb2 import BASELINE_SOURCE_LEVELLED
from paysched.v1.job_service_pb2 import CreateJobRequest
from paysched.v1.result_pb2 import Result
from paysched.v1.scheduler_service_pb2 import SolveRequest
from paysched_solver.model.optimality import state_gap
from paysched_solver.model.validation.warnings import STALE_SCHEDULE
from paysched_solver.stopping import time_limit

_LEAST_SECONDS = 0.01  # A job with no time left still needs a solve, to make its checkpoint into a result.


def solve_request_of(request: CreateJobRequest) -> SolveRequest:
    names = SolveRequest.DESCRIPTOR.fields_by_name
    return SolveRequest(**{field.name: value for field, value in request.ListFields() if field.name in names})


@dataclass(frozen=True)
class Past:
    """What earlier attempts left behind. For the first attempt it is empty, and changes nothing."""

    seconds: float
    progress: ProgressEvent
    checkpoint: Result | None
    """It has a schedule."""

    def remaining(self, request: CreateJobRequest) -> SolveRequest:
        """The solve that is still to do: from the best schedule, with the time and evaluations that are left."""
        solve = solve_request_of(request)
        settings = solve.settings
        if self.seconds:
            settings.time_limit_seconds = max(time_limit(settings) - self.seconds, _LEAST_SECONDS)
        if settings.HasField("max_evaluations"):
            settings.max_evaluations = max(settings.max_evaluations - self.progress.evaluations, 1)
        if self.checkpoint is not None:
            solve.initial_schedule.CopyFrom(self.checkpoint.schedule)
            gain = self.checkpoint.gain
            if self.checkpoint.HasField("gain"):
                solve.baseline_schedule.CopyFrom(gain.baseline_schedule)
            if not request.HasField("baseline_schedule") or gain.baseline_source == BASELINE_SOURCE_LEVELLED:
                # The gaps are those of the caller's baseline, which this one is not.
                solve.provenance.ClearField("gap_activity_ids")
        return solve

    def continue_event(self, event: ProgressEvent) -> ProgressEvent:
        """Changes an event of this attempt into one of the whole job."""
        event.number += self.progress.number
        event.elapsed_seconds += max(self.seconds, self.progress.elapsed_seconds)
        event.evaluations += self.progress.evaluations
        if self.checkpoint is not None and not event.HasField("best_npv"):
            event.best_npv = self.checkpoint.evaluation.npv
        if self._had_lower_bound_than(event):
            event.upper_bound = self.progress.upper_bound
        return event

    def continue_result(self, result: Result) -> Result:
        """Changes a result or checkpoint of this attempt into one of the whole job."""
        result.statistics.elapsed_seconds += self.seconds
        result.statistics.evaluations += self.progress.evaluations
        npv = result.evaluation.npv
        if self._had_lower_bound_than(result) and result.HasField("evaluation") and npv <= self.progress.upper_bound:
            result.upper_bound = self.progress.upper_bound
            state_gap(result)
            result.no_bound_reason = ""
        if self.checkpoint is not None:
            _restore_origins(result, self.checkpoint)
        elif result.statistics.HasField("first_schedule_seconds"):
            result.statistics.first_schedule_seconds += self.seconds
        return result

    def _had_lower_bound_than(self, news: ProgressEvent | Result) -> bool:
        bound = news.upper_bound if news.HasField("upper_bound") else math.inf
        return self.progress.HasField("upper_bound") and self.progress.upper_bound < bound


def _restore_origins(result: Result, checkpoint: Result) -> None:
    """The solver took the checkpoint's schedules for the caller's own, and reported on them as such."""
    result.statistics.first_schedule_seconds = checkpoint.statistics.first_schedule_seconds
    warnings = [warning for warning in result.warnings if warning.code != STALE_SCHEDULE]
    warnings += [warning for warning in checkpoint.warnings if warning.code == STALE_SCHEDULE]
    result.ClearField("warnings")
    result.warnings.extend(warnings)
    if not checkpoint.HasField("gain"):
        result.ClearField("gain")
    elif result.HasField("gain"):
        result.gain.baseline_source = checkpoint.gain.baseline_source
