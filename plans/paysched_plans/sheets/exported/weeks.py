"""Calendars of whole days, on which a moment is a position: the working days before it, and the part of its own."""

from bisect import bisect_left
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from functools import cached_property

from paysched.v1.calendar_pb2 import Calendar
from paysched_plans.dates import WEEKDAYS
from paysched_plans.plans.worktime import OFFICE_DAY, WorkCalendar
from paysched_plans.tables.lengths import HOURS_A_DAY

(_MORNING, _NOON), (_AFTERNOON, _EVENING) = OFFICE_DAY
_SHORTEST_DAY = 6 * 60
_USUAL_SHARE = 0.2
"""A time of day is usual if it is this common, against the commonest."""


@dataclass(frozen=True)
class Week:
    """Monday is 0. Holidays fall on days that would be worked, and extra dates on the others. Both are sorted."""

    name: str
    days_off: frozenset[int]
    holidays: tuple[date, ...] = ()
    extra_dates: tuple[date, ...] = ()
    hours: float = HOURS_A_DAY
    """How many of the table's hours make a day."""

    def __hash__(self) -> int:
        return hash(self.name)

    @classmethod
    def of(cls, calendar: Calendar) -> "Week":
        days_off = frozenset(day - 1 for day in calendar.rest_days)
        extra = set(map(date.fromisoformat, calendar.extra_working_dates))
        week = cls(calendar.id, days_off, (), tuple(sorted(day for day in extra if day.weekday() in days_off)))
        return week.with_holidays(set(map(date.fromisoformat, calendar.holidays)) - extra)

    def with_holidays(self, days: Iterable[date]) -> "Week":
        holidays = sorted({day for day in (*self.holidays, *days) if day.weekday() not in self.days_off})
        return Week(self.name, self.days_off, tuple(holidays), self.extra_dates, self.hours)

    @property
    def days_off_text(self) -> str:
        return ", ".join(WEEKDAYS[day][:3].title() for day in sorted(self.days_off)) or "none"

    def count(self, day: date) -> int:
        """The working days before a date. Only differences between counts mean anything."""
        weeks, weekday = divmod(day.toordinal() - 1, 7)
        usual = weeks * self._days_before[7] + self._days_before[weekday]
        return usual - bisect_left(self.holidays, day) + bisect_left(self.extra_dates, day)

    def works(self, day: date) -> bool:
        return self.count(day + timedelta(1)) > self.count(day)

    def position(self, day: date, part: float) -> float:
        return self.count(day) + (part if part and self.works(day) else 0)

    def point_at(self, position: float, near: date) -> tuple[date, float]:
        """The working day and the part of it, above 0, that reach a position."""
        day = near + timedelta(int(position - self.count(near)))
        while self.count(day) >= position:
            day -= timedelta(1)
        while self.count(day + timedelta(1)) < position:
            day += timedelta(1)
        return day, position - self.count(day)

    @cached_property
    def work_calendar(self) -> WorkCalendar:
        """Every working day has office hours, whatever the table's own."""
        week = tuple(() if day in self.days_off else OFFICE_DAY for day in range(7))
        return WorkCalendar(
            self.name, week, dated=dict.fromkeys(self.holidays, ()) | dict.fromkeys(self.extra_dates, OFFICE_DAY)
        )

    @cached_property
    def _days_before(self) -> list[int]:
        return [sum(day not in self.days_off for day in range(weekday)) for weekday in range(8)]


@dataclass(frozen=True)
class Clock:
    """When the table's working day opens and closes, in minutes since midnight."""

    opens: int = _MORNING
    closes: int = _EVENING

    @classmethod
    def of(cls, starts: Iterable[int], finishes: Iterable[int]) -> "Clock":
        opens, closes = min(_usual(starts), default=_MORNING), max(_usual(finishes), default=_EVENING)
        return (
            cls(opens, closes) if closes - opens >= _SHORTEST_DAY else cls(min(opens, _MORNING), max(closes, _EVENING))
        )

    @property
    def hours(self) -> float:
        return (self.closes - self.opens) / 60

    def part(self, minute: int) -> float:
        """How much of the working day has passed. A day of nine hours is taken to stop for one after four."""
        passed, length = minute - self.opens, self.closes - self.opens
        if length == _EVENING - _MORNING:
            passed, length = passed - min(60, max(0, passed - (_NOON - _MORNING))), length - 60
        return min(1, max(0, passed / length))


def office_time(day: date, part: float, *, is_start: bool = False) -> datetime:
    """The moment at which so much of a day of office hours has passed."""
    minute = _MORNING + round(part * HOURS_A_DAY * 60)
    is_after_lunch = minute > _NOON or (minute == _NOON and is_start)
    return datetime.combine(day, time()) + timedelta(minutes=minute + (_AFTERNOON - _NOON) * is_after_lunch)


def _usual(minutes: Iterable[int]) -> list[int]:
    counts = Counter(minutes)
    return [minute for minute, count in counts.items() if count >= _USUAL_SHARE * max(counts.values())]
