"""Writes tables as the sheets of a workbook that is ready to read, fill in and print.

The XML is written here since the libraries are many times slower, and give a number 16 digits where it may need 17.
"""

import io
import textwrap
import zipfile
from collections.abc import Sequence
from datetime import date
from itertools import chain

from paysched_plans.dates import SERIAL_EPOCH
from paysched_plans.numbers import format_number
from paysched_plans.tables.cells import Value, spelled
from paysched_plans.tables.columns import Column
from paysched_plans.tables.grid import ChartSheet, Table, column_letters
from paysched_plans.tables.units import Content
from paysched_plans.tables.xlsx_charts import chart_part, covered_cells, drawing
from paysched_plans.tables.xlsx_parts import (
    QUOTED,
    RELATIONSHIPS,
    SheetEntry,
    Style,
    document,
    drawing_parts,
    escaped,
    other_parts,
    sheet_path,
)

_FIRST_EXCEL_DATE = date(1900, 3, 1)
_LAST_ROW = 1_048_576
_LONGEST_PROMPT = 255
_SAMPLE_ROWS = 500
# Widths are in characters, and heights in points.
_NARROWEST, _NARROWEST_COUNT, _WIDEST, _WIDEST_LAST, _PADDING = 10, 5, 50, 100, 4
_WIDEST_UNPRINTED = 250
_LINE_HEIGHT, _MOST_LINES = 15, 12
_PRINTED_WIDTH = 220
_COMPRESSION = 1
_ROW_NUMBER = "\0"
"""Stands for it in a cell's reference, until the cell is in its row."""
_FIT_TO_PAGE = '<sheetPr><pageSetUpPr fitToPage="1"/></sheetPr>'
_FROZEN_HEADINGS = (
    '<sheetViews><sheetView workbookViewId="0">'
    '<pane xSplit="1" ySplit="1" topLeftCell="B2" activePane="bottomRight" state="frozen"/>'
    "</sheetView></sheetViews>"
)


def write_xlsx(sheets: Sequence[Table | ChartSheet]) -> bytes:
    strings: dict[str, int] = {}
    parts, entries = {}, []
    for index, sheet in enumerate(sheets):
        if isinstance(sheet, Table):
            parts[sheet_path(index)] = _sheet(sheet, strings)
            area = _area(sheet.printed.columns, 1 + sheet.printed.rows) if sheet.printed else ""
        else:
            parts[sheet_path(index)] = _chart_sheet()
            parts |= drawing_parts(index, drawing(len(sheet.charts)), list(map(chart_part, sheet.charts)))
            area = _area(*covered_cells(len(sheet.charts)))
        entries.append(SheetEntry(sheet.title, isinstance(sheet, Table), area))
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        for path, part in (other_parts(entries, strings, parts) | parts).items():
            archive.writestr(zipfile.ZipInfo(path), part, zipfile.ZIP_DEFLATED, _COMPRESSION)
    return content.getvalue()


class _Lane(dict[Value, str]):
    """A column as it is written. By value, it keeps the XML of a cell, since values repeat.

    `strings` numbers the workbook's texts, and gains those that are new.
    """

    def __init__(self, index: int, column: Column, width: int, strings: dict[str, int]) -> None:
        self.index, self.column, self.width, self._strings = index, column, width, strings
        self.letters = column_letters(index)
        self.is_text = column.unit.content is Content.TEXT
        self._number_style = int(Style.MONEY if column.unit.content is Content.MONEY else Style.FIGURE)
        self._text_style = int(Style.WORDS if self.is_text else Style.FIGURE)
        self._start = f'<c r="{self.letters}{_ROW_NUMBER}" s="'
        self[None] = self[""] = ""

    def cells(self, values: list[Value]) -> list[str]:
        if bool in set(map(type, values)):
            # As keys, True and 1 would be the same.
            values = [spelled(value) if isinstance(value, bool) else value for value in values]
        return list(map(self.__getitem__, values))

    def heading(self) -> str:
        return self._text(self.column.label, Style.TEXT_HEADING if self.is_text else Style.NUMBER_HEADING)

    def __missing__(self, value: Value) -> str:
        if isinstance(value, int | float):
            cell = f'{self._start}{self._number_style}"><v>{format_number(value)}</v></c>'
        elif isinstance(value, date) and value >= _FIRST_EXCEL_DATE:
            cell = f'{self._start}{int(Style.DAY)}"><v>{(value - SERIAL_EPOCH).days}</v></c>'
        else:
            text = value if type(value) is str else spelled(value)
            cell = self._text(text, Style.LONG_WORDS if len(text) > self.width else self._text_style)
        self[value] = cell
        return cell

    def _text(self, text: str, style: int) -> str:
        look = style + QUOTED * text.startswith(("=", "+", "-", "@"))
        return f'{self._start}{look}" t="s"><v>{self._strings.setdefault(text, len(self._strings))}</v></c>'


def _sheet(table: Table, strings: dict[str, int]) -> str:
    laid = table.laid_out()
    lanes, filled, headings = [], [], ""
    line_counts: dict[int, int] = {}
    for index, (column, values) in enumerate(laid):
        is_last = index == len(laid) - 1
        width = _width(column, values[:_SAMPLE_ROWS], is_last)
        if is_last and table.printed and index >= table.printed.columns:
            # If it wrapped, the printed rows would be taller for text that is not on the page.
            width = min(_WIDEST_UNPRINTED, max([width, *(len(value) for value in values if isinstance(value, str))]))
        lane = _Lane(index, column, width, strings)
        lanes.append(lane)
        if values.count(None) < len(values):
            filled.append(lane.cells(values))
        headings += lane.heading()
        for number, count in _line_counts(lane, values):
            line_counts[number] = max(count, line_counts.get(number, 1))
    rows = map("".join, zip(*filled, strict=True)) if filled else [""] * len(table.rows)
    heights = {number: _height(count) for number, count in line_counts.items()}
    lines = [
        f'<row r="{number}"{heights.get(number, "")}>{row.replace(_ROW_NUMBER, str(number))}</row>'
        for number, row in enumerate(chain([headings], rows), 1)
    ]
    hints = [_hint(lane) for lane in lanes if lane.column.description]
    pages = 1 + sum(lane.width for lane in lanes[: table.printed.columns if table.printed else None]) // _PRINTED_WIDTH
    return document(
        "worksheet",
        f'{_FIT_TO_PAGE}<dimension ref="A1:{lanes[-1].letters}{len(lines)}"/>{_FROZEN_HEADINGS}'
        f"<cols>{''.join(map(_dimension, lanes))}</cols><sheetData>{''.join(lines)}</sheetData>"
        + (f'<dataValidations count="{len(hints)}">{"".join(hints)}</dataValidations>' if hints else "")
        + '<printOptions gridLines="1"/>'
        + _page_setup(pages, 0, table.printed.note if table.printed else ""),
    )


def _chart_sheet() -> str:
    return document(
        "worksheet",
        f'{_FIT_TO_PAGE}<sheetViews><sheetView showGridLines="0" workbookViewId="0"/></sheetViews><sheetData/>'
        f'{_page_setup(1, 1)}<drawing xmlns:r="{RELATIONSHIPS}" r:id="rId1"/>',
    )


def _page_setup(pages_across: int, pages_down: int, note: str = "") -> str:
    """0 pages are as many as it takes. Each has its sheet's name and the note at its head, and its number below."""
    return (
        '<pageMargins left="0.5" right="0.5" top="0.7" bottom="0.6" header="0.35" footer="0.3"/>'
        f'<pageSetup orientation="landscape" fitToWidth="{pages_across}" fitToHeight="{pages_down}"/>'
        f"<headerFooter><oddHeader>{escaped(f'&L&B&A&B  {note}')}</oddHeader>"
        f"<oddFooter>{escaped('&R&P / &N')}</oddFooter></headerFooter>"
    )


def _area(columns: int, rows: int) -> str:
    return f"$A$1:${column_letters(columns - 1)}${rows}"


def _width(column: Column, sample: list[Value], is_last: bool) -> int:
    money = column.unit.content is Content.MONEY
    shown = [f"{value:,.2f}" if money and isinstance(value, float) else spelled(value) for value in sample]
    # A column with a description is one to fill in, so its values do not tell the room that it needs.
    least = _NARROWEST_COUNT if column.unit.content is Content.NUMBER and not column.description else _NARROWEST
    return min(_WIDEST_LAST if is_last and not money else _WIDEST, max(least, *map(len, shown + column.label.split())))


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


def _line_counts(lane: _Lane, values: list[Value]) -> list[tuple[int, int]]:
    """The number of each row that has a long text in the lane, and the lines that the text takes."""
    label, width = lane.column.label, lane.width
    long = [text for text in (label, *lane) if isinstance(text, str) and len(text) > width]
    counts: dict[Value, int] = {text: len(textwrap.wrap(text[: width * _MOST_LINES], width)) for text in long}
    cells = (label, *values) if counts.keys() - {label} else (label,)
    return [(number, counts[value]) for number, value in enumerate(cells, 1) if value in counts]


def _height(lines: int) -> str:
    """A row's attributes. Not every spreadsheet makes room for wrapped text when it opens a file."""
    return f' ht="{_LINE_HEIGHT * lines + 2}" customHeight="1"' if lines > 1 else ""
