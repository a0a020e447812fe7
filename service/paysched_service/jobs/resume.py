"""Makes several attempts at a job look like one search."""

from dataclasses import dataclass

from paysched_solver.stopping import time_limit

from paysched.v1.event_pb2 import ProgressEvent
from paysched.v1.job_service_pb2 import CreateJobRequest
from paysched.v1.result_pb2 import Result
from paysched.v1.scheduler_service_pb2 import SolveRequest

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

    def remaining(self, request: CreateJobRequest) -> SolveRequest:
        """The solve that is still to do: from the best schedule, with the time and evaluations that are left."""
        solve = solve_request_of(request)
        settings = solve.settings
        if self.seconds:
            settings.time_limit_seconds = max(time_limit(settings) - self.seconds, _LEAST_SECONDS)
        if settings.HasField("max_evaluations"):
            settings.max_evaluations = max(settings.max_evaluations - self.progress.evaluations, 1)
        if self.checkpoint is not None and self.checkpoint.HasField("schedule"):
            solve.initial_schedule.CopyFrom(self.checkpoint.schedule)
            if self.checkpoint.HasField("gain"):
                solve.baseline_schedule.CopyFrom(self.checkpoint.gain.baseline_schedule)
        return solve

    def continue_event(self, event: ProgressEvent) -> ProgressEvent:
        """Changes an event of this attempt into one of the whole job."""
        event.number += self.progress.number
        event.elapsed_seconds += max(self.seconds, self.progress.elapsed_seconds)
        event.evaluations += self.progress.evaluations
        if self.checkpoint is not None and self.checkpoint.HasField("schedule") and not event.HasField("best_npv"):
            event.best_npv = self.checkpoint.evaluation.npv
        return event

    def continue_result(self, result: Result) -> Result:
        """Changes a result or checkpoint of this attempt into one of the whole job."""
        statistics = result.statistics
        statistics.elapsed_seconds += self.seconds
        statistics.evaluations += self.progress.evaluations
        if self.checkpoint is None or not self.checkpoint.HasField("schedule"):
            if statistics.HasField("first_schedule_seconds"):
                statistics.first_schedule_seconds += self.seconds
            return result
        statistics.first_schedule_seconds = self.checkpoint.statistics.first_schedule_seconds
        # The solver took the checkpoint for the caller's own schedule, and says so in its baseline.
        if not self.checkpoint.HasField("gain"):
            result.ClearField("gain")
        elif result.HasField("gain"):
            result.gain.baseline_source = self.checkpoint.gain.baseline_source
        return result
