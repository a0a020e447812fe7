"""What a call adds to a solve, how soon progress arrives, and how soon a cancelled call frees its core."""

import statistics
import tempfile
import time

import paysched_solver
from paysched.v1.scheduler_service_pb2 import SolveRequest
from paysched.v1.scheduler_service_pb2_grpc import SchedulerServiceStub
from paysched.v1.settings_pb2 import Settings
from tests.support.calls import SCHEDULER, STREAM_JSON, envelope, http_client, until_searching
from tests.support.server import has_ended, start_server
from tests.support.shared import shared_instance
from tests.support.timing import milliseconds, spread

ROUNDS = 100


def overhead(scheduler, http, request):
    """The same seed and evaluations make the same search on each path. Rounds alternate, so that drift cancels."""
    body = envelope(request)
    paths = {
        "in process": lambda: paysched_solver.solve(request.instance, request.settings),
        "gRPC": lambda: list(scheduler.Solve(request)),
        "JSON": lambda: http.post(f"{SCHEDULER}/Solve", content=body, headers=STREAM_JSON),
    }
    rounds = [{name: milliseconds(call) for name, call in paths.items()} for _ in range(ROUNDS + 1)][1:]
    print(f"in process: {spread([times['in process'] for times in rounds])}")
    for name in ("gRPC", "JSON"):
        ratio = statistics.median(times[name] / times["in process"] for times in rounds)
        print(f"{name} adds: {spread([times[name] - times['in process'] for times in rounds])} ({ratio:.2f} times)")


def first_events_and_cancelling(server, scheduler, instance):
    """Each round has a newly forked worker, since cancelling kills the last."""
    times = {"first event": [], "first event with a schedule": [], "cancel to the worker's end": []}
    for _ in range(ROUNDS // 2):
        began = time.perf_counter()
        stream = scheduler.Solve(SolveRequest(instance=instance))
        next(stream)
        times["first event"].append(1000 * (time.perf_counter() - began))
        until_searching(stream)
        times["first event with a schedule"].append(1000 * (time.perf_counter() - began))
        pid = server.solving_pid()
        began = time.perf_counter()
        stream.cancel()
        while not has_ended(pid):
            time.sleep(0.001)
        times["cancel to the worker's end"].append(1000 * (time.perf_counter() - began))
    for name, samples in times.items():
        print(f"{name}: {spread(samples)}")


if __name__ == "__main__":
    instance = shared_instance("bench/n30-1.json")
    with (
        tempfile.TemporaryDirectory() as folder,
        start_server(folder, "--log-level", "debug") as server,
        server.channel() as channel,
        http_client(server) as http,
    ):
        scheduler = SchedulerServiceStub(channel)
        overhead(scheduler, http, SolveRequest(instance=instance, settings=Settings(max_evaluations=2000)))
        first_events_and_cancelling(server, scheduler, instance)
