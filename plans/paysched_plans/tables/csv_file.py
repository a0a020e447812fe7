"""CSV in any separator and encoding. What we write opens in Excel, and no text in it is taken for a formula."""

import csv
import io
import re
from collections.abc import Sequence
from contextlib import suppress

from paysched_plans.findings import Warnings, refusal
from paysched_plans.limits import MAX_CELLS
from paysched_plans.tables.cells import Value, spelled
from paysched_plans.tables.columns import Column
from paysched_plans.tables.grid import Grid, Table
from paysched_plans.tables.headings import find_headings
from paysched_plans.text import decode

_SEPARATORS = ",;\t|"
_HEAD_CHARACTERS = 20_000
_LIKE_FORMULA = re.compile(r"\s*'*[=+\-@]")


def read_csv(content: bytes, columns: Sequence[Column], warnings: Warnings, code_page: str) -> Grid:
    """The separator is the one that gives the most of the expected headings or, if none gives any, the commonest."""
    text = decode(content, warnings, code_page)
    head = text[:_HEAD_CHARACTERS]
    counts = {mark: find_headings(_grid(head, mark, strict=False), columns)[0] for mark in _SEPARATORS}
    separator = max(_SEPARATORS, key=lambda mark: (counts[mark], 0 if counts[mark] else head.count(mark)))
    if text.count(separator) + text.count("\n") > MAX_CELLS:
        raise refusal("FILE_TOO_LARGE", f"The file has more than the limit of {MAX_CELLS:,} cells.")
    grid = _grid(text, separator, strict=True)
    if "  " in text:
        _restore_indents(grid, text, separator)
    return grid


def write_csv(table: Table) -> bytes:
    text = io.StringIO()
    csv.writer(text).writerows(zip(*([c.label, *map(_guarded, cells)] for c, cells in table.laid_out()), strict=True))
    # Without the mark, Excel reads UTF-8 as a code page.
    return text.getvalue().encode("utf-8-sig")


def _grid(text: str, separator: str, *, strict: bool) -> Grid:
    grid = Grid("", [], decimal_mark="." if separator == "," else None)
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=separator, skipinitialspace=True, strict=strict)
    line = 1
    try:
        for record, row in enumerate(reader, 1):
            if "".join(row).strip():
                grid.records[line] = record
                grid.rows.append((line, [_unguarded(value) for value in row]))
            line = reader.line_num + 1
    except csv.Error as error:
        raise refusal("BAD_CSV", f"This is not valid CSV: {error}. Look at its quotes.", f"line {line}") from None
    return grid


def _restore_indents(grid: Grid, text: str, separator: str) -> None:
    """The spaces before a cell were skipped, since a quote may follow them. They may also show an outline."""
    positions = {grid.record(line): position for position, (line, _) in enumerate(grid.rows)}
    with suppress(csv.Error):
        for record, spaced in enumerate(csv.reader(io.StringIO(text, newline=""), delimiter=separator), 1):
            if (position := positions.get(record)) is not None:
                line, row = grid.rows[position]
                if [cell.lstrip(" ") for cell in spaced] == row:
                    grid.rows[position] = line, spaced


def _guarded(value: Value) -> str:
    return f"'{value}" if isinstance(value, str) and _LIKE_FORMULA.match(value) else spelled(value)


def _unguarded(text: str) -> str:
    return text[1:] if text.startswith("'") and _LIKE_FORMULA.match(text[1:]) else text
