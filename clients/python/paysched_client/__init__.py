"""Clients for a paysched server, blocking and asyncio. Their arguments and answers are `paysched.v1` messages."""

from paysched_client._asyncio import AsyncClient, AsyncStream
from paysched_client._blocking import Client, Stream
from paysched_client._connection import Tls
from paysched_client._errors import (
    AccessDeniedError,
    BusyError,
    ConflictError,
    InvalidRequestError,
    NotFoundError,
    PayschedError,
    UnavailableError,
)

__all__ = [
    "AccessDeniedError",
    "AsyncClient",
    "AsyncStream",
    "BusyError",
    "Client",
    "ConflictError",
    "InvalidRequestError",
    "NotFoundError",
    "PayschedError",
    "Stream",
    "Tls",
    "UnavailableError",
]
