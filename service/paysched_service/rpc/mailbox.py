"""Carries a task's progress from its thread to a stream, without ever making the task wait for the reader."""

import asyncio
from collections import deque
from collections.abc import AsyncIterator
from concurrent.futures import Future
from typing import Any, Generic, TypeVar

Event = TypeVar("Event")

_BACKLOG = 256


class Mailbox(Generic[Event]):
    """Made on the event loop. When the reader falls behind, the oldest events are dropped."""

    def __init__(self) -> None:
        self._events: deque[Event] = deque(maxlen=_BACKLOG)
        self._news = asyncio.Event()
        self._loop = asyncio.get_running_loop()

    def put(self, event: Event) -> None:
        self._events.append(event)
        self._wake()

    async def read_until(self, ending: Future[Any]) -> AsyncIterator[Event]:
        ending.add_done_callback(lambda _: self._wake())
        while not ending.done() or self._events:
            if self._events:
                yield self._events.popleft()
            else:
                await self._news.wait()
                self._news.clear()

    def _wake(self) -> None:
        self._loop.call_soon_threadsafe(self._news.set)
