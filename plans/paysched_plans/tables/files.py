"""Tables from either kind of file. openpyxl is slow to import, so it is imported only to read a workbook."""

from collections.abc import Sequence

from paysched_plans.findings import Warnings
from paysched_plans.kinds import OLE_MARK, ZIP_MARK
from paysched_plans.tables.columns import Column
from paysched_plans.tables.csv_file import read_csv
from paysched_plans.tables.grid import Grid


def is_workbook(content: bytes) -> bool:
    return content.startswith((ZIP_MARK, OLE_MARK))


def read_grids(content: bytes, expected: Sequence[Column], warnings: Warnings, code_page: str = "") -> list[Grid]:
    """A workbook's sheets that are not empty, or the one table of a CSV file."""
    if not is_workbook(content):
        return [read_csv(content, expected, warnings, code_page)]
    from paysched_plans.tables.xlsx_reader import read_xlsx

    return read_xlsx(content)
