"""Total float, by a backward pass from a schedule's completion and the deadlines. Resources are left out, as in P6."""

from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from itertools import compress

import numpy as np

from paysched_solver.collection import no_collection
from paysched_solver.model.calendars import WorkingDayCounts
from paysched_solver.model.columns import Ints, where
from paysched_solver.model.network import FROM_START, TO_FINISH
from paysched_solver.model.plain import UNKNOWN, PlainInstance
from paysched_solver.model.schedules import PlainSchedule, plain_progress


@no_collection()
def total_floats(plain: PlainInstance, schedule: PlainSchedule) -> list[int | None]:
    """By activity, the working days of its calendar by which it could slip; None if it is finished by the status day.

    Takes a schedule that does all the work. An activity slips whole, with its modes and its pauses; of one that has
    begun, only what is left slips. Float is negative where the schedule misses a deadline or breaks a link. What
    a lock or a least float added to the instance is left out.
    """
    status_day, has_work = plain.instance.progress.status_day, plain.activities.floats("work") > 0
    start_points, finish_points = schedule.start_days - has_work, schedule.finish_points
    completion_day = int(finish_points.max(initial=0))
    has_begun = (plain_progress(plain).entry_rows != UNKNOWN) & (~has_work | (start_points < status_day))
    begun, ended = has_begun.tolist(), (has_begun & (finish_points <= status_day)).tolist()
    starts, finishes, works = start_points.tolist(), finish_points.tolist(), has_work.tolist()
    counts, (calendar_ids, deadlines) = WorkingDayCounts(plain.instance, completion_day + 1), _own_limits(plain)
    late_starts, late_finishes = [completion_day] * len(starts), np.minimum(deadlines, completion_day).tolist()
    floats: list[int | None] = [None] * len(starts)
    links = _own_links(plain)
    for index in reversed(plain.order):
        if ended[index]:
            continue
        worked, start, finish = counts[calendar_ids[index]], late_starts[index], late_finishes[index]
        first, last, has_days = worked[starts[index]] + 1, worked[finishes[index]], works[index]
        if not has_days and start < finish:
            finish = start
        days = (worked[finish] if finish > 0 else finish) - last
        if has_days and not begun[index]:
            by_start = (worked[start + 1] if start >= 0 else start + 1) - first
            days = by_start if by_start < days else days
            start = _day(worked, first + days) - 1
        floats[index] = days
        for predecessor, kind, lag_days, calendar_id in links[index]:
            if kind in TO_FINISH:
                point = _day(worked, last + days) if has_days else finish
            elif begun[index]:
                continue
            else:
                point = start if has_days else finish
            if lag_days:
                point = _last_point(counts[calendar_id], point, lag_days)
            latest = late_starts if kind in FROM_START else late_finishes
            if point < latest[predecessor]:
                latest[predecessor] = point
    return floats


def _own_limits(plain: PlainInstance) -> tuple[list[str], Ints]:
    """Each activity's calendar id and deadline, as its plan has them."""
    calendar_ids, deadlines = list(plain.activities.values("calendar_id")), plain.deadlines.copy()
    for index in where(plain.activities.has("own_limits")):
        own, last_day = plain.activities.messages[index].own_limits, plain.instance.deadline_day
        deadlines[index] = min(max(0, own.deadline_day), last_day) if own.HasField("deadline_day") else last_day
        if own.locked:
            calendar_ids[index] = own.calendar_id
    return calendar_ids, deadlines


def _own_links(plain: PlainInstance) -> list[list[tuple[int, int, int, str]]]:
    """As `PlainInstance.incoming`, without the links that only keep float."""
    is_own = ~plain.links.flags("keeps_float")
    if is_own.all():
        return plain.incoming
    return [list(compress(*pair)) for pair in zip(plain.incoming, plain.links.by_owner(is_own.tolist()), strict=True)]


def _day(worked: Sequence[int], number: int) -> int:
    """The working day that has this number. Negative float can reach before the start, where every day counts."""
    return bisect_left(worked, number, 0, len(worked) - 1) if number > 0 else number


def _last_point(worked: Sequence[int], point: int, days: int) -> int:
    """The last point that is at least `days` working days before `point`."""
    number = (worked[point] if point > 0 else point) - days
    return bisect_right(worked, number) - 1 if number >= 0 else number
