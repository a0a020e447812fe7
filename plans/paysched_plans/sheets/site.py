"""The sheets about the site: calendars, holidays, resources and their availability."""

from collections.abc import Iterator
from datetime import date, timedelta

from paysched.v1.calendar_pb2 import Calendar
from paysched.v1.instance_pb2 import Instance
from paysched_plans.findings import Faults, quoted
from paysched_plans.plan import Draft
from paysched_plans.sheets import layout
from paysched_plans.tables.cells import Value
from paysched_plans.tables.columns import Row, row_of
from paysched_plans.tables.names import Names
from paysched_plans.tables.quoting import protect
from paysched_plans.terms.calendars import project_calendar
from paysched_plans.terms.keys import DAYS_OFF
from paysched_plans.terms.rule_keys import CAPACITY, FROM, TO

_LONGEST_SHUTDOWN_DAYS = 366


def read_calendars(plan: Draft, rows: list[Row], faults: Faults) -> None:
    """Also chooses the project's calendar."""
    instance = plan.instance
    for row in _identified(rows, "calendar", faults):
        plan.places |= row.places(f"calendars[{len(instance.calendars)}]", layout.CALENDAR_COLUMNS)
        calendar = instance.calendars.add()
        row.fill(calendar, layout.CALENDAR_COLUMNS, "", faults)
        if cell := row.given(layout.DAYS_OFF.key):
            with faults.at(cell.place):
                calendar.rest_days.extend(layout.DAYS_OFF.unit.read(cell, ""))
    if cell := plan.terms.given(layout.PROJECT_CALENDAR.key):
        with faults.at(cell.place):
            instance.calendar_id = Names("calendar", instance.calendars).find(cell.text()).id
    elif instance.calendars and not plan.terms.keys() & {layout.PROJECT_CALENDAR.key, DAYS_OFF.key}:
        instance.calendar_id = instance.calendars[0].id


def read_holidays(instance: Instance, rows: list[Row], faults: Faults) -> None:
    names = Names("calendar", instance.calendars)
    for row in rows:
        calendar: Calendar | None = None
        cell = row.given(layout.CALENDAR.key)
        with faults.at(cell.place if cell else row.place):
            calendar = names.find(cell.text()) if cell else project_calendar(instance)
        if row.has(faults, layout.DATE) and calendar:
            worked = row.value(layout.WORKED, "", faults)
            (calendar.extra_working_dates if worked else calendar.holidays).extend(_dates(row, faults))


def read_resources(plan: Draft, rows: list[Row], spells: list[Row], faults: Faults) -> None:
    instance = plan.instance
    for row in _identified(rows, "resource", faults):
        plan.places |= row.places(f"resources[{len(instance.resources)}]", layout.RESOURCE_COLUMNS)
        row.fill(instance.resources.add(), layout.RESOURCE_COLUMNS, instance.start_date, faults)
    names = Names("resource", instance.resources)
    positions = {resource.id: index for index, resource in enumerate(instance.resources)}
    for row in spells:
        if row.has(faults, layout.RESOURCE, FROM, TO, CAPACITY):
            with faults.at(row[layout.RESOURCE.key].place):
                resource = names.find(row[layout.RESOURCE.key].text())
                path = f"resources[{positions[resource.id]}].capacity_changes[{len(resource.capacity_changes)}]"
                plan.places |= row.places(path, layout.AVAILABILITY_COLUMNS)
                row.fill(resource.capacity_changes.add(), layout.AVAILABILITY_COLUMNS, instance.start_date, faults)


def site_rows(instance: Instance) -> dict[str, list[dict[str, Value]]]:
    """The rows of each sheet."""
    start_date = instance.start_date
    return {
        layout.RESOURCES: [row_of(resource, layout.RESOURCE_COLUMNS, start_date) for resource in instance.resources],
        layout.AVAILABILITY: [
            {layout.RESOURCE.key: protect(resource.id)}
            | {c.key: c.write(change, start_date) for c in (FROM, TO, CAPACITY)}
            for resource in instance.resources
            for change in resource.capacity_changes
        ],
        layout.CALENDARS: [
            row_of(calendar, layout.CALENDAR_COLUMNS, "")
            | {layout.DAYS_OFF.key: layout.DAYS_OFF.unit.write(calendar.rest_days, "")}
            for calendar in instance.calendars
        ],
        layout.HOLIDAYS: [
            {
                layout.DATE.key: date.fromisoformat(text),
                layout.CALENDAR.key: protect(calendar.id),
                layout.WORKED.key: worked,
            }
            for calendar in instance.calendars
            for dates, worked in ((calendar.holidays, None), (calendar.extra_working_dates, True))
            for text in dates
        ],
    }


def _identified(rows: list[Row], kind: str, faults: Faults) -> Iterator[Row]:
    """The rows that have an ID of their own. A name will do for one."""
    places: dict[str, str] = {}
    for row in rows:
        if layout.ID.key not in row and layout.NAME.key in row:
            row[layout.ID.key] = row.pop(layout.NAME.key)
        if row.has(faults, layout.ID) and (key := row.value(layout.ID, "", faults)):
            if key in places:
                message = f"The {kind} {quoted(key)} is already in {places[key]}."
                faults.add("DUPLICATE_ID", message, row[layout.ID.key].place)
            else:
                places[key] = row.place
                yield row


def _dates(row: Row, faults: Faults) -> list[str]:
    first, last = (row.value(column, "", faults) for column in (layout.DATE, layout.LAST_DATE))
    if not first:
        return []
    days = (date.fromisoformat(last or first) - date.fromisoformat(first)).days
    if not 0 <= days <= _LONGEST_SHUTDOWN_DAYS:
        faults.add("BAD_VALUE", f"{last} is not within the year that follows {first}.", row[layout.LAST_DATE.key].place)
        return []
    return [(date.fromisoformat(first) + timedelta(day)).isoformat() for day in range(days + 1)]
