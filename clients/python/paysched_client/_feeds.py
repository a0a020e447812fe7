"""Each streaming call, as a state machine that does no input or output. The clients' streams drive them."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Any, Generic

from paysched.v1.advice_pb2 import Advice
from paysched.v1.analysis_service_pb2 import AdviseRequest, StopAnalysisRequest
from paysched.v1.event_pb2 import ProgressEvent
from paysched.v1.instance_pb2 import Instance
from paysched.v1.job_service_pb2 import JOB_STATE_QUEUED, JOB_STATE_RUNNING, Job, WatchJobRequest, WatchJobResponse
from paysched.v1.plan_service_pb2 import PlanSource
from paysched.v1.provenance_pb2 import Provenance
from paysched.v1.result_pb2 import Result
from paysched.v1.schedule_pb2 import Schedule
from paysched.v1.scheduler_service_pb2 import SolveRequest, StopSolveRequest
from paysched.v1.settings_pb2 import Settings
from paysched_client._calls import Answer, Call, given, stop_job
from paysched_client._connection import Stubs


class Feed(ABC, Generic[Answer]):
    """A stream of progress that ends with an answer."""

    answer: Answer | None = None
    # For how long to keep opening the stream again, if it breaks after it has begun.
    reattach_seconds = 0.0

    @abstractmethod
    def open(self, metadata: Any, timeout: float | None) -> Any:
        """Starts the RPC, from wherever the last one broke off."""

    @abstractmethod
    def take(self, response: Any) -> ProgressEvent | None:
        """Notes one response, and gives its progress if it has any."""

    @abstractmethod
    def stop_call(self) -> Call[Any] | None:
        """The call that ends the work early; None until the server has named the work."""


@dataclass
class _Work(Feed[Answer]):
    """Work that lasts as long as its stream. Each response names it in `id_field`, as the request to stop it must."""

    start: Any
    request: Any
    answer_field: str
    id_field: str
    stop: Any
    stop_request: Any

    def open(self, metadata: Any, timeout: float | None) -> Any:
        return self.start(self.request, metadata=metadata, timeout=timeout)

    def take(self, response: Any) -> ProgressEvent | None:
        setattr(self.stop_request, self.id_field, getattr(response, self.id_field))
        if response.HasField(self.answer_field):
            self.answer = getattr(response, self.answer_field)
        return response.progress if response.HasField("progress") else None

    def stop_call(self) -> Call[Any] | None:
        return Call(self.stop, self.stop_request) if getattr(self.stop_request, self.id_field) else None


@dataclass
class _Watch(Feed[Job]):
    stubs: Stubs
    request: WatchJobRequest
    reattach_seconds: float

    def open(self, metadata: Any, timeout: float | None) -> Any:
        return self.stubs.jobs.WatchJob(self.request, metadata=metadata)

    def take(self, response: WatchJobResponse) -> ProgressEvent | None:
        if response.HasField("progress"):
            self.request.after_event_number = response.progress.number
            return response.progress
        if response.HasField("job") and response.job.state not in (JOB_STATE_QUEUED, JOB_STATE_RUNNING):
            self.answer = response.job
        return None

    def stop_call(self) -> Call[Any]:
        return stop_job(self.stubs, self.request.id)


def solve(
    stubs: Stubs,
    instance: Instance,
    settings: Settings | None = None,
    *,
    initial_schedule: Schedule | None = None,
    baseline_schedule: Schedule | None = None,
    provenance: Provenance | None = None,
) -> Feed[Result]:
    """Searches for the schedule with the highest NPV. `solve` waits for the result; `start_solve` gives a stream."""
    request = SolveRequest(
        instance=instance,
        settings=settings,
        initial_schedule=given(initial_schedule),
        baseline_schedule=given(baseline_schedule),
        provenance=provenance,
    )
    return _Work(stubs.scheduler.Solve, request, "result", "solve_id", stubs.scheduler.StopSolve, StopSolveRequest())


def advise(
    stubs: Stubs,
    instance: Instance | None = None,
    settings: Settings | None = None,
    *,
    baseline_schedule: Schedule | None = None,
    provenance: Provenance | None = None,
    source: PlanSource | None = None,
) -> Feed[Advice]:
    """Prices the options that a plan's terms do not allow yet. It needs the instance, its `source`, or both.

    `advise` waits for the advice; `start_advise` gives a stream.
    """
    request = AdviseRequest(
        instance=instance,
        settings=settings,
        baseline_schedule=given(baseline_schedule),
        provenance=provenance,
        source=source,
    )
    analysis = stubs.analysis
    return _Work(analysis.Advise, request, "advice", "analysis_id", analysis.StopAnalysis, StopAnalysisRequest())


def watch_job(stubs: Stubs, job_id: str, *, after_event_number: int = 0, reattach_seconds: float = 600) -> Feed[Job]:
    """Follows a job until it has finished, riding out each outage of up to `reattach_seconds`. No event comes twice."""
    return _Watch(stubs, WatchJobRequest(id=job_id, after_event_number=after_event_number), reattach_seconds)
