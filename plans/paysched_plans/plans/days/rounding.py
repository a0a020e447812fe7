"""The whole days that stand for a bar.

Each end goes to the nearest end of a day, so that errors do not add up along a chain. What nothing follows is rounded
up instead, so that a project never ends sooner here than in its program.
"""

import math

from paysched_plans.plans.bars import Bar
from paysched_plans.plans.worktime import WorkCalendar, is_whole


def days_of(bar: Bar, calendar: WorkCalendar, *, rounds_up: bool) -> list[int]:
    """At least one. Work of less than a day lies on the day that has most of it."""
    pieces = list(bar.pieces())
    days = [day for first, last in pieces for day in calendar.working_days(calendar.point(first), calendar.point(last))]
    if not bar.hours(calendar):
        return [calendar.point(bar.finish) if bar.finish > bar.start else bar.start.toordinal()]
    last_day = calendar.day_number(math.ceil(calendar.position(bar.finish) - 1e-9))
    if not days:
        middle = (calendar.position(bar.start) + calendar.position(bar.finish)) / 2
        return [last_day if rounds_up else calendar.day_number(math.floor(middle) + 1)]
    if rounds_up and last_day > days[-1]:
        exact = exact_days(bar, calendar)
        return [*days, last_day][-(round(exact) if is_whole(exact) else math.ceil(exact)) or -1 :]
    return days


def exact_days(bar: Bar, calendar: WorkCalendar) -> float:
    return sum(calendar.position(last) - calendar.position(first) for first, last in bar.pieces())
