"""Each streaming call, as a state machine that does no input or output. The clients' streams drive them."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Any, Generic

from paysched.v1.advice_pb2 import Advice
from paysched.v1.analysis_service_pb2 import AdviseRequest, AdviseResponse, StopAnalysisRequest
from paysched.v1.event_pb2 import ProgressEvent
from paysched.v1.instance_pb2 import Instance
from paysched.v1.job_service_pb2 import JOB_STATE_QUEUED, JOB_STATE_RUNNING, Job, WatchJobRequest, WatchJobResponse
from paysched.v1.plan_service_pb2 import PlanSource
from paysched.v1.provenance_pb2 import Provenance
from paysched.v1.result_pb2 import Result
from paysched.v1.schedule_pb2 import Schedule
from paysched.v1.scheduler_service_pb2 import SolveRequest, SolveResponse, StopSolveRequest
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
class _Solve(Feed[Result]):
    stubs: Stubs
    request: SolveRequest
    solve_id: str = ""

    def open(self, metadata: Any, timeout: float | None) -> Any:
        return self.stubs.scheduler.Solve(self.request, metadata=metadata, timeout=timeout)

    def take(self, response: SolveResponse) -> ProgressEvent | None:
        self.solve_id = response.solve_id
        if response.HasField("result"):
            self.answer = response.result
        return response.progress if response.HasField("progress") else None

    def stop_call(self) -> Call[Any] | None:
        return Call(self.stubs.scheduler.StopSolve, StopSolveRequest(solve_id=self.solve_id)) if self.solve_id else None


@dataclass
class _Advise(Feed[Advice]):
    stubs: Stubs
    request: AdviseRequest
    analysis_id: str = ""

    def open(self, metadata: Any, timeout: float | None) -> Any:
        return self.stubs.analysis.Advise(self.request, metadata=metadata, timeout=timeout)

    def take(self, response: AdviseResponse) -> ProgressEvent | None:
        self.analysis_id = response.analysis_id
        if response.HasField("advice"):
            self.answer = response.advice
        return response.progress if response.HasField("progress") else None

    def stop_call(self) -> Call[Any] | None:
        request = StopAnalysisRequest(analysis_id=self.analysis_id)
        return Call(self.stubs.analysis.StopAnalysis, request) if self.analysis_id else None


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
    return _Solve(stubs, request)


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
    return _Advise(stubs, request)


def watch_job(stubs: Stubs, job_id: str, *, after_event_number: int = 0, reattach_seconds: float = 600) -> Feed[Job]:
    """Follows a job until it has finished, riding out each outage of up to `reattach_seconds`. No event comes twice."""
    return _Watch(stubs, WatchJobRequest(id=job_id, after_event_number=after_event_number), reattach_seconds)
