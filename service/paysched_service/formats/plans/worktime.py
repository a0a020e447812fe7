"""Calendars as the planning programs have them: shifts, to the minute.

A *point* here is the end of a day, given as that date's ordinal.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from datetime import date, datetime, time, timedelta
from functools import cached_property

from paysched_service.formats.findings import quoted, refusal
from paysched_solver.model.limits import MAX_DAYS

Shifts = tuple[tuple[int, int], ...]
"""The working times of one day, in order, as minutes since midnight."""

MINUTES_A_DAY = 24 * 60
OFFICE_DAY: Shifts = ((8 * 60, 12 * 60), (13 * 60, 17 * 60))
OFFICE_WEEK = (OFFICE_DAY,) * 5 + ((),) * 2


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

    def shifts(self, day: int) -> Shifts:
        if day not in self._known:
            when = date.fromordinal(day)
            spells = (spell for spell in self._spells_in(when.year) if spell.first <= when <= spell.last)
            usual = next((spell.shifts for spell in spells if spell.applies(when)), self.week[when.weekday()])
            self._known[day] = self.dated.get(when, usual)
        return self._known[day]

    @cached_property
    def hours_per_day(self) -> float:
        """The length of the average working day of the week."""
        lengths = [_hours(shifts) for shifts in self.week if shifts] or [_hours(OFFICE_DAY)]
        return sum(lengths) / len(lengths)

    @cached_property
    def has_uneven_days(self) -> bool:
        return len({_hours(shifts) for shifts in self.week if shifts}) > 1

    def point(self, moment: datetime) -> int:
        """The nearest end of a day, by working time."""
        day = moment.toordinal()
        hours = _hours(self.shifts(day))
        past_half = self._hours_before(moment) >= hours / 2 if hours else moment.hour >= 12
        return day if past_half else day - 1

    def working_days(self, start: int, end: int) -> list[int]:
        return [day for day in self._days(start, end) if self.shifts(day)]

    def days_between(self, start: int, end: int) -> int:
        """Working days from one point to another; negative if `end` is earlier."""
        return len(self.working_days(start, end)) - len(self.working_days(end, start))

    def add_days(self, point: int, days: int) -> int:
        """The earliest point that is `days` working days from `point`, and not before it unless they are negative."""
        if days == 0:
            return point
        working = self._working_from(point + 1, 1) if days > 0 else self._working_from(point, -1)
        for _ in range(days - 1 if days > 0 else -days):
            next(working)
        return next(working)

    def start_before(self, finish: int, days: int) -> int:
        """The latest point that leaves `days` working days up to the point `finish`."""
        return self.add_days(finish, -days + 1) - 1 if days > 1 else self.last_working_day(finish) - 1

    def last_working_day(self, point: int) -> int:
        return next(self._working_from(point, -1))

    def days_taken(self, start: datetime, hours: float) -> float:
        """How many working days the hours fill from `start` on, each day counted by its own length."""
        days, skipped = 0.0, self._hours_before(start)
        working = self._working_from(start.toordinal(), 1)
        while hours > 1e-9:
            length = _hours(self.shifts(next(working)))
            used = min(hours, length - skipped)
            days, hours, skipped = days + used / length, hours - used, 0.0
        return days

    def hours_between(self, start: datetime, end: datetime) -> float:
        """Working hours from one moment to another; negative if `end` is earlier."""
        if end < start:
            return -self.hours_between(end, start)
        whole_days = sum(_hours(self.shifts(day)) for day in self._days(start.toordinal() - 1, end.toordinal() - 1))
        return whole_days - self._hours_before(start) + self._hours_before(end)

    def add_hours(self, start: datetime, hours: float) -> datetime:
        """The moment at which some hours of work, begun at `start`, end."""
        left = round((self._hours_before(start) + hours) * 60)
        days = self._working_from(start.toordinal(), 1)
        shifts = ((day, first, last) for day in days for first, last in self.shifts(day))
        day, first, last = next(shifts)
        while left > last - first:
            left -= last - first
            day, first, last = next(shifts)
        return max(start, _moment(day, first + left))

    def resumed(self, moment: datetime) -> datetime:
        """The moment itself if work goes on from it, or else the start of the next shift."""
        return self.add_hours(moment, 1 / 60) - timedelta(minutes=1)

    def morning(self, day: int) -> datetime:
        """When work begins on that day, or on the next working day."""
        day = self.add_days(day - 1, 1)
        return _moment(day, self.shifts(day)[0][0])

    def evening(self, day: int) -> datetime:
        """When work ends on that day, or on the working day before it."""
        day = self.last_working_day(day)
        return _moment(day, self.shifts(day)[-1][1])

    def _spells_in(self, year: int) -> list[Spell]:
        if year not in self._spells_by_year:
            self._spells_by_year[year] = [spell for spell in self.spells if spell.first.year <= year <= spell.last.year]
        return self._spells_by_year[year]

    def _hours_before(self, moment: datetime) -> float:
        minute = moment.hour * 60 + moment.minute
        return sum(max(0, min(minute, end) - start) for start, end in self.shifts(moment.toordinal())) / 60

    def _working_from(self, day: int, step: int) -> Iterator[int]:
        yield from filter(self.shifts, range(day, day + step * MAX_DAYS, step))
        raise self._too_long()

    def _days(self, start: int, end: int) -> range:
        if end - start > MAX_DAYS:
            raise self._too_long()
        return range(start + 1, end + 1)

    def _too_long(self) -> Exception:
        message = "A duration, lag or date needs more than 100 years of this calendar. Has it any working days?"
        return refusal("OUT_OF_RANGE", message, f"calendar {quoted(self.name)}")


def round_the_clock() -> WorkCalendar:
    """The calendar of elapsed time."""
    return WorkCalendar("Elapsed time", (((0, MINUTES_A_DAY),),) * 7)


def _hours(shifts: Shifts) -> float:
    return sum(end - start for start, end in shifts) / 60


def _moment(day: int, minute: int) -> datetime:
    return datetime.combine(date.fromordinal(day), time()) + timedelta(minutes=minute)
