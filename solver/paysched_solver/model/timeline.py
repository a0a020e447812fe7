"""A schedule read against its instance: when each activity starts and finishes, and what each day does."""

from collections.abc import Iterable, Iterator
from functools import cached_property
from heapq import merge
from operator import itemgetter

import numpy as np

from paysched.v1.finding_pb2 import Violation
from paysched_solver.model.calendars import CalendarCounts
from paysched_solver.model.columns import Flags, Floats, Ints, firsts, lasts, previous, where
from paysched_solver.model.plain import UNKNOWN
from paysched_solver.model.runs import Runs, runs_of
from paysched_solver.model.schedules import PlainSchedule, Spans
from paysched_solver.model.wording import quoted
from paysched_solver.model.work import WORK_TOLERANCE, days_needed

Breaches = Iterator[tuple[int, Violation]]
"""The violations of one rule, each with its activity's row, in order of row."""


def broken(code: str, activity_id: str, what: str, day: int | None = None) -> Violation:
    """A violation by one activity."""
    return Violation(code=code, message=f"{quoted(activity_id)} {what}", activity_ids=[activity_id], day=day)


def by_activity(rules: Iterable[Breaches]) -> Iterator[Violation]:
    """The violations of several rules, in the instance's order."""
    return map(itemgetter(1), merge(*rules, key=itemgetter(0)))


def first_of_each(spans: Spans, faulty: Flags) -> Iterator[tuple[int, int]]:
    """The activity and the row of each activity's first faulty span."""
    rows = faulty.nonzero()[0]
    return ((int(spans.activity[row]), row) for row in rows[firsts(spans.activity[rows])].tolist())


class Timeline:
    """Reads any schedule whose days are in range. The points and the runs mean something only if it `does_all_work`."""

    def __init__(self, schedule: PlainSchedule) -> None:
        self._schedule, self.plain = schedule, schedule.plain
        work, spans = self.plain.activities.floats("work"), schedule.spans
        self._has_unknown_mode = np.bincount(spans.activity[spans.mode == UNKNOWN], minlength=len(work)) > 0
        # Merged, so that not even the last digit of a figure depends on how the days are cut into segments.
        self.spans = spans = spans.only(~self._has_unknown_mode[spans.activity]).merged()
        self.start_points: Ints = schedule.start_days - (work > 0)
        self.finish_points = schedule.finish_points
        self.completion_day = int(self.finish_points.max())

        # For each span: the share of the work that a full day does, and the share that is left when it begins.
        self._share = self.plain.modes.floats("rate")[spans.mode] / work[spans.activity]
        done = spans.days * self._share
        self._left = _left_before(firsts(spans.activity), done)
        self._finishes = (self._left > 0) & (self._left - done <= WORK_TOLERANCE)
        needed = np.where(self._finishes, days_needed(1.0, self._share, self._left), spans.days * (self._left > 0))
        self._last_useful_day = spans.first_day - 1 + np.minimum(needed, spans.days).astype(np.intp)

        ends = lasts(firsts(spans.activity))
        self._undone = 1.0 * ((work > 0) & (schedule.entry_rows != UNKNOWN) & ~self._has_unknown_mode)
        self._undone[spans.activity[ends]] = (self._left - done)[ends]
        lists_each_once = len(schedule.entries) == len(work) and UNKNOWN not in schedule.entry_rows
        self.does_all_work = lists_each_once and not (self._has_unknown_mode | (self._undone > WORK_TOLERANCE)).any()

    @cached_property
    def counts(self) -> CalendarCounts:
        """Of each activity's calendar."""
        instance, calendar_ids = self.plain.instance, self.plain.activities.values("calendar_id")
        return CalendarCounts(instance, calendar_ids, max(self.completion_day, instance.progress.status_day))

    @cached_property
    def runs(self) -> Runs:
        return runs_of(self.spans, self.counts)

    def spread(self, amounts: Floats) -> Floats:
        """The total on each day, of an amount for each activity that falls in proportion to its work."""
        spans, amount, finishes = self.spans, amounts[self.spans.activity], self._finishes
        last_full_day = self._last_useful_day - finishes
        totals = by_day(spans.first_day, last_full_day, self._share * amount, self.completion_day)
        # The last day earns only the work that was left.
        last_share = np.minimum(self._share, self._left - (self._last_useful_day - spans.first_day) * self._share)
        np.add.at(totals, self._last_useful_day[finishes], (last_share * amount)[finishes])
        milestones = self.plain.activities.floats("work") == 0
        np.add.at(totals, self.finish_points[milestones], amounts[milestones])
        return totals

    def violations(self) -> Iterator[Violation]:
        """Of the rules that each activity is listed once, and does its work once."""
        schedule, ids = self._schedule, self._schedule.entries.values("activity_id")
        unknown = schedule.activities == UNKNOWN
        for row in where(~unknown & (schedule.entry_rows[schedule.activities] != np.arange(len(ids)))):
            yield broken("DUPLICATE_ACTIVITY", ids[row], "is listed twice")
        yield from by_activity(
            [self._missing(), self._unknown_modes(), self._not_done(), self._overlaps(), self._overruns()]
        )
        for row in where(unknown):
            yield broken("UNKNOWN_ACTIVITY", ids[row], "is not an activity of the instance")

    def _missing(self) -> Breaches:
        for index in where(self._schedule.entry_rows == UNKNOWN):
            yield index, broken("MISSING_ACTIVITY", self.plain.ids[index], "is not in the schedule")

    def _unknown_modes(self) -> Breaches:
        for index in where(self._has_unknown_mode):
            segments = self._schedule.entries.messages[self._schedule.entry_rows[index]].segments
            mode_id = min(each.mode_id for each in segments if (index, each.mode_id) not in self.plain.mode_rows)
            yield index, broken("UNKNOWN_MODE", self.plain.ids[index], f"has no crew {quoted(mode_id)}")

    def _not_done(self) -> Breaches:
        for index in where(self._undone > WORK_TOLERANCE):
            what = f"has {100 * self._undone[index]:.3g}% of its work left undone"
            yield index, broken("WORK_NOT_DONE", self.plain.ids[index], what)

    def _overlaps(self) -> Breaches:
        spans = self.spans
        for index, row in first_of_each(spans, ~firsts(spans.activity) & (spans.first_day <= previous(spans.last_day))):
            day = int(spans.first_day[row])
            yield index, broken("OVERLAP", self.plain.ids[index], f"is worked twice on day {day}", day)

    def _overruns(self) -> Breaches:
        for index, row in first_of_each(self.spans, self._last_useful_day < self.spans.last_day):
            day = int(self._last_useful_day[row]) + 1
            what = f"is worked on day {day}, after it is finished"
            yield index, broken("WORKED_AFTER_FINISH", self.plain.ids[index], what, day)


def _left_before(begins: Flags, done: Floats) -> Floats:
    """The share of its activity's work that is left before each span: exactly 0 once it is finished."""
    shares, left = [], 0.0
    for is_first, share in zip(begins.tolist(), done.tolist(), strict=True):
        if is_first:
            left = 1.0
        shares.append(left if left > WORK_TOLERANCE else 0.0)
        left -= share
    return np.array(shares)


def by_day(first_day: Ints, last_day: Ints, amount: Floats, horizon: int) -> Floats:
    """The total on each day up to the horizon, of amounts that each fall on every day from a first to a last."""
    counted = (amount != 0) & (first_day <= last_day)
    opens, closes = first_day[counted], last_day[counted] + 1
    # Extended precision keeps a large amount's rounding out of the small ones that follow it.
    steps, wide = np.zeros(horizon + 2, dtype=np.longdouble), amount[counted].astype(np.longdouble)
    np.add.at(steps, opens, wide)
    np.subtract.at(steps, closes, wide)
    under_way = np.cumsum(np.bincount(opens, minlength=horizon + 2) - np.bincount(closes, minlength=horizon + 2))
    return np.where(under_way > 0, np.cumsum(steps), 0)[:-1].astype(np.float64)
