"""Claims, housekeeping and expiry, driven step by step on both databases."""

import pytest
import sqlalchemy as sa

from paysched.v1 import job_service_pb2 as pb
from paysched.v1.event_pb2 import ProgressEvent
from paysched.v1.result_pb2 import STOP_REASON_REQUESTED
from paysched_service.errors import NotFoundError
from paysched_service.jobs import heartbeat, history, schema
from paysched_service.jobs.claims import MAX_CRASHES, Claim, ClaimLostError, News
from paysched_service.jobs.housekeeping import keep_house
from tests.support.jobs import job_request, open_store
from tests.support.yard import yard, yard_result


@pytest.fixture(scope="module")
def parts(database_url, tmp_path_factory):
    with open_store(data_dir=tmp_path_factory.mktemp("store"), database_url=database_url) as opened:
        yield opened


class Driven:
    """A new job, with the test in the place of its workers."""

    def __init__(self, parts, **fields):
        self.parts = parts
        self.id = parts.store.create(job_request(10, **fields), "").id

    def claim(self):
        with self.parts.database.reading() as connection:
            ticket = connection.scalar(sa.select(schema.jobs.c.ticket).where(schema.jobs.c.id == self.id))
        return Claim.take(self.parts.database, ticket, "worker")

    def get(self):
        return self.parts.store.get(self.id, "", pb.JOB_VIEW_RESULT)

    def history(self):
        with self.parts.database.reading() as connection:
            return [event.number for event in history.between(connection, self.id, 0, 2**62)]


@pytest.fixture
def job(parts):
    return Driven(parts)


def events(*numbers):
    return [ProgressEvent(number=number) for number in numbers]


def test_a_worker_that_was_replaced_can_write_nothing(job):
    old = job.claim()
    old.report(News(3, events(1, 2), yard_result(yard())))
    new = job.claim()

    with pytest.raises(ClaimLostError):
        old.succeed(News(4, events(3)))

    assert (new.past.seconds, new.past.progress.number, new.past.checkpoint) == (3, 2, yard_result(yard()))
    new.succeed(News(1))
    assert (job.get().state, job.get().attempts, job.history()) == (pb.JOB_STATE_SUCCEEDED, 2, [1, 2])
    assert job.claim() is None


def test_a_write_in_doubt_can_be_repeated(job):
    claim = job.claim()

    claim.report(News(1, events(1, 2)))
    claim.report(News(1, events(1, 2, 3)))

    assert (job.history(), job.get().attempts) == ([1, 2, 3], 1)


def test_a_long_history_is_thinned_but_its_latest_event_is_kept(job):
    unstored = []
    for event in events(*range(1, 16_001)):
        history.append(unstored, event)
    job.claim().report(News(1, unstored))

    kept = job.history()
    assert kept[:1000] == list(range(1, 1001))
    assert (len(kept), len(unstored)) == (1000 + 4 * 150, len(kept) + 1)
    assert job.get().progress.number == 16_000


def test_crashes_in_a_row_fail_a_job_but_a_steady_run_clears_them(job):
    for _ in range(MAX_CRASHES - 1):
        job.claim().give_up(News(1, result=yard_result(yard())), "Out of memory.")
    job.claim().give_up(News(61), "Out of memory.")
    for _ in range(MAX_CRASHES - 2):
        job.claim().give_up(News(1), "Out of memory.")
        job.claim().give_up(News(1), None)
    assert job.get().state == pb.JOB_STATE_QUEUED

    job.claim().give_up(News(1), "Out of memory.")

    assert (job.get().state, job.get().result) == (pb.JOB_STATE_FAILED, yard_result(yard()))
    assert job.get().error == "The job crashed 5 times in a row. The last time: Out of memory."


@pytest.mark.parametrize("stop_first", [True, False])
def test_a_stop_and_a_crash_in_either_order_keep_the_checkpoint(parts, job, stop_first):
    claim = job.claim()
    claim.report(News(1, result=yard_result(yard())))
    steps = [lambda: claim.give_up(News(2), "Killed."), lambda: parts.store.stop(job.id, "")]

    for step in reversed(steps) if stop_first else steps:
        step()

    assert (job.get().state, job.get().result.stop_reason) == (pb.JOB_STATE_SUCCEEDED, STOP_REASON_REQUESTED)
    assert job.get().result.schedule == yard_result(yard()).schedule


def test_an_expired_job_is_gone_at_once_and_is_then_removed(parts):
    jobs = [Driven(parts, request_id=name, labels={"a": "b"}) for name in ("reused", "swept")]
    for job in jobs:
        with parts.database.writing() as connection:
            connection.execute(schema.jobs.update().where(schema.jobs.c.id == job.id).values(expiry_seconds=0))
        assert job.get().state == pb.JOB_STATE_QUEUED
        job.claim().succeed(News(1, events(1), yard_result(yard())))

    with pytest.raises(NotFoundError):
        jobs[0].get()
    assert not parts.store.page(pb.ListJobsRequest(labels={"a": "b"}), "").jobs
    assert Driven(parts, request_id="reused").id != jobs[0].id

    keep_house(parts.database, parts.queue)
    with parts.database.reading() as connection:
        for table in (schema.requests, schema.results, schema.events, schema.labels):
            assert not connection.execute(table.select().where(table.c.job_id == jobs[1].id)).all()


def test_after_an_outage_nobody_is_judged_until_all_could_beat_again(parts, monkeypatch):
    def alive_after_beat_at(seconds):
        monkeypatch.setattr(heartbeat, "monotonic", lambda: seconds)
        judge.beat()
        with parts.database.reading() as connection:
            return "silent" in connection.scalars(sa.select(schema.workers.c.id)).all()

    monkeypatch.setattr(heartbeat, "monotonic", lambda: 0)
    judge = heartbeat.Heartbeat(parts.database, slots=1)
    with parts.database.writing() as connection:
        connection.execute(schema.workers.insert().values(id="silent", slots=1, seen_time=0))

    assert [alive_after_beat_at(seconds) for seconds in (2, 100, 102, 104, 106)] == [True, True, True, True, False]
