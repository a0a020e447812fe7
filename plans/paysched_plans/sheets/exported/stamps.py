"""A date in a program's table, with its time of day and P6's marks."""

from contextlib import suppress
from dataclasses import dataclass
from datetime import date

from paysched.v1.instance_pb2 import Instance
from paysched_plans.dates import marks_of
from paysched_plans.sheets.exported.vocabulary import NO_DATE, meaning
from paysched_plans.tables.cells import Cell
from paysched_plans.tables.columns import Column, Row
from paysched_solver.model.calendars import date_of
from paysched_solver.model.limits import FIRST_YEAR, LAST_YEAR, MAX_DAYS

UNDATED_START = "2001-01-01"
"""Stands for day 1 of a table that has no dates."""


@dataclass(frozen=True, slots=True)
class Stamp:
    day: date
    minute: int | None = None
    """Since midnight, if the time is given."""
    is_actual: bool = False
    is_constrained: bool = False


def dated(row: Row, column: Column) -> Cell | None:
    """The cell, unless it is blank or says in some language that there is no date."""
    cell = row.given(column.key)
    return None if meaning(cell, NO_DATE) else cell


def stamp_in(cell: Cell, start_date: str = UNDATED_START) -> Stamp:
    """Raises ValueError. A day number counts from the start date."""
    if (number := cell.day_number()) is not None:
        if number > MAX_DAYS:
            raise ValueError(f"Day {number:,} is more than 100 years into the project.")
        return Stamp(date_of(Instance(start_date=start_date), number))
    moment = cell.moment()
    if not FIRST_YEAR < moment.year < LAST_YEAR:
        raise ValueError(f"{moment.date()} is not between the years {FIRST_YEAR} and {LAST_YEAR}.")
    is_actual, is_constrained = marks_of(cell.value) if isinstance(cell.value, str) else (False, False)
    return Stamp(moment.date(), moment.hour * 60 + moment.minute or None, is_actual, is_constrained)


def day_in(row: Row, column: Column) -> date | None:
    """None if the cell is blank or at fault. For a first look at a table, before its faults are gathered."""
    with suppress(ValueError):
        return stamp_in(cell).day if (cell := dated(row, column)) else None
    return None
