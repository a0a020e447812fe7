"""Checks resources and calendars."""

from paysched.v1.calendar_pb2 import WEEKDAY_MONDAY, WEEKDAY_SUNDAY, Calendar
from paysched.v1.instance_pb2 import Resource
from paysched_solver.model.validation.faults import Faults


def check_resource(faults: Faults, path: str, resource: Resource) -> None:
    faults.check_fields(path, resource)
    for index, change in enumerate(resource.capacity_changes):
        place = f"{path}capacity_changes[{index}]."
        if faults.check_fields(place, change, required=("first_day", "last_day")):
            check_day_order(faults, place, change.first_day, change.last_day)


def check_day_order(faults: Faults, path: str, first_day: int, last_day: int) -> None:
    if last_day < first_day:
        faults.add("OUT_OF_RANGE", f"{path}last_day", f"must be at least first_day, {first_day}, but is {last_day}")


def check_calendar(faults: Faults, path: str, calendar: Calendar) -> None:
    for index, weekday in enumerate(calendar.rest_days):
        if not WEEKDAY_MONDAY <= weekday <= WEEKDAY_SUNDAY:
            message = f"must be WEEKDAY_MONDAY to WEEKDAY_SUNDAY (1 to 7), but is {weekday}"
            faults.add("UNKNOWN_ENUM_VALUE", f"{path}rest_days[{index}]", message)
    for name in ("holidays", "extra_working_dates"):
        for index, text in enumerate(getattr(calendar, name)):
            faults.check_date(f"{path}{name}[{index}]", text)
