"""A schedule as columns, and in the form in which it leaves the solver."""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from paysched.v1.schedule_pb2 import ActivitySchedule, Schedule, Segment
from paysched_solver.collection import no_collection
from paysched_solver.model.columns import Columns, Flags, Ints, firsts, lasts, previous, where
from paysched_solver.model.plain import UNKNOWN, AnyInstance, PlainInstance, plain_instance, rows_of
from paysched_solver.model.work import merged, spans_of


class Spans(NamedTuple):
    """Segments as columns, in order of activity and day. Activities and modes are rows of the instance."""

    activity: Ints
    mode: Ints
    first_day: Ints
    last_day: Ints

    @property
    def days(self) -> Ints:
        return self.last_day - self.first_day + 1

    def only(self, rows: Flags | Ints) -> "Spans":
        return Spans._make(column[rows] for column in self)

    def between(self, first_day: int, last_day: int) -> "Spans":
        """What lies on these days."""
        clipped = Spans(*self[:2], np.maximum(self.first_day, first_day), np.minimum(self.last_day, last_day))
        return clipped.only(clipped.days > 0)

    def joined(self, begins: Flags) -> "Spans":
        """One span from each that `begins` to the last before the next that does."""
        return self.only(begins)._replace(last_day=self.last_day[lasts(begins)])

    def merged(self) -> "Spans":
        """With neighbours in one mode joined."""
        return self.joined(firsts(self.mode) | (self.first_day != previous(self.last_day) + 1))


class PlainSchedule:
    """A schedule, read against an instance. It may be partial, or name what the instance lacks."""

    def __init__(self, plain: PlainInstance, schedule: Schedule) -> None:
        self.plain, self.message = plain, schedule
        self.entries: Columns[ActivitySchedule] = Columns(schedule.activities[:])

    @cached_property
    def segments(self) -> Columns[Segment]:
        return self.entries.children("segments")

    @cached_property
    def activities(self) -> Ints:
        """The row of each entry's activity."""
        return rows_of(self.entries.values("activity_id"), self.plain.activity_rows)

    @cached_property
    def modes(self) -> Ints:
        """The row of each segment's mode."""
        owners = self.activities[self.segments.owners].tolist()
        return rows_of(zip(owners, self.segments.values("mode_id"), strict=True), self.plain.mode_rows)

    @cached_property
    def entry_rows(self) -> Ints:
        """The row of each activity's first entry."""
        rows = np.full(len(self.plain.activities) + 1, UNKNOWN)
        activities, first_rows = np.unique(self.activities, return_index=True)
        rows[activities] = first_rows
        return rows[:-1]

    @cached_property
    def spans(self) -> Spans:
        """The segments of those entries."""
        owners, ints = self.segments.owners, self.segments.ints
        spans = Spans(self.activities[owners], self.modes, ints("first_day"), ints("last_day"))
        spans = spans.only(np.append(self.entry_rows, UNKNOWN)[spans.activity] == owners)
        return spans.only(np.lexsort((spans.last_day, spans.first_day, spans.activity)))

    @cached_property
    def finish_points(self) -> Ints:
        """By activity."""
        points: Ints = np.append(self.entries.ints("finish_day"), 0)[self.entry_rows]
        points[self.spans.activity] = 0
        np.maximum.at(points, self.spans.activity, self.spans.last_day)
        return points

    @cached_property
    def start_days(self) -> Ints:
        """By activity, the first day worked, or the day of a milestone."""
        days, first = self.finish_points.copy(), self.spans.only(firsts(self.spans.activity))
        days[first.activity] = first.first_day
        return days

    @cached_property
    def completed(self) -> Schedule:
        """A copy in the instance's order, with segments merged, and start days, finish days and labels filled in."""
        result, listed = Schedule(), self.entry_rows != UNKNOWN
        if np.array_equal(self.entry_rows, np.arange(len(self.entries))):
            result.CopyFrom(self.message)
        else:
            result.activities.extend([self.entries.messages[row] for row in self.entry_rows[listed].tolist()])
        result.DiscardUnknownFields()
        entries = dict(zip(where(listed), result.activities[:], strict=True))
        starts, finishes = self.start_days.tolist(), self.finish_points.tolist()
        labels = self.plain.activities.values("labels")
        for index, entry in entries.items():
            entry.start_day, entry.finish_day = starts[index], finishes[index]
            entry.ClearField("labels")
            if labels[index]:
                entry.labels.MergeFrom(labels[index])
        for index in self._untidy_activities() & entries.keys():
            spans = merged(spans_of(entries[index]))
            entries[index].ClearField("segments")
            for first, last, mode_id in spans:
                entries[index].segments.add(first_day=first, last_day=last, mode_id=mode_id)
        return result

    def _untidy_activities(self) -> set[int]:
        """Those with segments that are out of order, or could be joined."""
        owners = self.segments.owners
        idle_days = self.segments.ints("first_day") - previous(self.segments.ints("last_day")) - 1
        untidy = ~firsts(owners) & ((idle_days < 0) | ((idle_days == 0) & ~firsts(self.modes)))
        return set(self.activities[owners[untidy]].tolist())


AnySchedule = Schedule | PlainSchedule


def plain_schedule(plain: PlainInstance, schedule: AnySchedule) -> PlainSchedule:
    return schedule if isinstance(schedule, PlainSchedule) else PlainSchedule(plain, schedule)


def plain_progress(plain: PlainInstance) -> PlainSchedule:
    return PlainSchedule(plain, Schedule(activities=plain.instance.progress.activities))


@no_collection()
def completed(instance: AnyInstance, schedule: Schedule) -> Schedule:
    """A copy in the instance's order, with segments merged, and start days, finish days and labels filled in."""
    return PlainSchedule(plain_instance(instance), schedule).completed
