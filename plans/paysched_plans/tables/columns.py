"""What a table's columns are called, and which field of a message each one holds."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from operator import attrgetter
from typing import Any

from paysched_plans.findings import Faults
from paysched_plans.tables.cells import Cell, Value
from paysched_plans.tables.units import TEXT, Unit
from paysched_plans.words import plain


def to_key(heading: str) -> str:
    """The same key for "Days to pay", "days-to-pay" and "DaysToPay (calendar)"."""
    words = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", heading)
    words = re.sub(r"\([^()]*\)|\[[^][]*\]", " ", plain(words).replace("(%)", "%").replace("%", " percent "))
    return "_".join(re.findall(r"[^\W_]+", words))


@dataclass(frozen=True)
class Column:
    """A column of a table, or a key of a terms file."""

    key: str
    label: str
    unit: Unit = TEXT
    path: str = ""
    """The field that it holds, as in "contract.margin". Empty if it takes more than that to read it."""
    description: str = ""
    aliases: tuple[str, ...] = ()
    fallbacks: tuple[str, ...] = ()
    """Further names, the best first. Each serves only in a table that has no better one."""
    is_list: bool = False
    """Whether several headings may be mapped to it."""
    example: Value = None
    """A value to show in the template of a terms file."""

    @cached_property
    def names(self) -> tuple[str, ...]:
        return self.key, to_key(self.label), *self.aliases, *self.fallbacks

    def rank(self, name: str) -> int:
        """0 for its own names, and more for each fallback."""
        return 1 + self.fallbacks.index(name) if name in self.fallbacks else 0

    def read(self, message: Any, cell: Cell, start_date: str) -> None:
        """Sets the field, or clears it if the cell says "none"."""
        owner, name = self._field(message)
        if not cell.says_none:
            setattr(owner, name, self.unit.read(cell, start_date))
        elif self.is_set(message):
            owner.ClearField(name)

    def write(self, message: Any, start_date: str) -> Value:
        """The field's value, or None if it is optional and absent."""
        owner, name = self._field(message)
        absent = owner.DESCRIPTOR.fields_by_name[name].has_presence and not owner.HasField(name)
        return None if absent else self.unit.write(getattr(owner, name), start_date)

    def is_set(self, message: Any) -> bool:
        owner, name = self._field(message)
        return bool(
            owner.HasField(name) if owner.DESCRIPTOR.fields_by_name[name].has_presence else getattr(owner, name)
        )

    def _field(self, message: Any) -> tuple[Any, str]:
        if "." not in self.path:
            return message, self.path
        parent, _, name = self.path.rpartition(".")
        return attrgetter(parent)(message), name


class Row(dict[str, Cell]):
    """The cells that are filled in, by their column's key."""

    __slots__ = ("level", "number", "place")

    def __init__(self, place: str, cells: Iterable[tuple[str, Cell]] = (), number: int = 0, level: int = 0) -> None:
        """`number` counts from the row below the headings, blank rows too. `level` is how deep a workbook groups it."""
        super().__init__(cells)
        self.place, self.number, self.level = place, number, level

    def given(self, key: str) -> Cell | None:
        """The cell, unless it is blank or says "none"."""
        cell = self.get(key)
        return None if cell is None or cell.says_none else cell

    def has(self, faults: Faults, *columns: Column) -> bool:
        """Whether the cells are all filled in. Each one that is not is a fault."""
        missing = [column for column in columns if not self.given(column.key)]
        for column in missing:
            faults.add("REQUIRED", f"{column.label} is missing.", self.place)
        return not missing

    def value(self, column: Column, start_date: str, faults: Faults) -> Any:
        """What the cell says in the column's unit. None if it is blank, or at fault."""
        if column.key in self and not (cell := self[column.key]).says_none:
            try:
                return column.unit.read(cell, start_date)
            except ValueError as error:
                faults.add("BAD_VALUE", str(error), cell.place)
        return None

    def fill(self, message: Any, columns: Iterable[Column], start_date: str, faults: Faults) -> None:
        """Sets the fields that the row gives."""
        for column in columns:
            if column.key in self and column.path:
                cell = self[column.key]
                try:
                    # Most cells of a large plan come this way, which is `read` for the usual case.
                    if "." not in column.path and not cell.says_none:
                        setattr(message, column.path, column.unit.read(cell, start_date))
                    else:
                        column.read(message, cell, start_date)
                except ValueError as error:
                    faults.add("BAD_VALUE", str(error), cell.place)

    def places(self, path: str, columns: Iterable[Column]) -> dict[str, str]:
        """The places of the message at `path` and of its fields, for `Draft.places`."""
        places = {f"{path}.{c.path}": self[c.key].place for c in columns if c.key in self and c.path}
        places[path] = self.place
        return places


def by_name(columns: Iterable[Column]) -> dict[str, Column]:
    return {name: column for column in columns for name in column.names}


def is_used(column: Column, rows: Iterable[Mapping[str, Value]]) -> bool:
    key = column.key
    return any(row[key] not in (None, "") for row in rows if key in row)


def row_of(message: Any, columns: Iterable[Column], start_date: str) -> dict[str, Value]:
    """The cells for the fields that are set. The columns hold fields of the message itself."""
    values = {field.name: value for field, value in message.ListFields()}
    return {c.key: c.unit.write(values[c.path], start_date) for c in columns if c.path in values}
