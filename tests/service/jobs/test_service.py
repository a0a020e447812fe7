"""JobService on a real server, on both databases."""

from concurrent.futures import ThreadPoolExecutor

import grpc
import httpx
import pytest

from paysched.v1 import job_service_pb2 as pb
from paysched.v1.instance_pb2 import Activity, Instance, Mode
from paysched.v1.job_service_pb2_grpc import JobServiceStub
from paysched.v1.plan_service_pb2 import File, PlanSource
from paysched.v1.result_pb2 import OUTCOME_INFEASIBLE, STOP_REASON_REQUESTED, STOP_REASON_UNSPECIFIED
from paysched.v1.settings_pb2 import ALGORITHM_EXACT, Settings
from paysched_client import ConflictError, InvalidRequestError, NotFoundError
from tests.support.jobs import job_request, lasting, wait_for_checkpoint
from tests.support.server import KEYS
from tests.support.shared import judge
from tests.support.yard import yard

AS_ALICE = [("authorization", f"Bearer {KEYS['alice']}")]


@pytest.fixture
def stub(server, alice):
    """Unlike the client, it retries nothing and hides nothing."""
    with server.channel() as channel:
        yield JobServiceStub(channel)


def occupy_worker(client):
    return wait_for_checkpoint(client, client.create_job(yard(), lasting(120)).id)


def finished(client, job):
    return client.watch_job(job.id).result()


def test_a_job_ends_with_a_result_that_the_referee_accepts(alice):
    created = alice.create_job(yard(), lasting(0.1))
    job = finished(alice, created)

    faults, figures = judge(yard(), job.result)
    assert (created.state, job.state, job.attempts, faults) == (pb.JOB_STATE_QUEUED, pb.JOB_STATE_SUCCEEDED, 1, [])
    assert job.summary.npv == job.result.evaluation.npv == pytest.approx(figures["npv"])
    assert (job.display_name, job.summary.activity_count, job.summary.currency_code) == ("Yard", 4, "EUR")
    assert job.create_time.ToDatetime() <= job.start_time.ToDatetime() <= job.end_time.ToDatetime()
    assert job.expire_time.ToSeconds() - job.end_time.ToSeconds() == 30 * 86_400
    assert alice.get_job(job.id) == job


def test_a_project_without_a_schedule_succeeds_and_says_so(alice):
    instance = yard()
    instance.deadline_day = 2

    job = finished(alice, alice.create_job(instance, lasting(0.1)))

    assert (job.state, job.summary.outcome) == (pb.JOB_STATE_SUCCEEDED, OUTCOME_INFEASIBLE)
    assert not job.summary.HasField("npv")


def test_a_job_that_the_algorithm_refuses_fails_at_once_and_says_why(alice):
    activities = [Activity(id=str(number), work=1, modes=[Mode(id="crew", rate=1)]) for number in range(151)]
    settings = Settings(algorithm=ALGORITHM_EXACT)

    job = finished(alice, alice.create_job(Instance(activities=activities, deadline_day=2), settings))

    assert (job.state, job.attempts) == (pb.JOB_STATE_FAILED, 1)
    assert "instance.activities" in job.error


def test_views_give_back_the_request_whatever_text_it_holds(alice, stub):
    odd = "'; DROP TABLE paysched_jobs; --\0%_\N{SNOWMAN}"
    source = PlanSource(file=File(name=odd, content=bytes(range(256))))
    request = job_request(request_id=odd, display_name=odd, labels={odd: odd}, source=source)
    job = finished(alice, stub.CreateJob(request, metadata=AS_ALICE))

    basic, full = (alice.get_job(job.id, view=view) for view in (pb.JOB_VIEW_BASIC, pb.JOB_VIEW_FULL))

    assert (full.request, full.result) == (request, job.result)
    assert not any([basic.HasField("result"), basic.HasField("request"), job.HasField("request")])
    assert list(alice.list_jobs(labels={odd: odd}).jobs) == [basic]
    with pytest.raises(NotFoundError):
        alice.get_job(odd)


def test_a_request_id_makes_one_job_however_many_send_it_at_once(alice, bob):
    with ThreadPoolExecutor(6) as pool:
        ids = set(pool.map(lambda _: alice.create_job(yard(), lasting(0.05), request_id="tender").id, range(6)))

    assert ids == {job.id for job in alice.list_jobs().jobs}
    assert len(ids) == 1
    assert bob.create_job(yard(), lasting(0.05), request_id="tender").id not in ids
    with pytest.raises(ConflictError, match="different request"):
        alice.create_job(yard(), lasting(0.05, seed=1), request_id="tender")


def test_a_bad_request_gets_all_its_faults_and_stores_nothing(alice):
    with pytest.raises(InvalidRequestError) as caught:
        alice.create_job(yard(), lasting(-1), display_name="x" * 201, labels={"site": "y" * 201})

    fields = {fault.field for fault in caught.value.faults}
    assert fields == {"settings.time_limit_seconds", "display_name", "labels['site']"}
    assert not alice.list_jobs().jobs


@pytest.mark.parametrize(
    ("call", "field"),
    [
        (lambda client: client.get_job(""), "id"),
        (lambda client: client.get_job("x", view=9), "view"),
        (lambda client: client.list_jobs(page_size=-1), "page_size"),
        (lambda client: client.list_jobs(page_token="next"), "page_token"),
        (lambda client: client.list_jobs(states=[0]), "states"),
        (lambda client: client.list_jobs(labels={str(number): "" for number in range(65)}), "labels"),
        (lambda client: client.watch_job("x", after_event_number=-1).result(), "after_event_number"),
    ],
)
def test_bad_arguments_are_named(alice, call, field):
    with pytest.raises(InvalidRequestError) as caught:
        call(alice)

    assert [fault.field for fault in caught.value.faults] == [field]


def test_lists_page_and_filter(alice):
    running = occupy_worker(alice)
    queued = [alice.create_job(yard(), labels={"site": site, "year": "2027"}).id for site in "ababa"]

    first = alice.list_jobs(page_size=4)
    alice.create_job(yard())
    second = alice.list_jobs(page_size=2, page_token=first.next_page_token)

    assert [job.id for job in (*first.jobs, *second.jobs)] == [*reversed(queued), running.id]
    assert not second.next_page_token
    assert [job.id for job in alice.list_jobs(states=[pb.JOB_STATE_RUNNING]).jobs] == [running.id]
    assert [job.id for job in alice.list_jobs(labels={"site": "b", "year": "2027"}).jobs] == [queued[3], queued[1]]
    assert not alice.list_jobs(labels={"site": "b", "year": "2028"}).jobs


def test_watchers_see_the_same_events_live_or_later_and_can_resume(alice, stub):
    def watch(after=0):
        return stub.WatchJob(pb.WatchJobRequest(id=job.id, after_event_number=after), metadata=AS_ALICE)

    ahead = occupy_worker(alice)
    job = alice.create_job(yard(), lasting(120, progress_interval_seconds=0.02))
    live = watch()
    updates = [next(live)]
    alice.delete_job(ahead.id)
    while updates[-1].progress.number < 5:
        updates.append(next(live))
    alice.stop_job(job.id)
    updates += live

    states = [update.job.state for update in updates if update.HasField("job")]
    events = [update for update in updates if update.HasField("progress")]
    assert states == [pb.JOB_STATE_QUEUED, pb.JOB_STATE_RUNNING, pb.JOB_STATE_SUCCEEDED]
    assert [update.progress.number for update in events] == list(range(1, len(events) + 1))
    assert updates[-1].job.result.evaluation.legal
    assert list(watch()) == [*events, updates[-1]]
    assert list(watch(after=3)) == [*events[3:], updates[-1]]
    assert list(watch(after=2**62)) == [updates[-1]]


def test_stopping_keeps_the_best_so_far_and_cancels_what_has_not_begun(alice):
    running = occupy_worker(alice)
    queued = alice.create_job(yard())

    cancelled, stopped = alice.stop_job(queued.id), alice.stop_job(running.id)

    assert (running.state, running.result.stop_reason) == (pb.JOB_STATE_RUNNING, STOP_REASON_UNSPECIFIED)
    assert (cancelled.state, cancelled.HasField("result")) == (pb.JOB_STATE_CANCELLED, False)
    assert (stopped.state, stopped.result.stop_reason) == (pb.JOB_STATE_SUCCEEDED, STOP_REASON_REQUESTED)
    assert stopped.result.evaluation.npv >= running.result.evaluation.npv
    assert alice.stop_job(running.id) == stopped


def test_deleting_a_running_job_tells_its_watchers_and_frees_the_worker(alice):
    running = occupy_worker(alice)
    stream = alice.watch_job(running.id)
    next(iter(stream))

    alice.delete_job(running.id)

    with pytest.raises(NotFoundError):
        stream.result()
    assert finished(alice, alice.create_job(yard(), lasting(0.05))).state == pb.JOB_STATE_SUCCEEDED


def test_a_key_sees_only_its_own_jobs(server, alice, bob):
    job = occupy_worker(alice)

    for call in (bob.get_job, bob.stop_job, bob.delete_job, lambda job_id: bob.watch_job(job_id).result()):
        with pytest.raises(NotFoundError):
            call(job.id)
    over_http = {
        name: httpx.post(
            f"{server.url}/paysched.v1.JobService/GetJob",
            json={"id": job.id},
            headers={"Authorization": f"Bearer {key}"},
        ).status_code
        for name, key in KEYS.items()
    }
    assert over_http == {"alice": 200, "bob": 404}
    assert not bob.list_jobs().jobs
    assert alice.get_job(job.id).state == pb.JOB_STATE_RUNNING


def test_a_full_quota_refuses_only_new_jobs_of_that_key(alice, bob, stub):
    jobs = [stub.CreateJob(job_request(120, request_id=str(number)), metadata=AS_ALICE) for number in range(12)]

    with pytest.raises(grpc.RpcError) as caught:
        stub.CreateJob(job_request(), metadata=AS_ALICE)

    assert caught.value.code() == grpc.StatusCode.RESOURCE_EXHAUSTED
    assert stub.CreateJob(job_request(120, request_id="3"), metadata=AS_ALICE).id == jobs[3].id
    assert bob.create_job(yard()).state == pb.JOB_STATE_QUEUED
    alice.stop_job(jobs[-1].id)
    assert stub.CreateJob(job_request(), metadata=AS_ALICE).state == pb.JOB_STATE_QUEUED
