"""Reads a workbook's cells, after making sure that it is safe to open."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import closing
from datetime import date, datetime
from typing import Any

import openpyxl
from openpyxl.utils.escape import unescape

from paysched_service.formats import limits
from paysched_service.formats.findings import refusal
from paysched_service.formats.tables.cells import Broken, Percentage, Value
from paysched_service.formats.tables.grid import Grid
from paysched_solver.model import InvalidInputError

_DOCUMENT_TYPE = re.compile(rb"<\0?!\0?(D\0?O\0?C\0?T\0?Y\0?P\0?E|E\0?N\0?T\0?I\0?T\0?Y)")
_FORMULA = re.compile(rb"<(?:\w{1,20}:)?f[ >]")
_UNCALCULATED = Broken("This formula has never been calculated. Open the workbook in a spreadsheet and save it again.")


def read_xlsx(content: bytes) -> list[Grid]:
    if not zipfile.is_zipfile(io.BytesIO(content)):
        message = (
            "The workbook is cut short, protected by a password, or not .xlsx. Save it again as .xlsx, unprotected."
        )
        raise refusal("BAD_WORKBOOK", message)
    try:
        formulas = _formula_cells(content) if _inspect(content) else set()
        grids: dict[str, Grid] = {}
        for title, number, cells in _rows(content, data_only=True):
            row = [_value(cell, (title, number, index) in formulas) for index, cell in enumerate(cells)]
            while row and row[-1] is None:
                row.pop()
            if any(value is not None and str(value).strip() for value in row):
                grids.setdefault(title, Grid(title, [])).rows.append((number, row))
    except InvalidInputError:
        raise
    except Exception as error:  # A damaged part surfaces as nearly any exception, from zlib's to KeyError.
        raise refusal("BAD_WORKBOOK", "This is not an Excel workbook, or it is damaged.") from error
    return list(grids.values())


def _inspect(content: bytes) -> bool:
    """Refuses an archive that is too large or declares entities. True if it may hold formulas."""
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        members = archive.infolist()
        # zipfile stops at a member's stated size, so a false one gains nothing.
        if len(members) > limits.MAX_ARCHIVE_MEMBERS or sum(m.file_size for m in members) > limits.MAX_UNPACKED_BYTES:
            most = f"{limits.MAX_UNPACKED_BYTES // limits.MIB} MiB and {limits.MAX_ARCHIVE_MEMBERS:,} parts"
            raise refusal("FILE_TOO_LARGE", f"Unpacked, the workbook is past the limit of {most}.")
        has_formulas = False
        for member in members:
            if member.filename.endswith((".xml", ".rels")):
                with archive.open(member) as file:
                    part = file.read(member.file_size)
                if _DOCUMENT_TYPE.search(part):
                    raise refusal("XML_ENTITIES", "A workbook with XML document types or entities is not accepted.")
                has_formulas = has_formulas or bool(_FORMULA.search(part))
        return has_formulas


def _formula_cells(content: bytes) -> set[tuple[str, int, int]]:
    return {
        (title, number, index)
        for title, number, cells in _rows(content, data_only=False)
        for index, cell in enumerate(cells)
        if cell.data_type == "f"
    }


def _rows(content: bytes, *, data_only: bool) -> Iterator[tuple[str, int, Any]]:
    cell_count = 0
    # openpyxl warns of each feature that it would drop on saving, which we never do.
    with (
        warnings.catch_warnings(action="ignore", category=UserWarning),
        closing(openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=data_only)) as workbook,
    ):
        sheet: Any
        for sheet in workbook.worksheets:
            sheet.reset_dimensions()  # Other programs state them wrongly.
            for number, cells in enumerate(sheet.iter_rows(), 1):
                cell_count += len(cells) or 1
                if cell_count > limits.MAX_CELLS:
                    raise refusal(
                        "FILE_TOO_LARGE", f"The workbook has more than {limits.MAX_CELLS:,} cells.", sheet.title
                    )
                yield sheet.title, number, cells


def _value(cell: Any, is_formula: bool) -> Value:
    value = cell.value
    if value is None:
        # A formula that gives empty text has that as its type.
        return _UNCALCULATED if is_formula and cell.data_type == "n" else None
    if cell.data_type == "e":
        return Broken(f"The cell holds the error {value}.")
    if isinstance(value, bool):
        return value
    if isinstance(value, int | float):
        return Percentage(value) if "%" in re.sub(r'"[^"]*"|\\.', "", cell.number_format) else float(value)
    if isinstance(value, date):
        return value.date() if isinstance(value, datetime) else value
    return unescape(str(value)).encode("utf-16", "surrogatepass").decode("utf-16", "replace")
