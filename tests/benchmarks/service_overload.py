"""With every core solving: how a burst of solves ends, how fast health answers, and how fast bad calls are refused."""

import tempfile
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import grpc
from grpc_health.v1.health_pb2 import HealthCheckRequest
from grpc_health.v1.health_pb2_grpc import HealthStub

from paysched.v1.scheduler_service_pb2 import SolveRequest, ValidateRequest
from paysched.v1.scheduler_service_pb2_grpc import SchedulerServiceStub
from paysched.v1.settings_pb2 import ALGORITHM_GA, Settings
from paysched_service.config import available_cores
from paysched_solver.generator import Recipe, generate
from paysched_solver.model.limits import MAX_MESSAGE_BYTES
from tests.support.calls import SCHEDULER, endless_request, http_client, until_searching
from tests.support.server import KEYS, key_flags, start_server
from tests.support.shared import shared_instance
from tests.support.timing import milliseconds, spread

BURST = 300
KEY = [("authorization", f"Bearer {KEYS['alice']}")]
VALIDATE = f"{SCHEDULER}/Validate"


def code_of(call):
    try:
        call()
    except grpc.RpcError as error:
        return error.code().name
    return "OK"


def health_during(channel, futures):
    check, times = partial(HealthStub(channel).Check, HealthCheckRequest()), []
    while not all(future.done() for future in futures):
        times.append(milliseconds(check))
        time.sleep(0.005)
    return f"health meanwhile: {spread(times)}"


def burst(channel):
    settings = Settings(algorithm=ALGORITHM_GA, time_limit_seconds=0.5)
    request, scheduler = (
        SolveRequest(instance=shared_instance("bench/n30-1.json"), settings=settings),
        SchedulerServiceStub(channel),
    )

    def solve():
        began = time.perf_counter()
        return code_of(lambda: list(scheduler.Solve(request, timeout=30, metadata=KEY))), time.perf_counter() - began

    with ThreadPoolExecutor(BURST) as threads:
        futures = [threads.submit(solve) for _ in range(BURST)]
        health = health_during(channel, futures)
    endings = [future.result() for future in futures]
    print(f"{BURST} solves at once: {dict(Counter(code for code, _ in endings))}; {health}")
    print(f"  refused in: {spread([1000 * seconds for code, seconds in endings if code != 'OK'])}")


def refusals(channel, http):
    validate, json = channel.unary_unary(VALIDATE), {"content-type": "application/json"}
    for name, content, key, rounds in [
        ("no key", b"{}", [], 200),
        ("malformed", b"{\xff\xff", KEY, 200),
        ("oversized", bytes(MAX_MESSAGE_BYTES + 1), KEY, 5),
    ]:
        calls = {
            "gRPC": partial(code_of, partial(validate, content, metadata=key)),
            "HTTP": partial(http.post, VALIDATE, content=content, headers=json | dict(key)),
        }
        for transport, call in calls.items():
            print(f"{name}, {transport}: {call()}, {spread([milliseconds(call) for _ in range(rounds)])}")


def large_requests(channel):
    validate = channel.unary_unary(VALIDATE)
    instance = generate(Recipe(activities=20_000, seed=1))
    empty_activities = ValidateRequest(instance={"activities": [{}] * 1000}).SerializeToString()
    for name, content in [
        ("20,000 activities", ValidateRequest(instance=instance).SerializeToString()),
        ("60 MB of empty activities", empty_activities * 30_000),
    ]:
        with ThreadPoolExecutor(1) as thread:
            began = time.perf_counter()
            future = thread.submit(code_of, partial(validate, content, metadata=KEY))
            health = health_during(channel, [future])
        print(f"Validate, {name}: {future.result()} in {time.perf_counter() - began:.1f} s; {health}")


if __name__ == "__main__":
    with (
        tempfile.TemporaryDirectory() as folder,
        start_server(folder, *key_flags(folder), "--key-solve-quota", BURST) as server,
        server.channel() as channel,
        http_client(server) as http,
    ):
        burst(channel)
        scheduler = SchedulerServiceStub(channel)
        streams = [scheduler.Solve(endless_request(), metadata=KEY) for _ in range(available_cores())]
        for stream in streams:
            until_searching(stream)
        refusals(channel, http)
        large_requests(channel)
        print(f"afterwards: {sum(stream.cancel() for stream in streams)} solves still running, {http.get('/readyz')}")
        print(f"errors logged: {sum(entry['level'] == 'error' for entry in server.logs())}")
