"""The types of the arrays that kernels work on."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Records: TypeAlias = NDArray[Any]
Record: TypeAlias = Any
Ints: TypeAlias = NDArray[np.int32]
Floats: TypeAlias = NDArray[np.float64]
Words: TypeAlias = NDArray[np.int64]

INT, FLOAT, FLAG, WORD = np.int32, np.float64, np.bool_, np.int64


def record(**fields: type) -> np.dtype[Any]:
    return np.dtype(list(fields.items()), align=True)


def table_of(dtype: np.dtype[Any], count: int, **columns: Any) -> Records:
    """Records from columns. Any other field is 0."""
    table = np.zeros(count, dtype)
    for name, column in columns.items():
        table[name] = column
    return table


def edges_of(owners: NDArray[Any], count: int) -> NDArray[np.intp]:
    """For rows sorted by owner, where each of so many owners' rows begin, and then where the last one's end."""
    return np.searchsorted(owners, np.arange(count + 1))


def write_ranges(table: Records, name: str, owners: Records) -> None:
    """Sets `first_<name>` and `end_<name>`, for rows that are sorted by their owner."""
    edges = edges_of(owners, len(table))
    table[f"first_{name}"], table[f"end_{name}"] = edges[:-1], edges[1:]


def owners_of(table: Records, name: str) -> NDArray[np.intp]:
    """The reverse of `write_ranges`: for each row of those ranges, its place in `table`."""
    return np.repeat(np.arange(len(table)), table[f"end_{name}"] - table[f"first_{name}"])


def ranges(firsts: NDArray[Any] | int, counts: NDArray[Any]) -> NDArray[np.intp]:
    """So many numbers from each first, one range after another."""
    return np.asarray(np.arange(counts.sum()) + np.repeat(firsts - (np.cumsum(counts) - counts), counts))
