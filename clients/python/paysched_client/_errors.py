"""Typed errors, made from gRPC statuses."""

import re
from collections.abc import Iterable, Iterator
from typing import Any

from google.protobuf.any_pb2 import Any as PackedMessage
from google.protobuf.empty_pb2 import Empty
from google.protobuf.unknown_fields import UnknownFieldSet
from grpc import StatusCode

from paysched.v1.finding_pb2 import Finding


class PayschedError(Exception):
    """A call failed. `code` is its gRPC status."""

    def __init__(self, message: str, code: StatusCode = StatusCode.UNKNOWN) -> None:
        super().__init__(message)
        self.code = code


class InvalidRequestError(PayschedError):
    """The request is wrong, and would fail again. `faults` gives each fault's place, code and cause."""

    def __init__(
        self, message: str, code: StatusCode = StatusCode.INVALID_ARGUMENT, faults: Iterable[Finding] = ()
    ) -> None:
        super().__init__(message, code)
        self.faults = list(faults)


class NotFoundError(PayschedError):
    """The caller has no such job: it never was, has expired or was deleted."""


class ConflictError(PayschedError):
    """The `request_id` was used for another request."""


class AccessDeniedError(PayschedError):
    """The server wants a key, or does not accept this one."""


class BusyError(PayschedError):
    """The server's queue or the caller's quota is full. Try again later."""


class UnavailableError(PayschedError):
    """The server could not be reached, or did not answer in time."""


_PREAMBLE = re.compile(r"^failed to connect to all addresses; last error: \w+: (ipv[46]:\S+ )?")
_ERROR_TYPES = {
    StatusCode.NOT_FOUND: NotFoundError,
    StatusCode.ALREADY_EXISTS: ConflictError,
    StatusCode.UNAUTHENTICATED: AccessDeniedError,
    StatusCode.PERMISSION_DENIED: AccessDeniedError,
    StatusCode.RESOURCE_EXHAUSTED: BusyError,
    StatusCode.UNAVAILABLE: UnavailableError,
    StatusCode.DEADLINE_EXCEEDED: UnavailableError,
}


def typed_error(failure: Any, address: str) -> PayschedError:
    """The error for a failed blocking or asyncio call."""
    code, message = failure.code(), failure.details() or failure.code().name
    # gRPC reports an oversized message with the code for a full queue, but waiting does not cure it.
    too_large = code == StatusCode.RESOURCE_EXHAUSTED and "message larger than max" in message
    if too_large or code in (StatusCode.INVALID_ARGUMENT, StatusCode.FAILED_PRECONDITION):
        return InvalidRequestError(message, code, _faults(failure.trailing_metadata() or ()))
    error_type = _ERROR_TYPES.get(code, PayschedError)
    if error_type is UnavailableError:
        message = f"{address} is unavailable: {_PREAMBLE.sub('', message)}"
    return error_type(message, code)


def _faults(trailers: Iterable[tuple[str, Any]]) -> Iterator[Finding]:
    """Reads google.rpc.Status and BadRequest by field number, which spares callers googleapis-common-protos."""
    status = next((value for key, value in trailers if key == "grpc-status-details-bin"), b"")
    for detail in map(PackedMessage.FromString, _field(status, 3)):
        if detail.TypeName() == "google.rpc.BadRequest":
            for violation in _field(detail.value, 1):
                place, description, reason = (b"".join(_field(violation, number)).decode() for number in (1, 2, 3))
                yield Finding(code=reason, field=place, message=description)


def _field(message: bytes, number: int) -> list[bytes]:
    fields: Any = UnknownFieldSet(Empty.FromString(message))
    return [field.data for field in fields if field.field_number == number]
