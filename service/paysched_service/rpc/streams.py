"""Work that a caller follows as a stream of progress, and may stop by its id."""

import uuid
from collections.abc import AsyncIterator, Iterator
from contextlib import contextmanager
from typing import Generic

from paysched.v1.event_pb2 import ProgressEvent
from paysched_service.errors import NotFoundError
from paysched_service.rpc.mailbox import Mailbox
from paysched_service.workers.protocol import Reply
from paysched_service.workers.task import Task


class Streams(Generic[Reply]):
    """The open streams of one kind, which `noun` names in an error."""

    def __init__(self, noun: str) -> None:
        self._noun = noun
        self._tasks: dict[tuple[str, str], Task[Reply]] = {}

    @contextmanager
    def opened(self, task: Task[Reply], caller: str) -> Iterator[str]:
        """Gives the task an id, and cancels it when the stream ends."""
        stream_id = uuid.uuid4().hex
        self._tasks[caller, stream_id] = task
        try:
            yield stream_id
        finally:
            task.cancel()
            del self._tasks[caller, stream_id]

    def stop(self, stream_id: str, caller: str, if_queued: Reply) -> None:
        task = self._tasks.get((caller, stream_id))
        if task is None:
            raise NotFoundError(f"You have no such {self._noun} on this server. It may have ended already.")
        task.stop()
        if not task.started:  # Its turn may be hours away, and there is nothing to keep.
            task.settle(if_queued)


async def progress_of(task: Task[Reply], events: Mailbox[ProgressEvent]) -> AsyncIterator[ProgressEvent]:
    """The first event is the server's own, so that a caller has the id even while the work is queued."""
    yield ProgressEvent(number=1)
    async for event in events.read_until(task.future):
        event.number += 1
        yield event
