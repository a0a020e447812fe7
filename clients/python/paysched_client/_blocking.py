"""The blocking client. All that it adds to the shared modules is waiting."""

import time
from collections.abc import Iterator
from contextlib import suppress
from typing import Any, Self

import grpc

from paysched.v1.event_pb2 import ProgressEvent
from paysched_client._calls import Answer, Call
from paysched_client._connection import Patience
from paysched_client._errors import NotFoundError, typed_error
from paysched_client._feeds import Feed
from paysched_client._following import Following
from paysched_client._methods import Describe, Methods, with_methods


class Stream(Following[Answer]):
    """Work under way on the server. Iterate over it for progress, then take its `result()`."""

    def __iter__(self) -> Iterator[ProgressEvent]:
        while self._unfinished():
            response = self._read()
            event = None if response is None else self._take(response)
            self._send_stop()
            if event is not None:
                yield event

    def result(self) -> Answer:
        """Waits for the end, skipping any progress that is left."""
        for _ in self:
            pass
        return self._answer()

    def stop(self) -> None:
        """Ends the work early; `result()` is then the best so far. It may be called from another thread."""
        self._stop_wanted = True
        self._send_stop()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def _read(self) -> Any:
        """The next response, or None once a broken stream has been opened again."""
        try:
            return next(self._rpc)
        except StopIteration:
            pause = self._pause_after(None)
        except grpc.RpcError as failure:
            pause = self._pause_after(failure)
        time.sleep(pause)
        self._open()
        return None

    def _send_stop(self) -> None:
        if call := self._due_stop():
            with suppress(NotFoundError):  # It has just ended by itself.
                self._client._send(call)


def _waiting(describe: Describe) -> Describe:
    def method(self: "Client", /, *args: Any, **kwargs: Any) -> Any:
        if not isinstance(work := describe(self._stubs, *args, **kwargs), Feed):
            return self._send(work)
        with Stream(self, work) as stream:
            return stream.result()

    return method


@with_methods(_waiting, Stream)
class Client(Methods):
    """A connection to a paysched server, which threads may share. A call that fails raises a PayschedError."""

    _grpc = grpc

    def close(self) -> None:
        """Hangs up. Solves under way are abandoned; jobs carry on."""
        self._channel.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def _send(self, call: Call[Answer]) -> Answer:
        patience = Patience(self._retry_seconds)
        while True:
            try:
                return call.answer(call.method(call.request, metadata=self._metadata, timeout=self._timeout_seconds))
            except grpc.RpcError as failure:
                error = typed_error(failure, self._address)
            if call.succeeded_before(error, patience):
                return call.answer(None)
            time.sleep(patience.pause_after(error))
