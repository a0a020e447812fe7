"""What a handler knows about the call that it serves."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Call:
    caller: str
    """The name of the key, or "cert:" and the certificate's subject. Empty on a server without authentication."""
    request_id: str
    deadline: float | None
    """When the caller stops waiting, on the `time.monotonic` clock."""
