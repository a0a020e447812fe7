"""How much sooner two one-core workers finish a batch than one does.

A job with a time limit ends on time even if it is short of processor time, so the schedules priced are counted too.
"""

import tempfile
import time
from contextlib import ExitStack
from functools import partial

from paysched.v1.settings_pb2 import Settings
from paysched_client import Client
from tests.support.postgres import start_postgres
from tests.support.server import start_server
from tests.support.shared import shared_instance

JOBS = 8
SETTINGS = Settings(time_limit_seconds=1, threads=1)


def run_batch(client, instance):
    """The seconds that it took, and the schedules that it priced."""
    began = time.monotonic()
    jobs = [client.create_job(instance, SETTINGS) for _ in range(JOBS)]
    results = [client.watch_job(job.id).result().result for job in jobs]
    assert all(result.evaluation.legal for result in results)
    return time.monotonic() - began, sum(result.statistics.evaluations for result in results)


def totals(batches):
    seconds, evaluations = map(sum, zip(*batches, strict=True))
    return seconds, evaluations / seconds


def main():
    instance = shared_instance("bench/n60-1.json")
    with tempfile.TemporaryDirectory() as folder, start_postgres() as postgres, ExitStack() as stack:
        env = {"PAYSCHED_DATABASE_URL": postgres.new_database()}
        api = stack.enter_context(start_server(folder, "--no-run-jobs", env=env))
        client = stack.enter_context(Client(api.address))
        start_worker = partial(start_server, folder, "--workers", 1, command="worker", env=env)
        stack.enter_context(start_worker())
        # One, two, two, one: a machine that is speeding up or slowing down favours neither.
        first = run_batch(client, instance)
        with start_worker():
            two_seconds, two_rate = totals([run_batch(client, instance), run_batch(client, instance)])
        one_seconds, one_rate = totals([first, run_batch(client, instance)])
    print(f"{2 * JOBS} jobs: one worker {one_seconds:.1f} s, two workers {two_seconds:.1f} s")
    print(f"{one_seconds / two_seconds:.2f} times as fast, {two_rate / one_rate:.2f} times the schedules a second")


if __name__ == "__main__":
    main()
