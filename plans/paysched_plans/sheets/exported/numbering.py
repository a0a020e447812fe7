"""Tables whose links name rows by number: ids for one that has none, and the numbers that a filter took out."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date

from paysched_plans.findings import Faults, Warnings
from paysched_plans.sheets.exported import columns
from paysched_plans.sheets.exported.outline import WBS
from paysched_plans.sheets.exported.stamps import day_in
from paysched_plans.sheets.layout import DURATION, FINISH, ID, NAME, PREDECESSORS, START
from paysched_plans.sheets.link_notation import LinkParser, unknown_link
from paysched_plans.tables.cells import Cell, spelled
from paysched_plans.tables.columns import Column, Row
from paysched_plans.tables.headings import Sheet
from paysched_plans.tables.names import Names

_LEAST_FIT = 0.8
"""The share of links that must agree with the dates. Work done out of sequence breaks some."""


@dataclass
class _Numbered:
    id: str
    name: str = ""
    start: date | None = None
    finish: date | None = None


def number_rows(sheet: Sheet, faults: Faults, warnings: Warnings) -> bool:
    """Gives each row its number as its id, if that is what the links name. Returns whether it did."""
    if sheet.uses(ID) or not _links_name_numbers(sheet):
        return False
    rows = sheet.rows
    stated = [_stated(rows, key) for key in (columns.ROW_NUMBER.key, columns.OUTLINE_NUMBER.key, WBS)]
    counted = [
        [str(row.number) for row in rows],
        [str(position) for position in range(1, len(rows) + 1)],
        # Microsoft Project's own summary is row 0.
        [str(row.number - 1) for row in rows],
    ]
    fits = [(_fit(rows, ids), ids) for ids in ([stated[0]] if stated[0] else [*counted, *filter(None, stated)])]
    fit, ids = max(fits, key=lambda pair: pair[0])
    if not stated[0] and fit < _LEAST_FIT:
        message = (
            "The links name rows by number, but counting the rows gives links that do not fit the table. Are rows "
            "hidden, sorted, or from several projects? Export it with its ID column."
        )
        faults.add("NO_IDS", message, next(row[key].place for row in rows for key in _linking(row)))
    if not stated[0] and ids in counted:
        warnings.add("ROW_NUMBERS", f"The table has no ID column, so its rows were numbered from {ids[0]}.")
    for row, key in zip(rows, ids, strict=True):
        row[ID.key] = Cell(key, row.place)
    return True


def has_row_numbers(sheet: Sheet) -> bool:
    """Whether the table has dates, and states a whole number as the id of each row."""
    is_stated = sheet.uses(ID, columns.ROW_NUMBER)
    return is_stated and sheet.uses(START, FINISH) and all(key.isdecimal() for key in _ids(sheet))


def skips_numbers(sheet: Sheet) -> bool:
    """Whether it has row numbers, and they do not run without a break from 1, or from 0 for Project's own summary."""
    if not has_row_numbers(sheet):
        return False
    numbers = set(_ids(sheet)) - {"0"}
    return numbers != {str(number) for number in range(1, len(numbers) + 1)}


def names_hidden_rows(sheet: Sheet) -> bool:
    """Whether links name rows that the numbering skips, in a table whose durations have units as a program's do."""
    durations = (cell.value for row in sheet.rows if (cell := row.given(DURATION.key)))
    if not (all(isinstance(value, str) and not value[-1].isdigit() for value in durations) and skips_numbers(sheet)):
        return False
    parser = LinkParser(Names("activity", map(_Numbered, _ids(sheet))))
    items = (item for row in sheet.rows for key in _linking(row) for item in parser.items(spelled(row[key].value)))
    return any(not parser.knows(item) and unknown_link(item)[0].isdecimal() for item in items)


def _ids(sheet: Sheet) -> Iterator[str]:
    return (spelled(row[ID.key].value) for row in sheet.rows if ID.key in row)


def _linking(row: Row) -> list[str]:
    return [column.key for column in (PREDECESSORS, columns.SUCCESSORS) if row.given(column.key)]


def _links_name_numbers(sheet: Sheet) -> bool:
    names = Names("activity", (_Numbered(spelled(row[NAME.key].value)) for row in sheet.rows if NAME.key in row))
    parser = LinkParser(names)
    items = [item for row in sheet.rows for key in _linking(row) for item in parser.items(spelled(row[key].value))]
    return bool(items) and all(re.match(r"\d", item) for item in items) and not all(map(parser.knows, items))


def _stated(rows: list[Row], key: str) -> list[str]:
    """A column's numbers, if every row has its own."""
    ids = [spelled(row[key].value) for row in rows if key in row]
    return ids if len(set(ids)) == len(rows) else []


def _fit(rows: list[Row], ids: list[str]) -> float:
    """The share of the links that lead to another row, whose dates allow the link."""
    numbered = [
        _Numbered(key, "", _day(row, START, FINISH), _day(row, FINISH, START))
        for row, key in zip(rows, ids, strict=True)
    ]
    parser, fits = LinkParser(Names("activity", numbered)), []
    for row, own in zip(rows, numbered, strict=True):
        for key in _linking(row):
            for item in parser.items(spelled(row[key].value)):
                try:
                    link = parser.link(item)
                except ValueError:
                    fits.append(parser.knows(item))
                    continue
                first, second = (link.other, own) if key == PREDECESSORS.key else (own, link.other)
                is_lead = link.lag is not None and link.lag.amount < 0
                fits.append(first is not second and (is_lead or _is_in_order(first, second, link.code or "FS")))
    return sum(fits) / len(fits) if fits else 0


def _day(row: Row, column: Column, otherwise: Column) -> date | None:
    return day_in(row, column) or day_in(row, otherwise)


def _is_in_order(first: _Numbered, second: _Numbered, code: str) -> bool:
    earlier = first.start if code[0] == "S" else first.finish
    later = second.start if code[1] == "S" else second.finish
    return not (earlier and later) or earlier <= later
