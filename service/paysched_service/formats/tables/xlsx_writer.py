"""Writes tables as the sheets of a workbook that is ready to read, fill in and print.

The XML is written here since the libraries are many times slower, and give a number 16 digits where it may need 17.
"""

import io
import textwrap
import zipfile
from collections.abc import Sequence
from datetime import date

from paysched_service.formats.numbers import format_number
from paysched_service.formats.tables.cells import SERIAL_EPOCH, Value, spelled
from paysched_service.formats.tables.columns import Column
from paysched_service.formats.tables.grid import Table, column_letters
from paysched_service.formats.tables.units import Content
from paysched_service.formats.tables.xlsx_parts import QUOTED, Style, document, escaped, other_parts, sheet_path

_FIRST_EXCEL_DATE = date(1900, 3, 1)
_LAST_ROW = 1_048_576
_LONGEST_PROMPT = 255
_SAMPLE_ROWS = 500
# Widths are in characters, and heights in points.
_NARROWEST, _WIDEST, _WIDEST_LAST, _PADDING = 10, 50, 100, 4
_LINE_HEIGHT, _MOST_LINES = 15, 12
_PRINTED_WIDTH = 220
_COMPRESSION = 3
_FROZEN_HEADINGS = (
    '<sheetViews><sheetView workbookViewId="0">'
    '<pane xSplit="1" ySplit="1" topLeftCell="B2" activePane="bottomRight" state="frozen"/>'
    "</sheetView></sheetViews>"
)


def write_xlsx(tables: Sequence[Table]) -> bytes:
    strings: dict[str, int] = {}
    sheets = {sheet_path(index): _sheet(table, strings) for index, table in enumerate(tables)}
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        for path, part in (other_parts([table.title for table in tables], strings) | sheets).items():
            archive.writestr(zipfile.ZipInfo(path), part, zipfile.ZIP_DEFLATED, _COMPRESSION)
    return content.getvalue()


class _Lane:
    """A column as it is written. `strings` numbers the workbook's texts, and gains those that are new."""

    def __init__(self, index: int, column: Column, width: int, strings: dict[str, int]) -> None:
        self.index, self.column, self.width, self._strings = index, column, width, strings
        self.letters = column_letters(index)
        self.is_text = column.unit.content is Content.TEXT
        self._number_style = int(Style.MONEY if column.unit.content is Content.MONEY else Style.FIGURE)
        self._text_style = Style.WORDS if self.is_text else Style.FIGURE

    def heading(self) -> str:
        return self._text(1, self.column.label, Style.TEXT_HEADING if self.is_text else Style.NUMBER_HEADING)

    def cell(self, row: int, value: Value) -> str:
        if isinstance(value, int | float) and not isinstance(value, bool):
            return f'<c r="{self.letters}{row}" s="{self._number_style}"><v>{format_number(value)}</v></c>'
        if isinstance(value, date) and value >= _FIRST_EXCEL_DATE:
            return f'<c r="{self.letters}{row}" s="{int(Style.DAY)}"><v>{(value - SERIAL_EPOCH).days}</v></c>'
        text = spelled(value)
        return self._text(row, text, Style.LONG_WORDS if len(text) > self.width else self._text_style)

    def _text(self, row: int, text: str, style: Style) -> str:
        look = style + QUOTED * text.startswith(("=", "+", "-", "@"))
        number = self._strings.setdefault(text, len(self._strings))
        return f'<c r="{self.letters}{row}" s="{look}" t="s"><v>{number}</v></c>'


def _sheet(table: Table, strings: dict[str, int]) -> str:
    columns, rows = table.laid_out()
    lanes = [
        _Lane(i, column, _width(column, [row[i] for row in rows[:_SAMPLE_ROWS]], i == len(columns) - 1), strings)
        for i, column in enumerate(columns)
    ]
    height = _height([(lane, lane.column.label) for lane in lanes])
    lines = [f'<row r="1"{height}>{"".join(lane.heading() for lane in lanes)}</row>']
    for number, row in enumerate(rows, 2):
        filled = [(lane, value) for lane, value in zip(lanes, row, strict=True) if value is not None and value != ""]
        cells = "".join([lane.cell(number, value) for lane, value in filled])
        lines.append(f'<row r="{number}"{_height(filled)}>{cells}</row>')
    hints = [_hint(lane) for lane in lanes if lane.column.description]
    pages = 1 + sum(lane.width for lane in lanes) // _PRINTED_WIDTH
    return document(
        "worksheet",
        '<sheetPr><pageSetUpPr fitToPage="1"/></sheetPr>'
        f'<dimension ref="A1:{lanes[-1].letters}{len(lines)}"/>{_FROZEN_HEADINGS}'
        f"<cols>{''.join(map(_dimension, lanes))}</cols><sheetData>{''.join(lines)}</sheetData>"
        + (f'<dataValidations count="{len(hints)}">{"".join(hints)}</dataValidations>' if hints else "")
        + '<pageMargins left="0.75" right="0.75" top="1" bottom="1" header="0.5" footer="0.5"/>'
        + f'<pageSetup orientation="landscape" fitToWidth="{pages}" fitToHeight="0"/>',
    )


def _width(column: Column, sample: list[Value], is_last: bool) -> int:
    money = column.unit.content is Content.MONEY
    shown = [f"{value:,.2f}" if money and isinstance(value, float) else spelled(value) for value in sample]
    return min(_WIDEST_LAST if is_last else _WIDEST, max(_NARROWEST, *map(len, shown + column.label.split())))


def _dimension(lane: _Lane) -> str:
    # Or Excel would turn an id such as 1.10 into a number, and one such as 1-2 into a date.
    style = f' style="{int(Style.WORDS)}"' if lane.is_text else ""
    return (
        f'<col min="{lane.index + 1}" max="{lane.index + 1}" width="{lane.width + _PADDING}" customWidth="1"{style}/>'
    )


def _hint(lane: _Lane) -> str:
    """The description pops up in any cell of the column, with a list to pick from if there is one."""
    column, choices = lane.column, ",".join(lane.column.unit.choices)
    kind, formula = ("list", f'<formula1>"{choices}"</formula1>') if choices else ("none", "")
    return (
        f'<dataValidation type="{kind}" allowBlank="1" showInputMessage="1" promptTitle="{escaped(column.label)}" '
        f'prompt="{escaped(column.description[:_LONGEST_PROMPT])}" sqref="{lane.letters}2:{lane.letters}{_LAST_ROW}">'
        f"{formula}</dataValidation>"
    )


def _height(cells: Sequence[tuple[_Lane, Value]]) -> str:
    """A row's attributes. Not every spreadsheet makes room for wrapped text when it opens a file."""
    long = [(text, lane.width) for lane, text in cells if isinstance(text, str) and len(text) > lane.width]
    if not long:
        return ""
    lines = max(len(textwrap.wrap(text[: width * _MOST_LINES], width)) for text, width in long)
    return f' ht="{_LINE_HEIGHT * lines + 2}" customHeight="1"'
