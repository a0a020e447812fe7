"""Links and constraints in whole days.

An activity that moves keeps its time of day. So a link says exactly by how many working days its successor could come
sooner than the file has it, and its lag is the one that allows that many. Two activities that share a day in the file
get a lag of -1, and one that would have to start too early in a day gets a day more.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass

from paysched_plans.plans.project import Dependency, End, Task
from paysched_plans.plans.worktime import WorkCalendar


@dataclass(frozen=True)
class DayLink:
    predecessor: Task
    ends: tuple[End, End]
    lag: int
    calendar: WorkCalendar


def nominal(link: Dependency) -> DayLink:
    """With its lag rounded to the nearest day."""
    days = link.lag_hours / link.lag_calendar.hours_per_day
    return DayLink(link.predecessor, link.ends, math.floor(days + 0.5), link.lag_calendar)


def count_from(task: Task, end: End, point: int) -> int:
    """The count of working days at an end of a task that comes as soon after a point as it can."""
    calendar = task.calendar
    return calendar.count(point - 1) + 1 if task.takes_time and end is End.FINISH else calendar.count(point)


def fitted(link: Dependency, source: int, own: int, count: int, elapsed: WorkCalendar) -> tuple[DayLink, bool]:
    """The link that lets its successor's end come as soon as `count` working days, and whether it does so exactly.

    `source` is the predecessor's point and `own` the successor's, which the link always allows.
    """
    task, end = link.successor, link.ends[1]
    latest = task.calendar.day_number(count + 1) - 1
    latest = min(own, task.calendar.day_number(count) if task.takes_time and end is End.FINISH else latest)
    for calendar, lag in _candidates(link, source, latest, elapsed):
        point = calendar.add_days(source, lag)
        if point <= latest and count_from(task, end, point) == count:
            return DayLink(link.predecessor, link.ends, lag, calendar), True
    return DayLink(
        link.predecessor, link.ends, min(-1, task.calendar.days_between(source, latest)), task.calendar
    ), False


def _candidates(
    link: Dependency, source: int, latest: int, elapsed: WorkCalendar
) -> Iterator[tuple[WorkCalendar, int]]:
    """Calendars and lags, those that stay true when the two activities move first."""
    own, ahead, behind = link.lag_calendar, link.predecessor.calendar, link.successor.calendar
    days = link.lag_hours / own.hours_per_day
    yield own, nominal(link).lag
    yield own, math.ceil(days)
    yield own, math.floor(days)
    if not days and ahead is not behind:
        yield (elapsed, -1) if latest < source else (ahead if link.predecessor.takes_time else behind, 1)
    for calendar in (own if days else behind, behind):
        yield calendar, calendar.days_between(source, latest)
    if not (link.successor.takes_time and link.ends[1] is End.FINISH):
        yield elapsed, latest - source
