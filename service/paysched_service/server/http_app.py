"""What the HTTP port serves: probes and metrics to anyone, and behind the gate the services and the dashboard."""

from collections.abc import Sequence
from dataclasses import dataclass

import prometheus_client
from starlette.middleware import Middleware
from starlette.requests import Request
from starlette.responses import PlainTextResponse, Response
from starlette.routing import BaseRoute, Mount, Route
from starlette.types import ASGIApp, Receive, Scope, Send

from paysched_service import web
from paysched_service.config import Config
from paysched_service.errors import ServiceError
from paysched_service.rpc.connect import ConnectEndpoint, error_response
from paysched_service.rpc.dispatch import Dispatcher
from paysched_service.rpc.methods import Service, methods_of
from paysched_service.rpc.status import status_of
from paysched_service.security.gate import Gate
from paysched_service.server.health import Health, State


def probe_routes(health: Health) -> list[BaseRoute]:
    async def alive(_request: Request) -> Response:
        return PlainTextResponse("alive\n")

    async def ready(_request: Request) -> Response:
        return PlainTextResponse(f"{health.state}\n", 200 if health.state is State.READY else 503)

    # Not a coroutine, so that it runs on a thread: a collector may ask the database.
    def metrics(_request: Request) -> Response:
        return Response(prometheus_client.generate_latest(), media_type=prometheus_client.CONTENT_TYPE_PLAIN_0_0_4)

    return [Route("/healthz", alive), Route("/readyz", ready), Route("/metrics", metrics)]


def gated_routes(config: Config, services: Sequence[Service], dispatcher: Dispatcher) -> BaseRoute:
    """The dashboard's own files hold nobody's data and need no key; a browser could not send one for them."""
    endpoints = [
        Route(
            f"/{method.service_name}/{method.name}",
            ConnectEndpoint(method, dispatcher, config.max_message_bytes),
            methods=["POST"],
        )
        for service in services
        for method in methods_of(service)
    ]
    return Mount("", routes=[*endpoints, *web.routes()], middleware=[Middleware(_Gated, dispatcher.gate)])


@dataclass(frozen=True)
class _Gated:
    app: ASGIApp
    gate: Gate

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        request = Request(scope)
        try:
            self.gate.check_site(request.headers.get("host", ""), request.headers.get("origin"))
            self.gate.check_certificate(request.state.certificate_name)
        except ServiceError as error:
            await error_response(status_of(error))(scope, receive, send)
        else:
            await self.app(scope, receive, send)
