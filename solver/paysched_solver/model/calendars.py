"""Days, dates, working days and billing days."""

import datetime
from bisect import bisect_left
from collections.abc import Iterable, Sequence

import numpy as np
from numpy.typing import NDArray

from paysched.v1.instance_pb2 import Instance
from paysched_solver.model.columns import Ints


def date_of(instance: Instance, day: int) -> datetime.date:
    """The date of a day. The instance must have a start date."""
    return datetime.date.fromisoformat(instance.start_date) + datetime.timedelta(day - 1)


def day_of(instance: Instance, date: datetime.date) -> int:
    """The day of a date: 1 for the start date, and less before it."""
    return date.toordinal() - datetime.date.fromisoformat(instance.start_date).toordinal() + 1


def date_text(instance: Instance, day: int) -> str:
    """A day as YYYY-MM-DD, or empty if the instance has no start date."""
    return date_of(instance, day).isoformat() if instance.start_date else ""


def day_text(instance: Instance, day: int) -> str:
    """A day for a message: its number, and its date if it has one."""
    return f"day {day} ({date_text(instance, day)})" if instance.start_date else f"day {day}"


def working_days(instance: Instance, calendar_id: str, last_day: int) -> NDArray[np.bool_]:
    """Whether each day up to `last_day` is worked; index 0 is False. An empty id means the project's calendar."""
    wanted = calendar_id or instance.calendar_id
    calendar = next((calendar for calendar in instance.calendars if calendar.id == wanted), None)
    working = np.ones(last_day + 1, dtype=np.bool_)
    if calendar is not None:
        weekday_of_day_0 = date_of(instance, 0).isoweekday()
        for rest_day in set(calendar.rest_days):
            working[(rest_day - weekday_of_day_0) % 7 :: 7] = False
        working[_days_within(instance, calendar.holidays, last_day)] = False
        working[_days_within(instance, calendar.extra_working_dates, last_day)] = True
    working[0] = False
    return working


def _days_within(instance: Instance, dates: Iterable[str], last_day: int) -> list[int]:
    days = (day_of(instance, datetime.date.fromisoformat(text)) for text in dates)
    return [day for day in days if 1 <= day <= last_day]


def billing_days(instance: Instance, before_day: int) -> list[int]:
    """The billing days strictly before a day, in order."""
    contract = instance.contract
    if contract.bill_at_month_end:
        start = np.datetime64(instance.start_date, "D")
        months = start.astype("datetime64[M]") + np.arange(1, before_day // 28 + 2)
        month_ends = (months.astype("datetime64[D]") - start).astype(int)
        return [int(day) for day in month_ends if day < before_day]
    interval = contract.payment_interval_days
    return list(range(interval, before_day, interval)) if interval else []


class WorkingDayCounts(dict[str, Sequence[int]]):
    """By calendar id, the working days from the project's start to each point up to `last_day`. Filled on demand."""

    def __init__(self, instance: Instance, last_day: int) -> None:
        self._instance = instance
        self.last_day = last_day

    def __missing__(self, calendar_id: str) -> Sequence[int]:
        working = working_days(self._instance, calendar_id, self.last_day)
        # A memoryview is as small as the array, and as quick to index as a list.
        counts = self[calendar_id] = np.cumsum(working, dtype=np.int32).data
        return counts

    def first_point(self, calendar_id: str, point: int, days: int) -> int:
        """The first point that is at least `days` working days after `point`, or `last_day` if that is sooner."""
        counts = self[calendar_id]
        return min(bisect_left(counts, counts[point] + days), self.last_day)


class CalendarCounts:
    """Counts working days up to `last_day` for many rows at once. Each row, such as an activity, has a calendar."""

    def __init__(self, instance: Instance, calendar_ids: list[str], last_day: int) -> None:
        numbers = {calendar_id: number for number, calendar_id in enumerate({"", *calendar_ids})}
        self._calendars = np.array([numbers[calendar_id] for calendar_id in calendar_ids], np.intp)
        working = [working_days(instance, calendar_id, last_day) for calendar_id in numbers]
        self._counts = np.cumsum(working, axis=1, dtype=np.int32)

    def between(self, rows: Ints, points: Ints, later_points: Ints) -> Ints:
        """The working days from each point to the later one; negative if that is earlier."""
        calendars = self._calendars[rows]
        return (self._counts[calendars, later_points] - self._counts[calendars, points]).astype(np.intp)

    def first_day(self, row: int, after_point: int, *, working: bool) -> int:
        """The first working day, or the first day off, after a point. There must be one."""
        return after_point + 1 + int(np.argmax(np.diff(self._counts[self._calendars[row], after_point:]) == working))
