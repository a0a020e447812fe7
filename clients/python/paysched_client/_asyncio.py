"""The asyncio client. All that it adds to the shared modules is awaiting."""

import asyncio
from collections.abc import AsyncIterator
from contextlib import suppress
from typing import Any, Self

import grpc
import grpc.aio

from paysched.v1.event_pb2 import ProgressEvent
from paysched_client._calls import Answer, Call
from paysched_client._connection import Patience
from paysched_client._errors import NotFoundError, typed_error
from paysched_client._feeds import Feed
from paysched_client._following import Following
from paysched_client._methods import Describe, Methods, with_methods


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


def _awaiting(describe: Describe) -> Describe:
    async def method(self: "AsyncClient", /, *args: Any, **kwargs: Any) -> Any:
        if not isinstance(work := describe(self._stubs, *args, **kwargs), Feed):
            return await self._send(work)
        async with AsyncStream(self, work) as stream:
            return await stream.result()

    return method


@with_methods(_awaiting, AsyncStream)
class AsyncClient(Methods):
    """The same as Client, for asyncio. Make it inside the event loop that will use it."""

    _grpc = grpc.aio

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
