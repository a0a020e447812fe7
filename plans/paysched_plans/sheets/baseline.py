"""The plan's own dates. Start alone tells them for most activities; the sheet of planned days spells out the rest."""

from collections.abc import Mapping
from dataclasses import dataclass

from paysched.v1.instance_pb2 import Activity, Instance
from paysched.v1.schedule_pb2 import ActivitySchedule, Schedule, Segment
from paysched_plans.findings import Faults, Warnings
from paysched_plans.sheets import layout
from paysched_plans.sheets.spells import WorkingDays, runs
from paysched_plans.tables.cells import Value
from paysched_plans.tables.columns import Row
from paysched_plans.tables.units import write_day
from paysched_solver.model import completed
from paysched_solver.model.limits import MAX_DAYS
from paysched_solver.model.work import Span, days_needed, merged, share_left_after, spans_of


@dataclass(frozen=True, slots=True)
class StatedDates:
    """The days of an activity's Start and Finish."""

    row: Row
    start: int | None
    finish: int | None

    @classmethod
    def of(cls, row: Row, start_date: str, faults: Faults) -> "StatedDates":
        return cls(row, row.value(layout.START, start_date, faults), row.value(layout.FINISH, start_date, faults))


class Baseline:
    def __init__(self, instance: Instance) -> None:
        self._instance = instance
        self._working = WorkingDays(instance)
        self._past = {entry.activity_id: entry for entry in instance.progress.activities}

    def read(
        self, stated: Mapping[str, StatedDates], spelt_out: Mapping[str, ActivitySchedule], warnings: Warnings
    ) -> Schedule | None:
        """The schedule, if every activity has dates."""
        entries = []
        for activity in self._instance.activities:
            dates, entry = stated[activity.id], spelt_out.get(activity.id)
            if entry and activity.work and not _does_the_work(activity, spans_of(entry)):
                message = f"Rows of {layout.PLANNED_DAYS} no longer fit their activity's work, and were ignored."
                warnings.add("PLANNED_DAYS_IGNORED", message, activity.id)
                entry = None
            if entry := entry or self._entry(activity, dates, warnings):
                entries.append(entry)
            else:
                message = "Some activities have no usable Start, so the plan's own dates are not used as the baseline."
                warnings.add("NO_BASELINE", message, dates.row.place)
        whole = len(entries) == len(self._instance.activities)
        return completed(self._instance, Schedule(activities=entries)) if whole else None

    def irregular(self, schedule: Schedule) -> list[ActivitySchedule]:
        """The entries of a `completed` schedule whose days do not follow from their start."""
        activities = {activity.id: activity for activity in self._instance.activities}
        return [
            ActivitySchedule(activity_id=entry.activity_id, segments=entry.segments)
            for entry in schedule.activities
            if entry.segments and not self._follows_from_start(activities[entry.activity_id], entry)
        ]

    def _follows_from_start(self, activity: Activity, entry: ActivitySchedule) -> bool:
        may = activity.id in self._past or entry.segments[-1].mode_id == activity.modes[0].id
        return may and self._spans(activity, entry.start_day) == spans_of(entry)

    def _entry(self, activity: Activity, dates: StatedDates, warnings: Warnings) -> ActivitySchedule | None:
        start, finish = dates.start, dates.finish
        if not activity.work:
            # A milestone falls at the end of its Finish, or at the beginning of its Start.
            if start is not None and (finish is None or not activity.predecessors):
                finish = max(start - 1, 0)
            if activity.id in self._past or finish is None or finish > MAX_DAYS:
                return self._past.get(activity.id)
            return ActivitySchedule(activity_id=activity.id, finish_day=finish)
        spans = self._spans(activity, start or 0) if start is not None or activity.id in self._past else []
        if not spans:
            return None
        if finish not in (None, spans[-1][1]):
            message = "Finish does not follow from Start and Duration on the calendar. The duration was used."
            warnings.add("FINISH_DIFFERS", message, dates.row[layout.FINISH.key].place)
        segments = [Segment(first_day=first, last_day=last, mode_id=mode_id) for first, last, mode_id in spans]
        return ActivitySchedule(activity_id=activity.id, segments=segments)

    def _spans(self, activity: Activity, start: int) -> list[Span]:
        """The progress, then the first crew on every working day from the start. Empty if that never finishes."""
        past = spans_of(self._past[activity.id]) if activity.id in self._past else []
        mode, left = activity.modes[0], share_left_after(activity, past)
        count = days_needed(activity.work, mode.rate, left) if left else 0
        days = self._working.following(activity, max(start, self._instance.progress.status_day + 1), count)
        return merged(past + runs(days, mode.id)) if len(days) == count else []


def planned_dates(activity: Activity, entry: ActivitySchedule, start_date: str) -> dict[str, Value]:
    """The cells Start and Finish, for an entry that is `completed`."""
    if not activity.work and not entry.finish_day:
        return {layout.START.key: write_day(1, start_date)}
    start = {layout.START.key: write_day(entry.start_day, start_date)} if activity.work else {}
    return start | {layout.FINISH.key: write_day(entry.finish_day, start_date)}


def _does_the_work(activity: Activity, spans: list[Span]) -> bool:
    if not spans or share_left_after(activity, spans):
        return False
    first, last, mode_id = spans[-1]
    return share_left_after(activity, [*spans[:-1], (first, last - 1, mode_id)]) > 0
