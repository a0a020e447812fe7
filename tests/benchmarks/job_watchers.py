"""How fast health and GetJob answer, at rest and with every core solving and 200 watchers attached."""

import asyncio
import multiprocessing
import statistics
import tempfile
import time
from contextlib import contextmanager

import grpc
from grpc_health.v1.health_pb2 import HealthCheckRequest
from grpc_health.v1.health_pb2_grpc import HealthStub

from paysched.v1.job_service_pb2 import WatchJobRequest
from paysched.v1.job_service_pb2_grpc import JobServiceStub
from paysched.v1.settings_pb2 import Settings
from paysched_client import Client
from paysched_service.config import available_cores
from tests.support.jobs import wait_for_checkpoint
from tests.support.postgres import start_postgres
from tests.support.server import start_server, wait_until
from tests.support.shared import shared_instance

WATCHERS = 200
SECONDS = 10


def measure(server, client, job_id, seconds):
    """The median and the 99th percentile of each call, in words."""
    with server.channel() as channel:
        health = HealthStub(channel)
        calls = {"health": lambda: health.Check(HealthCheckRequest()), "GetJob": lambda: client.get_job(job_id)}
        times = {name: [] for name in calls}
        end = time.monotonic() + seconds
        while time.monotonic() < end:
            for name, call in calls.items():
                began = time.perf_counter()
                call()
                times[name].append(1000 * (time.perf_counter() - began))
                time.sleep(0.002)
    return "; ".join(
        f"{name} p50 {statistics.median(ms):.1f} ms, p99 {statistics.quantiles(ms, n=100)[98]:.1f} ms of {len(ms)}"
        for name, ms in times.items()
    )


def watch(address, job_ids, attached, events):
    async def follow(job_id):
        async with grpc.aio.insecure_channel(address, [("grpc.use_local_subchannel_pool", 1)]) as channel:
            async for update in JobServiceStub(channel).WatchJob(WatchJobRequest(id=job_id)):
                (attached if update.HasField("job") else events).value += 1

    async def follow_all():
        await asyncio.gather(*(follow(job_ids[number % len(job_ids)]) for number in range(WATCHERS)))

    asyncio.run(follow_all())


@contextmanager
def watchers(address, job_ids):
    """Each on its own connection, and in another process, so that they do not share this one's interpreter lock."""
    context = multiprocessing.get_context("spawn")
    attached, events = context.RawValue("q"), context.RawValue("q")
    process = context.Process(target=watch, args=(address, job_ids, attached, events))
    process.start()
    try:
        wait_until(lambda: attached.value >= WATCHERS)
        time.sleep(1)
        yield events
    finally:
        process.kill()


def run(name, database_url):
    instance = shared_instance("bench/n120-1.json")
    with (
        tempfile.TemporaryDirectory() as folder,
        start_server(folder, env={"PAYSCHED_DATABASE_URL": database_url}) as server,
        Client(server.address) as client,
    ):
        finished = client.watch_job(client.create_job(instance, Settings(time_limit_seconds=0.2)).id).result()
        print(f"{name}, at rest: {measure(server, client, finished.id, 2)}")
        settings = Settings(time_limit_seconds=120, threads=1)
        job_ids = [client.create_job(instance, settings).id for _ in range(available_cores())]
        for job_id in job_ids:
            wait_for_checkpoint(client, job_id)
        with watchers(server.address, job_ids) as events:
            before = events.value
            figures = measure(server, client, job_ids[0], SECONDS)
            print(f"{name}, loaded: {figures}; {(events.value - before) / SECONDS:.0f} events a second")


if __name__ == "__main__":
    run("SQLite", "")
    with start_postgres() as postgres:
        run("PostgreSQL", postgres.new_database())
