"""Reads a workbook's cells straight from its XML, which is several times faster than through openpyxl's cells."""

import io
import zipfile
from datetime import date, datetime, time
from typing import Any
from xml.etree.ElementTree import Element

from openpyxl.utils.cell import column_index_from_string
from openpyxl.utils.datetime import from_excel, from_ISO8601

from paysched_plans import limits
from paysched_plans.findings import refusal
from paysched_plans.tables.cells import Broken, Percentage, Value
from paysched_plans.tables.grid import Grid
from paysched_plans.tables.xlsx_package import Package, Style, text_of, unescaped
from paysched_solver.model import InvalidInputError

_UNCALCULATED = Broken("This formula has never been calculated. Open the workbook in a spreadsheet and save it again.")
_PLAIN = Style()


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
        grid, number = Grid(title, []), 0
        for element in self._package.children(path, "*/{*}sheetData"):
            number = int(float(element.get("r", number + 1)))
            row, indents = self._row(element)
            self._cell_count += max(len(row), len(element), 1)
            if self._cell_count > limits.MAX_CELLS:
                raise refusal("FILE_TOO_LARGE", f"The workbook has more than {limits.MAX_CELLS:,} cells.", title)
            if row and any(value is not None and str(value).strip() for value in row):
                grid.rows.append((number, row))
                grid.indents[number] = indents
                grid.levels[number] = int(element.get("outlineLevel", 0))
        return grid

    def _row(self, element: Element) -> tuple[list[Value], dict[int, int]]:
        """The values up to the last that is there, and the indents of those that have one."""
        row: list[Value] = []
        indents, column, styles = {}, 0, self._package.styles
        namespace, strings = element.tag.removesuffix("row"), self._package.strings
        value_tag = namespace + "v"
        for cell in element:
            reference = cell.get("r")
            column = column_index_from_string(reference.rstrip("0123456789")) if reference else column + 1
            style = styles.get(cell.get("s", "0"), _PLAIN)
            kind, text = cell.get("t", "n"), cell.findtext(value_tag)
            value: Value
            if text and kind == "s":
                value = strings[int(text)]
            elif text and kind == "n" and style.is_date:
                value = self._date(float(text), style)
            elif text and kind == "n":
                value = Percentage(text) if style.is_percent else float(text)
            elif (value := _rare_value(cell, kind, text, namespace)) is None:
                continue
            if column > len(row):
                row += [None] * (column - len(row))
            row[column - 1] = value
            if style.indent:
                indents[column - 1] = style.indent
        return row, indents

    def _date(self, serial: float, style: Style) -> Value:
        try:
            return _moment(from_excel(serial, self._package.epoch, style.is_span))
        except (OverflowError, ValueError):
            return Broken("The cell holds the error #VALUE!.")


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
