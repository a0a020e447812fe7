"""Calendars of shifts as calendars of whole days, and back."""

from datetime import date

from paysched.v1.calendar_pb2 import Calendar, Weekday
from paysched_plans.plans.worktime import OFFICE_DAY, WorkCalendar

_WEEKDAYS = Weekday.values()[1:]


def day_calendar(calendar: WorkCalendar, calendar_id: str, days: range) -> Calendar:
    """Lists the exceptions that fall on those days."""
    rest_days = [weekday for weekday, shifts in zip(_WEEKDAYS, calendar.week, strict=True) if not shifts]
    result = Calendar(id=calendar_id, rest_days=rest_days)
    for day in days if calendar.has_exceptions else ():
        when, works = date.fromordinal(day), bool(calendar.shifts(day))
        if works != bool(calendar.week[when.weekday()]):
            (result.extra_working_dates if works else result.holidays).append(when.isoformat())
    return result


def work_calendar(calendar: Calendar) -> WorkCalendar:
    """Every working day has office hours."""
    return WorkCalendar(
        calendar.name or calendar.id,
        tuple(() if weekday in calendar.rest_days else OFFICE_DAY for weekday in _WEEKDAYS),
        dated={date.fromisoformat(holiday): () for holiday in calendar.holidays}
        | {date.fromisoformat(extra): OFFICE_DAY for extra in calendar.extra_working_dates},
    )
