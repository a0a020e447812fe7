"""Finds a service's handlers from its protobuf descriptor, so that no transport lists them."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any, Protocol

from google.protobuf import message_factory
from google.protobuf.message import Message

from paysched_service.rpc.call import Call


class Service(Protocol):
    """Has a method for each RPC, named in snake case, that takes the request and the `Call`.

    That is a coroutine, or an async generator for a stream. It raises a ServiceError or InvalidInputError to fail.
    """

    @property
    def descriptor(self) -> Any: ...


@dataclass(frozen=True)
class Method:
    service_name: str
    name: str
    request_type: type[Message]
    streams: bool
    handler: Callable[[Message, Call], Any]


def methods_of(service: Service) -> Iterator[Method]:
    for rpc in service.descriptor.methods:
        handler = getattr(service, re.sub(r"(?<!^)(?=[A-Z])", "_", rpc.name).lower())
        request_type = message_factory.GetMessageClass(rpc.input_type)
        yield Method(service.descriptor.full_name, rpc.name, request_type, rpc.server_streaming, handler)
