"""Puts every task on whole days, as near to the file's own dates as its links allow.

A duration or lag that is not whole is rounded to whichever side keeps the file's dates. Rounding each one up, or
each to the nearest, would let the errors add up along a chain.
"""

import math
from dataclasses import dataclass, field, replace
from datetime import date, datetime

from paysched_service.formats.findings import Warnings, refusal
from paysched_service.formats.plans.days.actuals import Past, data_date, past_of
from paysched_service.formats.plans.days.network import Network
from paysched_service.formats.plans.project import Dependency, End, Project, Task
from paysched_solver.model.limits import MAX_DAYS

_WHOLE = 0.002
"""The share of a day, about a minute, that still counts as none."""


@dataclass
class Timing:
    """Where a task lies, in points and days given as ordinals of dates."""

    start: int
    finish: int
    days: list[int]
    past: Past | None = None
    lags: list[tuple[Dependency, int]] = field(default_factory=list)
    """Its links, each with its lag in working days."""
    release: int | None = None
    deadline: int | None = None
    continuous: bool = True

    def point(self, end: End) -> int:
        return self.start if end is End.START else self.finish


class Timetable:
    """The timing of every task. `origin` is the project's start and `status` its data date, as points."""

    def __init__(self, project: Project, network: Network, warnings: Warnings) -> None:
        self._project, self._warnings = project, warnings
        now = data_date(project, network.tasks, warnings)
        self.status = project.calendar.point(now) if now else 0
        self._pasts = {task: past_of(task, now, self.status, warnings) if now else None for task in network.tasks}
        self._opening = self._opening_point(network.tasks)
        self.timings: dict[Task, Timing] = {}
        for task in network.in_order():
            self.timings[task] = self._time(task, network.incoming[task])
        begun = [timing.start for timing in self.timings.values() if timing.past]
        self.origin = min(begun, default=self._opening)
        self.finish = max(timing.finish for timing in self.timings.values())
        if max(self.finish, self.status) - self.origin > MAX_DAYS:
            first, last = date.fromordinal(self.origin + 1), date.fromordinal(max(self.finish, self.status))
            raise refusal("OUT_OF_RANGE", f"The plan runs from {first} to {last}, which is more than 100 years.")

    def _opening_point(self, tasks: list[Task]) -> int:
        """Where work that has not begun may start."""
        starts = [task.start for task in tasks if task.start]
        if self._project.start:
            first = self._project.calendar.point(min([self._project.start, *starts]))
            return max(self.status, first)
        if not (starts or self.status):
            raise refusal("NO_START_DATE", "The file gives no date for the project's start, nor for any activity.")
        return max(self.status, self._project.calendar.point(min(starts)) if starts else 0)

    def _time(self, task: Task, links: list[Dependency]) -> Timing:
        past = self._pasts[task]
        lags = [(link, self._lag(link)) for link in links]
        if past and past.finish is not None:
            return Timing(past.days[0] - 1 if past.days else past.finish, past.finish, past.days, past, lags)
        timing = self._resumed(task, past, lags) if past else self._unstarted(task, lags)
        self._set_deadline(task, timing)
        if task.finish and task.calendar.days_between(task.calendar.point(task.finish), timing.finish):
            message = (
                "An activity's dates in the file do not fit its links, its duration in whole days or the data date. "
                "The baseline has it on the nearest days that do."
            )
            self._warnings.add("DATES_MOVED", message, task.id)
        return timing

    def _lag(self, link: Dependency) -> int:
        calendar, successor = link.lag_calendar, link.successor
        moment = successor.start if link.ends[1] is End.START else successor.finish
        source = link.predecessor.start if link.ends[0] is End.START else link.predecessor.finish
        exact = link.lag_hours / calendar.hours_per_day
        if source and exact > 0 and calendar.has_uneven_days:
            exact = calendar.days_taken(source, link.lag_hours)
        if _is_whole(exact):
            return round(exact)
        self._warnings.add("LAG_ROUNDED", "A lag was rounded to whole days.", successor.id)
        point = self.timings[link.predecessor].point(link.ends[0])
        return _rounded(exact, calendar.days_between(point, successor.calendar.point(moment)) if moment else math.inf)

    def _unstarted(self, task: Task, lags: list[tuple[Dependency, int]]) -> Timing:
        calendar = task.calendar
        own_start = calendar.point(task.start) if task.start else 0
        release = _earliest(task, End.START)
        if task.actual_start and self._project.data_date:
            release = max(release, calendar.point(task.actual_start))
        start = max(self._opening, own_start, self._held_until(lags, End.START), release)
        finish = max(self._held_until(lags, End.FINISH), _earliest(task, End.FINISH))
        if not task.takes_time:
            point = max(start, finish)
            return Timing(point, point, [], None, lags, max(release, _earliest(task, End.FINISH)) or None)
        count = self._day_count(task, task.hours, task.start or calendar.morning(start + 1), start)
        last = calendar.add_days(start, count)
        if finish > last:
            last = calendar.add_days(finish - 1, 1)
        start = calendar.start_before(last, count)
        if earliest_finish := _earliest(task, End.FINISH):
            release = max(release, calendar.start_before(earliest_finish, count))
        return Timing(start, last, calendar.working_days(start, last), None, lags, release or None)

    def _resumed(self, task: Task, past: Past, lags: list[tuple[Dependency, int]]) -> Timing:
        calendar = task.calendar
        count = self._day_count(task, past.remaining_hours, calendar.morning(self.status + 1), self.status)
        if self._project.retains_logic:
            lags = lags + self._retained(lags, count)
        last = calendar.add_days(self.status, count)
        waits = self._held_until(lags, End.FINISH) > last
        if waits:
            last = calendar.add_days(self._held_until(lags, End.FINISH) - 1, 1)
            message = "The rest of an activity under way has to wait for a predecessor, so it may be interrupted."
            self._warnings.add("OUT_OF_SEQUENCE", message, task.id)
        days = past.days + calendar.working_days(calendar.start_before(last, count), last)
        return Timing(days[0] - 1, last, days, past, lags, continuous=not waits)

    def _retained(self, lags: list[tuple[Dependency, int]], days_left: int) -> list[tuple[Dependency, int]]:
        """A link to a start that has happened is void, so one to the finish keeps the rest of the work behind it."""
        return [
            (replace(link, ends=(link.ends[0], End.FINISH), lag_calendar=link.successor.calendar), lag + days_left)
            for link, lag in lags
            if link.ends[1] is End.START and self.timings[link.predecessor].point(link.ends[0]) > self.status
        ]

    def _day_count(self, task: Task, hours: float, moment: datetime, start: int) -> int:
        exact = task.calendar.days_taken(moment, hours)
        if _is_whole(exact) and round(exact):
            return round(exact)
        if exact < 1:
            self._warnings.add("DURATION_ROUNDED", "An activity of less than a day takes a whole day.", task.id)
            return 1
        self._warnings.add("DURATION_ROUNDED", "A duration was rounded to whole days.", task.id)
        room = task.calendar.days_between(start, task.calendar.point(task.finish)) if task.finish else math.inf
        return _rounded(exact, room)

    def _held_until(self, lags: list[tuple[Dependency, int]], end: End) -> int:
        points = (
            link.lag_calendar.add_days(self.timings[link.predecessor].point(link.ends[0]), lag)
            for link, lag in lags
            if link.ends[1] is end
        )
        return max(points, default=0)

    def _set_deadline(self, task: Task, timing: Timing) -> None:
        calendar = task.calendar
        deadlines = [
            calendar.add_days(calendar.point(constraint.moment), len(timing.days) if constraint.end is End.START else 0)
            for constraint in task.constraints
            if constraint.is_latest and not (timing.past and constraint.end is End.START)
        ]
        if deadlines:
            timing.deadline = max(min(deadlines), timing.finish)
            if calendar.days_between(min(deadlines), timing.finish) > 0:
                message = "The plan already misses a latest date, so that was moved to the activity's own date."
                self._warnings.add("CONSTRAINT_RELAXED", message, task.id)


def _earliest(task: Task, end: End) -> int:
    moments = [limit.moment for limit in task.constraints if limit.end is end and not limit.is_latest]
    return task.calendar.point(max(moments)) if moments else 0


def _is_whole(days: float) -> bool:
    return abs(days - round(days)) < _WHOLE


def _rounded(exact: float, room: float) -> int:
    """Up, unless the file's dates leave no room for that."""
    return math.floor(exact) if room < exact else math.ceil(exact)
