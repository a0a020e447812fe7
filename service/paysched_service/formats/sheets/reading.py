"""Reads a plan from a workbook, or from a CSV file that holds its activities alone."""

from collections import defaultdict
from contextlib import suppress
from datetime import date

from paysched.v1.instance_pb2 import Instance
from paysched.v1.plan_service_pb2 import PlanSource
from paysched_service.formats.findings import Faults, Warnings, quoted, refusal, suggestion
from paysched_service.formats.plan import Plan
from paysched_service.formats.sheets import layout
from paysched_service.formats.sheets.activities import ActivityReader
from paysched_service.formats.sheets.baseline import Baseline
from paysched_service.formats.sheets.pairs import read_labels
from paysched_service.formats.sheets.site import read_calendars, read_holidays, read_resources
from paysched_service.formats.sheets.spells import read_spells
from paysched_service.formats.tables.columns import Row, to_key
from paysched_service.formats.tables.files import read_grids
from paysched_service.formats.tables.grid import Grid
from paysched_service.formats.tables.headings import find_headings, read_rows
from paysched_service.formats.terms import keys
from paysched_service.formats.terms.applying import apply_frame, assume
from paysched_service.formats.terms.reading import TERMS_SHEET, Terms, read_term_sheet

_TITLES = {to_key(title): title for title in layout.SHEETS} | {
    "tasks": layout.ACTIVITIES,
    "project": TERMS_SHEET,
    "contract": TERMS_SHEET,
}
_RESULT_HEADINGS = {"Days worked", "Crews"}


def read_sheets(source: PlanSource, terms: Terms, warnings: Warnings) -> Plan:
    """`terms` supply the start date and days off that the file is read against. Its crew rules are added to them."""
    plan, faults = Plan(Instance()), Faults()
    rows: dict[str, list[Row]] = defaultdict(list)
    for title, grid in _titled(
        read_grids(source.file.content, layout.ACTIVITY_COLUMNS, warnings, source.code_page), warnings
    ):
        if title == TERMS_SHEET:
            plan.terms.update(read_term_sheet(grid, layout.TERMS, faults, warnings))
        else:
            rows[title] += read_rows(grid, layout.SHEETS[title], faults, warnings)
    if not rows[layout.ACTIVITIES]:
        faults.add("NO_ACTIVITIES", "There are no activities under headings such as ID, Name and Duration.")
    faults.raise_if_any()
    plan.terms.update(terms.project)
    terms.rules["crew"][:0] = rows[layout.CREWS]

    _read_frame(plan, rows, faults)
    read_resources(plan, rows[layout.RESOURCES], rows[layout.AVAILABILITY], faults)
    reader = ActivityReader(plan, faults, warnings)
    own_rows = reader.read(rows[layout.ACTIVITIES], calendars_are_listed=bool(rows[layout.CALENDARS]))
    _read_progress(plan, rows[layout.PROGRESS], faults)
    planned = {key: entry for key, (entry, _) in read_spells(plan.instance, rows[layout.PLANNED_DAYS], faults).items()}
    for row in own_rows.values():
        for column in (layout.START, layout.FINISH):
            row.value(column, plan.instance.start_date, faults)
    _check_terms(plan, faults)
    faults.raise_if_any()
    plan.check_soundness()
    plan.baseline = Baseline(plan.instance).read(own_rows, planned, faults, warnings)
    return plan


def _titled(grids: list[Grid], warnings: Warnings) -> list[tuple[str, Grid]]:
    """The sheets that we know, by their proper titles. With none called Activities, the one that looks most like it."""
    if any(grid.rows and set(grid.rows[0][1]) >= _RESULT_HEADINGS for grid in grids):
        raise refusal("WRONG_FILE", "This file holds a result. Give the plan that it was made from.")
    known = [(_TITLES[to_key(grid.title)], grid) for grid in grids if to_key(grid.title) in _TITLES]
    others = [grid for grid in grids if to_key(grid.title) not in _TITLES and grid.title != layout.GUIDE]
    if others and all(title != layout.ACTIVITIES for title, _ in known):
        likeliest = max(others, key=lambda grid: find_headings(grid, layout.ACTIVITY_COLUMNS)[0])
        others.remove(likeliest)
        known.append((layout.ACTIVITIES, likeliest))
    absent = set(layout.SHEETS).difference(title for title, _ in known)
    for grid in others:
        warnings.add(
            "SHEET_IGNORED",
            f"Sheets with unknown names were ignored.{suggestion(grid.title, absent)}",
            quoted(grid.title),
        )
    return known


def _read_frame(plan: Plan, rows: dict[str, list[Row]], faults: Faults) -> None:
    """The start date and the calendars, without which no other date can be read."""
    instance = plan.instance
    if keys.START_DATE.key not in plan.terms and (first := _first_date(rows[layout.ACTIVITIES])):
        assume(plan, keys.START_DATE.key, first)
    read_calendars(plan, rows[layout.CALENDARS], faults)
    has_dates = plan.terms.given(keys.START_DATE.key)
    if has_dates and not instance.calendars and layout.PROJECT_CALENDAR.key not in plan.terms:
        assume(plan, keys.DAYS_OFF.key, keys.DEFAULT_DAYS_OFF)
    if instance.calendars and not has_dates:
        faults.add("REQUIRED", "Calendars need a Start date among the terms.", rows[layout.CALENDARS][0].place)
    apply_frame(plan, faults)
    faults.raise_if_any()
    read_holidays(instance, rows[layout.HOLIDAYS], faults)
    if cell := plan.terms.given(layout.LABELS.key):
        with faults.at(cell.place):
            instance.labels.update(read_labels(cell))


def _first_date(rows: list[Row]) -> date | None:
    """The earliest planned date, if the activities have planned dates."""
    dates: dict[str, list[date]] = {layout.START.key: [], "not_before": []}
    for row in rows:
        for key, found in dates.items():
            # A cell that cannot be read is reported with its activity.
            with suppress(ValueError):
                if (cell := row.given(key)) and cell.day_number() is None:
                    found.append(cell.calendar_date())
    return min(when for found in dates.values() for when in found) if dates[layout.START.key] else None


def _read_progress(plan: Plan, rows: list[Row], faults: Faults) -> None:
    instance = plan.instance
    plan.terms.fill(instance, [layout.STATUS_DATE], instance.start_date, faults)
    if rows and not plan.terms.given(layout.STATUS_DATE.key):
        faults.add("REQUIRED", "Progress needs a Status date among the terms.", rows[0].place)
    for entry, place in read_spells(instance, rows, faults).values():
        plan.places[f"progress.activities[{len(instance.progress.activities)}]"] = place
        instance.progress.activities.append(entry)


def _check_terms(plan: Plan, faults: Faults) -> None:
    """The terms are applied later. Trying them now lets their faults be reported with the other sheets'."""
    plan.terms.fill(Instance(), [keys.DEADLINE, *keys.CONTRACT, *keys.EMPLOYER], plan.instance.start_date, faults)
