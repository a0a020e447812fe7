"""Opens and closes a process's part in the job store."""

import asyncio
from collections.abc import AsyncIterator, Iterator
from contextlib import ExitStack, asynccontextmanager, contextmanager
from functools import partial

import sqlalchemy as sa

from paysched_service.config import Config, ConfigError
from paysched_service.jobs.database import Database, DatabaseUnavailableError, cause_of
from paysched_service.jobs.feeds import Feeds
from paysched_service.jobs.heartbeat import BEAT_SECONDS, Heartbeat, sharing
from paysched_service.jobs.housekeeping import keep_house, repeating
from paysched_service.jobs.queue import Queue
from paysched_service.jobs.runner import Runner
from paysched_service.jobs.schema import migrate
from paysched_service.jobs.service import JobService
from paysched_service.jobs.store import Store
from paysched_service.workers.pools import Workers


@asynccontextmanager
async def open_jobs(config: Config, workers: Workers) -> AsyncIterator[JobService]:
    """Runs jobs and answers for them. On leaving, hands back those that are running. Raises ConfigError."""
    stack = ExitStack()
    try:
        service = await asyncio.to_thread(_open, stack, config, workers)
        try:
            yield service
        finally:
            service.close()
    finally:
        await asyncio.to_thread(stack.close)


def _open(stack: ExitStack, config: Config, workers: Workers) -> JobService:
    database = Database(config)
    stack.callback(database.engine.dispose)
    with _explaining(database):
        if database.is_sqlite:
            config.data_dir.mkdir(mode=0o700, parents=True, exist_ok=True)
            stack.enter_context(sharing(database, config.data_dir))
        else:
            migrate(database)

        heartbeat = Heartbeat(database, slots=config.workers if config.run_jobs else 0)
        heartbeat.beat()
        stack.callback(heartbeat.leave)
        stack.enter_context(repeating(heartbeat.beat, BEAT_SECONDS))

        # The queue closes before the runner, or it would hand this process the jobs that the runner gives back.
        runner = Runner(database, workers, heartbeat.worker_id)
        stack.callback(runner.close)
        queue = Queue(database, config)
        stack.callback(queue.close)
        queue.open(heartbeat.worker_id, runner.run)
        stack.enter_context(repeating(partial(keep_house, database, queue), BEAT_SECONDS))
    return JobService(Store(database, queue, config), Feeds(database), workers)


@contextmanager
def _explaining(database: Database) -> Iterator[None]:
    try:
        yield
    except (OSError, DatabaseUnavailableError, sa.exc.DBAPIError) as error:
        raise ConfigError(f"cannot open the job store at {database.place}: {cause_of(error)}") from None
