"""The life of a call, whatever carries it: identify, read, handle, answer, count and log."""

import asyncio
import re
import time
import uuid
from contextlib import aclosing
from typing import Protocol

import structlog
from google.rpc import code_pb2
from google.rpc.status_pb2 import Status

from paysched_service import metrics
from paysched_service.errors import DeadlineError, ServiceError, ShuttingDownError
from paysched_service.rpc.call import Call
from paysched_service.rpc.codecs import ENCODINGS, Codec
from paysched_service.rpc.methods import Method
from paysched_service.rpc.status import status_of
from paysched_service.security.gate import Gate
from paysched_service.workers.pools import Workers
from paysched_solver.model import InvalidInputError

log = structlog.get_logger()

_REQUEST_ID = re.compile(r"[\w.:=/+-]{1,128}", re.ASCII)
# A watcher would wait for ever, and can re-attach elsewhere. This is time enough to send a result that is ready.
_STREAM_GRACE_SECONDS = 1.0


class Exchange(Protocol):
    """One call, as its transport sees it."""

    transport: str
    request_id: str
    encoding: str
    """One of `ENCODINGS`."""
    authorization: str
    certificate_name: str | None

    def seconds_left(self) -> float | None: ...
    async def receive(self) -> bytes: ...
    async def send(self, content: bytes) -> None: ...


def request_id_from(header: str) -> str:
    """The caller's own id, if it is fit for a log and a header, or else a new one."""
    return header if _REQUEST_ID.fullmatch(header) else uuid.uuid4().hex


class Dispatcher:
    """Serves calls, and knows which are under way."""

    def __init__(self, gate: Gate, workers: Workers) -> None:
        self.gate = gate
        self._codecs = {name: codec(workers) for name, codec in ENCODINGS.items()}
        self._open: dict[asyncio.Timeout, Method] = {}
        self._closing = False

    async def serve(self, method: Method, exchange: Exchange) -> Status:
        """Sends the responses, and returns the status for the transport to end the call with."""
        began = time.monotonic()
        status = Status(code=code_pb2.CANCELLED)
        structlog.contextvars.clear_contextvars()
        structlog.contextvars.bind_contextvars(request_id=exchange.request_id, method=method.name)
        try:
            with metrics.RPCS_IN_FLIGHT.labels(method.name).track_inprogress():
                await self._serve_in_time(method, exchange)
            status = Status(code=code_pb2.OK)
        except (ServiceError, InvalidInputError) as error:
            status = status_of(error)
        except Exception:
            log.exception("call failed")
            status = status_of(ServiceError(f"This is a bug in paysched. Its log has request {exchange.request_id}."))
        finally:
            _record(method, exchange, status.code, time.monotonic() - began)
        return status

    async def close(self, grace_seconds: float) -> None:
        """Refuses new calls and waits for the others. Those that take too long end as UNAVAILABLE."""
        self._closing = True
        now = asyncio.get_running_loop().time()
        for timeout, method in self._open.items():
            end = now + (_STREAM_GRACE_SECONDS if method.streams else grace_seconds)
            if not timeout.expired():
                timeout.reschedule(min(end, timeout.when() or end))
        while self._open:  # noqa: ASYNC110
            await asyncio.sleep(0.01)

    async def _serve_in_time(self, method: Method, exchange: Exchange) -> None:
        if self._closing:
            raise ShuttingDownError
        caller = self.gate.identify(exchange.authorization, exchange.certificate_name)
        seconds = exchange.seconds_left()
        structlog.contextvars.bind_contextvars(caller=caller)
        call = Call(caller, exchange.request_id, None if seconds is None else time.monotonic() + seconds)
        timeout = asyncio.timeout(seconds)
        self._open[timeout] = method
        try:
            async with timeout:
                await _handle(method, exchange, self._codecs[exchange.encoding], call)
        except TimeoutError:
            if not timeout.expired():
                raise
            raise (ShuttingDownError() if self._closing else DeadlineError("The call's deadline passed.")) from None
        finally:
            del self._open[timeout]


async def _handle(method: Method, exchange: Exchange, codec: Codec, call: Call) -> None:
    request = await codec.decode(await exchange.receive(), method.request_type, call.caller)
    if method.streams:
        async with aclosing(method.handler(request, call)) as responses:
            async for response in responses:
                await exchange.send(await codec.encode(response))
    else:
        await exchange.send(await codec.encode(await method.handler(request, call)))


def _record(method: Method, exchange: Exchange, code: int, seconds: float) -> None:
    name = code_pb2.Code.Name(code)
    metrics.RPCS.labels(method.name, exchange.transport, name).inc()
    metrics.RPC_SECONDS.labels(method.name).observe(seconds)
    log.info("call ended", transport=exchange.transport, code=name, seconds=round(seconds, 4))
