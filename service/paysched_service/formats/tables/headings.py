"""Finds a table in a grid: its row of headings, what each heading means, and how its numbers and dates are written."""

import difflib
import re
from collections.abc import Iterator, Sequence

from paysched_service.formats.dates import detect_day_first
from paysched_service.formats.findings import Faults, Warnings, quoted
from paysched_service.formats.numbers import detect_decimal_mark
from paysched_service.formats.tables.cells import Cell, Value, spelled
from paysched_service.formats.tables.columns import Column, Row, by_name, to_key
from paysched_service.formats.tables.grid import CONTINUED, Grid
from paysched_service.formats.tables.quoting import TOTALS
from paysched_service.formats.tables.units import Content

_TITLE_ROWS = 30
_LONGEST_HEADING = 100
_MISSPELT = 0.85
_OTHER_UNIT = re.compile(r"[(\[]\s*(?:in |per |/)?(h|hrs?|hours?|w|wks?|weeks?|months?|k|[$€£]?'?000s?)\s*[)\]]", re.I)


def find_headings(grid: Grid, columns: Sequence[Column]) -> tuple[int, int]:
    """How many of the columns the likeliest row of headings names, and that row's position in the grid."""
    known = by_name(columns)
    counts = [len({known[key].key for key in map(_key, row) if key in known}) for _, row in grid.rows[:_TITLE_ROWS]]
    most = max(counts, default=0)
    return most, counts.index(most) if counts else 0


def read_rows(grid: Grid, columns: Sequence[Column], faults: Faults, warnings: Warnings) -> list[Row]:
    """The rows below the headings. Titles above them, repeats of them and a last row of totals are passed over."""
    count, position = find_headings(grid, columns)
    if not count:
        if grid.rows:
            labels = ", ".join(column.label for column in columns[:4])
            faults.add("NO_HEADINGS", f"No row has headings such as {labels}.", grid.place(grid.rows[0][0]))
        return []
    number, headings = grid.rows[position]
    found = _match(grid, number, headings, columns, faults, warnings)
    body = [(line, row) for line, row in grid.rows[position + 1 :] if row != headings and not _is_ruler(row)]
    if body and next(filter(None, map(spelled, body[-1][1])), "").strip(" :").lower() in TOTALS:
        warnings.add("TOTALS_IGNORED", "A last row of totals was left out.", grid.place(body.pop()[0]))
    for line, row in body:
        strays = [i for i, value in enumerate(row) if _filled(value) and not _filled(_at(headings, i))]
        if strays and not grid.title and strays[-1] >= len(headings):
            message = "There are more cells than headings. Put a value that holds the separator in double quotes."
            faults.add("BAD_CSV", message, grid.place(line))
        elif strays:
            warnings.add("CELL_IGNORED", "Cells under no heading were ignored.", grid.place(line, strays[0]))
    mark = detect_decimal_mark(_texts(body, found, Content.NUMBER, Content.MONEY)) or grid.decimal_mark
    day_first = detect_day_first(_texts(body, found, Content.DAY))
    rows = []
    for line, row in body:
        values = ((column.key, _value(row, indices), indices[0]) for column, indices in found)
        cells = [(key, Cell(value, grid.place(line, i), mark, day_first)) for key, value, i in values if _filled(value)]
        rows.append(Row(grid.place(line), cells))
    return [row for row in rows if row]


def _match(
    grid: Grid, line: int, headings: Sequence[Value], columns: Sequence[Column], faults: Faults, warnings: Warnings
) -> list[tuple[Column, list[int]]]:
    """Each column that is there, with the positions of its cells."""
    known = by_name(columns)
    found: dict[str, tuple[Column, list[int]]] = {}
    present = {known[key].key for key in map(_key, headings) if key in known}
    absent = [name for name, column in known.items() if column.key not in present]
    for index, heading in enumerate(map(spelled, headings)):
        key, place = _key(heading), grid.place(line, index)
        if column := known.get(key):
            if column.key in found and not heading.endswith(CONTINUED):
                faults.add("DUPLICATE_COLUMN", f"{quoted(heading)} is a second column for {column.label}.", place)
                continue
            if unit := _OTHER_UNIT.search(heading):
                faults.add(
                    "BAD_UNIT", f"{column.label} cannot be in {quoted(unit[1])}: use days and plain sums.", place
                )
            found.setdefault(column.key, (column, []))[1].append(index)
        elif near := difflib.get_close_matches(key, absent, n=1, cutoff=_MISSPELT):
            message = f"There is no column {quoted(heading)}. Did you mean {quoted(known[near[0]].label)}?"
            faults.add("UNKNOWN_COLUMN", message, place)
        elif heading.strip():
            warnings.add("COLUMN_IGNORED", "Columns with unknown headings were ignored.", quoted(heading))
    return list(found.values())


def _texts(
    body: list[tuple[int, Sequence[Value]]], found: list[tuple[Column, list[int]]], *contents: Content
) -> Iterator[str]:
    positions = [indices[0] for column, indices in found if column.unit.content in contents]
    return (value for _, row in body for index in positions if isinstance(value := _at(row, index), str))


def _value(row: Sequence[Value], indices: list[int]) -> Value:
    pieces = [value for index in indices if (value := _at(row, index)) is not None]
    value = "".join(map(spelled, pieces)) if len(pieces) > 1 else next(iter(pieces), None)
    return value.strip() if type(value) is str else value


def _at(row: Sequence[Value], index: int) -> Value:
    return row[index] if index < len(row) else None


def _key(heading: Value) -> str:
    return to_key(heading[:_LONGEST_HEADING]) if isinstance(heading, str) else ""


def _filled(value: Value) -> bool:
    return bool(value.strip()) if isinstance(value, str) else value is not None


def _is_ruler(row: Sequence[Value]) -> bool:
    filled = [value for value in row if _filled(value)]
    return len(filled) > 1 and all(
        isinstance(value, str) and re.fullmatch(r"\s*[-=]{3,}\s*", value) for value in filled
    )
