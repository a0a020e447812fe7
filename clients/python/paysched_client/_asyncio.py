"""The asyncio client. All that it adds to the shared modules is awaiting."""

import asyncio
from collections.abc import AsyncIterator, Callable, Coroutine
from contextlib import suppress
from functools import wraps
from typing import Any, Concatenate, ParamSpec, Self

import grpc
import grpc.aio

from paysched.v1.event_pb2 import ProgressEvent
from paysched_client import _calls, _feeds
from paysched_client._calls import Answer, Call
from paysched_client._connection import Connection, Patience, Stubs
from paysched_client._errors import NotFoundError, typed_error
from paysched_client._feeds import Feed
from paysched_client._following import Following

P = ParamSpec("P")


class AsyncStream(Following[Answer]):
    """Work under way on the server. Iterate over it with `async for`, then await its `result()`."""

    async def __aiter__(self) -> AsyncIterator[ProgressEvent]:
        while self._unfinished():
            response = await self._read()
            event = None if response is None else self._take(response)
            await self._send_stop()
            if event is not None:
                yield event

    async def result(self) -> Answer:
        """Waits for the end, skipping any progress that is left."""
        async for _ in self:
            pass
        return self._answer()

    async def stop(self) -> None:
        """Ends the work early; `result()` is then the best so far. It may be called from another task."""
        self._stop_wanted = True
        await self._send_stop()

    async def __aenter__(self) -> Self:
        return self

    async def __aexit__(self, *_: object) -> None:
        self.close()

    async def _read(self) -> Any:
        """The next response, or None once a broken stream has been opened again."""
        try:
            if (response := await self._rpc.read()) is not grpc.aio.EOF:
                return response
            pause = self._pause_after(None)
        except grpc.RpcError as failure:
            pause = self._pause_after(failure)
        await asyncio.sleep(pause)
        self._open()
        return None

    async def _send_stop(self) -> None:
        if call := self._due_stop():
            with suppress(NotFoundError):  # It has just ended by itself.
                await self._client._send(call)


def _method(
    describe: Callable[Concatenate[Stubs, P], Call[Answer]],
) -> Callable[Concatenate["AsyncClient", P], Coroutine[Any, Any, Answer]]:
    @wraps(describe)
    async def method(self: "AsyncClient", /, *args: P.args, **kwargs: P.kwargs) -> Answer:
        return await self._send(describe(self._stubs, *args, **kwargs))

    return method


def _started(
    describe: Callable[Concatenate[Stubs, P], Feed[Answer]],
) -> Callable[Concatenate["AsyncClient", P], AsyncStream[Answer]]:
    @wraps(describe)
    def method(self: "AsyncClient", /, *args: P.args, **kwargs: P.kwargs) -> AsyncStream[Answer]:
        return AsyncStream(self, describe(self._stubs, *args, **kwargs))

    return method


def _finished(
    describe: Callable[Concatenate[Stubs, P], Feed[Answer]],
) -> Callable[Concatenate["AsyncClient", P], Coroutine[Any, Any, Answer]]:
    @wraps(describe)
    async def method(self: "AsyncClient", /, *args: P.args, **kwargs: P.kwargs) -> Answer:
        async with _started(describe)(self, *args, **kwargs) as stream:
            return await stream.result()

    return method


class AsyncClient(Connection):
    """The same as Client, for asyncio. Make it inside the event loop that will use it."""

    _grpc = grpc.aio

    solve = _finished(_feeds.solve)
    start_solve = _started(_feeds.solve)
    validate = _method(_calls.validate)
    evaluate = _method(_calls.evaluate)
    import_plan = _method(_calls.import_plan)
    export_plan = _method(_calls.export_plan)
    trace_frontier = _method(_calls.trace_frontier)
    compare_terms = _method(_calls.compare_terms)
    create_job = _method(_calls.create_job)
    get_job = _method(_calls.get_job)
    list_jobs = _method(_calls.list_jobs)
    watch_job = _started(_feeds.watch_job)
    stop_job = _method(_calls.stop_job)
    delete_job = _method(_calls.delete_job)

    async def close(self) -> None:
        """Hangs up. Solves under way are abandoned; jobs carry on."""
        await self._channel.close()

    async def __aenter__(self) -> Self:
        return self

    async def __aexit__(self, *_: object) -> None:
        await self.close()

    async def _send(self, call: Call[Answer]) -> Answer:
        patience = Patience(self._retry_seconds)
        while True:
            try:
                rpc = call.method(call.request, metadata=self._metadata, timeout=self._timeout_seconds)
                return call.answer(await rpc)
            except grpc.RpcError as failure:
                error = typed_error(failure, self._address)
            if call.succeeded_before(error, patience):
                return call.answer(None)
            await asyncio.sleep(patience.pause_after(error))
