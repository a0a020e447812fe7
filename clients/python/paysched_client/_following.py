"""The part of a stream that does not wait."""

from typing import Any, Generic

import grpc

from paysched.v1.event_pb2 import ProgressEvent
from paysched_client._calls import Answer, Call
from paysched_client._connection import Connection, Patience
from paysched_client._errors import PayschedError, UnavailableError, typed_error
from paysched_client._feeds import Feed


class Following(Generic[Answer]):
    """Holds a feed's open RPC, and decides what follows each response and each break."""

    def __init__(self, client: Connection, feed: Feed[Answer]) -> None:
        self._client: Any = client
        self._feed = feed
        self._patience = Patience(client._retry_seconds)
        self._stop_wanted = False
        self._closed = False
        self._open()

    def close(self) -> None:
        """Hangs up. A solve is abandoned; a job carries on."""
        self._closed = True
        self._rpc.cancel()

    def _open(self) -> None:
        self._rpc = self._feed.open(self._client._metadata, self._client._timeout_seconds)

    def _unfinished(self) -> bool:
        if self._closed and self._feed.answer is None:
            raise PayschedError("the stream was closed before its result", grpc.StatusCode.CANCELLED)
        return self._feed.answer is None

    def _take(self, response: Any) -> ProgressEvent | None:
        self._patience = Patience(self._feed.reattach_seconds)
        return self._feed.take(response)

    def _pause_after(self, failure: grpc.RpcError | None) -> float:
        """The seconds to wait before opening the RPC again. No failure stands for an end without an answer."""
        address = self._client._address
        cut_short = UnavailableError(f"{address} ended the stream early", grpc.StatusCode.UNAVAILABLE)
        return self._patience.pause_after(cut_short if failure is None else typed_error(failure, address))

    def _due_stop(self) -> Call[Any] | None:
        """The call for a stop that was asked for, as soon as it can be made, and once."""
        call = self._feed.stop_call() if self._stop_wanted and self._feed.answer is None else None
        if call:
            self._stop_wanted = False
        return call

    def _answer(self) -> Answer:
        assert self._feed.answer is not None
        return self._feed.answer
