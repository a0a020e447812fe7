"""How much sooner two one-core workers finish a batch than one does.

Each job is a fixed number of evaluations, so a worker that is short of processor time takes longer.
"""

import tempfile
import time
from contextlib import ExitStack

from paysched.v1.settings_pb2 import Settings
from paysched_client import Client
from tests.support.postgres import start_postgres
from tests.support.server import start_server
from tests.support.shared import shared_instance

JOBS = 16
SETTINGS = Settings(max_evaluations=100_000, threads=1)


def time_batch(client, instance):
    began = time.monotonic()
    for job in [client.create_job(instance, SETTINGS) for _ in range(JOBS)]:
        assert client.watch_job(job.id).result().result.evaluation.legal
    return time.monotonic() - began


def main():
    instance = shared_instance("bench/n60-1.json")
    with tempfile.TemporaryDirectory() as folder, start_postgres() as postgres, ExitStack() as stack:
        env = {"PAYSCHED_DATABASE_URL": postgres.new_database()}
        api = stack.enter_context(start_server(folder, "--no-run-jobs", env=env))
        client = stack.enter_context(Client(api.address))
        seconds = []
        for _ in range(2):
            stack.enter_context(start_server(folder, "--workers", 1, command="worker", env=env))
            seconds.append(time_batch(client, instance))
    one, two = seconds
    print(f"{JOBS} jobs: one worker {one:.1f} s, two workers {two:.1f} s, {one / two:.2f} times as fast")


if __name__ == "__main__":
    main()
