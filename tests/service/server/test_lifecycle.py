import signal
import subprocess

import psutil
import pytest
from grpc import StatusCode
from grpc_health.v1.health_pb2 import HealthCheckRequest, HealthCheckResponse
from grpc_health.v1.health_pb2_grpc import HealthStub

from paysched.v1.job_service_pb2 import CreateJobRequest, WatchJobRequest
from paysched.v1.job_service_pb2_grpc import JobServiceStub
from paysched.v1.result_pb2 import STOP_REASON_REQUESTED
from paysched.v1.scheduler_service_pb2 import ValidateRequest
from paysched.v1.scheduler_service_pb2_grpc import SchedulerServiceStub
from tests.support.calls import SCHEDULER, endless_request, http_client, metric, quick_request, refused, until_searching
from tests.support.server import clean_environment, has_ended, server_command, start_server, wait_until


def compiling(server):
    return [entry for entry in server.logs() if "compiling" in entry["event"]]


def wait_for_all_to_end(processes):
    assert processes
    wait_until(lambda: all(has_ended(process.pid) for process in processes), 10)


@pytest.mark.slow
def test_shutdown_hands_a_running_solve_its_best_schedule(tmp_path):
    flags = ["--workers", 1, "--shutdown-grace-seconds", 1, "--no-run-jobs"]
    with start_server(tmp_path, *flags) as server, server.channel() as channel:
        scheduler, jobs = SchedulerServiceStub(channel), JobServiceStub(channel)
        running = scheduler.Solve(endless_request())
        until_searching(running)
        queued = scheduler.Solve(quick_request())
        watch = jobs.WatchJob(
            WatchJobRequest(id=jobs.CreateJob(CreateJobRequest(instance=quick_request().instance)).id)
        )
        health = HealthStub(channel).Watch(HealthCheckRequest())
        for stream in (queued, watch, health):
            next(stream)
        processes = server.descendants()

        server.process.send_signal(signal.SIGINT)
        assert next(health).status == HealthCheckResponse.NOT_SERVING
        result = list(running)[-1].result
        assert (result.stop_reason, result.evaluation.legal) == (STOP_REASON_REQUESTED, True)
        for stream in (queued, watch):
            with refused(StatusCode.UNAVAILABLE):
                list(stream)
        assert server.process.wait(60) == 0
    wait_for_all_to_end(processes)
    assert [entry for entry in server.logs() if entry["level"] == "error"] == []
    assert "Traceback" not in server.log_path.read_text()


@pytest.mark.slow
def test_a_port_is_never_shared_and_workers_die_with_a_killed_server(tmp_path):
    with start_server(tmp_path) as server, server.channel() as channel:
        for flag, address in (("--port", server.address), ("--http-port", server.url)):
            command = server_command(tmp_path / "second", flag, address.rpartition(":")[2])
            second = subprocess.run(command, capture_output=True, text=True, env=clean_environment(), timeout=60)
            assert (second.returncode, "already in use" in second.stderr, flag in second.stderr) == (2, True, True)

        stream = SchedulerServiceStub(channel).Solve(endless_request())
        until_searching(stream)
        processes = server.descendants()
        server.kill()
        wait_for_all_to_end(processes)


@pytest.mark.slow
def test_workers_are_forked_from_processes_without_threads_and_can_start_their_own(tmp_path):
    with start_server(tmp_path, "--workers", 2) as server, server.channel() as channel:
        assert [nursery.num_threads() for nursery in psutil.Process(server.process.pid).children()] == [1, 1]
        request = quick_request()
        request.settings.threads = 2
        assert list(SchedulerServiceStub(channel).Solve(request))[-1].result.statistics.threads == 2


@pytest.mark.slow
def test_a_worker_has_only_health_and_metrics(tmp_path):
    with start_server(tmp_path, "--workers", 3, command="worker") as worker, http_client(worker) as http:
        assert http.get("/readyz").status_code == 200
        assert metric(http, "paysched_workers", pool="solve") == 3
        assert http.post(f"{SCHEDULER}/Validate", json={}).status_code == 404
        assert worker.address is None


@pytest.mark.slow
def test_kernels_compile_once_and_health_says_so_meanwhile(tmp_path):
    env = {"NUMBA_CACHE_DIR": str(tmp_path / "kernels")}
    with start_server(tmp_path, env=env, wait_for="listening") as server:
        wait_until(lambda: compiling(server))
        processes = server.descendants()
        server.kill()
        wait_for_all_to_end(processes)

    with (
        start_server(tmp_path, "--workers", 2, env=env, wait_for="listening") as server,
        server.channel() as channel,
        http_client(server) as http,
    ):
        scheduler = SchedulerServiceStub(channel)
        streams = [scheduler.Solve(quick_request()) for _ in range(2)]
        assert scheduler.Validate(ValidateRequest()).faults
        assert HealthStub(channel).Check(HealthCheckRequest()).status == HealthCheckResponse.NOT_SERVING
        assert [http.get(path).status_code for path in ("/healthz", "/readyz")] == [200, 503]

        assert all(list(stream)[-1].result.evaluation.legal for stream in streams)
        server.wait_for_log("ready")
        assert HealthStub(channel).Check(HealthCheckRequest()).status == HealthCheckResponse.SERVING
        assert len(compiling(server)) == 1
