"""A schedule read against its instance: when each activity starts and finishes, and what each day does."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from paysched.v1.finding_pb2 import Violation
from paysched.v1.instance_pb2 import Activity, Instance, Mode
from paysched.v1.schedule_pb2 import ActivitySchedule, Schedule
from paysched_solver.model.wording import quoted
from paysched_solver.model.work import WORK_TOLERANCE, Span, days_needed, spans_of


class Runs(NamedTuple):
    """Runs of like days, as columns. `share` is the part of the activity's work that each of the days does."""

    activity: NDArray[np.intp]
    mode: NDArray[np.intp]
    first_day: NDArray[np.intp]
    last_day: NDArray[np.intp]
    share: NDArray[np.float64]


def broken(code: str, activity: Activity, what: str, day: int | None = None) -> Violation:
    """A violation by one activity."""
    return Violation(code=code, message=f"{quoted(activity.id)} {what}", activity_ids=[activity.id], day=day)


@dataclass
class Timeline:
    """Lists are in the instance's order. They mean something only if the schedule `does_all_work`."""

    spans: list[list[Span]] = field(default_factory=list)
    start_points: list[int] = field(default_factory=list)
    finish_points: list[int] = field(default_factory=list)
    modes: list[Mode] = field(default_factory=list)
    """The modes that are used. `Runs.mode` points into this."""
    violations: list[Violation] = field(default_factory=list)
    does_all_work: bool = True
    _rows: list[float] = field(default_factory=list)

    @cached_property
    def completion_day(self) -> int:
        return max(self.finish_points)

    @cached_property
    def runs(self) -> Runs:
        columns = np.array(self._rows, dtype=np.float64).reshape(-1, len(Runs._fields)).T
        return Runs._make([*columns[:-1].astype(np.intp, order="C"), columns[-1]])

    def give_up(self, violation: Violation) -> None:
        """Notes a violation that leaves nothing to price."""
        self.violations.append(violation)
        self.does_all_work = False

    def add(self, activity: Activity, entry: ActivitySchedule) -> None:
        """Appends the next activity."""
        spans = spans_of(entry)
        unknown, paces = {mode_id for _, _, mode_id in spans}, {}
        for mode in activity.modes:
            if (mode_id := mode.id) in unknown:
                unknown.remove(mode_id)
                paces[mode_id] = len(self.modes), mode.rate / activity.work
                self.modes.append(mode)
        if unknown:
            self.give_up(broken("UNKNOWN_MODE", activity, f"has no crew {quoted(min(unknown))}"))
        elif activity.work:
            self._add_work(activity, spans, paces)
        self.spans.append(spans)
        self.start_points.append(spans[0][0] - 1 if spans else entry.finish_day)
        self.finish_points.append(max([last for _, last, _ in spans], default=entry.finish_day))

    def _add_work(self, activity: Activity, spans: list[Span], paces: dict[str, tuple[int, float]]) -> None:
        """`paces` has each mode's place in `modes`, and the share of the work that a day in it does."""
        index = len(self.spans)
        left, previous_day, overlap_day, idle_day = 1.0, 0, 0, 0
        for first, last, mode_id in spans:
            row, share = paces[mode_id]
            if first <= previous_day:
                overlap_day = overlap_day or first
            previous_day = last
            if left - (last - first + 1) * share > WORK_TOLERANCE:
                self._rows += index, row, first, last, share
                left -= (last - first + 1) * share
                continue
            for run in _finishing_runs(first, last, share, left):
                self._rows += index, row, *run
                idle_day = idle_day or (0 if run[2] else run[0])
            left = 0.0
        if left:
            self.give_up(broken("WORK_NOT_DONE", activity, f"has {100 * left:.3g}% of its work left undone"))
        if overlap_day:
            self.violations.append(broken("OVERLAP", activity, f"is worked twice on day {overlap_day}", overlap_day))
        if idle_day:
            what = f"is worked on day {idle_day}, after it is finished"
            self.violations.append(broken("WORKED_AFTER_FINISH", activity, what, idle_day))


def _finishing_runs(first: int, last: int, share: float, left: float) -> Iterator[tuple[int, int, float]]:
    """Splits a span that has enough days into the full days, the day that finishes, and days that do nothing."""
    finish = first - 1
    if left:
        finish = min(last, finish + days_needed(1.0, share, left))
        if finish > first:
            yield first, finish - 1, share
        yield finish, finish, min(share, left - (finish - first) * share)
    if finish < last:
        yield finish + 1, last, 0.0


def read_timeline(instance: Instance, schedule: Schedule) -> Timeline:
    """Reads any schedule whose days are in range, even one that is partial or names unknown activities or modes."""
    timeline = Timeline()
    entries: dict[str, ActivitySchedule] = {}
    for entry in schedule.activities:
        if entries.setdefault(entry.activity_id, entry) is not entry:
            timeline.give_up(broken("DUPLICATE_ACTIVITY", Activity(id=entry.activity_id), "is listed twice"))
    for activity in instance.activities:
        if activity.id in entries:
            timeline.add(activity, entries.pop(activity.id))
        else:
            timeline.give_up(broken("MISSING_ACTIVITY", activity, "is not in the schedule"))
    for activity_id in entries:
        timeline.give_up(broken("UNKNOWN_ACTIVITY", Activity(id=activity_id), "is not an activity of the instance"))
    return timeline


def by_day(
    first_day: NDArray[np.intp], last_day: NDArray[np.intp], amount: NDArray[np.float64], horizon: int
) -> NDArray[np.float64]:
    """The total on each day up to the horizon, of amounts that each fall on every day of a run."""
    # Extended precision keeps a large amount's rounding out of the small ones that follow it.
    steps = np.zeros(horizon + 2, dtype=np.longdouble)
    wide = amount.astype(np.longdouble)
    np.add.at(steps, first_day, wide)
    np.subtract.at(steps, last_day + 1, wide)
    counted = amount != 0
    opened = np.bincount(first_day[counted], minlength=horizon + 2)
    closed = np.bincount(last_day[counted] + 1, minlength=horizon + 2)
    return np.where(np.cumsum(opened - closed) > 0, np.cumsum(steps), 0)[:-1].astype(np.float64)
