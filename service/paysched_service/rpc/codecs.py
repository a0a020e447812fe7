"""Messages to and from bytes. JSON is slow in Python, so anything but a small message is done in a worker."""

from typing import Protocol

from google.protobuf.message import DecodeError, Message

from paysched_service.formats.findings import refusal
from paysched_service.workers.checking import read_json, write_json
from paysched_service.workers.pools import Workers
from paysched_service.workers.task import Lane

# Each is about a millisecond of the event loop's time.
_SMALL_JSON_BYTES = 4096
_SMALL_MESSAGE_BYTES = 2048


class Codec(Protocol):
    async def decode(self, content: bytes, message_type: type[Message], caller: str) -> Message: ...
    async def encode(self, message: Message) -> bytes: ...


class BinaryCodec:
    async def decode(self, content: bytes, message_type: type[Message], caller: str) -> Message:
        try:
            return message_type.FromString(content)
        except DecodeError:
            raise refusal("BAD_MESSAGE", f"The request is not a protobuf {message_type.__name__}.") from None

    async def encode(self, message: Message) -> bytes:
        return message.SerializeToString()


class JsonCodec:
    def __init__(self, workers: Workers) -> None:
        self._workers = workers

    async def decode(self, content: bytes, message_type: type[Message], caller: str) -> Message:
        if len(content) <= _SMALL_JSON_BYTES:
            return read_json((content, message_type))
        return await self._workers.check(read_json, (content, message_type), caller)

    async def encode(self, message: Message) -> bytes:
        if message.ByteSize() <= _SMALL_MESSAGE_BYTES:
            return write_json(message)
        return await self._workers.check(write_json, message, "", Lane.REPLY)
