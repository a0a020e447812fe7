"""The memory and open files of a server and all its processes over 2,000 solves, of which every tenth is cancelled."""

import tempfile
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from functools import partial

import psutil

from paysched.v1.scheduler_service_pb2 import SolveRequest
from paysched.v1.scheduler_service_pb2_grpc import SchedulerServiceStub
from paysched.v1.settings_pb2 import Settings
from tests.support.server import start_server
from tests.support.shared import shared_instance

SOLVES, STEP = 2000, 200


def solve(scheduler, instance, seed):
    stream = scheduler.Solve(SolveRequest(instance=instance, settings=Settings(max_evaluations=200, seed=seed)))
    if seed % 10 == 5:
        next(stream)
        stream.cancel()
    else:
        assert list(stream)[-1].result.evaluation.legal


def megabytes(processes):
    """Proportional set size, which counts a page that forks share only once."""
    total = 0
    for process in processes:
        with suppress(psutil.NoSuchProcess):
            total += process.memory_full_info().pss
    return total / 1e6


if __name__ == "__main__":
    instance = shared_instance("bench/n30-1.json")
    with (
        tempfile.TemporaryDirectory() as folder,
        start_server(folder) as server,
        server.channel() as channel,
        ThreadPoolExecutor(2) as callers,
    ):
        main, totals = psutil.Process(server.process.pid), []
        for done in range(STEP, SOLVES + 1, STEP):
            list(callers.map(partial(solve, SchedulerServiceStub(channel), instance), range(done - STEP, done)))
            own = megabytes([main])
            totals.append(own + megabytes(server.descendants()))
            print(f"{done:5} solves: server {own:.1f} MB, in all {totals[-1]:.1f} MB, {main.num_fds()} open files")
        print(f"last over first: {totals[-1] / totals[0]:.3f}")
        print(f"errors logged: {sum(entry['level'] == 'error' for entry in server.logs())}")
