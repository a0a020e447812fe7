"""The ticks of a chart's time axis. A point is the end of a day: 0 is the project's start."""

from datetime import date
from itertools import count

from paysched.v1.instance_pb2 import Instance
from paysched_solver.model.calendars import date_of, day_of

_MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")
_DAY_STEPS = (1, 2, 7, 14)
_MONTH_STEPS = (1, 2, 3, 6, 12, 24, 60, 120, 240)
_DAYS_IN_MONTH = 30.4


def ticks(instance: Instance, last_day: int, most: int) -> list[tuple[int, str]]:
    """About `most` or fewer, each the point at which a day begins and that day's name."""
    gap = last_day / most
    if not instance.start_date:
        step = next(step for power in count() for digit in (1, 2, 5) if (step := digit * 10**power) >= gap)
        return [(day - 1, f"Day {day}") for day in range(step, last_day + 1, step)]
    first, last = date_of(instance, 1), date_of(instance, last_day)
    if step := next((step for step in _DAY_STEPS if step >= gap), 0):
        monday = 1 + -first.weekday() % 7
        days = range(monday if step >= 7 else 1, last_day + 1, step)
        return [(day - 1, day_name(instance, day, with_year=day == days[0])) for day in days]
    step = next((step for step in _MONTH_STEPS if step * _DAYS_IN_MONTH >= gap), _MONTH_STEPS[-1])
    months = range(12 * first.year + first.month - (first.day == 1), 12 * last.year + last.month)
    dates = [date(month // 12, month % 12 + 1, 1) for month in months if month % step == 0]
    return [(day_of(instance, one) - 1, f"{_MONTHS[one.month - 1]} {one.year}") for one in dates]


def day_name(instance: Instance, day: int, *, with_year: bool = True) -> str:
    if not instance.start_date:
        return f"day {day}"
    when = date_of(instance, max(day, 1))
    return f"{when.day} {_MONTHS[when.month - 1]}" + (f" {when.year}" if with_year else "")
