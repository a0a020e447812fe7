"""What the server and its worker processes say to each other. Both ends are ours, so messages are pickled."""

from collections.abc import Callable
from dataclasses import dataclass
from enum import Enum, auto
from multiprocessing.connection import Connection
from typing import Any, TypeAlias, TypeVar

Request = TypeVar("Request")
Reply = TypeVar("Reply")


class Report(Enum):
    """The first item of each pair that a worker, or the nursery, sends."""

    COMPILING = auto()
    READY = auto()
    PROGRESS = auto()
    CHECKPOINT = auto()
    REPLY = auto()
    INVALID = auto()
    FAILED = auto()


@dataclass(frozen=True)
class Context:
    """What a piece of work, running in a worker, knows of the server."""

    connection: Connection
    threads: int
    deadline: float | None
    """When the caller stops waiting, on the `time.monotonic` clock, which processes share."""
    wants_checkpoints: bool
    """Each costs an evaluation, so they are made only for an owner who keeps them."""

    def progress(self, event: object) -> None:
        self.connection.send((Report.PROGRESS, event))

    def checkpoint(self, best: object) -> None:
        self.connection.send((Report.CHECKPOINT, best))

    def should_stop(self) -> bool:
        """While work is under way, the server speaks only to stop it. A closed connection reads the same."""
        return self.connection.poll()


Work: TypeAlias = Callable[[Request, Context], Reply]
"""A function at the top level of a module, so that a worker can find it by name."""


@dataclass(frozen=True)
class Assignment:
    work: Work[Any, Any]
    request: object
    threads: int
    deadline: float | None
    wants_checkpoints: bool


STOP = None
