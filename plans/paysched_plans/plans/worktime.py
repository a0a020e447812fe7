"""Calendars as the planning programs have them: shifts, to the minute.

A *point* here is the end of a day, given as that date's ordinal. A *position* is a moment in working days, each day
counted by its own length: 2.5 is the middle of the third.
"""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from datetime import date, datetime, time, timedelta
from functools import cached_property

from paysched_plans.findings import quoted, refusal
from paysched_solver.model.limits import MAX_DAYS

Shifts = tuple[tuple[int, int], ...]
"""The working times of one day, in order, as minutes since midnight."""

MINUTES_A_DAY = 24 * 60
OFFICE_DAY: Shifts = ((8 * 60, 12 * 60), (13 * 60, 17 * 60))
OFFICE_WEEK = (OFFICE_DAY,) * 5 + ((),) * 2
MINUTE = 0.999 / 60
"""Differences in hours below this are not differences."""
_NEARLY_WHOLE = 0.002
"""The share of a day, about a minute, that still counts as none."""
_STEP_DAYS = 256


def shift(start: int, end: int) -> tuple[int, int]:
    """A shift that ends at or before its start runs through midnight."""
    return start, end if end > start else end + MINUTES_A_DAY


@dataclass(frozen=True)
class Spell:
    """Other working times on some of the dates in a range."""

    first: date
    last: date
    shifts: Shifts
    applies: Callable[[date], bool] = lambda _day: True


@dataclass(eq=False)
class WorkCalendar:
    """A week from Monday to Sunday, overridden by spells (the first that applies), overridden by single dates."""

    name: str
    week: tuple[Shifts, ...] = OFFICE_WEEK
    spells: list[Spell] = field(default_factory=list)
    dated: dict[date, Shifts] = field(default_factory=dict)
    _known: dict[int, Shifts] = field(default_factory=dict, init=False, repr=False)
    _spells_by_year: dict[int, list[Spell]] = field(default_factory=dict, init=False, repr=False)
    # Running totals of working days and minutes at each point from `_first` on. They grow as dates are asked for.
    _first: int = field(default=0, init=False, repr=False)
    _days: list[int] = field(default_factory=list, init=False, repr=False)
    _minutes: list[int] = field(default_factory=list, init=False, repr=False)

    def shifts(self, day: int) -> Shifts:
        if day not in self._known:
            self._known[day] = self._shifts_on(date.fromordinal(day))
        return self._known[day]

    @property
    def has_exceptions(self) -> bool:
        return bool(self.spells or self.dated)

    @cached_property
    def hours_per_day(self) -> float:
        """The length of the average working day of the week."""
        lengths = [_length(shifts) for shifts in self.week if shifts] or [_length(OFFICE_DAY)]
        return sum(lengths) / len(lengths) / 60

    @cached_property
    def has_uneven_days(self) -> bool:
        return len({_length(shifts) for shifts in self.week if shifts}) > 1

    def point(self, moment: datetime) -> int:
        """The nearest end of a day, by working time."""
        day, minutes = self._within_day(moment)
        length = _length(self.shifts(day))
        past_half = minutes >= length / 2 if length else moment.hour >= 12
        return day if past_half else day - 1

    def count(self, point: int) -> int:
        """The working days up to a point. Only differences between counts mean anything."""
        return self._days[self._index(point)]

    def day_number(self, count: int) -> int:
        """The working day that brings the count to this."""
        self._reach(self._days, count)
        return self._first + bisect_left(self._days, count)

    def working_days(self, start: int, end: int) -> list[int]:
        if end - start > MAX_DAYS:
            raise self._too_long()
        return [day for day in range(start + 1, end + 1) if self.shifts(day)]

    def days_between(self, start: int, end: int) -> int:
        """Working days from one point to another; negative if `end` is earlier."""
        return self.count(end) - self.count(start)

    def add_days(self, point: int, days: int) -> int:
        """The earliest point that is `days` working days from `point`, and not before it unless they are negative."""
        return self.day_number(self.count(point) + days) if days else point

    def position(self, moment: datetime) -> float:
        day, minutes = self._within_day(moment)
        return self.count(day - 1) + (minutes / _length(self.shifts(day)) if minutes else 0)

    def whole_days_between(self, start: datetime, end: datetime) -> int:
        """By how many working days `end` could come sooner, at its own time of day, and not be before `start`."""
        return math.floor(self.position(end) - self.position(start) + _NEARLY_WHOLE)

    def shifted(self, moment: datetime, days: int) -> datetime:
        """The same time of the working day, some working days away. An evening stays one, and so does a morning."""
        if not days:
            return moment
        count, share = divmod(self.position(moment) + days, 1)
        if not share and self.resumed(moment).date() > moment.date() and self.shifts(moment.toordinal()):
            return self.evening(self.day_number(int(count)))
        day = self.day_number(int(count) + 1)
        return self.add_hours(self.morning(day), share * _length(self.shifts(day)) / 60)

    def hours_between(self, start: datetime, end: datetime) -> float:
        """Working hours from one moment to another; negative if `end` is earlier."""
        return (self._clock(end) - self._clock(start)) / 60

    def add_hours(self, moment: datetime, hours: float) -> datetime:
        """When some hours of work that begin at the moment end; if negative, when those that end at it begin."""
        if not (minutes := round(hours * 60)):
            return moment
        clock = self._clock(moment) + minutes
        return self._at(clock, ending=minutes > 0)

    def resumed(self, moment: datetime) -> datetime:
        """The moment itself if work goes on from it, or else the start of the next shift."""
        return self._at(self._clock(moment), ending=False)

    def ended(self, moment: datetime) -> datetime:
        """The moment itself if work goes on up to it, or else the end of the shift before."""
        return self._at(self._clock(moment), ending=True)

    def morning(self, day: int) -> datetime:
        """When work begins on that day, or on the next working day."""
        day = self.day_number(self.count(day - 1) + 1)
        return _moment(day, self.shifts(day)[0][0])

    def evening(self, day: int) -> datetime:
        """When work ends on that day, or on the working day before it."""
        day = self.day_number(self.count(day))
        return _moment(day, self.shifts(day)[-1][1])

    def _shifts_on(self, when: date) -> Shifts:
        if when in self.dated:
            return self.dated[when]
        if when.year not in self._spells_by_year:
            self._spells_by_year[when.year] = [s for s in self.spells if s.first.year <= when.year <= s.last.year]
        spells = (spell for spell in self._spells_by_year[when.year] if spell.first <= when <= spell.last)
        return next((spell.shifts for spell in spells if spell.applies(when)), self.week[when.weekday()])

    def _within_day(self, moment: datetime) -> tuple[int, int]:
        """The day to which a moment belongs, and the minutes worked on it by then. A night shift is its first day's."""
        day, minute = moment.toordinal(), moment.hour * 60 + moment.minute
        if (before := self.shifts(day - 1)) and before[-1][1] > minute + MINUTES_A_DAY:
            day, minute = day - 1, minute + MINUTES_A_DAY
        return day, sum(min(minute, end) - start for start, end in self.shifts(day) if start < minute)

    def _clock(self, moment: datetime) -> int:
        day, minutes = self._within_day(moment)
        return self._minutes[self._index(day - 1)] + minutes

    def _at(self, clock: int, *, ending: bool) -> datetime:
        self._reach(self._minutes, clock)
        index = (bisect_left if ending else bisect_right)(self._minutes, clock)
        day, left = self._first + index, clock - self._minutes[index - 1]
        for start, end in self.shifts(day):
            if left < end - start + ending:
                break
            left -= end - start
        return _moment(day, start + left)

    def _index(self, point: int) -> int:
        """A point's place in the running totals, which grow to hold it."""
        if not self._days:
            self._first = point
            self._days.append(0)
            self._minutes.append(0)
        if point < self._first:
            self._grow(point - self._first - _STEP_DAYS)
        elif point >= self._first + len(self._days):
            self._grow(point - self._first - len(self._days) + _STEP_DAYS)
        return point - self._first

    def _reach(self, totals: list[int], total: int) -> None:
        while totals[0] >= total:
            self._grow(-max(_STEP_DAYS, len(totals) // 4))
        while totals[-1] <= total:
            self._grow(max(_STEP_DAYS, len(totals) // 4))

    def _grow(self, days: int) -> None:
        if len(self._days) + abs(days) > 2 * MAX_DAYS:
            raise self._too_long()
        for totals, measure in ((self._days, bool), (self._minutes, _length)):
            if days > 0:
                for day in range(self._first + len(totals), self._first + len(totals) + days):
                    totals.append(totals[-1] + measure(self.shifts(day)))
            else:
                earlier = [totals[0]]
                for day in range(self._first, self._first + days, -1):
                    earlier.append(earlier[-1] - measure(self.shifts(day)))
                totals[:1] = reversed(earlier)
        self._first += min(days, 0)

    def _too_long(self) -> Exception:
        message = "A duration, lag or date needs more than 100 years of this calendar. Has it any working days?"
        return refusal("OUT_OF_RANGE", message, f"calendar {quoted(self.name)}")


class Blend(WorkCalendar):
    """The times at which all of several calendars work, or any of them."""

    def __init__(self, calendars: Sequence[WorkCalendar], *, of_all: bool) -> None:
        self._calendars, self._needed = calendars, len(calendars) if of_all else 1
        week = tuple(self._blended(day) for day in zip(*(calendar.week for calendar in calendars), strict=True))
        dated = {day: self._shifts_on(day) for calendar in calendars for day in calendar.dated}
        super().__init__(
            (" and " if of_all else " or ").join(calendar.name for calendar in calendars), week, dated=dated
        )

    @property
    def has_exceptions(self) -> bool:
        return any(calendar.has_exceptions for calendar in self._calendars)

    def _shifts_on(self, when: date) -> Shifts:
        return self._blended(calendar.shifts(when.toordinal()) for calendar in self._calendars)

    def _blended(self, days: Iterable[Shifts]) -> Shifts:
        steps = sorted(step for shifts in days for start, end in shifts for step in ((start, 1), (end, -1)))
        blended, working, since = [], 0, 0
        for minute, step in steps:
            if working >= self._needed and minute > since:
                blended.append((since, minute))
            working, since = working + step, minute
        return tuple(blended)


def round_the_clock() -> WorkCalendar:
    """The calendar of elapsed time."""
    return WorkCalendar("Elapsed time", (((0, MINUTES_A_DAY),),) * 7)


def is_whole(days: float) -> bool:
    return abs(days - round(days)) < _NEARLY_WHOLE


def _length(shifts: Shifts) -> int:
    return sum(end - start for start, end in shifts)


def _moment(day: int, minute: int) -> datetime:
    return datetime.combine(date.fromordinal(day), time()) + timedelta(minutes=minute)
