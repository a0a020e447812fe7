"""Keeps database calls off the event loop."""

import asyncio
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar, TypeVarTuple

from paysched_service.errors import ExhaustedError

Arguments = TypeVarTuple("Arguments")
Answer = TypeVar("Answer")


class Threads:
    """A few threads with a bounded line of calls before them."""

    def __init__(self, count: int, most_waiting: int) -> None:
        self._executor = ThreadPoolExecutor(count, "job-store")
        self._room = count + most_waiting

    async def run(self, function: Callable[[*Arguments], Answer], *arguments: *Arguments) -> Answer:
        if not self._room:
            raise ExhaustedError("The job store has too many calls waiting. Try again shortly.")
        self._room -= 1
        try:
            return await asyncio.get_running_loop().run_in_executor(self._executor, function, *arguments)
        finally:
            self._room += 1

    def close(self) -> None:
        self._executor.shutdown(wait=False, cancel_futures=True)
