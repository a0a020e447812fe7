"""Which processes are alive. Each keeps a row in the store fresh, and a process without a row is dead."""

import fcntl
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from time import monotonic

from paysched_service.jobs import metrics
from paysched_service.jobs.database import Database, DatabaseUnavailableError, Now
from paysched_service.jobs.schema import migrate, workers

BEAT_SECONDS = 2
DEAD_SECONDS = 12
# After an outage every row is stale, so nobody is judged until all have had the chance to beat again.
_SETTLE_SECONDS = 3 * BEAT_SECONDS


class Heartbeat:
    def __init__(self, database: Database, slots: int) -> None:
        self.worker_id = str(uuid.uuid4())
        self._database = database
        self._slots = slots
        self._last_beat = self._steady_since = monotonic()

    def beat(self) -> None:
        """Shows that this process lives, and removes the rows of those that no longer do."""
        try:
            with self._database.writing(lock="heartbeat") as connection:
                connection.execute(workers.delete().where(workers.c.id == self.worker_id))
                connection.execute(workers.insert().values(id=self.worker_id, slots=self._slots, seen_time=Now()))
                if self._has_been_steady():
                    connection.execute(workers.delete().where(workers.c.seen_time < Now() - DEAD_SECONDS))
        except DatabaseUnavailableError:
            metrics.STORE_UP.set(0)
            raise
        metrics.STORE_UP.set(1)

    def leave(self) -> None:
        with suppress(DatabaseUnavailableError), self._database.writing(lock="heartbeat") as connection:
            connection.execute(workers.delete().where(workers.c.id == self.worker_id))

    def _has_been_steady(self) -> bool:
        now = monotonic()
        if now - self._last_beat > _SETTLE_SECONDS:
            self._steady_since = now
        self._last_beat = now
        return now - self._steady_since >= _SETTLE_SECONDS


@contextmanager
def sharing(database: Database, data_dir: Path) -> Iterator[None]:
    """Holds a share in the data directory, and migrates its store.

    A process that finds itself alone there knows that all others are dead, so their jobs resume without a wait.
    """
    with (data_dir / "jobs.lock").open("a") as file:
        try:
            fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            fcntl.flock(file, fcntl.LOCK_SH)
            migrate(database)
        else:
            migrate(database)
            with database.writing() as connection:
                connection.execute(workers.delete())
            fcntl.flock(file, fcntl.LOCK_SH)
        yield
