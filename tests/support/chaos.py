"""A batch of jobs on two API replicas and two workers, which are killed in turn while it runs."""

import itertools
import math
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import ExitStack
from dataclasses import dataclass

from paysched.v1.job_service_pb2 import JOB_STATE_SUCCEEDED
from paysched_client import Client
from paysched_solver import evaluate
from tests.support.instances import random_case
from tests.support.jobs import lasting
from tests.support.postgres import free_port
from tests.support.server import start_server
from tests.support.shared import judge

_PATIENCE_SECONDS = 170


@dataclass
class Report:
    kills: Counter
    resumed: int
    """Jobs that took more than one attempt."""
    lost: int
    """Jobs that were acknowledged and did not succeed."""
    doubled: int
    """Requests that made two jobs, and jobs whose result changed or whose events were repeated."""
    illegal: int
    seconds: float


def run_chaos(folder, postgres, *, jobs, job_seconds, kills, pause_seconds):
    """On SQLite without `postgres`. With it, the database crashes too, halfway through the kills."""
    cases = list(itertools.islice(_feasible_cases(), jobs))
    env = {"PAYSCHED_DATABASE_URL": postgres.new_database()} if postgres else {}
    with ExitStack() as stack:
        cluster = _Cluster(stack, folder, env)
        clients = [stack.enter_context(Client(api, retry_seconds=_PATIENCE_SECONDS)) for api in cluster.addresses]
        began = time.monotonic()
        callers = stack.enter_context(ThreadPoolExecutor(jobs))
        for client in clients:
            stack.callback(client.close)  # Before the callers are joined, so that a stuck run ends.
        # Submissions are spread out, so that kills hit them too.
        calls = [
            callers.submit(_call, clients, number, case, job_seconds, delay=number * job_seconds / 4)
            for number, case in enumerate(cases)
        ]
        for number, name in zip(range(kills), itertools.cycle(cluster.names)):
            time.sleep(pause_seconds)
            cluster.kill_and_replace(name)
            if postgres and number == kills // 2:
                postgres.crash()
                time.sleep(2)
                postgres.start()
                cluster.kills["database"] += 1
        assert not wait(calls, _PATIENCE_SECONDS - (time.monotonic() - began)).not_done, "some jobs never finished"
        return _audit(clients[0], cases, [call.result() for call in calls], cluster.kills, time.monotonic() - began)


class _Cluster:
    names = ("worker 1", "api 1", "worker 2", "api 2")

    def __init__(self, stack, folder, env):
        self._stack, self._folder, self._env = stack, folder, env
        self._ports = {name: free_port() for name in self.names if name.startswith("api")}
        self.addresses = [f"127.0.0.1:{port}" for port in self._ports.values()]
        self.kills = Counter()
        with ThreadPoolExecutor() as pool:
            self._servers = dict(zip(self.names, pool.map(self._start, self.names), strict=True))

    def kill_and_replace(self, name):
        """A worker is given a few seconds to start a job, so that the kill interrupts one."""
        server, patience = self._servers[name], time.monotonic() + 5
        started = len(server.logs("job started"))
        while name not in self._ports and len(server.logs("job started")) == started and time.monotonic() < patience:
            time.sleep(0.02)
        time.sleep(0.3)
        server.kill()
        self.kills[name.split()[0]] += 1
        self._servers[name] = self._start(name)

    def _start(self, name):
        if name in self._ports:
            starting = start_server(self._folder, "--no-run-jobs", "--port", self._ports[name], env=self._env)
        else:
            starting = start_server(self._folder, "--workers", 1, command="worker", env=self._env)
        server = self._stack.enter_context(starting)
        self._stack.callback(server.kill)
        return server


def _feasible_cases():
    for seed in itertools.count():
        instance, schedule = random_case(seed, activities=12, parts=3)
        if evaluate(instance, schedule).legal:
            yield instance, schedule


def _call(clients, number, case, job_seconds, delay):
    """Submits one request to both replicas, and watches it on one. Returns the ids, event numbers and last word."""
    time.sleep(delay)
    instance, schedule = case
    ids = {
        client.create_job(instance, lasting(job_seconds), initial_schedule=schedule, request_id=str(number)).id
        for client in clients
    }
    stream = clients[number % 2].watch_job(min(ids))
    return ids, [event.number for event in stream], stream.result()


def _audit(client, cases, calls, kills, seconds):
    listed = client.list_jobs(page_size=1000).jobs
    report = Report(kills, sum(job.attempts > 1 for job in listed), 0, max(len(listed) - len(cases), 0), 0, seconds)
    for (instance, _), (ids, numbers, watched) in zip(cases, calls, strict=True):
        job = client.get_job(watched.id)
        faults, figures = judge(instance, job.result)
        report.lost += job.state != JOB_STATE_SUCCEEDED
        report.doubled += len(ids) > 1 or job != watched or numbers != list(range(1, len(numbers) + 1))
        report.illegal += bool(faults) or not math.isclose(figures["npv"], job.summary.npv, abs_tol=1e-4)
    return report
