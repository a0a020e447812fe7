"""Adds to the plan of a program's table what only our own columns, sheets and terms can say."""

from datetime import date

from paysched.v1.instance_pb2 import Instance
from paysched_plans.findings import Faults, Warnings
from paysched_plans.plan import Draft
from paysched_plans.sheets import layout
from paysched_plans.sheets.activities import fill_labels
from paysched_plans.sheets.book import Book
from paysched_plans.sheets.exported.constraints import DEADLINE, NOT_BEFORE
from paysched_plans.sheets.exported.costs import FIXED_COST
from paysched_plans.sheets.exported.entries import Entry
from paysched_plans.sheets.exported.outline import WBS
from paysched_plans.sheets.exported.weeks import Week
from paysched_plans.sheets.site import read_resources
from paysched_plans.tables.cells import Cell
from paysched_plans.terms import keys, rule_keys

_OWN_FIELDS = [
    c for c in (*rule_keys.MONEY_FIELDS, *rule_keys.ACTIVITY_FIELDS) if c not in (FIXED_COST, NOT_BEFORE, DEADLINE)
]


def finish_plan(
    plan: Draft, frame: Draft, book: Book, entries: list[Entry], week: Week, faults: Faults, warnings: Warnings
) -> None:
    """`week` is the project's."""
    instance = plan.instance
    plan.terms, plan.assumed = frame.terms, frame.assumed
    instance.labels.update(frame.instance.labels)
    if not frame.instance.start_date:
        _remove_dates(instance)
    elif instance.start_date != frame.instance.start_date:
        cell = plan.terms[keys.START_DATE.key]
        plan.terms[keys.START_DATE.key] = Cell(date.fromisoformat(instance.start_date), cell.place)
        if keys.START_DATE.key not in plan.assumed:
            warnings.add(
                "TERM_WITHOUT_EFFECT", f"The project starts with its progress, on {instance.start_date}.", cell.place
            )
    if keys.DAYS_OFF.key in plan.assumed:
        plan.terms[keys.DAYS_OFF.key] = Cell(week.days_off_text, plan.terms[keys.DAYS_OFF.key].place)
    if frame.instance.resources:
        del instance.resources[:]
        read_resources(plan, book.rows[layout.RESOURCES], book.rows[layout.AVAILABILITY], faults)
    _fill_activities(plan, entries, faults, warnings)


def _remove_dates(instance: Instance) -> None:
    for field in ("start_date", "calendars", "calendar_id"):
        instance.ClearField(field)
    for activity in instance.activities:
        activity.ClearField("calendar_id")
        for link in activity.predecessors:
            link.ClearField("lag_calendar_id")


def _fill_activities(plan: Draft, entries: list[Entry], faults: Faults, warnings: Warnings) -> None:
    instance, by_id = plan.instance, {entry.id: entry for entry in entries}
    for index, activity in enumerate(instance.activities):
        entry = by_id.pop(activity.id)
        row = entry.row
        if entry.parent:
            row.pop(WBS, None)
        plan.places |= row.places(f"activities[{index}]", _OWN_FIELDS)
        row.fill(activity, _OWN_FIELDS, instance.start_date, faults)
        fill_labels(activity, row, faults)
        for mode in activity.modes:
            mode.daily_cost += row.value(layout.DAILY_COST, "", faults) or 0
    for entry in (entry for entry in by_id.values() if entry.is_active):
        for cell in filter(None, (entry.row.given(column.key) for column in (*_OWN_FIELDS, layout.DAILY_COST))):
            warnings.add(
                "CELL_IGNORED", "A summary is not work, so its value, due date and the like were ignored.", cell.place
            )
