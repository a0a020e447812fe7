"""A job's progress events, thinned so that a day's search keeps a few thousand."""

import math

import sqlalchemy as sa

from paysched.v1.event_pb2 import ProgressEvent
from paysched_service.jobs import rows
from paysched_service.jobs.schema import events

_KEPT_IN_FULL = 1000
_KEPT_A_DOUBLING = 150


def append(unstored: list[ProgressEvent], event: ProgressEvent) -> None:
    """Thins events as they come, so that they take little room while the database is down."""
    if len(unstored) > 1 and not _is_kept(unstored[-2].number, unstored[-1].number):
        unstored.pop()
    unstored.append(event)


def add(connection: sa.Connection, row: rows.Row, news: list[ProgressEvent]) -> None:
    """Stores those events that are later than the job's latest."""
    latest = rows.job_of(row).progress
    kept = []
    for event in news:
        if event.number > latest.number:
            if _is_kept(latest.number, event.number):
                kept.append({"job_id": row.id, "number": event.number, "event": event.SerializeToString()})
            latest = event
    if kept:
        connection.execute(events.insert(), kept)
    if news:
        rows.update(connection, row.id, progress=latest.SerializeToString())


def between(connection: sa.Connection, job_id: str, after: int, last: int) -> list[ProgressEvent]:
    query = sa.select(events.c.event).where(events.c.job_id == job_id, events.c.number.between(after + 1, last))
    return [ProgressEvent.FromString(stored) for stored in connection.scalars(query.order_by(events.c.number))]


def _is_kept(previous_number: int, number: int) -> bool:
    """Whether an event stays in the history. The latest event is sent to watchers whether it stays or not."""
    return number <= _KEPT_IN_FULL or _band(number) > _band(previous_number)


def _band(number: int) -> int:
    return int(_KEPT_A_DOUBLING * math.log2(max(number, 1)))
