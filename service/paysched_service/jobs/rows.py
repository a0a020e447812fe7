"""From messages to a job's row and back, and the changes of state that callers and workers both make."""

import hashlib
import json
from typing import Any, TypeAlias

import sqlalchemy as sa
import structlog

from paysched.v1 import job_service_pb2 as pb
from paysched.v1.result_pb2 import STOP_REASON_REQUESTED, Result
from paysched.v1.settings_pb2 import ALGORITHM_AUTO
from paysched_service.jobs import metrics
from paysched_service.jobs.database import Now
from paysched_service.jobs.schema import jobs, results
from paysched_solver.stopping import time_limit

Row: TypeAlias = sa.Row[Any]

UNFINISHED = (pb.JOB_STATE_QUEUED, pb.JOB_STATE_RUNNING)

log = structlog.get_logger()


def digest(*texts: str) -> str:
    """Stands for callers' text in an index. PostgreSQL cannot store every character that protobuf can."""
    return hashlib.sha256(json.dumps(texts).encode()).hexdigest()


def description_of(request: pb.CreateJobRequest) -> bytes:
    summary = pb.JobSummary(
        activity_count=len(request.instance.activities),
        currency_code=request.instance.currency_code,
        source_file_name=request.source.file.name[:200],
        algorithm=request.settings.algorithm or ALGORITHM_AUTO,
        time_limit_seconds=time_limit(request.settings),
    )
    name = request.display_name or request.instance.name[:200]
    return pb.Job(display_name=name, labels=request.labels, summary=summary).SerializeToString()


def job_of(row: Row) -> pb.Job:
    """The job in its basic view."""
    job = pb.Job.FromString(row.description)
    job.id, job.state, job.error, job.attempts = row.id, row.state, row.error, row.attempts
    job.summary.MergeFromString(row.figures or b"")
    if row.progress is not None:
        job.progress.ParseFromString(row.progress)
    for name in ("create_time", "start_time", "end_time", "expire_time"):
        if (seconds := getattr(row, name)) is not None:
            getattr(job, name).FromMilliseconds(round(seconds * 1000))
    return job


def update(connection: sa.Connection, job_id: str, **values: object) -> Row:
    return connection.execute(jobs.update().where(jobs.c.id == job_id).values(values).returning(jobs)).one()


def load_result(connection: sa.Connection, job_id: str) -> Result | None:
    stored = connection.scalar(sa.select(results.c.result).where(results.c.job_id == job_id))
    return None if stored is None else Result.FromString(stored)


def save_result(connection: sa.Connection, job_id: str, result: Result) -> None:
    connection.execute(results.delete().where(results.c.job_id == job_id))
    connection.execute(results.insert().values(job_id=job_id, result=result.SerializeToString()))
    update(connection, job_id, figures=_figures_of(result).SerializeToString())


def finish(connection: sa.Connection, job_id: str, state: pb.JobState.ValueType, error: str = "") -> None:
    update(
        connection,
        job_id,
        state=state,
        error=error.replace("\0", " "),
        claim=None,
        worker_id=None,
        end_time=Now(),
        expire_time=Now() + jobs.c.expiry_seconds,
    )
    metrics.FINISHED.labels(metrics.state_label(state)).inc()
    log.info("job finished", job_id=job_id, state=metrics.state_label(state))


def finish_stopped(connection: sa.Connection, job_id: str) -> None:
    """Ends a job that is not being searched, keeping its checkpoint if it has one."""
    result = load_result(connection, job_id)
    if result is None:
        finish(connection, job_id, pb.JOB_STATE_CANCELLED)
    else:
        result.stop_reason = STOP_REASON_REQUESTED
        save_result(connection, job_id, result)
        finish(connection, job_id, pb.JOB_STATE_SUCCEEDED)


def _figures_of(result: Result) -> pb.JobSummary:
    figures = pb.JobSummary(outcome=result.outcome, stop_reason=result.stop_reason)
    figures.headline_count = sum(warning.headline for warning in result.warnings)
    if result.HasField("evaluation"):
        figures.npv = result.evaluation.npv
        figures.completion_day = result.evaluation.completion_day
        figures.completion_date = result.evaluation.completion_date
        figures.peak_financing = result.evaluation.peak_financing
    if result.HasField("gain"):
        figures.gain, figures.gain_from_gaps = result.gain.npv, result.gain.npv_from_gaps
    for name in ("gap", "gap_amount", "gap_of_price"):
        if result.HasField(name):
            setattr(figures, name, getattr(result, name))
    return figures
