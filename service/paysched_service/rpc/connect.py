"""The Connect protocol (connectrpc.com/docs/protocol): unary calls and server streams, as JSON or binary.

The connectrpc library needs messages from another protobuf runtime, and ignores unknown JSON fields.
"""

import asyncio
import base64
import json
import struct
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from google.protobuf import json_format
from google.rpc import code_pb2
from google.rpc.status_pb2 import Status
from starlette.requests import ClientDisconnect, Request
from starlette.responses import JSONResponse, Response
from starlette.types import Receive, Scope, Send

from paysched_plans.findings import refusal
from paysched_service.errors import ExhaustedError, UnimplementedError
from paysched_service.rpc.codecs import ENCODINGS
from paysched_service.rpc.dispatch import Dispatcher, request_id_from
from paysched_service.rpc.methods import Method
from paysched_service.rpc.status import bad_request_of

_ENVELOPE = struct.Struct(">BI")
_END_OF_STREAM = 2
_STREAM_HINT = " This method streams, and takes a Connect client. With plain JSON, use CreateJob and GetJob."
_HTTP_STATUSES = {
    code_pb2.INVALID_ARGUMENT: 400,
    code_pb2.FAILED_PRECONDITION: 400,
    code_pb2.UNAUTHENTICATED: 401,
    code_pb2.PERMISSION_DENIED: 403,
    code_pb2.NOT_FOUND: 404,
    code_pb2.ALREADY_EXISTS: 409,
    code_pb2.RESOURCE_EXHAUSTED: 429,
    code_pb2.UNIMPLEMENTED: 501,
    code_pb2.UNAVAILABLE: 503,
    code_pb2.DEADLINE_EXCEEDED: 504,
}


def error_response(status: Status, headers: Mapping[str, str] | None = None, http_status: int = 0) -> Response:
    return JSONResponse(_error(status), http_status or _HTTP_STATUSES.get(status.code, 500), headers)


@dataclass(frozen=True)
class ConnectEndpoint:
    """The ASGI application for one method."""

    method: Method
    dispatcher: Dispatcher
    max_message_bytes: int

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        request = Request(scope, receive)
        media_type = request.headers.get("content-type", "").partition(";")[0].strip().lower()
        prefix = "application/connect+" if self.method.streams else "application/"
        encoding = media_type.removeprefix(prefix)
        if encoding not in ENCODINGS or encoding == media_type:
            hint = _STREAM_HINT if self.method.streams else ""
            status = Status(code=code_pb2.INVALID_ARGUMENT, message=f"Send Content-Type: {prefix}json.{hint}")
            await error_response(status, {"accept-post": f"{prefix}json, {prefix}proto"}, 415)(scope, receive, send)
            return
        await _ConnectExchange(self, request, send, encoding, media_type).run()


class _ConnectExchange:
    transport = "http"

    def __init__(self, endpoint: ConnectEndpoint, request: Request, send: Send, encoding: str, media_type: str) -> None:
        self._endpoint, self._request, self._send = endpoint, request, send
        self._streams = endpoint.method.streams
        self._media_type = media_type
        self._body = b""
        self._answering = False
        self._received = asyncio.Event()
        self.request_id = request_id_from(self._header("x-request-id"))
        self.encoding = encoding
        self.authorization = self._header("authorization")
        self.certificate_name: str | None = request.state.certificate_name

    async def run(self) -> None:
        async with asyncio.TaskGroup() as group:
            serving = group.create_task(self._endpoint.dispatcher.serve(self._endpoint.method, self))
            watching = group.create_task(self._wait_for_hang_up())
            serving.add_done_callback(lambda _: watching.cancel())
            watching.add_done_callback(lambda _: serving.cancel())
        if not serving.cancelled():
            await self._finish(serving.result())

    def seconds_left(self) -> float | None:
        milliseconds = self._header("connect-timeout-ms")
        if milliseconds and not (milliseconds.isdecimal() and len(milliseconds) <= 10):
            raise refusal("BAD_MESSAGE", "Connect-Timeout-Ms must be a whole number of up to 10 digits.")
        return int(milliseconds) / 1000 if milliseconds else None

    async def receive(self) -> bytes:
        if self._header("connect-content-encoding" if self._streams else "content-encoding") not in ("", "identity"):
            raise UnimplementedError("Compressed requests are not supported. The only encoding is identity.")
        content = await self._read_body()
        self._received.set()
        return _unwrap(content) if self._streams else content

    async def send(self, content: bytes) -> None:
        if self._streams:
            await self._send_envelope(0, content)
        else:
            self._body = content

    async def _finish(self, status: Status) -> None:
        if self._streams:
            end = {"error": _error(status)} if status.code else {}
            await self._send_envelope(_END_OF_STREAM, json.dumps(end).encode())
            return
        headers = self._response_headers()
        response = (
            error_response(status, headers) if status.code else Response(self._body, 200, headers, self._media_type)
        )
        await response(self._request.scope, self._request.receive, self._send)

    async def _read_body(self) -> bytes:
        limit = self._endpoint.max_message_bytes + (_ENVELOPE.size if self._streams else 0)
        too_large = f"The request is larger than the limit of {self._endpoint.max_message_bytes:,} bytes."
        if int(self._header("content-length") or 0) > limit:
            raise ExhaustedError(too_large)
        body = bytearray()
        try:
            async for chunk in self._request.stream():
                body += chunk
                if len(body) > limit:
                    raise ExhaustedError(too_large)
        except ClientDisconnect:
            raise asyncio.CancelledError from None
        return bytes(body)

    async def _wait_for_hang_up(self) -> None:
        await self._received.wait()
        await self._request.receive()  # After the body, all that can come is the disconnection.

    async def _send_envelope(self, flags: int, content: bytes) -> None:
        if not self._answering:
            self._answering = True
            # The last header stops nginx from holding events back.
            headers = self._response_headers() | {"content-type": self._media_type, "x-accel-buffering": "no"}
            raw_headers = [(name.encode(), value.encode()) for name, value in headers.items()]
            await self._send({"type": "http.response.start", "status": 200, "headers": raw_headers})
        body = _ENVELOPE.pack(flags, len(content)) + content
        await self._send({"type": "http.response.body", "body": body, "more_body": flags != _END_OF_STREAM})

    def _response_headers(self) -> dict[str, str]:
        return {"x-request-id": self.request_id, "cache-control": "no-store", "x-content-type-options": "nosniff"}

    def _header(self, name: str) -> str:
        return self._request.headers.get(name, "")


def _unwrap(body: bytes) -> bytes:
    if len(body) < _ENVELOPE.size or _ENVELOPE.unpack_from(body) != (0, len(body) - _ENVELOPE.size):
        raise refusal("BAD_MESSAGE", "A stream's request is a zero byte, the message's length in 4 bytes, then it.")
    return body[_ENVELOPE.size :]


def _error(status: Status) -> dict[str, Any]:
    error: dict[str, Any] = {"code": code_pb2.Code.Name(status.code).lower(), "message": status.message}
    if status.details:
        value = base64.b64encode(status.details[0].value).decode().rstrip("=")
        debug = json_format.MessageToDict(bad_request_of(status))
        error["details"] = [{"type": "google.rpc.BadRequest", "value": value, "debug": debug}]
    return error
