"""Where a task lies in time, to the minute, and how soon the planning programs let it start."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from datetime import datetime

from paysched_plans.plans.project import Constraint, Dependency, End, Kind, Period, Task
from paysched_plans.plans.worktime import WorkCalendar


@dataclass(frozen=True)
class Bar:
    start: datetime
    finish: datetime
    pauses: tuple[Period, ...] = ()
    """In order, and apart."""

    def moment(self, end: End) -> datetime:
        return self.start if end is End.START else self.finish

    def pieces(self) -> Iterator[Period]:
        """The periods between its pauses."""
        since = self.start
        for first, last in self.pauses:
            if since < first and since < self.finish:
                yield since, min(first, self.finish)
            since = max(since, last)
        if since < self.finish:
            yield since, self.finish

    def hours(self, calendar: WorkCalendar) -> float:
        return sum(calendar.hours_between(*piece) for piece in self.pieces())

    def after(self, moment: datetime | None, calendar: WorkCalendar) -> "Bar":
        """The part that is still to do at a moment. It begins when work next goes on."""
        if moment is None or moment <= self.start:
            return self
        for first, last in self.pieces():
            if last > moment and calendar.hours_between(max(first, moment), last):
                start = calendar.resumed(max(first, moment))
                return Bar(start, self.finish, tuple(pause for pause in self.pauses if pause[0] > start))
        return Bar(self.finish, self.finish)


def tidy_pauses(pauses: Iterable[Period], calendar: WorkCalendar) -> tuple[Period, ...]:
    """Those that take working time, in order, with overlaps joined."""
    tidy: list[Period] = []
    for first, last in sorted(pause for pause in pauses if calendar.hours_between(*pause) > 0):
        if tidy and first <= tidy[-1][1]:
            tidy[-1] = tidy[-1][0], max(last, tidy[-1][1])
        else:
            tidy.append((first, last))
    return tuple(tidy)


def allowed_by(link: Dependency, bars: Mapping[Task, Bar]) -> datetime:
    """The earliest moment that a link allows for its successor's end."""
    return link.lag_calendar.add_hours(bars[link.predecessor].moment(link.ends[0]), link.lag_hours)


def earliest_start(task: Task, hours: float, bounds: Iterable[tuple[End, datetime]]) -> datetime | None:
    """When some working hours of a task can start, if neither end may come before its bounds. None for no bounds."""
    calendar = task.calendar
    starts = (moment if end is End.START else calendar.add_hours(moment, -hours) for end, moment in bounds)
    start = max(starts, default=None)
    return calendar.resumed(start) if start and task.kind is not Kind.MILESTONE else start


def bounds_of(
    links: Iterable[Dependency], constraints: Iterable[Constraint], bars: Mapping[Task, Bar]
) -> list[tuple[End, datetime]]:
    """The earliest moments that links and constraints allow, each with the end that it holds."""
    return [(link.ends[1], allowed_by(link, bars)) for link in links] + [
        (constraint.end, constraint.moment) for constraint in constraints if not constraint.is_latest
    ]
