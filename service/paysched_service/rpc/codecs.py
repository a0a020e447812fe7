"""Messages to and from bytes. Whatever could hold up the event loop is done, or first tried, in a worker."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Protocol

from google.protobuf.message import Message

from paysched_plans.protojson import parse_json
from paysched_service.workers import parsing
from paysched_service.workers.pools import Workers
from paysched_service.workers.task import Lane

# Each is a millisecond or two of JSON, which is slow in Python.
_SMALL_JSON_BYTES = 4096
_SMALL_MESSAGE_BYTES = 2048
# Whatever it holds, a binary request of this size parses into less than 100 MB.
_HARMLESS_BYTES = 2**20


class Codec(Protocol):
    async def decode(self, content: bytes, message_type: type[Message], caller: str) -> Message: ...
    async def encode(self, message: Message) -> bytes: ...


@dataclass(frozen=True)
class BinaryCodec:
    workers: Workers

    async def decode(self, content: bytes, message_type: type[Message], caller: str) -> Message:
        if len(content) > _HARMLESS_BYTES:
            await self.workers.check(parsing.try_binary, (content, message_type), caller, Lane.BULK)
        return parsing.read_binary(content, message_type)

    async def encode(self, message: Message) -> bytes:
        return message.SerializeToString()


@dataclass(frozen=True)
class JsonCodec:
    workers: Workers

    async def decode(self, content: bytes, message_type: type[Message], caller: str) -> Message:
        if len(content) <= _SMALL_JSON_BYTES:
            return parse_json(content, message_type)
        lane = Lane.BULK if len(content) > _HARMLESS_BYTES else Lane.CALL
        return await self.workers.check(parsing.read_json, (content, message_type), caller, lane)

    async def encode(self, message: Message) -> bytes:
        if message.ByteSize() <= _SMALL_MESSAGE_BYTES:
            return parsing.write_json(message)
        return await self.workers.check(parsing.write_json, message, "", Lane.REPLY)


ENCODINGS: dict[str, Callable[[Workers], Codec]] = {"json": JsonCodec, "proto": BinaryCodec}
"""By the end of the media type."""
