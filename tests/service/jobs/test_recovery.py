"""Real processes, really killed."""

import os
import signal

import pytest

from paysched.v1 import job_service_pb2 as pb
from paysched.v1.gain_pb2 import BASELINE_SOURCE_LEVELLED
from paysched.v1.result_pb2 import STOP_REASON_TIME_LIMIT
from paysched_client import Client
from paysched_service.jobs.claims import MAX_CRASHES
from tests.support.chaos import run_chaos
from tests.support.jobs import lasting, wait_for_checkpoint
from tests.support.postgres import free_port
from tests.support.server import start_server, wait_until
from tests.support.yard import yard

pytestmark = pytest.mark.slow


def test_a_job_resumes_after_kill_and_after_shutdown_with_the_time_it_had_left(tmp_path):
    def run_until(seconds):
        return wait_until(lambda: (now := client.get_job(job.id)).progress.elapsed_seconds > seconds and now)

    port = free_port()
    with Client(f"127.0.0.1:{port}") as client:
        with start_server(tmp_path, "--port", port) as server:
            job = client.create_job(yard(), lasting(4))
            watcher = client.watch_job(job.id)
            next(iter(watcher))
            before = run_until(1)
            server.kill()
        with start_server(tmp_path, "--port", port) as server:
            run_until(2)
            assert server.stop() == 0
            assert [entry["event"] for entry in server.logs() if entry["level"] != "info"] == ["job crashed"]
        with start_server(tmp_path, "--port", port) as server:
            events, job = list(watcher), watcher.result()
            used = server.logs("job started")[0]["seconds_used"]
            assert used > 2
            assert not server.logs("job crashed")

    assert (job.state, job.attempts, job.result.stop_reason) == (pb.JOB_STATE_SUCCEEDED, 3, STOP_REASON_TIME_LIMIT)
    assert [event.number for event in events] == list(range(2, len(events) + 2))
    # The last attempt had under 2 s left. With the whole limit again, it would have added nearly 4.
    assert 0 < job.result.statistics.elapsed_seconds - used < 3.5
    assert job.result.evaluation.npv >= before.result.evaluation.npv
    assert job.result.gain.baseline_source == BASELINE_SOURCE_LEVELLED
    assert job.result.gain.baseline_schedule == before.result.gain.baseline_schedule


def test_a_job_that_keeps_crashing_fails_and_the_server_carries_on(tmp_path):
    def solver_pids():
        return [entry["worker_pid"] for entry in server.logs("task started") if entry["pool"] == "solve"]

    with start_server(tmp_path, "--log-level", "debug") as server, Client(server.address) as client:
        job = wait_for_checkpoint(client, client.create_job(yard(), lasting(120)).id)
        for attempt in range(MAX_CRASHES):
            os.kill(wait_until(lambda: solver_pids()[attempt:])[0], signal.SIGKILL)  # noqa: B023
        failed = client.watch_job(job.id).result()
        following = client.watch_job(client.create_job(yard(), lasting(0.05)).id).result()

    assert (failed.state, failed.attempts) == (pb.JOB_STATE_FAILED, MAX_CRASHES)
    assert "crashed 5 times" in failed.error
    assert failed.result.evaluation.legal
    assert following.state == pb.JOB_STATE_SUCCEEDED


def test_a_silent_workers_job_is_taken_within_30_seconds_and_it_cannot_interfere_when_it_wakes(tmp_path, postgres):
    env = {"PAYSCHED_DATABASE_URL": postgres.new_database()}
    with start_server(tmp_path, env=env) as first:
        with Client(first.address) as client:
            job = wait_for_checkpoint(client, client.create_job(yard(), lasting(120)).id)
        with start_server(tmp_path, env=env) as second, Client(second.address) as client:
            first.process.send_signal(signal.SIGSTOP)
            try:
                wait_until(lambda: client.get_job(job.id).attempts == 2, seconds=30)
            finally:
                first.process.send_signal(signal.SIGCONT)
            first.wait_for_log("job abandoned", 30)
            stopped = client.stop_job(job.id)

    assert (stopped.state, stopped.attempts) == (pb.JOB_STATE_SUCCEEDED, 2)


@pytest.mark.parametrize("database", ["sqlite", "postgresql"])
def test_chaos_loses_nothing_and_doubles_nothing(tmp_path, request, database):
    postgres = request.getfixturevalue("postgres") if database == "postgresql" else None

    report = run_chaos(tmp_path, postgres, jobs=16, job_seconds=1.5, kills=3, pause_seconds=0.3)

    assert (report.lost, report.doubled, report.illegal) == (0, 0, 0)
    assert report.resumed
