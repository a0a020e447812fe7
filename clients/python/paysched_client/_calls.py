"""Each call with one answer, described once. The clients turn these functions into their methods."""

import uuid
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

from google.protobuf.message import Message

from paysched.v1 import analysis_service_pb2 as analysis
from paysched.v1 import job_service_pb2 as jobs
from paysched.v1 import plan_service_pb2 as plans
from paysched.v1.advice_pb2 import Advice
from paysched.v1.evaluation_pb2 import Evaluation
from paysched.v1.instance_pb2 import Instance
from paysched.v1.provenance_pb2 import Provenance
from paysched.v1.result_pb2 import Result
from paysched.v1.schedule_pb2 import Schedule
from paysched.v1.scheduler_service_pb2 import EvaluateRequest, ValidateRequest, ValidateResponse
from paysched.v1.settings_pb2 import Settings
from paysched_client._connection import Patience, Stubs
from paysched_client._errors import NotFoundError, PayschedError

Answer = TypeVar("Answer")


@dataclass(frozen=True)
class Call(Generic[Answer]):
    """An RPC that is safe to repeat, and how to get the caller's answer from its response."""

    method: Any
    request: Message
    answer: Callable[[Any], Answer] = lambda response: response
    deletes: bool = False

    def succeeded_before(self, error: PayschedError, patience: Patience) -> bool:
        """True if the error only shows that an earlier try, whose answer was lost, did the work."""
        return self.deletes and patience.retrying and isinstance(error, NotFoundError)


def validate(stubs: Stubs, instance: Instance) -> Call[ValidateResponse]:
    """Lists an instance's faults, warnings and checks. Faults are the answer here, not an error."""
    return Call(stubs.scheduler.Validate, ValidateRequest(instance=instance))


def evaluate(stubs: Stubs, instance: Instance, schedule: Schedule) -> Call[Evaluation]:
    """Checks a schedule against the rules, and prices it."""
    request = EvaluateRequest(instance=instance, schedule=schedule)
    return Call(stubs.scheduler.Evaluate, request, lambda response: response.evaluation)


def import_plan(stubs: Stubs, source: plans.PlanSource) -> Call[plans.ImportPlanResponse]:
    """Reads a planner's file under the given terms: the instance, the file's own dates, and their provenance."""
    return Call(stubs.plans.ImportPlan, plans.ImportPlanRequest(source=source))


def export_plan(
    stubs: Stubs,
    name: str,
    instance: Instance,
    result: Result | None = None,
    *,
    source: plans.PlanSource | None = None,
    baseline_schedule: Schedule | None = None,
    advice: Advice | None = None,
) -> Call[plans.ExportPlanResponse]:
    """Writes a result, or else the instance, in the format of `name`'s extension. XER needs its `source`.

    A report (.html) also shows `advice`, after the result or alone.
    """
    request = plans.ExportPlanRequest(
        name=name, instance=instance, result=result, source=source, baseline_schedule=baseline_schedule, advice=advice
    )
    return Call(stubs.plans.ExportPlan, request)


def trace_frontier(
    stubs: Stubs,
    instance: Instance,
    settings: Settings | None = None,
    *,
    trade_off: analysis.TradeOff.ValueType = analysis.TRADE_OFF_COMPLETION_DAY,
    max_points: int | None = None,
    initial_schedule: Schedule | None = None,
) -> Call[analysis.TraceFrontierResponse]:
    """Finds what NPV is given up by finishing sooner, or by borrowing less. The time limit is for the whole set."""
    request = analysis.TraceFrontierRequest(
        instance=instance,
        settings=settings,
        trade_off=trade_off,
        max_points=max_points,
        initial_schedule=given(initial_schedule),
    )
    return Call(stubs.analysis.TraceFrontier, request)


def compare_terms(
    stubs: Stubs,
    instance: Instance,
    candidates: Iterable[analysis.CandidateTerms],
    settings: Settings | None = None,
    *,
    initial_schedule: Schedule | None = None,
    provenance: Provenance | None = None,
) -> Call[analysis.CompareTermsResponse]:
    """Solves under today's terms and under each candidate, and gives both parties' NPV."""
    request = analysis.CompareTermsRequest(
        instance=instance,
        settings=settings,
        candidates=candidates,
        initial_schedule=given(initial_schedule),
        provenance=provenance,
    )
    return Call(stubs.analysis.CompareTerms, request)


def create_job(
    stubs: Stubs,
    instance: Instance,
    settings: Settings | None = None,
    *,
    initial_schedule: Schedule | None = None,
    baseline_schedule: Schedule | None = None,
    provenance: Provenance | None = None,
    request_id: str = "",
    display_name: str = "",
    labels: Mapping[str, str] | None = None,
    source: plans.PlanSource | None = None,
) -> Call[jobs.Job]:
    """Stores a solve and queues it. Retries never double it; give a `request_id` to keep that so across restarts."""
    request = jobs.CreateJobRequest(
        instance=instance,
        settings=settings,
        initial_schedule=given(initial_schedule),
        baseline_schedule=given(baseline_schedule),
        provenance=provenance,
        request_id=request_id or str(uuid.uuid4()),
        display_name=display_name,
        labels=labels,
        source=source,
    )
    return Call(stubs.jobs.CreateJob, request)


def get_job(stubs: Stubs, job_id: str, *, view: jobs.JobView.ValueType = jobs.JOB_VIEW_RESULT) -> Call[jobs.Job]:
    """Gives a job as it stands, with the best schedule so far."""
    return Call(stubs.jobs.GetJob, jobs.GetJobRequest(id=job_id, view=view))


def list_jobs(
    stubs: Stubs,
    *,
    states: Iterable[jobs.JobState.ValueType] = (),
    labels: Mapping[str, str] | None = None,
    page_size: int = 0,
    page_token: str = "",
) -> Call[jobs.ListJobsResponse]:
    """Gives a page of the caller's jobs, newest first. Pass its `next_page_token` to get the next."""
    request = jobs.ListJobsRequest(states=states, labels=labels, page_size=page_size, page_token=page_token)
    return Call(stubs.jobs.ListJobs, request)


def stop_job(stubs: Stubs, job_id: str) -> Call[jobs.Job]:
    """Ends a job early, keeping the best schedule so far."""
    return Call(stubs.jobs.StopJob, jobs.StopJobRequest(id=job_id))


def delete_job(stubs: Stubs, job_id: str) -> Call[None]:
    """Removes a job and all that is stored for it."""
    return Call(stubs.jobs.DeleteJob, jobs.DeleteJobRequest(id=job_id), lambda _: None, deletes=True)


def given(schedule: Schedule | None) -> Schedule | None:
    """Reading an absent field gives an empty schedule, so `plan.baseline_schedule` can be passed on unchecked."""
    return schedule if schedule is not None and schedule.activities else None
