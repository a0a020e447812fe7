"""A workbook's cells, as other programs store them."""

import io
import zipfile
from datetime import date, datetime

import pytest
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont
from openpyxl.utils.datetime import MAC_EPOCH

from paysched_plans.tables.cells import Broken, Percentage
from paysched_plans.tables.columns import Column
from paysched_plans.tables.grid import Table
from paysched_plans.tables.xlsx_plain import plain_rows
from paysched_plans.tables.xlsx_reader import read_xlsx
from paysched_plans.tables.xlsx_writer import write_xlsx
from paysched_solver.model import InvalidInputError
from tests.support.files import opened, saved, workbook


def with_sheet(xml):
    source, content = zipfile.ZipFile(io.BytesIO(workbook(One=[[1]]))), io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        for name in source.namelist():
            archive.writestr(name, xml if name.endswith("sheet1.xml") else source.read(name))
    return content.getvalue()


def test_each_kind_of_cell():
    moment = datetime(2027, 4, 5, 13, 30)
    cells = [(0.25, "0%"), (3, '0"%"'), None, True, date(2027, 4, 5), moment, "#DIV/0!", "=1+1", "a_x000D_b"]
    cells.append(CellRichText("Big ", TextBlock(InlineFont(b=True), "dig")))
    ((_, row),) = read_xlsx(workbook(One=[cells]))[0].rows
    assert [type(row[index]) for index in (0, 1, 6, 7)] == [Percentage, float, Broken, Broken]
    assert row[:6] + row[8:] == [0.25, 3, None, True, date(2027, 4, 5), moment, "a\rb", "Big dig"]


def test_dates_counted_from_1904():
    book = opened(workbook(One=[[date(2027, 4, 5)]]))
    book.epoch = MAC_EPOCH
    assert read_xlsx(saved(book))[0].rows == [(1, [date(2027, 4, 5)])]


SHEET = (
    '<x:worksheet xmlns:x="http://schemas.openxmlformats.org/spreadsheetml/2006/main"><x:sheetData>{}</x:sheetData>'
    "</x:worksheet>"
)


def test_prefixes_calculated_formulas_and_cells_with_no_reference():
    cells = '<x:c><x:f>1+1</x:f><x:v>2</x:v></x:c><x:c t="str"><x:f>""</x:f><x:v/></x:c>'
    cells += '<x:c t="d"><x:v>2027-04-05</x:v></x:c>'
    rows = read_xlsx(with_sheet(SHEET.format(f"<x:row>{cells}</x:row>" * 2000)))[0].rows
    assert rows == [(number, [2, None, date(2027, 4, 5)]) for number in range(1, 2001)]


def test_a_sheet_that_is_cut_short_is_refused():
    with pytest.raises(InvalidInputError, match="damaged"):
        read_xlsx(with_sheet(SHEET.format("<x:row><x:c><x:v>1</x:v></x:c></x:row>")[:-20]))


PLAIN_SHEET = SHEET.replace("x:", "").replace(":x", "")
PLAIN_ROWS = (
    '<row r="2" spans="1:4" outlineLevel="1"><c r="A2" s="0"/><c r="B2" t="n"><v>-1.5E-3</v></c>'
    '<c r="AA2" s="0"><v>7</v></c></row><row r="3"/><row r="4"><c r="A4" t="s"/></row>'
    '<row r="6"><c r="A6"><v>0</v></c></row>'
)


def test_patterns_and_the_xml_parser_read_a_plain_sheet_alike():
    plain, spaced = (PLAIN_SHEET.format(rows) for rows in (PLAIN_ROWS, PLAIN_ROWS.replace("<c", " <c")))
    assert [plain_rows(sheet.encode()) is None for sheet in (plain, spaced)] == [False, True]
    (grid,) = read_xlsx(with_sheet(plain))
    assert [grid] == read_xlsx(with_sheet(spaced))
    assert (grid.rows, grid.levels) == ([(2, [None, -0.0015, *[None] * 24, 7]), (6, [0])], {2: 1, 6: 0})


@pytest.mark.parametrize("lost", ["</worksheet>", "</sheetData>", "</row>", "</v>"])
def test_a_damaged_plain_sheet_is_refused(lost):
    with pytest.raises(InvalidInputError, match="damaged"):
        read_xlsx(with_sheet(PLAIN_SHEET.format(PLAIN_ROWS).replace(lost, "", 1)))


def test_what_is_written_opens_in_another_reader():
    values = [0.1 + 0.2, 1, True, '<&"> ', date(2027, 4, 5)]
    content = write_xlsx([Table("One", [Column("a", "A", description='"x" < y')], [{"a": value} for value in values])])
    sheet = opened(content)["One"]
    assert [row[0] for row in sheet.values] == ["A", 0.1 + 0.2, 1, "yes", '<&"> ', datetime(2027, 4, 5)]
    assert (sheet.freeze_panes, sheet.data_validations.dataValidation[0].prompt) == ("B2", '"x" < y')
