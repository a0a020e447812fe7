import threading
import uuid
from itertools import islice

import grpc
import pytest

import paysched_client
import paysched_solver
from paysched.v1 import job_service_pb2 as jobs
from paysched.v1 import result_pb2 as results
from paysched.v1.analysis_service_pb2 import CandidateTerms
from paysched.v1.contract_pb2 import Contract
from paysched.v1.instance_pb2 import Activity, Instance, Link
from paysched.v1.plan_service_pb2 import File, PlanSource
from paysched.v1.settings_pb2 import ALGORITHM_GA, Settings
from paysched_client import AsyncClient, Client, Tls
from tests.support.certificates import Authority
from tests.support.cli import GARAGE, garage
from tests.support.relay import dead_address, relay_to
from tests.support.server import KEYS, key_flags, start_server, wait_until

QUICK = Settings(max_evaluations=300, threads=1)
# The GA has no bound to close, so it runs until it is stopped.
ENDLESS = Settings(algorithm=ALGORITHM_GA, time_limit_seconds=120, progress_interval_seconds=0.02)
MESSAGE_LIMIT = 6 * 2**20


@pytest.fixture(scope="module")
def authority(tmp_path_factory):
    return Authority(tmp_path_factory.mktemp("authority"))


@pytest.fixture(scope="module")
def tls(authority):
    return Tls(authority.ca_file, *authority.issue("caller"))


@pytest.fixture(scope="module")
def server(tmp_path_factory, authority):
    folder = tmp_path_factory.mktemp("server")
    limits = ["--workers", 1, "--queue-size", 1, "--max-message-bytes", MESSAGE_LIMIT]
    with start_server(folder, *limits, *key_flags(folder), *authority.server_flags(mutual=True)) as server:
        yield server


@pytest.fixture
def client(connect, server, tls):
    return connect(server.address, api_key=KEYS["alice"], tls=tls)


@pytest.fixture
def relay(server):
    with relay_to(server.address) as relay:
        yield relay


@pytest.fixture
def relayed(connect, relay, tls):
    return connect(relay.address, api_key=KEYS["alice"], tls=tls)


@pytest.fixture
def direct(server, tls):
    with Client(server.address, api_key=KEYS["alice"], tls=tls) as client:
        yield client


def first_schedule(stream):
    return next(event for event in stream if event.HasField("best_npv"))


def test_the_two_clients_have_the_same_methods():
    blocking, awaitable = ({name for name in dir(kind) if name[0] != "_"} for kind in (Client, AsyncClient))
    assert blocking == awaitable


def test_a_solve_gives_the_schedule_that_the_library_does(client):
    result = client.solve(garage(), QUICK)
    assert result.schedule == paysched_solver.solve(garage(), QUICK).schedule
    assert client.evaluate(garage(), result.schedule) == result.evaluation


def test_stopping_keeps_the_best_schedule(client):
    stream = client.start_solve(garage(), ENDLESS)
    seen = first_schedule(stream)
    stream.stop()
    result = stream.result()
    assert result.stop_reason == results.STOP_REASON_REQUESTED
    assert result.evaluation.npv >= seen.best_npv - 1e-6
    stream.stop()
    assert stream.result() == result


def test_a_stop_before_the_first_event_is_not_lost(client):
    stream = client.start_solve(garage(), ENDLESS)
    stream.stop()
    assert stream.result().stop_reason == results.STOP_REASON_REQUESTED


def test_a_closed_stream_frees_the_only_worker_and_has_no_result(client):
    stream = client.start_solve(garage(), ENDLESS)
    first_schedule(stream)
    stream.close()
    with pytest.raises(paysched_client.PayschedError, match="closed"):
        stream.result()
    assert client.solve(garage(), QUICK).evaluation.legal


def test_a_timeout_ends_a_solve_with_its_best_schedule(connect, server, tls):
    client = connect(server.address, api_key=KEYS["alice"], tls=tls, timeout_seconds=2)
    assert client.solve(garage(), ENDLESS).evaluation.legal


def test_a_full_queue_is_busy(client):
    streams = [client.start_solve(garage(), ENDLESS) for _ in range(2)]
    for stream in streams:
        next(iter(stream))
    with pytest.raises(paysched_client.BusyError):
        client.solve(garage(), QUICK)
    for stream in streams:
        stream.stop()
        stream.result()


def test_all_hundred_faults_arrive(client):
    broken = Instance(deadline_day=9)
    broken.activities.extend(Activity(id=f"a{n}", predecessors=[Link(activity_id="é" * 50)]) for n in range(100))
    with pytest.raises(paysched_client.InvalidRequestError) as raised:
        client.solve(broken)
    expected = client.validate(broken).faults
    assert len(expected) == 100
    assert [(f.code, f.field, f.message) for f in raised.value.faults] == [
        (f.code, f"instance.{f.field}", f.message) for f in expected
    ]


def test_messages_may_pass_grpcs_default_size_but_not_the_servers(client):
    large = garage()
    large.labels["notes"] = "x" * (5 * 2**20)
    assert len(client.export_plan("plan.json", large).file.content) > 5 * 2**20
    large.labels["notes"] = "x" * MESSAGE_LIMIT
    with pytest.raises(paysched_client.InvalidRequestError):
        client.validate(large)


def test_a_file_goes_in_and_a_file_comes_out(client):
    plan = client.import_plan(PlanSource(file=File(name="garage.json", content=GARAGE.read_bytes())))
    result = client.solve(plan.instance, QUICK, baseline_schedule=plan.baseline_schedule)
    assert b"Build the walls" in client.export_plan("dates.csv", plan.instance, result).file.content


def test_frontier_and_terms(client):
    assert 1 <= len(client.trace_frontier(garage(), QUICK, max_points=2).results) <= 2
    prompt = Contract()
    prompt.CopyFrom(garage().contract)
    prompt.payment_lag_days = 0
    compared = client.compare_terms(garage(), [CandidateTerms(name="prompt", contract=prompt)], QUICK)
    assert compared.candidates[0].contractor_gain > 0


def test_advice_can_be_stopped_with_what_it_has(client):
    stream = client.start_advise(garage(), Settings(algorithm=ALGORITHM_GA, stall_seconds=0.3))
    next(event for event in stream if event.stage.name == "Less retention")
    stream.stop()
    advice = stream.result()
    assert advice.stop_reason == results.STOP_REASON_REQUESTED
    assert next(option.gain for option in advice.options if option.name == "Sooner payment") > 0


def test_a_job_from_creation_to_deletion(client):
    request = {"request_id": str(uuid.uuid4()), "labels": {"run": str(uuid.uuid4())}}
    job = client.create_job(garage(), QUICK, **request)
    assert client.create_job(garage(), QUICK, **request).id == job.id
    with pytest.raises(paysched_client.ConflictError):
        client.create_job(garage(), ENDLESS, **request)
    finished = client.watch_job(job.id).result()
    assert finished.state == jobs.JOB_STATE_SUCCEEDED
    assert client.get_job(job.id).result == finished.result
    assert [listed.id for listed in client.list_jobs(labels=request["labels"]).jobs] == [job.id]
    client.delete_job(job.id)
    for call in client.get_job, client.stop_job, client.delete_job:
        with pytest.raises(paysched_client.NotFoundError):
            call(job.id)


def lose_the_next_answer(relay, until):
    def cut_when_done():
        wait_until(until)
        relay.cut()
        relay.losing_answers = False

    relay.losing_answers = True
    threading.Thread(target=cut_when_done, daemon=True).start()


def test_a_lost_answer_neither_doubles_a_job_nor_fails_its_deletion(relayed, relay, direct):
    labels = {"run": str(uuid.uuid4())}

    def stored():
        return [job.id for job in direct.list_jobs(labels=labels).jobs]

    relayed.list_jobs()
    lose_the_next_answer(relay, until=stored)
    job = relayed.create_job(garage(), QUICK, labels=labels)
    assert stored() == [job.id]
    lose_the_next_answer(relay, until=lambda: not stored())
    relayed.delete_job(job.id)
    assert stored() == []


def test_a_watch_outlasts_an_outage_and_repeats_no_event(relayed, relay):
    stream = relayed.watch_job(relayed.create_job(garage(), ENDLESS).id)
    numbers = [event.number for event in islice(stream, 2)]
    relay.up = False
    relay.cut()
    threading.Timer(0.3, setattr, (relay, "up", True)).start()
    stream.stop()
    numbers += [event.number for event in stream]
    assert numbers == sorted(set(numbers))
    assert stream.result().result.stop_reason == results.STOP_REASON_REQUESTED


def test_a_solve_that_has_begun_is_not_started_again(relayed, relay):
    stream = relayed.start_solve(garage(), ENDLESS)
    first_schedule(stream)
    relay.cut()
    with pytest.raises(paysched_client.UnavailableError):
        stream.result()


def test_a_dead_server_is_unavailable(connect):
    with dead_address() as address:
        client = connect(address, retry_seconds=0.1)
        for call in lambda: client.solve(garage()), client.list_jobs, lambda: client.watch_job("any").result():
            with pytest.raises(paysched_client.UnavailableError, match=address) as raised:
                call()
            assert raised.value.code == grpc.StatusCode.UNAVAILABLE


def test_a_wrong_key_is_denied(connect, server, tls):
    with pytest.raises(paysched_client.AccessDeniedError):
        connect(server.address, api_key="not-a-key-0123456789", tls=tls).validate(garage())


def test_mutual_tls_needs_the_callers_certificate(connect, server, tls):
    with pytest.raises(paysched_client.UnavailableError):
        connect(server.address, api_key=KEYS["alice"], tls=Tls(tls.ca_file), retry_seconds=0).validate(garage())


@pytest.mark.parametrize("address", ["", "localhost", "localhost:99999", "localhost:0", "http://localhost:8080"])
def test_an_address_that_grpc_would_guess_at_is_refused(connect, address):
    with pytest.raises(ValueError, match="HOST:PORT"):
        connect(address)


def test_unusable_credentials_are_refused_at_once(connect, tls):
    with dead_address() as address:
        with pytest.raises(ValueError, match="both a certificate and its key"):
            connect(address, tls=Tls(cert_file=tls.cert_file))
        with pytest.raises(ValueError, match="holds no certificate"):
            connect(address, tls=Tls(ca_file=tls.key_file))
        with pytest.raises(ValueError, match="one line") as raised:
            connect(address, api_key="secret\nmore")
    assert "secret" not in str(raised.value)
