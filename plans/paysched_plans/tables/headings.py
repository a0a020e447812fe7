"""Finds a table in a grid: its headings, its rows, and how its numbers and dates are written."""

import difflib
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import zip_longest

from paysched_plans.dates import detect_day_first
from paysched_plans.findings import Faults, Warnings, quoted
from paysched_plans.numbers import detect_decimal_mark
from paysched_plans.tables.cells import Cell, Value, spelled
from paysched_plans.tables.columns import Column, Row, by_name
from paysched_plans.tables.grid import CONTINUED, Grid
from paysched_plans.tables.mapping import HeadingMap
from paysched_plans.tables.matching import Heading, heading_key, match
from paysched_plans.tables.quoting import TOTALS
from paysched_plans.tables.units import Content

_TITLE_ROWS = 30
_MISSPELT = 0.85
_P6_FIELD = re.compile(r"\w+_hr_cnt|delete_record_flag|pred_task_id|rsrc_id|rsrc_short_name|cost_name")
_P6_LABEL = re.compile(r"\(\*\).+|.+\([dh%]\)|Activity ID|Resource ID|Predecessor|Delete This Row")
_NOT_KNOWN = frozenset({"n/a", "na"})
_RULER = re.compile(r"\s*[-=]{3,}\s*")

Body = list[tuple[int, Sequence[Value]]]
Found = list[tuple[Column, list[Heading]]]


@dataclass
class Sheet:
    """A table that has been read."""

    rows: list[Row] = field(default_factory=list)
    headings: dict[str, Heading] = field(default_factory=dict)
    """By the key of their column."""
    unknown: list[tuple[Heading, list[Value]]] = field(default_factory=list)
    """The headings that mean nothing here, each with its value in every row."""
    outranked: list[Heading] = field(default_factory=list)

    @property
    def has_field_names(self) -> bool:
        """Whether P6 wrote it."""
        return any(heading.field_name for heading in self.headings.values())

    def uses(self, *columns: Column) -> bool:
        """Whether any row fills in any of the columns."""
        keys = [column.key for column in columns if column.key in self.headings]
        return any(row.given(key) for key in keys for row in self.rows if key in row)


def find_headings(grid: Grid, columns: Sequence[Column]) -> tuple[int, int]:
    """How many of the columns the likeliest row of headings names, and that row's position in the grid."""
    counts = [len(named) for named in _named_by_each_row(grid, columns)]
    most = max(counts, default=0)
    return most, counts.index(most) if counts else 0


def columns_in(grid: Grid, columns: Sequence[Column]) -> set[str]:
    """The keys of the columns that the likeliest row of headings names."""
    return max(_named_by_each_row(grid, columns), key=len, default=set())


def read_rows(grid: Grid, columns: Sequence[Column], faults: Faults, warnings: Warnings) -> list[Row]:
    """The rows of a table whose unknown headings are only warned of, unless they seem misspelt."""
    sheet = read_sheet(grid, columns, None, faults, warnings)
    for heading, _ in sheet.unknown:
        if near := misspelt(heading, sheet, columns):
            message = f"There is no column {quoted(heading.text)}. Did you mean {quoted(near.label)}?"
            faults.add("UNKNOWN_COLUMN", message, heading.place)
        else:
            warn_of_ignored(heading, warnings)
    return sheet.rows


def misspelt(heading: Heading, sheet: Sheet, columns: Sequence[Column]) -> Column | None:
    """The absent column that an unknown heading nearly names."""
    absent = by_name(column for column in columns if column.key not in sheet.headings)
    near = difflib.get_close_matches(heading.keys[-1], absent, n=1, cutoff=_MISSPELT)
    return absent[near[0]] if near else None


def warn_of_ignored(heading: Heading, warnings: Warnings) -> None:
    warnings.add("COLUMN_IGNORED", "Columns with unknown headings were ignored.", quoted(heading.text))


def read_sheet(
    grid: Grid, columns: Sequence[Column], mapping: HeadingMap | None, faults: Faults, warnings: Warnings
) -> Sheet:
    """Titles above the headings, repeats of them and a last row of totals are passed over."""
    count, position = find_headings(grid, mapping.widened(columns) if mapping else columns)
    if not count:
        if grid.rows:
            labels = ", ".join(column.label for column in columns[:4])
            how = ' Say what its own mean, each as --column "HEADING=COLUMN".' if mapping else ""
            faults.add("NO_HEADINGS", f"No row has headings such as {labels}.{how}", grid.place(grid.rows[0][0]))
        return Sheet()
    first, last = _heading_rows(grid, position, columns)
    repeated = [row for _, row in grid.rows[first : last + 1]]
    headings = _headings(grid, first, last)
    body = [(line, row) for line, row in grid.rows[last + 1 :] if row not in repeated and not _is_ruler(row)]
    if body and next(filter(None, map(spelled, body[-1][1])), "").strip(" :").lower() in TOTALS:
        warnings.add("TOTALS_IGNORED", "A last row of totals was left out.", grid.place(body.pop()[0]))
    _check_strays(grid, body, headings, max(map(len, repeated)), faults, warnings)
    matching = match(headings, columns, mapping, faults)
    rows = list(_rows(grid, grid.rows[last][0], body, matching.found, warnings))
    kept = [values for (_, values), row in zip(body, rows, strict=True) if row]
    return Sheet(
        [row for row in rows if row],
        {column.key: found[0] for column, found in matching.found},
        [(heading, [_at(values, heading.index) for values in kept]) for heading in matching.unknown],
        matching.outranked,
    )


def _named_by_each_row(grid: Grid, columns: Sequence[Column]) -> list[set[str]]:
    known = by_name(columns)
    return [{known[key].key for key in map(heading_key, row) if key in known} for _, row in grid.rows[:_TITLE_ROWS]]


def _heading_rows(grid: Grid, position: int, columns: Sequence[Column]) -> tuple[int, int]:
    """The positions of the first and the last. P6 writes a row of field names above its headings."""
    for first in range(max(position - 1, 0), min(position + 1, len(grid.rows) - 1)):
        names, labels = ([spelled(value).strip() for value in row] for _, row in grid.rows[first : first + 2])
        names = list(map(heading_key, names))
        if _is_p6_fields(names) or "task_code" in names:
            named = _named_by_each_row(Grid("", [(0, labels)]), columns)[0]
            if len(named) > 2 or any(label.startswith("(*)") for label in labels) or _has_p6_label(names, labels):
                return first, first + 1
    return position, position


def _has_p6_label(names: list[str], labels: list[str]) -> bool:
    """Only the columns of ids and durations count, since an activity's name may be anything."""
    pairs = zip(names, labels, strict=False)
    return any(_P6_LABEL.fullmatch(label) for name, label in pairs if name.endswith(("_code", "_id", "_cnt", "_flag")))


def _is_p6_fields(names: list[str]) -> bool:
    is_marked = any(map(_P6_FIELD.fullmatch, names)) or {"task_code", "status_code"} <= set(names)
    return is_marked and all(re.fullmatch(r"\w*", name) for name in names)


def _headings(grid: Grid, first: int, last: int) -> list[Heading]:
    line = grid.rows[last][0]
    names, labels = ([spelled(value).strip() for value in grid.rows[position][1]] for position in (first, last))
    if first == last and not _is_p6_fields([name.lower() for name in names]):
        names = []
    return [
        Heading(index, grid.place(line, index), label or name, heading_key(name))
        for index, (name, label) in enumerate(zip_longest(names, labels, fillvalue=""))
        if name or label
    ]


def _check_strays(
    grid: Grid, body: Body, headings: list[Heading], width: int, faults: Faults, warnings: Warnings
) -> None:
    gaps = sorted(set(range(width)).difference(heading.index for heading in headings))
    for line, row in (pair for pair in body if gaps or len(pair[1]) > width):
        strays = [index for index in (*gaps, *range(width, len(row))) if _filled(_at(row, index))]
        if strays and not grid.title and strays[-1] >= width:
            message = "There are more cells than headings. Put a value that holds the separator in double quotes."
            faults.add("BAD_CSV", message, grid.place(line))
        elif strays:
            warnings.add("CELL_IGNORED", "Cells under no heading were ignored.", grid.place(line, strays[0]))


def _rows(grid: Grid, heading_line: int, body: Body, found: Found, warnings: Warnings) -> Iterator[Row]:
    measures = (re.sub(r"\D+$", "", text) for text in _texts(body, found, Content.LENGTH))
    mark = detect_decimal_mark([*_texts(body, found, Content.NUMBER, Content.MONEY), *measures]) or grid.decimal_mark
    day_first = detect_day_first(_texts(body, found, Content.DAY))
    day_first = grid.day_first if day_first is None else day_first
    lanes = {
        first.index: (column.key, first.time_unit, first.place.rstrip("0123456789")) for column, (first, *_) in found
    }
    split = [headings for _, headings in found if len(headings) > 1]
    money = [column.key for column, _ in found if column.unit.content is Content.MONEY]
    top = grid.record(heading_line)
    for line, values in body:
        row = Row(grid.place(line), (), grid.record(line) - top, grid.levels.get(line, 0))
        indents, ending = grid.indents.get(line, {}), str(line) if grid.title else ""
        for index, value in enumerate(_joined(values, split) if split else values):
            if value is None or index not in lanes:
                continue
            spaces = 0
            if type(value) is str and (bare := value.strip()) != value:
                spaces, value = len(value) - len(value.lstrip()), bare
            if value != "":
                key, unit, sheet_and_column = lanes[index]
                row[key] = Cell(
                    value,
                    sheet_and_column + ending if ending else grid.place(line, index),
                    mark,
                    day_first,
                    unit,
                    spaces,
                    indents.get(index, 0),
                )
        for key in money:
            if key in row and isinstance(text := row[key].value, str) and text.lower() in _NOT_KNOWN:
                warnings.add(
                    "COST_UNKNOWN", "A sum of money is given as not known, and counts as none.", row[key].place
                )
        yield row


def _joined(values: Sequence[Value], split: list[list[Heading]]) -> list[Value]:
    """Under its first heading, the whole of each column that has several: continued text, or the items of a list."""
    row = list(values)
    for headings in split:
        pieces = [value for heading in headings if (value := _at(row, heading.index)) not in (None, "")]
        if pieces:
            separator = "" if headings[1].text.endswith(CONTINUED) else "; "
            row[headings[0].index] = separator.join(map(spelled, pieces)) if len(pieces) > 1 else pieces[0]
    return row


def _texts(body: Body, found: Found, *contents: Content) -> Iterator[str]:
    for index in (headings[0].index for column, headings in found if column.unit.content in contents):
        yield from (value for value in {row[index] for _, row in body if index < len(row)} if isinstance(value, str))


def _at(row: Sequence[Value], index: int) -> Value:
    return row[index] if index < len(row) else None


def _filled(value: Value) -> bool:
    return bool(value.strip()) if isinstance(value, str) else value is not None


def _is_ruler(row: Sequence[Value]) -> bool:
    first = next(filter(None, row), "")
    if not isinstance(first, str) or first.lstrip()[:1] not in "-=":
        return False
    filled = list(filter(_filled, row))
    return len(filled) > 1 and all(isinstance(value, str) and _RULER.fullmatch(value) for value in filled)
