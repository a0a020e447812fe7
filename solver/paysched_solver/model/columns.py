"""Many messages of one kind, read field by field into arrays. Protobuf is slow to read from Python."""

from collections.abc import Container, Iterator, Sequence
from itertools import pairwise
from operator import attrgetter
from typing import Any, Generic, TypeVar

import numpy as np
from google.protobuf.message import Message
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.intp]
Flags = NDArray[np.bool_]

M = TypeVar("M", bound=Message)


class Columns(Generic[M]):
    """A row for each message. A field is read once, when it is first asked for; do not write to what is returned.

    Where the messages are a repeated field of other messages, `counts` says how many each of those has.
    """

    def __init__(self, messages: list[M], counts: Sequence[int] = ()) -> None:
        self.messages = messages
        self.counts = np.array(counts, np.intp)
        self.edges: list[int] = [0, *self.counts.cumsum().tolist()]
        self.owners: Ints = np.arange(len(counts)).repeat(self.counts)
        self._values: dict[str, list[Any]] = {}
        self._arrays: dict[tuple[str, type], NDArray[Any]] = {}

    def __len__(self) -> int:
        return len(self.messages)

    def values(self, name: str) -> list[Any]:
        if name not in self._values:
            self._values[name] = list(map(attrgetter(name), self.messages))
        return self._values[name]

    def floats(self, name: str) -> Floats:
        return self._array(name, np.float64)

    def ints(self, name: str) -> Ints:
        return self._array(name, np.intp)

    def flags(self, name: str) -> Flags:
        return self._array(name, np.bool_)

    def among(self, name: str, values: Container[Any]) -> Flags:
        return np.fromiter(map(values.__contains__, self.values(name)), np.bool_, len(self))

    def has(self, name: str) -> Flags:
        """Whether an optional field is set."""
        if (key := (name, Message)) not in self._arrays:
            self._arrays[key] = np.array([message.HasField(name) for message in self.messages], np.bool_)
        return self._arrays[key]

    def total(self, name: str) -> int:
        """The entries of a repeated field or a map, in all the rows."""
        return sum(map(len, self.values(name)))

    def children(self, name: str) -> "Columns[Any]":
        """The messages of a repeated field, of all the rows."""
        # A slice is several times quicker than iterating over a repeated field.
        lists = [repeated[:] for repeated in self.values(name)]
        return Columns([child for children in lists for child in children], list(map(len, lists)))

    def by_owner(self, values: list[Any]) -> Iterator[list[Any]]:
        """Splits a value for each row into a list for each owner."""
        return (values[first:end] for first, end in pairwise(self.edges))

    def position(self, row: int) -> int:
        """A row's place among those of its owner."""
        return row - self.edges[int(self.owners[row])]

    def _array(self, name: str, kind: type) -> NDArray[Any]:
        if (name, kind) not in self._arrays:
            self._arrays[name, kind] = np.fromiter(map(attrgetter(name), self.messages), kind, len(self))
        return self._arrays[name, kind]


def where(flags: Flags) -> list[int]:
    """The rows for which something is true."""
    rows: list[int] = flags.nonzero()[0].tolist()
    return rows


def firsts(keys: NDArray[Any]) -> Flags:
    """Whether each row is the first of a series with one key."""
    flags: Flags = keys != previous(keys)
    flags[:1] = True
    return flags


def lasts(begins: Flags) -> Flags:
    """Whether each row is the last of a series, given the rows with which one `begins`."""
    return np.concatenate([begins[1:], begins[:1]])


def previous(values: NDArray[Any]) -> NDArray[Any]:
    """The value of the row before. The first row gets the last one's."""
    return np.concatenate([values[-1:], values[:-1]])
