"""Decides whether a table of activities is in our own layout or a program's, and readies its rows for that reader."""

from paysched_plans.findings import Faults, Warnings, quoted
from paysched_plans.sheets import layout
from paysched_plans.sheets.book import Book
from paysched_plans.sheets.exported import columns
from paysched_plans.sheets.exported.costs import FIXED_COST
from paysched_plans.sheets.exported.numbering import names_hidden_rows, number_rows
from paysched_plans.sheets.exported.outline import Outline, Parents, fold_bands
from paysched_plans.sheets.exported.signs import has_programs_notation, shares_days, telling_columns
from paysched_plans.sheets.unread import SUBJECTS
from paysched_plans.tables.columns import Column, Row
from paysched_plans.tables.headings import Sheet
from paysched_plans.tables.mapping import IGNORE

_CREW_COLUMNS = (layout.CREW, layout.CREW_NAME, layout.QUANTITY, layout.OUTPUT)
_ONLY_OURS = "crews, quantities, or a sheet of Progress or Planned days"


def outline_if_exported(book: Book, faults: Faults, warnings: Warnings) -> Parents | None:
    """None for a table that our own layout can hold."""
    sheet = book.activities
    parents = Outline(sheet, faults, is_own=book.is_own).parents()
    telling = [column for column in telling_columns(sheet) if not _is_fixed_cost(sheet, column)]
    side_tables = [table for table in (book.links, book.resources, *book.assignments) if table and table.rows]
    if sheet.uses(*_CREW_COLUMNS) or book.rows[layout.PROGRESS] or book.rows[layout.PLANNED_DAYS]:
        summaries = [sheet.rows[index] for index in sorted({index for index in parents or () if index is not None})]
        fold_bands(sheet, warnings)
        kept = set(map(id, sheet.rows))
        _warn_of_summaries([row for row in summaries if id(row) in kept], warnings)
        _refuse_the_mixture(book, telling, side_tables, faults, warnings)
    elif parents:
        number_rows(sheet, faults, warnings)
        return parents
    else:
        fold_bands(sheet, warnings)
        is_told = number_rows(sheet, faults, warnings) or telling or side_tables or sheet.has_field_names
        is_hinted = not book.is_own and (shares_days(sheet) or names_hidden_rows(sheet))
        if is_told or is_hinted or has_programs_notation(sheet):
            if not sheet.has_field_names:
                _warn_of_summaries(list(Outline(sheet, faults, is_own=book.is_own).unmarked_summaries()), warnings)
            return [None] * len(sheet.rows)
    _take_as_own(sheet, warnings)
    return None


def _is_fixed_cost(sheet: Sheet, column: Column) -> bool:
    """In our own layout, "Cost" is another heading for Fixed cost."""
    is_cost = (
        column is columns.TOTAL_COST and column.key in sheet.headings and sheet.headings[column.key].keys == ["cost"]
    )
    return is_cost and FIXED_COST.key not in sheet.headings


def _take_as_own(sheet: Sheet, warnings: Warnings) -> None:
    if sheet.uses(columns.ASSIGNED_TO):
        heading = sheet.headings[columns.ASSIGNED_TO.key]
        warnings.add("COLUMN_IGNORED", "Columns of people were ignored. Map one to Resources.", quoted(heading.text))
    is_fixed = _is_fixed_cost(sheet, columns.TOTAL_COST)
    others = [column.key for column in columns.OTHERS if column.key in sheet.headings]
    for row in sheet.rows if others else ():
        if is_fixed and columns.TOTAL_COST.key in row:
            row[FIXED_COST.key] = row[columns.TOTAL_COST.key]
        for key in others:
            row.pop(key, None)
    sheet.rows[:] = filter(None, sheet.rows)


def _warn_of_summaries(rows: list[Row], warnings: Warnings) -> None:
    message = (
        "A row spans the rows below it, as a summary does, but was read as work. If it is a summary, its cost counts "
        "twice: delete it, or export the table with its outline levels."
    )
    for row in rows:
        warnings.add("SUMMARY_SUSPECTED", message, row.place)


def _refuse_the_mixture(
    book: Book, telling: list[Column], side_tables: list[Sheet], faults: Faults, warnings: Warnings
) -> None:
    """A program's column is passed over only if one of our own speaks of the same thing."""
    sheet = book.activities
    for column in telling:
        heading = sheet.headings[column.key]
        kin = next((subject.columns for subject in SUBJECTS if column in subject.columns), ())
        is_said = sheet.uses(*(other for other in kin if other in layout.ACTIVITY_COLUMNS))
        if (is_said and column in (columns.SUCCESSORS, columns.TOTAL_COST)) or (
            column in columns.PROGRESS and book.rows[layout.PROGRESS]
        ):
            warnings.add("COLUMN_IGNORED", "Columns were ignored for others that say the same.", quoted(heading.text))
        elif column in (layout.START, layout.FINISH):
            faults.add("BAD_VALUE", f"Dates marked A or * cannot be read beside {_ONLY_OURS}.", heading.place)
        else:
            message = (
                f"{quoted(heading.text)} cannot be read beside {_ONLY_OURS}. Say it in the columns and sheets of the "
                f'template, and leave this out with --column "{heading.text}={IGNORE}".'
            )
            faults.add("UNKNOWN_COLUMN", message, heading.place)
    for table in side_tables:
        message = f"This sheet cannot be read beside {_ONLY_OURS}. Say it in the columns and sheets of the template."
        faults.add("CONFLICT", message, table.rows[0].place)
