"""Work that turns large requests into messages and back, within a limit on memory.

An honest request takes about 7 times its size once parsed, or 30 times as JSON. One that is made of empty
activities takes 90 times or more, which at the largest size would be the end of the server.
"""

import json
import resource
from collections.abc import Iterator
from contextlib import contextmanager

from google.protobuf import json_format
from google.protobuf.message import DecodeError, Message

from paysched_plans.findings import refusal
from paysched_plans.protojson import parse_json
from paysched_service.workers.protocol import Context

_LEAST_ALLOWANCE = 2**30


def read_binary(content: bytes, message_type: type[Message]) -> Message:
    try:
        return message_type.FromString(content)
    except DecodeError:
        raise refusal("BAD_MESSAGE", f"The request is not a protobuf {message_type.__name__}.") from None


def try_binary(request: tuple[bytes, type[Message]], _context: Context) -> None:
    """Raises InvalidInputError unless the server can safely parse the request itself."""
    with _memory_limit(16 * len(request[0])):
        read_binary(*request)


def read_json(request: tuple[bytes, type[Message]], _context: Context) -> Message:
    with _memory_limit(48 * len(request[0])):
        return parse_json(*request)


def write_json(message: Message, _context: Context | None = None) -> bytes:
    return json.dumps(json_format.MessageToDict(message), ensure_ascii=False, separators=(",", ":")).encode()


@contextmanager
def _memory_limit(allowance: int) -> Iterator[None]:
    before = soft, hard = resource.getrlimit(resource.RLIMIT_DATA)
    if soft == resource.RLIM_INFINITY:
        resource.setrlimit(resource.RLIMIT_DATA, (max(allowance, _LEAST_ALLOWANCE), hard))
    try:
        yield
    except MemoryError:
        resource.setrlimit(resource.RLIMIT_DATA, before)  # Even a refusal takes memory.
        raise refusal("BAD_MESSAGE", "The request has too many parts to hold in memory.") from None
    finally:
        resource.setrlimit(resource.RLIMIT_DATA, before)
