"""The start date and the calendars, without which no other date in a plan's sheets can be read."""

from collections.abc import Mapping
from contextlib import suppress
from datetime import date

from paysched.v1.instance_pb2 import Instance
from paysched_plans.findings import Faults
from paysched_plans.plan import Draft
from paysched_plans.sheets import layout
from paysched_plans.sheets.exported import columns
from paysched_plans.sheets.exported.constraints import NOT_BEFORE
from paysched_plans.sheets.pairs import read_labels
from paysched_plans.sheets.site import read_calendars, read_holidays
from paysched_plans.tables.columns import Column, Row
from paysched_plans.terms import keys
from paysched_plans.terms.applying import apply_frame


def read_frame(plan: Draft, rows: Mapping[str, list[Row]], first: date | None, faults: Faults) -> None:
    """`first` is the start date unless the terms give one."""
    instance = plan.instance
    if first:
        plan.assume(keys.START_DATE.key, first)
    read_calendars(plan, rows[layout.CALENDARS], faults)
    has_dates = plan.terms.given(keys.START_DATE.key)
    if has_dates and not instance.calendars and layout.PROJECT_CALENDAR.key not in plan.terms:
        plan.assume(keys.DAYS_OFF.key, keys.DEFAULT_DAYS_OFF)
    if instance.calendars and not has_dates:
        faults.add("REQUIRED", "Calendars need a Start date among the terms.", rows[layout.CALENDARS][0].place)
    apply_frame(plan, faults)
    faults.raise_if_any()
    read_holidays(instance, rows[layout.HOLIDAYS], faults)
    if cell := plan.terms.given(layout.LABELS.key):
        with faults.at(cell.place):
            instance.labels.update(read_labels(cell))


def first_date(rows: list[Row], *, is_exported: bool) -> date | None:
    """The earliest planned date, if the activities have planned dates."""
    if is_exported:
        return _earliest(rows, layout.START, layout.FINISH, columns.ACTUAL_START, columns.ACTUAL_FINISH)
    first = _earliest(rows, layout.START)
    return first and min(first, _earliest(rows, NOT_BEFORE) or first)


def check_terms(plan: Draft, faults: Faults) -> None:
    """The terms are applied later. Trying them now lets their faults be reported with the other sheets'."""
    plan.terms.fill(Instance(), [keys.DEADLINE, *keys.CONTRACT, *keys.EMPLOYER], plan.instance.start_date, faults)


def _earliest(rows: list[Row], *dated: Column) -> date | None:
    cells = {cell.value: cell for column in dated for row in rows if (cell := row.given(column.key))}
    dates = []
    for cell in cells.values():
        # A cell that cannot be read is reported with its activity.
        with suppress(ValueError):
            if cell.day_number() is None:
                dates.append(cell.calendar_date())
    return min(dates, default=None)
