"""What workers do to jobs.

A worker writes to a job only under a claim, and a job has one claim at a time. So a worker that was wrongly given up
for dead, and wakes, can neither finish a job twice nor overwrite its successor's work.
"""

import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Self

import sqlalchemy as sa
import structlog

from paysched.v1 import job_service_pb2 as pb
from paysched.v1.event_pb2 import ProgressEvent
from paysched.v1.result_pb2 import Result
from paysched_service.jobs import history, metrics, rows
from paysched_service.jobs.database import Database, Now
from paysched_service.jobs.resume import Past
from paysched_service.jobs.schema import jobs, requests

MAX_CRASHES = 5
_STEADY_SECONDS = 60  # An attempt that lasts this long clears the count of crashes.

log = structlog.get_logger()


class ClaimLostError(Exception):
    """The job was deleted, cancelled or given to another worker."""


@dataclass
class News:
    """What an attempt has to store. Storing it twice does no harm, so a write in doubt can be repeated."""

    seconds: float | None = None
    """How long the attempt has searched. None while it waits for a core."""
    events: list[ProgressEvent] = field(default_factory=list)
    result: Result | None = None


@dataclass(frozen=True)
class Claim:
    """Every method blocks, and raises ClaimLostError once the job is no longer this claim's."""

    database: Database
    token: str
    job_id: str
    caller: str
    request: pb.CreateJobRequest
    past: Past

    @classmethod
    def take(cls, database: Database, ticket: str, worker_id: str) -> Self | None:
        """Claims the job that has this ticket. None if there is no such job, or it is finished."""
        with database.writing() as connection:
            query = sa.select(jobs).where(jobs.c.ticket == ticket, jobs.c.state.in_(rows.UNFINISHED))
            row = connection.execute(query.with_for_update()).first()
            if row is None:
                return None
            token = str(uuid.uuid4())
            rows.update(connection, row.id, state=pb.JOB_STATE_QUEUED, claim=token, worker_id=worker_id)
            stored = connection.execute(sa.select(requests.c.request).where(requests.c.job_id == row.id)).scalar_one()
            past = Past(row.seconds_used, rows.job_of(row).progress, rows.load_result(connection, row.id))
        return cls(database, token, row.id, row.caller, pb.CreateJobRequest.FromString(stored), past)

    def report(self, news: News) -> bool:
        """Returns whether the caller has asked the job to stop."""
        with self._storing(news) as (_, row):
            return bool(row.stop_requested)

    def succeed(self, news: News) -> None:
        with self._storing(news) as (connection, _):
            rows.finish(connection, self.job_id, pb.JOB_STATE_SUCCEEDED)

    def fail(self, news: News, error: str) -> None:
        with self._storing(news) as (connection, _):
            rows.finish(connection, self.job_id, pb.JOB_STATE_FAILED, error)

    def give_up(self, news: News, crash: str | None) -> None:
        with self._storing(news) as (connection, row):
            release(connection, row, crash)

    @contextmanager
    def _storing(self, news: News) -> Iterator[tuple[sa.Connection, rows.Row]]:
        with self.database.writing() as connection:
            query = sa.select(jobs).where(jobs.c.id == self.job_id, jobs.c.claim == self.token)
            row = connection.execute(query.with_for_update()).first()
            if row is None:
                raise ClaimLostError
            if news.seconds is not None:
                row = rows.update(connection, row.id, **self._running(row, news.seconds))
            history.add(connection, row, news.events)
            if news.result is not None:
                rows.save_result(connection, row.id, news.result)
            yield connection, row

    def _running(self, row: rows.Row, seconds: float) -> dict[str, object]:
        return {
            "state": pb.JOB_STATE_RUNNING,
            "start_time": row.start_time or Now(),
            "attempts": row.attempts + (row.state == pb.JOB_STATE_QUEUED),
            "crashes": 0 if seconds > _STEADY_SECONDS else row.crashes,
            "seconds_used": self.past.seconds + seconds,
        }


def release(connection: sa.Connection, row: rows.Row, crash: str | None) -> None:
    """Ends a claim that did not finish its job. `crash` says what went wrong, if anything did."""
    crashes = row.crashes + (crash is not None)
    if crash is not None:
        metrics.CRASHES.inc()
        log.warning("job crashed", job_id=row.id, crashes=crashes, cause=crash)
    if row.stop_requested:
        rows.finish_stopped(connection, row.id)
    elif crashes >= MAX_CRASHES:
        error = f"The job crashed {crashes} times in a row. The last time: {crash}"
        rows.finish(connection, row.id, pb.JOB_STATE_FAILED, error)
    else:
        rows.update(connection, row.id, state=pb.JOB_STATE_QUEUED, claim=None, worker_id=None, crashes=crashes)
