"""One piece of work for a pool, and the handle by which its owner follows it."""

import asyncio
import contextvars
from collections.abc import Callable
from concurrent.futures import Future, InvalidStateError
from contextlib import suppress
from dataclasses import dataclass, field
from enum import Enum, auto
from typing import Any, Generic

from paysched_service.workers.nursery import Worker
from paysched_service.workers.protocol import STOP, Assignment, Reply, Report, Work

_POLL_SECONDS = 0.02


class Lane(Enum):
    """Kinds of work that never wait for each other: a lane with nothing running may always start a task."""

    CALL = auto()
    """A caller is waiting."""
    BULK = auto()
    """A caller is waiting for a file or a large request to be read or written, which may take long."""
    JOB = auto()
    """A job. The job store does the queueing, so the pool never refuses it."""
    REPLY = auto()
    """The last step of a call. The work has been done, so the pool never refuses it."""

    @property
    def refusable(self) -> bool:
        return self in (Lane.CALL, Lane.BULK)


def ignore(*_: object) -> None:
    """The callback of an owner who does not care."""


@dataclass(eq=False)
class Task(Generic[Reply]):
    """May be used from any thread. The callbacks run on a thread that serves this task alone."""

    work: Work[Any, Reply]
    request: object
    lane: Lane = Lane.CALL
    caller: str = ""
    threads: int = 1
    """How many it could use. The pool may grant fewer."""
    deadline: float | None = None
    on_start: Callable[[], None] = ignore
    on_progress: Callable[[Any], None] = ignore
    on_checkpoint: Callable[[Any], None] = ignore

    future: Future[Reply] = field(default_factory=Future, init=False)
    """Raises InvalidInputError, WorkerCrashedError, or UnavailableError if the pool closed."""
    started: bool = field(default=False, init=False)
    stopping: bool = field(default=False, init=False)
    variables: contextvars.Context = field(default_factory=contextvars.copy_context, init=False)
    """The owner's context variables, so that the logs carry its request id."""

    def stop(self) -> None:
        """Asks the work to end early with the best that it has."""
        self.stopping = True

    def cancel(self) -> None:
        """Abandons the work and frees its cores at once. Does nothing to a task that has ended."""
        self.future.cancel()

    async def reply(self) -> Reply:
        """Waits for the work to end. Cancelling the wait cancels the task."""
        return await asyncio.wrap_future(self.future)

    def settle(self, outcome: Reply | Exception) -> None:
        with suppress(InvalidStateError):  # Cancelled meanwhile.
            if isinstance(outcome, Exception):
                self.future.set_exception(outcome)
            else:
                self.future.set_result(outcome)

    def follow(self, worker: Worker, threads: int) -> tuple[Report | None, Any]:
        """Hands the work over and relays its reports. Returns the last one, or None if the task was abandoned."""
        self.on_start()
        worker.send(Assignment(self.work, self.request, threads, self.deadline, self.on_checkpoint is not ignore))
        stopped = False
        while not self.future.done():
            if self.stopping and not stopped:
                worker.send(STOP)
                stopped = True
            report, content = worker.receive(_POLL_SECONDS)
            if report is Report.PROGRESS:
                self.on_progress(content)
            elif report is Report.CHECKPOINT:
                self.on_checkpoint(content)
            elif report is not None:
                return report, content
        return None, None
