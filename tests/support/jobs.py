"""Jobs for tests: requests of a known length, and the store without a server."""

from contextlib import contextmanager
from dataclasses import dataclass

from paysched.v1.job_service_pb2 import CreateJobRequest
from paysched.v1.settings_pb2 import ALGORITHM_SA, SaSettings, Settings
from paysched_service.config import Config
from paysched_service.jobs.database import Database
from paysched_service.jobs.queue import Queue
from paysched_service.jobs.schema import migrate
from paysched_service.jobs.store import Store
from tests.support.server import wait_until
from tests.support.yard import yard


def lasting(seconds, **settings):
    """Settings for a search that uses all its time: annealing proves nothing, and this one starts over when it ends."""
    return Settings(algorithm=ALGORITHM_SA, sa=SaSettings(restart=True), time_limit_seconds=seconds, **settings)


def job_request(seconds=0.05, **fields):
    return CreateJobRequest(instance=yard(), settings=lasting(seconds), **fields)


def wait_for_checkpoint(client, job_id):
    return wait_until(lambda: (job := client.get_job(job_id)).HasField("result") and job, 60)


@dataclass
class Parts:
    database: Database
    queue: Queue
    store: Store


@contextmanager
def open_store(run=None, **settings):
    """The store in this process, with no heartbeat or housekeeping. Tickets go to `run`, or else stay queued."""
    config = Config(run_jobs=run is not None, **settings)
    database = Database(config)
    migrate(database)
    queue = Queue(database, config)
    queue.open("test", run)
    try:
        yield Parts(database, queue, Store(database, queue, config))
    finally:
        queue.close()
        database.engine.dispose()
