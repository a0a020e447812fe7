"""What the two clients have in common: a channel, credentials, and the rule for trying again."""

import os
import random
import re
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import grpc

from paysched.v1.analysis_service_pb2_grpc import AnalysisServiceStub
from paysched.v1.job_service_pb2_grpc import JobServiceStub
from paysched.v1.plan_service_pb2_grpc import PlanServiceStub
from paysched.v1.scheduler_service_pb2_grpc import SchedulerServiceStub
from paysched_client._errors import PayschedError

_ADDRESS = re.compile(r"(dns:///)?([\w.-]+|\[[\w:.%]+\]):(?P<port>\d{1,5})", re.ASCII)
_LOOPBACK = re.compile(r"(localhost|127(\.\d+){3}|\[::1\]):\d+")
_MAX_ERROR_BYTES = 1_000_000
_LONGEST_PAUSE_SECONDS = 2
_CHANNEL_OPTIONS = {
    "grpc.max_receive_message_length": -1,
    # A hundred faults do not fit in gRPC's default 8 KB of trailers.
    "grpc.max_metadata_size": 2 * _MAX_ERROR_BYTES,
    "grpc.absolute_max_metadata_size": 2 * _MAX_ERROR_BYTES,
    # A stream may be silent for hours while a job is queued; only pings tell that from a dead server.
    "grpc.keepalive_time_ms": 30_000,
    "grpc.http2.max_pings_without_data": 0,
    "grpc.initial_reconnect_backoff_ms": 200,
    "grpc.max_reconnect_backoff_ms": 1000 * _LONGEST_PAUSE_SECONDS,
}


@dataclass(frozen=True)
class Tls:
    """The PEM files for TLS. With no `ca_file`, public authorities are trusted. The other two are for mutual TLS."""

    ca_file: str | os.PathLike[str] | None = None
    cert_file: str | os.PathLike[str] | None = None
    key_file: str | os.PathLike[str] | None = None


class Stubs:
    """The generated stub of each service."""

    def __init__(self, channel: grpc.Channel) -> None:
        self.scheduler = SchedulerServiceStub(channel)
        self.plans = PlanServiceStub(channel)
        self.analysis = AnalysisServiceStub(channel)
        self.jobs = JobServiceStub(channel)


class Connection:
    """The part of a client that does not wait."""

    _grpc: Any

    def __init__(
        self,
        address: str = "localhost:50051",
        *,
        api_key: str | None = None,
        tls: Tls | None = None,
        timeout_seconds: float | None = None,
        retry_seconds: float = 10,
    ) -> None:
        """Prepares to call the server at `address`, as HOST:PORT. The connection is made by the first call.

        `timeout_seconds` is the deadline of each call but a watch; a solve ends just before it, with the best
        schedule so far. A call that is safe to repeat is tried for `retry_seconds` while the server is unavailable.
        """
        self._address = _checked(address)
        self._timeout_seconds = timeout_seconds
        self._retry_seconds = retry_seconds
        self._metadata = (("paysched-max-error-bytes", str(_MAX_ERROR_BYTES)), *_authorization(api_key))
        options = [*_CHANNEL_OPTIONS.items(), ("grpc.enable_http_proxy", int(not _LOOPBACK.fullmatch(address)))]
        self._channel: Any = (
            self._grpc.secure_channel(address, _credentials(tls), options)
            if tls
            else self._grpc.insecure_channel(address, options)
        )
        self._stubs = Stubs(self._channel)


class Patience:
    """Decides whether to try again after a failure, and how soon."""

    def __init__(self, seconds: float) -> None:
        self._seconds = seconds
        self._first_failure: float | None = None

    @property
    def retrying(self) -> bool:
        return self._first_failure is not None

    def pause_after(self, error: PayschedError) -> float:
        """The seconds to wait. Raises the error if it will not pass, or has lasted too long."""
        now = time.monotonic()
        if self._first_failure is None:
            self._first_failure = now
        waited = now - self._first_failure
        if error.code != grpc.StatusCode.UNAVAILABLE or waited >= self._seconds:
            raise error from None
        # Pausing for as long as the outage has lasted doubles each wait; the jitter keeps many callers out of step.
        pause = min(max(waited, 0.1), _LONGEST_PAUSE_SECONDS) * random.uniform(0.5, 1)
        return min(pause, self._seconds - waited)


def _checked(address: str) -> str:
    """gRPC would take a missing port for 443 and wrap a large one around, and so send the key somewhere else."""
    match = _ADDRESS.fullmatch(address)
    if not match or not 0 < int(match["port"]) < 2**16:
        raise ValueError(f"a server's address is HOST:PORT, such as localhost:50051, not {address!r}")
    return address


def _authorization(api_key: str | None) -> list[tuple[str, str]]:
    key = (api_key or "").strip()
    if not (key.isascii() and key.isprintable()):
        raise ValueError("an API key must be one line of printable ASCII")
    return [("authorization", f"Bearer {key}")] if key else []


def _credentials(tls: Tls) -> grpc.ChannelCredentials:
    if (tls.cert_file is None) != (tls.key_file is None):
        raise ValueError("mutual TLS needs both a certificate and its key")
    return grpc.ssl_channel_credentials(
        _pem(tls.ca_file, "CERTIFICATE"), _pem(tls.key_file, "PRIVATE KEY"), _pem(tls.cert_file, "CERTIFICATE")
    )


def _pem(path: str | os.PathLike[str] | None, label: str) -> bytes | None:
    """Checks the kind of file here, because gRPC would only report a server that cannot be reached."""
    if path is None:
        return None
    content = Path(path).read_bytes()
    if f"{label}-----".encode() not in content:
        raise ValueError(f"{path} holds no {label.lower()} in PEM format")
    return content
