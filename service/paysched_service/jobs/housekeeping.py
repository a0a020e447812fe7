"""The chores that keep the store sound. Every process does them, and any number may do so at once."""

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager

import sqlalchemy as sa
import structlog

from paysched.v1 import job_service_pb2 as pb
from paysched_service.jobs import metrics, rows
from paysched_service.jobs.claims import release
from paysched_service.jobs.database import Database, DatabaseUnavailableError, Now, cause_of
from paysched_service.jobs.queue import Queue, new_ticket
from paysched_service.jobs.schema import jobs, workers

_BATCH = 200

log = structlog.get_logger()


def keep_house(database: Database, queue: Queue) -> None:
    _recover_from_dead_workers(database, queue)
    _clear_ended_tickets(database, queue)
    _delete_expired_jobs(database)
    _measure(database)


@contextmanager
def repeating(chore: Callable[[], None], seconds: float) -> Iterator[None]:
    """Does a chore now and at every interval, on a thread of its own, whatever goes wrong."""
    stopped = threading.Event()

    def repeat() -> None:
        while not stopped.is_set():
            try:
                chore()
            except DatabaseUnavailableError as error:
                log.warning("job store unavailable", cause=cause_of(error))
            except Exception:
                log.exception("job housekeeping failed")
            stopped.wait(seconds)

    thread = threading.Thread(target=repeat, name="job-housekeeping", daemon=True)
    thread.start()
    try:
        yield
    finally:
        stopped.set()
        thread.join(seconds)


def _recover_from_dead_workers(database: Database, queue: Queue) -> None:
    # Read in this order, a worker that has only just come cannot look dead: its row is older than its tickets.
    holders = queue.ticket_holders()
    with database.reading() as connection:
        dead = holders - set(connection.scalars(sa.select(workers.c.id)))
    if not dead:
        return
    with database.writing() as connection:
        orphans = sa.select(jobs).where(jobs.c.state.in_(rows.UNFINISHED), jobs.c.worker_id.in_(dead))
        for row in connection.execute(orphans.order_by(jobs.c.serial).with_for_update()).all():
            release(connection, row, "Its worker died." if row.state == pb.JOB_STATE_RUNNING else None)
    queue.take_back(dead)


def _clear_ended_tickets(database: Database, queue: Queue) -> None:
    """However a ticket came to end, a job that it left unfinished gets a new one."""
    ended = queue.ended_tickets(_BATCH)
    if not ended:
        return
    with database.writing() as connection:
        stranded = sa.select(jobs).where(jobs.c.ticket.in_(ended), jobs.c.state.in_(rows.UNFINISHED))
        for row in connection.execute(stranded.order_by(jobs.c.serial).with_for_update()).all():
            ticket = new_ticket()
            rows.update(connection, row.id, ticket=ticket)
            queue.add(connection, ticket, row.caller, row.serial)
            if row.claim is not None:
                release(connection, row, "Its worker lost track of it.")
    queue.remove(ended)


def _delete_expired_jobs(database: Database) -> None:
    with database.reading() as connection:
        expired = connection.scalars(sa.select(jobs.c.id).where(jobs.c.expire_time <= Now()).limit(_BATCH)).all()
    if expired:
        with database.writing(lock="expiry") as connection:
            connection.execute(jobs.delete().where(jobs.c.id.in_(expired)))


def _measure(database: Database) -> None:
    with database.reading() as connection:
        for state in rows.UNFINISHED:
            count = connection.scalar(sa.select(sa.func.count()).where(jobs.c.state == state))
            metrics.UNFINISHED.labels(metrics.state_label(state)).set(count or 0)
        never_started = (jobs.c.state == pb.JOB_STATE_QUEUED, jobs.c.start_time.is_(None))
        oldest = connection.scalar(sa.select(Now() - sa.func.min(jobs.c.create_time)).where(*never_started))
        metrics.OLDEST_QUEUED.set(oldest or 0)
        metrics.SLOTS.set(connection.scalar(sa.select(sa.func.sum(workers.c.slots))) or 0)
