"""Weekly rest days and holidays, in words."""

import re
from collections.abc import Iterable
from dataclasses import replace

from paysched.v1.calendar_pb2 import Calendar
from paysched.v1.instance_pb2 import Instance
from paysched_plans.dates import WEEKDAYS, detect_day_first
from paysched_plans.findings import quoted
from paysched_plans.tables.cells import Cell
from paysched_plans.tables.quoting import folded, split_list
from paysched_plans.tables.units import DATE, Content, Unit

_NEW_CALENDAR_ID = "project"


def project_calendar(instance: Instance) -> Calendar:
    """The project's calendar. If it has none, a new one on which every day is worked."""
    for calendar in instance.calendars:
        if calendar.id == instance.calendar_id:
            return calendar
    if not instance.start_date:
        raise ValueError("Days off and holidays need the project's start date. Give start_date.")
    instance.calendar_id = unused_id(_NEW_CALENDAR_ID, (calendar.id for calendar in instance.calendars))
    return instance.calendars.add(id=instance.calendar_id)


def add_holidays(instance: Instance, cell: Cell) -> None:
    """Calendars on which every day is worked measure elapsed time, such as curing, and are left alone."""
    text = cell.spelling()
    words = split_list(text, r"[;\n]" if re.search(r"[;\n]|[a-z]", text) else ",")
    day_first = detect_day_first(words)
    dates = [DATE.read(replace(cell, value=word, day_first=day_first), "") for word in words]
    own = project_calendar(instance)
    for calendar in instance.calendars:
        if calendar.id == own.id or not is_elapsed(calendar):
            calendar.holidays[:] = dict.fromkeys([*calendar.holidays, *dates])


def is_elapsed(calendar: Calendar) -> bool:
    return not (calendar.rest_days or calendar.holidays)


def elapsed_calendar(instance: Instance) -> str:
    """The id of a calendar on which every day is worked. One is added if there is none."""
    calendars = instance.calendars
    always = next(filter(is_elapsed, calendars), None)
    return (always or calendars.add(id=unused_id("elapsed", (calendar.id for calendar in calendars)))).id


def unused_id(wanted: str, taken: Iterable[str]) -> str:
    ids = set(taken)
    return next(key for n in range(1, len(ids) + 2) if (key := wanted if n == 1 else f"{wanted} {n}") not in ids)


def _read_weekdays(cell: Cell, _: str) -> list[int]:
    days = []
    for span in re.split(r"[\s,;/&]+", re.sub(r" ?(?:[-–]|\bto\b) ?", "-", folded(cell.spelling()))):
        if span not in ("", "and"):
            first, *rest = map(_weekday, span.split("-"))
            last = rest[-1] if rest else first
            days += [(first + step) % 7 + 1 for step in range((last - first) % 7 + 1)]
    return days


def _weekday(word: str) -> int:
    for index, name in enumerate(WEEKDAYS):
        if len(word) > 1 and f"{name}s".startswith(word.rstrip(".")):
            return index
    raise ValueError(f"{quoted(word)} is not a day of the week. Write days such as Sat, Sun.")


WEEKDAYS_UNIT = Unit(_read_weekdays, lambda days, _: ", ".join(WEEKDAYS[d - 1][:3].title() for d in days), Content.TEXT)
