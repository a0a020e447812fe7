"""The gRPC port: our services, standard health and reflection."""

import asyncio
from collections.abc import AsyncIterator, Sequence
from functools import partial
from typing import Any

import grpc
from google.protobuf.message import Message
from grpc_health.v1 import health, health_pb2_grpc
from grpc_reflection.v1alpha import reflection, reflection_pb2

from paysched_plans.findings import refusal
from paysched_service.config import Config
from paysched_service.errors import UnauthenticatedError
from paysched_service.rpc.dispatch import Dispatcher, request_id_from
from paysched_service.rpc.methods import Method, Service, methods_of
from paysched_service.rpc.status import fit
from paysched_service.security.gate import Gate
from paysched_service.security.tls import grpc_peer_name

# Clients take 8 KiB of trailers unless they are told otherwise; the rest is for names and the request id.
_ERROR_BYTES = 7600
_ERROR_BYTES_HEADER = "paysched-max-error-bytes"
_STATUS_CODES = {code.value[0]: code for code in grpc.StatusCode}
# The two versions differ only in name.
_REFLECTION_NAMES = ("grpc.reflection.v1.ServerReflection", reflection.SERVICE_NAME)


def create_grpc_server(
    config: Config, services: Sequence[Service], dispatcher: Dispatcher, health_servicer: Any
) -> grpc.aio.Server:
    """A server with no port yet."""
    server = grpc.aio.server(
        options=[
            ("grpc.so_reuseport", 0),  # Or a second server would share the port, and take some of the calls.
            ("grpc.max_receive_message_length", config.max_message_bytes),
            # Past these, gRPC would cancel a burst of calls at random before we could answer or refuse them.
            ("grpc.server.max_pending_requests", 20_000),
            ("grpc.server.max_pending_requests_hard_limit", 20_000),
            # Pings find the caller who vanished without hanging up, and whose solve would go on.
            ("grpc.keepalive_time_ms", 60_000),
            ("grpc.keepalive_permit_without_calls", 1),
            ("grpc.http2.min_ping_interval_without_data_ms", 5_000),
        ]
    )
    for service in services:
        # On the wire any call is a stream of bytes. Taken as one, it can be refused before its request is read.
        handlers: dict[str, Any] = {
            method.name: grpc.stream_stream_rpc_method_handler(partial(_serve, dispatcher, method))
            for method in methods_of(service)
        }
        server.add_generic_rpc_handlers([grpc.method_handlers_generic_handler(service.descriptor.full_name, handlers)])
    health_pb2_grpc.add_HealthServicer_to_server(health_servicer, server)
    _add_reflection(
        server, dispatcher.gate, [health.SERVICE_NAME, *(service.descriptor.full_name for service in services)]
    )
    return server


class _GrpcExchange:
    transport = "grpc"
    encoding = "proto"

    def __init__(self, context: Any) -> None:
        self._context = context
        self.request_id = request_id_from(_header(context, "x-request-id"))
        self.authorization = _header(context, "authorization")
        self.certificate_name = grpc_peer_name(context)

    def seconds_left(self) -> float | None:
        seconds: float | None = self._context.time_remaining()
        return seconds

    async def receive(self) -> bytes:
        content = await self._context.read()
        if not isinstance(content, bytes):
            raise refusal("BAD_MESSAGE", "The call has no request.")
        return content

    async def send(self, content: bytes) -> None:
        try:
            await self._context.write(content)
        except grpc.aio.InternalError:  # The caller has just hung up.
            raise asyncio.CancelledError from None


async def _serve(dispatcher: Dispatcher, method: Method, _requests: object, context: Any) -> None:
    exchange = _GrpcExchange(context)
    status = await dispatcher.serve(method, exchange)
    # In the trailers, because gRPC's own retries give up on a call that has sent headers.
    trailers: list[tuple[str, str | bytes]] = [("x-request-id", exchange.request_id)]
    if status.code:
        asked = _header(context, _ERROR_BYTES_HEADER)[:9]
        status = fit(status, max(_ERROR_BYTES, int(asked) if asked.isdecimal() else 0))
        trailers.append(("grpc-status-details-bin", status.SerializeToString()))
        context.set_code(_STATUS_CODES[status.code])
        context.set_details(status.message)
    context.set_trailing_metadata(trailers)


def _add_reflection(server: grpc.aio.Server, gate: Gate, service_names: list[str]) -> None:
    servicer: Any = reflection.aio.ReflectionServicer([*service_names, reflection.SERVICE_NAME])

    async def reflect(requests: Any, context: Any) -> AsyncIterator[Message]:
        try:
            gate.identify(_header(context, "authorization"), grpc_peer_name(context))
        except UnauthenticatedError as error:
            await context.abort(grpc.StatusCode.UNAUTHENTICATED, str(error))
        async for response in servicer.ServerReflectionInfo(requests, context):
            yield response

    handler = grpc.stream_stream_rpc_method_handler(
        reflect,
        reflection_pb2.ServerReflectionRequest.FromString,
        reflection_pb2.ServerReflectionResponse.SerializeToString,
    )
    server.add_generic_rpc_handlers(
        [grpc.method_handlers_generic_handler(name, {"ServerReflectionInfo": handler}) for name in _REFLECTION_NAMES]
    )


def _header(context: Any, name: str) -> str:
    return next((value for key, value in context.invocation_metadata() if key == name), "")
