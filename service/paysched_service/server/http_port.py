"""Runs uvicorn on the server's own event loop."""

import asyncio
import socket
import ssl
from collections.abc import AsyncIterator, Iterator, Sequence
from contextlib import asynccontextmanager, contextmanager

import uvicorn
from starlette.applications import Starlette
from starlette.routing import BaseRoute
from uvicorn.protocols.http.h11_impl import H11Protocol

from paysched_service.security.tls import http_peer_name


class _Protocol(H11Protocol):
    """Tells the application whose certificate the connection came with, which uvicorn does not."""

    def connection_made(self, transport: asyncio.Transport) -> None:  # type: ignore[override]
        super().connection_made(transport)
        self.app_state = {"certificate_name": http_peer_name(transport.get_extra_info("peercert"))}


class _Uvicorn(uvicorn.Server):
    @contextmanager
    def capture_signals(self) -> Iterator[None]:
        """Signals are for the server as a whole."""
        yield


@asynccontextmanager
async def serving_http(
    routes: Sequence[BaseRoute], listener: socket.socket, tls: ssl.SSLContext | None
) -> AsyncIterator[None]:
    server = _Uvicorn(
        uvicorn.Config(
            Starlette(routes=routes),
            http=_Protocol,
            ws="none",
            lifespan="off",
            ssl_context_factory=(lambda *_: tls) if tls else None,
            log_config=None,
            access_log=False,
            server_header=False,
            # Longer than the usual proxies keep an idle connection, so that it is they who close it.
            timeout_keep_alive=75,
            timeout_graceful_shutdown=2,
        )
    )
    serving = asyncio.create_task(server.serve([listener]))
    try:
        yield
    finally:
        server.should_exit = True
        await serving
