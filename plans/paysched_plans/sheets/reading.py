"""Reads a plan from a workbook or a CSV file: in our own layout, as another program exports it, or with a result."""

from paysched.v1.instance_pb2 import Instance
from paysched.v1.plan_service_pb2 import PlanSource
from paysched_plans.findings import Faults, Warnings, refusal
from paysched_plans.plan import Draft
from paysched_plans.sheets import layout
from paysched_plans.sheets.activities import ActivityReader
from paysched_plans.sheets.baseline import Baseline, StatedDates
from paysched_plans.sheets.book import Book, BookReader
from paysched_plans.sheets.exported import columns
from paysched_plans.sheets.exported.building import Builder
from paysched_plans.sheets.exported.date_order import settle_date_order
from paysched_plans.sheets.exported.outline import drop_blank_rows
from paysched_plans.sheets.frame import check_terms, first_date, read_frame
from paysched_plans.sheets.own_dates import compare_with_table
from paysched_plans.sheets.reopening import plan_in_table, without_result_sheets
from paysched_plans.sheets.routing import outline_if_exported
from paysched_plans.sheets.site import read_resources
from paysched_plans.sheets.spells import read_spells
from paysched_plans.tables.columns import Row
from paysched_plans.tables.files import read_grids
from paysched_plans.tables.grid import Grid
from paysched_plans.tables.mapping import HeadingMap
from paysched_plans.terms import keys
from paysched_plans.terms.reading import Terms
from paysched_solver.model import InvalidInputError

_XER_HEAD_ROWS = 3
"""The file's header and a table's name may come before the names of its columns."""


def read_sheets(source: PlanSource, terms: Terms, warnings: Warnings) -> Draft:
    """`terms` supply the start date and days off that the file is read against. Its crew rules are added to them."""
    faults = Faults()
    mapping = HeadingMap(source.columns, columns.MAPPABLE, faults)
    faults.raise_if_any()
    grids = read_grids(source.file.content, mapping.widened(columns.ACTIVITY_TABLE), warnings, source.code_page)
    try:
        return _read_grids(grids, mapping, terms, warnings)
    except InvalidInputError:
        if not any(map(_is_xer_table, grids)):
            raise
    message = (
        "These are the raw tables of an XER, with its %F and %R marks, which cannot be read as sheets. "
        "Give the .xer file itself, or export the project from P6 as XER."
    )
    raise refusal("WRONG_FILE", message)


def _is_xer_table(grid: Grid) -> bool:
    return any(row[0] == "%F" for _, row in grid.rows[:_XER_HEAD_ROWS])


def _read_grids(grids: list[Grid], mapping: HeadingMap, terms: Terms, warnings: Warnings) -> Draft:
    faults = Faults()
    if plan := plan_in_table(grids, faults):
        return plan
    book = BookReader(mapping, faults, warnings).read(without_result_sheets(grids))
    sheet = book.activities
    drop_blank_rows(sheet)
    if not sheet.rows:
        faults.add("NO_ACTIVITIES", "There are no activities under headings such as ID, Name and Duration.")
    faults.raise_if_any()
    plan = Draft(Instance(), terms=book.terms)
    plan.terms.update(terms.project)
    terms.rules["crew"][:0] = book.rows[layout.CREWS]

    settle_date_order(sheet, warnings)
    parents = outline_if_exported(book, faults, warnings)
    faults.raise_if_any()
    read_frame(plan, book.rows, first_date(sheet.rows, is_exported=parents is not None), faults)
    read_resources(plan, book.rows[layout.RESOURCES], book.rows[layout.AVAILABILITY], faults)
    if parents is None:
        return _read_own_layout(plan, book, faults, warnings)
    plan = Builder(book, plan, faults, warnings).plan(parents)
    if keys.START_DATE.key in terms.project and plan.instance.start_date:
        terms.project[keys.START_DATE.key] = plan.terms[keys.START_DATE.key]
    check_terms(plan, faults)
    faults.raise_if_any()
    return plan


def _read_own_layout(plan: Draft, book: Book, faults: Faults, warnings: Warnings) -> Draft:
    instance, rows = plan.instance, book.rows
    reader = ActivityReader(plan, faults, warnings)
    own_rows = reader.read(book.activities.rows, calendars_are_listed=bool(rows[layout.CALENDARS]))
    _read_progress(plan, rows[layout.PROGRESS], faults)
    planned = {key: entry for key, (entry, _) in read_spells(instance, rows[layout.PLANNED_DAYS], faults).items()}
    stated = {key: StatedDates.of(row, instance.start_date, faults) for key, row in own_rows.items()}
    check_terms(plan, faults)
    faults.raise_if_any()
    if planned or book.activities.uses(layout.START, layout.FINISH):
        plan.check_soundness()
        plan.baseline = Baseline(instance).read(stated, planned, warnings)
        compare_with_table(plan, {key: dates for key, dates in stated.items() if key not in planned}, warnings)
    return plan


def _read_progress(plan: Draft, rows: list[Row], faults: Faults) -> None:
    instance = plan.instance
    plan.terms.fill(instance, [layout.STATUS_DATE], instance.start_date, faults)
    if rows and not plan.terms.given(layout.STATUS_DATE.key):
        faults.add("REQUIRED", "Progress needs a Status date among the terms.", rows[0].place)
    for entry, place in read_spells(instance, rows, faults).values():
        plan.places[f"progress.activities[{len(instance.progress.activities)}]"] = place
        instance.progress.activities.append(entry)
