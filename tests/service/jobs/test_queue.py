"""What the queue hands to a worker, and in what order."""

import threading
from queue import Empty, Queue

import pytest
import sqlalchemy as sa

from paysched.v1 import job_service_pb2 as pb
from paysched_service.jobs import schema
from paysched_service.jobs.housekeeping import keep_house
from tests.support.jobs import job_request, open_store
from tests.support.server import wait_until


class Worker:
    """Takes tickets, and holds each until it is told to let go."""

    def __init__(self):
        self.tickets = Queue()
        self.leave = threading.Semaphore(0)

    def run(self, ticket):
        self.tickets.put(ticket)
        self.leave.acquire(timeout=30)

    def next_job(self, parts, seconds=20):
        ticket = self.tickets.get(timeout=seconds)
        with parts.database.reading() as connection:
            return connection.execute(schema.jobs.select().where(schema.jobs.c.ticket == ticket)).one()


@pytest.fixture
def worker():
    worker = Worker()
    yield worker
    worker.leave.release(100)


def test_a_callers_jobs_go_in_order(tmp_path, worker):
    with open_store(worker.run, data_dir=tmp_path, workers=1) as parts:
        for job_id in [parts.store.create(job_request(), "alice").id for _ in range(8)]:
            assert worker.next_job(parts).id == job_id
            worker.leave.release()


def test_one_callers_batch_does_not_hold_up_another(tmp_path, worker):
    with open_store(worker.run, data_dir=tmp_path, workers=1) as parts:
        for caller in [*["alice"] * 40, "bob"]:
            parts.store.create(job_request(), caller)

        before = 0
        while worker.next_job(parts).caller == "alice":
            before += 1
            worker.leave.release()

    # Each turn is a toss between the two, so bob loses 30 in a row once in a billion runs.
    assert before <= 30


def test_the_running_quota_leaves_slots_for_others(tmp_path, worker):
    with open_store(worker.run, data_dir=tmp_path, workers=3, key_running_quota=1) as parts:
        for caller in ("alice", "alice", "alice", "bob"):
            parts.store.create(job_request(), caller)

        assert {worker.next_job(parts).caller for _ in range(2)} == {"alice", "bob"}
        with pytest.raises(Empty):
            worker.next_job(parts, seconds=0.5)


def test_a_ticket_that_ends_with_its_job_unfinished_is_replaced(tmp_path, worker):
    with open_store(worker.run, data_dir=tmp_path, workers=1) as parts:
        parts.store.create(job_request(), "")
        first = worker.next_job(parts)
        worker.leave.release()
        wait_until(lambda: parts.queue.ended_tickets(10))

        keep_house(parts.database, parts.queue)

        second = worker.next_job(parts)
        assert (second.id, second.state) == (first.id, pb.JOB_STATE_QUEUED)
        assert second.ticket != first.ticket
        assert not parts.queue.ended_tickets(10)


def test_tickets_hold_no_pickle(tmp_path):
    with open_store(data_dir=tmp_path) as parts:
        parts.store.create(job_request(), "")
        with parts.database.reading() as connection:
            assert connection.scalars(sa.text("SELECT serialization FROM workflow_status")).all() == ["portable_json"]
