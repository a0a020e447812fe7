"""Reads a workbook's cells straight from its XML, which is several times faster than through openpyxl's cells."""

import io
import zipfile
from collections.abc import Iterator
from datetime import date, datetime, time
from functools import cache
from typing import Any
from xml.etree.ElementTree import Element

from openpyxl.utils.cell import column_index_from_string
from openpyxl.utils.datetime import from_excel, from_ISO8601

from paysched_plans import limits
from paysched_plans.findings import refusal
from paysched_plans.tables.cells import Broken, Percentage, Value
from paysched_plans.tables.grid import Grid
from paysched_plans.tables.xlsx_package import Package, Style, children, text_of, unescaped
from paysched_plans.tables.xlsx_plain import PlainRow, content_of, plain_rows
from paysched_solver.model import InvalidInputError

_UNCALCULATED = Broken("This formula has never been calculated. Open the workbook in a spreadsheet and save it again.")
_PLAIN = Style()

_Content = tuple[Value, int]
"""A cell's value and its indent."""
_Row = tuple[int, int, list[tuple[int, _Content]]]
"""Its number, its outline level, and its cells with their columns, from 1."""


def read_xlsx(content: bytes) -> list[Grid]:
    if not zipfile.is_zipfile(io.BytesIO(content)):
        message = (
            "The workbook is cut short, protected by a password, or not .xlsx. Save it again as .xlsx, unprotected."
        )
        raise refusal("BAD_WORKBOOK", message)
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            return _Reader(Package(archive)).grids()
    except InvalidInputError:
        raise
    except Exception as error:  # A damaged part surfaces as nearly any exception, from zlib's to KeyError.
        raise refusal("BAD_WORKBOOK", "This is not an Excel workbook, or it is damaged.") from error


class _Reader:
    def __init__(self, package: Package) -> None:
        self._package = package
        self._cell_count = 0

    def grids(self) -> list[Grid]:
        grids = (self._grid(title, path) for title, path in self._package.sheets.items())
        return [grid for grid in grids if grid.rows]

    def _grid(self, title: str, path: str) -> Grid:
        grid, part = Grid(title, []), self._package.part(path)
        plain = plain_rows(part)
        for number, level, cells in self._parsed(part) if plain is None else self._matched(plain):
            row, indents = _laid_out(cells)
            self._cell_count += max(len(row), len(cells), 1)
            if self._cell_count > limits.MAX_CELLS:
                raise refusal("FILE_TOO_LARGE", f"The workbook has more than {limits.MAX_CELLS:,} cells.", title)
            for value in row:
                if value is not None and str(value).strip():
                    grid.rows.append((number, row))
                    grid.indents[number], grid.levels[number] = indents, level
                    break
        return grid

    def _matched(self, rows: Iterator[PlainRow]) -> Iterator[_Row]:
        # Most cells repeat another.
        read = cache(lambda content: self._content(*content_of(content)))
        for number, level, cells in rows:
            yield number, level, [(column_index_from_string(letters), read(content)) for letters, content in cells]

    def _parsed(self, part: bytes) -> Iterator[_Row]:
        number, read = 0, cache(self._content)
        for element in children(part, "*/{*}sheetData"):
            number, namespace = int(float(element.get("r", number + 1))), element.tag.removesuffix("row")
            cells, column, value_tag = [], 0, namespace + "v"
            for cell in element:
                reference = cell.get("r")
                column = column_index_from_string(reference.rstrip("0123456789")) if reference else column + 1
                style, kind, text = cell.get("s", "0"), cell.get("t", "n"), cell.findtext(value_tag)
                if text and kind in ("n", "s"):
                    cells.append((column, read(style, kind, text)))
                else:
                    indent = self._package.styles.get(style, _PLAIN).indent
                    cells.append((column, (_rare_value(cell, kind, text, namespace), indent)))
            yield number, int(element.get("outlineLevel", 0)), cells

    def _content(self, style_number: str, kind: str, text: str) -> _Content:
        """That of a number, a shared string or an empty cell."""
        style = self._package.styles.get(style_number, _PLAIN)
        if not text:
            return None, 0
        if kind == "s":
            return self._package.strings[int(text)], style.indent
        if style.is_date:
            return self._date(float(text), style), style.indent
        return Percentage(text) if style.is_percent else float(text), style.indent

    def _date(self, serial: float, style: Style) -> Value:
        try:
            return _moment(from_excel(serial, self._package.epoch, style.is_span))
        except (OverflowError, ValueError):
            return Broken("The cell holds the error #VALUE!.")


def _laid_out(cells: list[tuple[int, _Content]]) -> tuple[list[Value], dict[int, int]]:
    """The values up to the last that is there, and the indents of those that have one."""
    row: list[Value] = []
    indents = {}
    for column, (value, indent) in cells:
        if value is not None:
            if column == len(row) + 1:
                row.append(value)
            else:
                row += [None] * (column - len(row))
                row[column - 1] = value
            if indent:
                indents[column - 1] = indent
    return row, indents


def _rare_value(cell: Element, kind: str, text: str | None, namespace: str) -> Value:
    """That of a cell which holds neither a number nor a shared string."""
    if kind == "inlineStr":
        return None if (item := cell.find(namespace + "is")) is None else text_of(item)
    if not text:
        # A formula that gives empty text has that as its type.
        return _UNCALCULATED if kind == "n" and cell.find(namespace + "f") is not None else None
    if kind == "e":
        return Broken(f"The cell holds the error {text}.")
    if kind == "b":
        return bool(int(text))
    return _moment(from_ISO8601(text)) if kind == "d" else unescaped(text)


def _moment(value: Any) -> Value:
    """A date, with its time unless that is midnight. A time alone is text."""
    if isinstance(value, datetime) and value.time() == time():
        return value.date()
    return value if isinstance(value, date) else str(value)
