"""Follows jobs for watchers. One query serves all the watchers of a process, however many there are."""

import asyncio
from bisect import bisect_right
from collections.abc import AsyncGenerator, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from operator import attrgetter

import sqlalchemy as sa
import structlog

from paysched.v1 import job_service_pb2 as pb
from paysched.v1.event_pb2 import ProgressEvent
from paysched_service.jobs import history, rows
from paysched_service.jobs.database import Database, DatabaseUnavailableError
from paysched_service.jobs.schema import jobs
from paysched_service.jobs.store import no_such_job

_POLL_SECONDS = 0.1

log = structlog.get_logger()


@dataclass
class _Feed:
    """What is known of one job. Each watcher keeps its own place in it, so a slow one holds up nobody."""

    job: pb.Job | None = None
    events: list[ProgressEvent] = field(default_factory=list)
    deleted: bool = False
    watchers: int = 0
    changed: asyncio.Event = field(default_factory=asyncio.Event)

    def announce(self) -> None:
        self.changed.set()
        self.changed = asyncio.Event()

    def events_after(self, number: int) -> list[ProgressEvent]:
        events = self.events[bisect_right(self.events, number, key=attrgetter("number")) :]
        if self.job is not None and self.job.progress.number > (events[-1].number if events else number):
            events.append(self.job.progress)
        return events


class Feeds:
    def __init__(self, database: Database) -> None:
        self._database = database
        self._feeds: dict[str, _Feed] = {}
        self._poller: asyncio.Task[None] | None = None

    async def follow(self, job: pb.Job, after: int) -> AsyncGenerator[pb.WatchJobResponse]:
        """Yields a job's events and changes of state, and ends once it has finished. It outwaits an outage."""
        with self._watching(job.id) as feed:
            while not feed.deleted:
                changed, latest, events = feed.changed, feed.job, feed.events_after(after)
                finished = latest is not None and latest.state not in rows.UNFINISHED
                if latest is not None and not finished and _stage(latest) > _stage(job):
                    job = latest
                    yield pb.WatchJobResponse(job=job)
                for event in events:
                    after = event.number
                    yield pb.WatchJobResponse(progress=event)
                if finished:
                    return
                await changed.wait()
        raise no_such_job(job.id)

    def close(self) -> None:
        if self._poller is not None:
            self._poller.cancel()

    @contextmanager
    def _watching(self, job_id: str) -> Iterator[_Feed]:
        feed = self._feeds.setdefault(job_id, _Feed())
        feed.watchers += 1
        if self._poller is None or self._poller.done():
            self._poller = asyncio.create_task(self._poll())
        try:
            yield feed
        finally:
            feed.watchers -= 1
            if not feed.watchers:
                del self._feeds[job_id]

    async def _poll(self) -> None:
        while feeds := dict(self._feeds):
            try:
                changes = await asyncio.to_thread(self._read, {job_id: feed.job for job_id, feed in feeds.items()})
            except DatabaseUnavailableError:
                changes = {}
            except Exception:
                log.exception("watched jobs could not be read")
                changes = {}
            for job_id, change in changes.items():
                feed = feeds[job_id]
                if change is None:
                    feed.deleted = True
                else:
                    feed.job, events = change
                    feed.events += events
                feed.announce()
            await asyncio.sleep(_POLL_SECONDS)

    def _read(self, known: dict[str, pb.Job | None]) -> dict[str, tuple[pb.Job, list[ProgressEvent]] | None]:
        """Each job that has changed, with its new events, or None if it is gone."""
        changes: dict[str, tuple[pb.Job, list[ProgressEvent]] | None] = dict.fromkeys(known)
        with self._database.reading() as connection:
            for row in connection.execute(sa.select(jobs).where(jobs.c.id.in_(known))).all():
                job, before = rows.job_of(row), known[row.id] or pb.Job()
                if job == before:
                    del changes[row.id]
                else:
                    events = history.between(connection, row.id, before.progress.number, job.progress.number)
                    changes[row.id] = job, events
        return changes


def _stage(job: pb.Job) -> tuple[bool, int, bool]:
    """Rises with each change of state, and so tells which of two readings of a job is the later."""
    return job.state not in rows.UNFINISHED, job.attempts, job.state == pb.JOB_STATE_QUEUED
