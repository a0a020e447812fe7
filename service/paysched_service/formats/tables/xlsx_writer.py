"""Writes tables as the sheets of a workbook that is ready to read, fill in and print."""

import io
import textwrap
from collections.abc import Iterable
from datetime import date
from typing import Any

from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.styles import Alignment, Font, NamedStyle, PatternFill
from openpyxl.worksheet.datavalidation import DataValidation

from paysched_service.formats.numbers import format_number
from paysched_service.formats.tables.cells import Value, spelled
from paysched_service.formats.tables.columns import Column
from paysched_service.formats.tables.grid import Table, column_letters
from paysched_service.formats.tables.units import Content

_FIRST_EXCEL_DATE = date(1900, 3, 1)
_LAST_ROW = 1_048_576
_LONGEST_PROMPT = 255
_SAMPLE_ROWS = 500
# Widths are in characters, and heights in points.
_NARROWEST, _WIDEST, _WIDEST_LAST, _PADDING = 10, 50, 100, 4
_LINE_HEIGHT, _MOST_LINES = 15, 8
_PRINTED_WIDTH = 220
_LEFT = Alignment(horizontal="left", vertical="top", indent=1)


def write_xlsx(tables: Iterable[Table]) -> bytes:
    workbook = Workbook(write_only=True)
    workbook.properties.creator = "paysched"
    for style in _styles():
        workbook.add_named_style(style)
    for table in tables:
        _write_sheet(workbook.create_sheet(table.title), table)
    content = io.BytesIO()
    workbook.save(content)
    return content.getvalue()


def _styles() -> list[NamedStyle]:
    plain, white = Font(name="Calibri", size=11), Font(name="Calibri", size=11, bold=True, color="FFFFFF")
    dark, right = PatternFill("solid", fgColor="1F3A5F"), Alignment(horizontal="right", vertical="top")
    return [
        NamedStyle("Text heading", white, dark, alignment=Alignment("left", "center", wrap_text=True, indent=1)),
        NamedStyle("Number heading", white, dark, alignment=Alignment("right", "center", wrap_text=True)),
        NamedStyle("Words", plain, alignment=_LEFT, number_format="@"),
        NamedStyle("Long words", plain, alignment=Alignment("left", "top", wrap_text=True, indent=1)),
        NamedStyle("Figure", plain, alignment=right),
        NamedStyle("Money", plain, alignment=right, number_format="#,##0.00"),
        NamedStyle("Day", plain, alignment=right, number_format="yyyy-mm-dd"),
    ]


def _write_sheet(sheet: Any, table: Table) -> None:
    columns, rows = table.laid_out()
    widths = [
        _width(column, [row[index] for row in rows[:_SAMPLE_ROWS]], is_last=index == len(columns) - 1)
        for index, column in enumerate(columns)
    ]
    for index, column in enumerate(columns):
        _set_up_column(sheet, column_letters(index), column, widths[index])
    sheet.freeze_panes = "B2"
    sheet.print_title_rows = "1:1"
    sheet.page_setup.orientation = "landscape"
    sheet.page_setup.fitToHeight = 0
    sheet.page_setup.fitToWidth = 1 + sum(widths) // _PRINTED_WIDTH
    sheet.sheet_properties.pageSetUpPr.fitToPage = True
    _set_height(sheet, 1, [column.label for column in columns], widths)
    sheet.append([_text(sheet, c.label, "Text heading" if _is_text(c) else "Number heading") for c in columns])
    for number, row in enumerate(rows, 2):
        _set_height(sheet, number, row, widths)
        sheet.append([_cell(sheet, *cell) for cell in zip(row, columns, widths, strict=True)])


def _width(column: Column, sample: list[Value], *, is_last: bool) -> int:
    money = column.unit.content is Content.MONEY
    shown = [f"{value:,.2f}" if money and isinstance(value, float) else spelled(value) for value in sample]
    return min(_WIDEST_LAST if is_last else _WIDEST, max(_NARROWEST, *map(len, shown + column.label.split())))


def _set_up_column(sheet: Any, letters: str, column: Column, width: int) -> None:
    dimension = sheet.column_dimensions[letters]
    dimension.width = width + _PADDING
    if _is_text(column):
        # Or Excel would turn an id such as 1.10 into a number, and one such as 1-2 into a date.
        dimension.number_format, dimension.alignment = "@", _LEFT
    if column.description:
        # The description pops up in any cell of the column, with a list to pick from if there is one.
        hint = DataValidation(promptTitle=column.label, prompt=column.description[:_LONGEST_PROMPT], allow_blank=True)
        hint.showInputMessage = True
        if column.unit.choices:
            hint.type, hint.formula1 = "list", f'"{",".join(column.unit.choices)}"'
        hint.add(f"{letters}2:{letters}{_LAST_ROW}")
        sheet.data_validations.append(hint)


def _set_height(sheet: Any, number: int, row: Iterable[Value], widths: list[int]) -> None:
    """Not every spreadsheet makes room for wrapped text when it opens a file."""
    long = [(text, width) for text, width in zip(row, widths, strict=True) if isinstance(text, str) and text[width:]]
    if long:
        lines = max(len(textwrap.wrap(text[: width * _MOST_LINES], width)) for text, width in long)
        sheet.row_dimensions[number].height = _LINE_HEIGHT * lines + 2


def _cell(sheet: Any, value: Value, column: Column, width: int) -> Any:
    if value is None or value == "":
        return None
    cell: Any = WriteOnlyCell(sheet)
    if isinstance(value, date) and value >= _FIRST_EXCEL_DATE:
        cell.style, cell.value = "Day", value
    elif isinstance(value, int | float) and not isinstance(value, bool):
        # Given a number, openpyxl would write 16 digits, one short of what a double may need.
        cell.value, cell.data_type = format_number(value), "n"
        cell.style = "Money" if column.unit.content is Content.MONEY else "Figure"
    else:
        text = spelled(value)
        return _text(sheet, text, "Long words" if len(text) > width else "Words" if _is_text(column) else "Figure")
    return cell


def _text(sheet: Any, text: str, style: str) -> Any:
    cell: Any = WriteOnlyCell(sheet, text)
    cell.style = style
    cell.data_type = "s"  # Not a formula or an error, whatever it begins with.
    if text.startswith(("=", "+", "-", "@")):
        cell.quotePrefix = True  # Nor once the user has edited it.
    return cell


def _is_text(column: Column) -> bool:
    return column.unit.content is Content.TEXT
