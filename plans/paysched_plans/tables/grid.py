"""A sheet before it has any meaning, and a sheet about to be written."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache

from paysched_plans.tables.cells import Value
from paysched_plans.tables.columns import Column

CONTINUED = " (continued)"
# Excel holds 32,767 UTF-16 units in a cell, and a character may take two.
_LONGEST_TEXT = 16_000


@dataclass
class Grid:
    title: str
    """The sheet's name; empty for a CSV file."""
    rows: list[tuple[int, Sequence[Value]]]
    """The rows that are not empty, with their numbers."""
    decimal_mark: str | None = None
    """What the kind of file suggests, for when its numbers do not show it."""
    origin: str = ""
    """Stands before each place, to tell a terms file from the plan."""
    indents: dict[int, dict[int, int]] = field(default_factory=dict)
    """By row and column, the steps by which a workbook indents a cell."""
    levels: dict[int, int] = field(default_factory=dict)
    """By row, how deep a workbook groups it."""
    records: dict[int, int] = field(default_factory=dict)
    """By line of a CSV file, the row that a spreadsheet would show it in. A cell may hold several lines."""
    day_first: bool | None = None
    """What the file says elsewhere, for when its dates do not show it."""

    def record(self, row: int) -> int:
        return self.records.get(row, row)

    def place(self, row: int, column: int | None = None) -> str:
        if column is None:
            return self.origin + (f"{self.title}, row {row}" if self.title else f"line {row}")
        letters = column_letters(column)
        return self.origin + (f"{self.title}!{letters}{row}" if self.title else f"line {row}, column {letters}")


@dataclass
class Table:
    title: str
    columns: Sequence[Column]
    rows: Sequence[Mapping[str, Value]] = field(default_factory=list)
    printed: "Excerpt | None" = None

    def laid_out(self) -> list[tuple[Column, list[Value]]]:
        """Each column with its cells. Text too long for one cell runs on into further columns."""
        laid: list[tuple[Column, list[Value]]] = []
        used = set().union(*self.rows)
        for column in self.columns:
            key = column.key
            if key not in used:
                laid.append((column, [None] * len(self.rows)))
                continue
            values = [row.get(key) for row in self.rows]
            longest = max([len(value) for value in set(values) if isinstance(value, str)], default=0)
            for start in range(0, max(longest, 1), _LONGEST_TEXT):
                pieces = [_piece(value, start) for value in values] if longest > _LONGEST_TEXT else values
                laid.append((Column(key, column.label + CONTINUED) if start else column, pieces))
        return laid


@dataclass(frozen=True)
class Excerpt:
    """The first columns and rows of a table, where the whole is too much to print."""

    note: str
    """Says so at the head of each page."""
    columns: int
    rows: int


@dataclass(frozen=True)
class Chart:
    """One or two of a table's columns, by their keys, against its first."""

    title: str
    table: Table
    keys: Sequence[str]
    bars: bool = False


@dataclass(frozen=True)
class ChartSheet:
    title: str
    charts: Sequence[Chart]


@cache
def column_letters(index: int) -> str:
    """A for 0, and AA for 26."""
    return (column_letters(index // 26 - 1) if index >= 26 else "") + chr(ord("A") + index % 26)


def _piece(value: Value, start: int) -> Value:
    if isinstance(value, str):
        return value[start : start + _LONGEST_TEXT] or None
    return None if start else value
