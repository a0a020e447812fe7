"""Errors as google.rpc.Status, with the faults of a bad request as google.rpc.BadRequest."""

from collections.abc import Sequence
from urllib.parse import quote

from google.rpc import code_pb2
from google.rpc.error_details_pb2 import BadRequest
from google.rpc.status_pb2 import Status

from paysched.v1.finding_pb2 import Finding
from paysched_service.errors import ServiceError
from paysched_solver.model import InvalidInputError

_LONGEST_SHORT_MESSAGE = 300


def status_of(error: ServiceError | InvalidInputError) -> Status:
    if isinstance(error, ServiceError):
        return Status(code=error.code, message=str(error))
    status = Status(code=code_pb2.INVALID_ARGUMENT, message=_in_words(error.faults))
    violations = [BadRequest.FieldViolation(field=f.field, description=f.message, reason=f.code) for f in error.faults]
    status.details.add().Pack(BadRequest(field_violations=violations))
    return status


def bad_request_of(status: Status) -> BadRequest:
    return BadRequest.FromString(status.details[0].value if status.details else b"")


def fit(status: Status, room: int) -> Status:
    """The status, cut down to `room` bytes of gRPC trailers. A client that is sent too many drops the whole error.

    The message is shortened first; then the faults lose their descriptions, from the last; then they are dropped.
    """
    if _trailer_bytes(status) <= room:
        return status
    short = Status(code=status.code, message=_shortened(status.message))
    bad_request = bad_request_of(status)
    faults = bad_request.field_violations
    described = len(faults)
    while faults:
        short.details.add().Pack(bad_request)
        if _trailer_bytes(short) <= room:
            break
        del short.details[:]
        if described > 1:
            described -= 1
            faults[described].ClearField("description")
        else:
            del faults[-1]
    return short


def _in_words(faults: Sequence[Finding]) -> str:
    listed = " ".join(f"{fault.field}: {fault.message}" if fault.field else fault.message for fault in faults)
    return listed if len(faults) == 1 else f"{len(faults)} faults. {listed}"


def _shortened(message: str) -> str:
    kept = message[:_LONGEST_SHORT_MESSAGE]
    while _encoded_length(kept) > _LONGEST_SHORT_MESSAGE:
        kept = kept[:-10]
    return kept if kept == message else f"{kept}..."


def _trailer_bytes(status: Status) -> int:
    """The message travels percent-encoded, and again inside the details, which travel as base64."""
    return _encoded_length(status.message) + int(status.ByteSize()) * 4 // 3


def _encoded_length(message: str) -> int:
    return len(quote(message, safe=" []\"':,()"))
