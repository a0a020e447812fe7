"""Microsoft Project calendars: base calendars, work weeks, and exceptions that may recur."""

import re
from calendar import monthrange
from collections.abc import Callable
from datetime import date

from paysched_plans.findings import Warnings, quoted
from paysched_plans.plans import notices
from paysched_plans.plans.mspdi.elements import Node
from paysched_plans.plans.worktime import OFFICE_DAY, OFFICE_WEEK, Shifts, Spell, WorkCalendar, shift

_CLOCK = re.compile(r"(?:.*T)?(\d\d?):(\d\d)(?!.*[AP]M).*")
_YEARLY, _YEARLY_BY_POSITION, _MONTHLY, _MONTHLY_BY_POSITION, _WEEKLY, _DAILY, _WEEKDAYS = range(2, 9)
_LAST_POSITION = 4


class Calendars:
    """A file's calendars, each read when it is first asked for, so that unused ones raise no warning."""

    def __init__(self, root: Node, warnings: Warnings) -> None:
        self._nodes = {node.text("UID"): node for node in root.all("Calendars/Calendar")}
        self._warnings = warnings
        self._read: dict[str, WorkCalendar | None] = {}
        self._exceptions_of: dict[WorkCalendar, list[Spell]] = {}

    def get(self, uid: str) -> WorkCalendar | None:
        if uid in self._nodes and uid not in self._read:
            self._read[uid] = None  # This ends any loop among base calendars.
            self._read[uid] = self._calendar(self._nodes[uid])
        return self._read.get(uid)

    def _calendar(self, node: Node) -> WorkCalendar:
        """A resource's calendar that changes nothing is its base calendar itself."""
        name, base = node.name("Name", "UID"), self.get(node.text("BaseCalendarUID"))
        days = self._week(node, name)
        if not days and not base:
            message = "A calendar states no working week, so Monday to Friday, 8 hours a day, was assumed."
            self._warnings.add("CALENDAR_ASSUMED", message, name)
        week = tuple(days.get(weekday, usual) for weekday, usual in enumerate(base.week if base else OFFICE_WEEK))
        exceptions, work_weeks = self._exceptions(node, name), self._work_weeks(node, name)
        if base and week == base.week and not exceptions and not work_weeks:
            return base
        # Exceptions, even a base calendar's, come before any work week.
        inherited = self._exceptions_of.get(base, []) if base else []
        rest = base.spells[len(inherited) :] if base else []
        calendar = WorkCalendar(name, week, exceptions + inherited + work_weeks + rest)
        self._exceptions_of[calendar] = exceptions + inherited
        return calendar

    def _week(self, node: Node, name: str) -> dict[int, Shifts]:
        """By weekday from Monday as 0; the file counts from Sunday as 1."""
        days = (day for day in node.all("WeekDays/WeekDay") if day.number("DayType"))
        return {(int(day.number("DayType")) - 2) % 7: self._shifts(day, name) for day in days}

    def _exceptions(self, node: Node, name: str) -> list[Spell]:
        # Files since 2007 list each exception twice, once in the older form: a week day of type 0.
        older = [day for day in node.all("WeekDays/WeekDay") if not day.number("DayType")]
        spells = (
            Spell(*period, self._shifts(exception, name), _recurrence(exception, period[0]))
            for exception in list(node.all("Exceptions/Exception")) or older
            if (period := self._period(exception, name))
        )
        return sorted(spells, key=lambda spell: spell.last - spell.first)

    def _work_weeks(self, node: Node, name: str) -> list[Spell]:
        return [
            Spell(*period, shifts, _on_weekday(weekday))
            for week in node.all("WorkWeeks/WorkWeek")
            if (period := self._period(week, name))
            for weekday, shifts in self._week(week, name).items()
        ]

    def _period(self, node: Node, name: str) -> tuple[date, date] | None:
        period = next(node.all("TimePeriod"), node)
        first, last = period.start("FromDate", "ToDate"), period.start("ToDate", "FromDate")
        if not (first and last):
            self._warnings.add(*notices.UNDATED_EXCEPTION, name)
            return None
        if not (period.start("FromDate") and period.start("ToDate")):
            message = "A calendar exception lacks its first or last date and was taken as one day."
            self._warnings.add("EXCEPTION_ASSUMED", message, name)
        return first.date(), last.date()

    def _shifts(self, day: Node, name: str) -> Shifts:
        shifts = []
        for times in day.all("WorkingTimes/WorkingTime"):
            if times.text("FromTime") and times.text("ToTime"):
                shifts.append(shift(_minute(times, "FromTime"), _minute(times, "ToTime")))
            elif times.text("FromTime") or times.text("ToTime"):
                self._warnings.add(*notices.BROKEN_SHIFT, name)
        if not day.text("DayWorking") and not shifts:
            message = "A calendar does not say whether a day is worked. It was taken as a day off."
            self._warnings.add("EXCEPTION_ASSUMED", message, name)
        return (tuple(sorted(shifts)) or OFFICE_DAY) if day.flag("DayWorking", default=bool(shifts)) else ()


def _minute(times: Node, name: str) -> int:
    clock = _CLOCK.fullmatch(times.text(name).upper())
    if not clock:
        raise times.refusal(name, f"{quoted(times.text(name))} is not a time such as 13:00:00.")
    return int(clock[1]) * 60 + int(clock[2])


def _on_weekday(weekday: int) -> Callable[[date], bool]:
    return lambda day: day.weekday() == weekday


def _recurrence(exception: Node, first: date) -> Callable[[date], bool]:
    """Which dates of its period an exception falls on."""
    kind, every = exception.number("Type"), max(1, int(exception.number("Period")))
    if kind in (_YEARLY, _YEARLY_BY_POSITION):
        month = exception.number("Month", default=first.month - 1) + 1
        in_month = _day_in_month(exception, first, by_position=kind == _YEARLY_BY_POSITION)
        return lambda day: day.month == month and in_month(day)
    if kind in (_MONTHLY, _MONTHLY_BY_POSITION):
        in_month = _day_in_month(exception, first, by_position=kind == _MONTHLY_BY_POSITION)
        return lambda day: ((day.year - first.year) * 12 + day.month - first.month) % every == 0 and in_month(day)
    if kind == _WEEKLY:
        # Bit 0 is Sunday, and the ordinals of Sundays divide by 7.
        mask = int(exception.number("DaysOfWeek")) or 1 << first.toordinal() % 7
        first_week = first.toordinal() // 7
        return lambda day: bool(mask >> day.toordinal() % 7 & 1) and (day.toordinal() // 7 - first_week) % every == 0
    if kind == _WEEKDAYS:
        return lambda day: day.weekday() < 5
    return lambda day: kind != _DAILY or (day - first).days % every == 0


def _day_in_month(exception: Node, first: date, by_position: bool) -> Callable[[date], bool]:
    if not by_position:
        number = exception.number("MonthDay", default=first.day)
        return lambda day: day.day == min(number, monthrange(day.year, day.month)[1])
    # Items 0 to 2 are any day, a weekday and a weekend day; then come Sunday to Saturday.
    item, position = int(exception.number("MonthItem")), int(exception.number("MonthPosition"))
    weekdays = {0: range(7), 1: range(5), 2: range(5, 7)}.get(item, [(item - 4) % 7])

    def applies(day: date) -> bool:
        first_weekday, length = monthrange(day.year, day.month)
        numbers = [number + 1 for number in range(length) if (first_weekday + number) % 7 in weekdays]
        return day.day == numbers[position if 0 <= position < _LAST_POSITION else -1]

    return applies
