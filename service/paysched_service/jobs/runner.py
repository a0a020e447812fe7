"""Runs the jobs whose tickets the queue hands to this process."""

import threading

import structlog

from paysched_service.jobs.attempt import Attempt
from paysched_service.jobs.claims import Claim, ClaimLostError
from paysched_service.jobs.database import Database, DatabaseUnavailableError
from paysched_service.workers.pools import Workers

_HAND_BACK_SECONDS = 5

log = structlog.get_logger()


class Runner:
    def __init__(self, database: Database, workers: Workers, worker_id: str) -> None:
        self._database = database
        self._workers = workers
        self._worker_id = worker_id
        self._closing = threading.Event()
        self._busy = 0
        self._changed = threading.Condition()

    def run(self, ticket: str) -> None:
        """Blocks while the job runs. If it returns with the job unfinished, housekeeping queues the job again."""
        with self._changed:
            self._busy += 1
        try:
            while not self._closing.is_set() and self._crashes(ticket):
                pass
        finally:
            with self._changed:
                self._busy -= 1
                self._changed.notify_all()

    def close(self) -> None:
        """Ends the searches and stores their best schedules, for other workers to resume."""
        self._closing.set()
        with self._changed:
            self._changed.wait_for(lambda: not self._busy, _HAND_BACK_SECONDS)

    def _crashes(self, ticket: str) -> bool:
        """Makes one attempt."""
        try:
            claim = Claim.take(self._database, ticket, self._worker_id)
        except DatabaseUnavailableError:
            return False
        if claim is None:
            return False
        with structlog.contextvars.bound_contextvars(job_id=claim.job_id):
            try:
                return Attempt(claim, self._workers, self._closing).run()
            except ClaimLostError:
                log.info("job abandoned", cause="It was deleted, cancelled or given to another worker.")
                return False
