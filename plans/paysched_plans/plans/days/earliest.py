"""The critical-path schedule of an instance."""

from collections.abc import Iterator

from paysched.v1.instance_pb2 import Instance
from paysched.v1.schedule_pb2 import Schedule
from paysched_solver.model import completed
from paysched_solver.model.calendars import WorkingDayCounts
from paysched_solver.model.critical_path import CriticalPath
from paysched_solver.model.limits import MAX_DAYS
from paysched_solver.model.remaining import remaining_work


def earliest_schedule(instance: Instance, *, own_crews: bool = False) -> Schedule:
    """Each activity as early as its links allow, whatever the resources and deadlines.

    It is done in its fastest mode, or with `own_crews` in its first.
    """
    unlimited = Instance()
    unlimited.CopyFrom(instance)
    unlimited.ClearField("resources")
    unlimited.deadline_day = MAX_DAYS
    remaining = remaining_work(unlimited)
    for rest in remaining if own_crews else ():
        del rest.modes[1:]
    finishes, counts = CriticalPath(unlimited, remaining).finishes, WorkingDayCounts(unlimited, MAX_DAYS + 1)
    schedule = Schedule()
    for index, rest in enumerate(remaining):
        finish, spans = finishes[index].point, list(rest.past)
        if rest.activity.work and rest.finish_point is None:
            count, mode_id = min(zip(rest.days_by_mode(), (mode.id for mode in rest.modes), strict=True))
            spans += [(*days, mode_id) for days in _stretches(counts, rest.activity.calendar_id, finish, count)]
        entry = schedule.activities.add(activity_id=rest.activity.id, finish_day=finish)
        for first, last, mode_id in spans:
            entry.segments.add(first_day=first, last_day=last, mode_id=mode_id)
    return completed(instance, schedule)


def _stretches(counts: WorkingDayCounts, calendar_id: str, last_day: int, count: int) -> Iterator[tuple[int, int]]:
    """The first and last day of each unbroken stretch of the `count` working days that end on `last_day`."""
    worked = counts[calendar_id]
    first_day = counts.first_point(calendar_id, last_day, 1 - count)
    for day in range(first_day, last_day + 1):
        if worked[day] == worked[day - 1]:
            first_day = day + 1
        elif day == last_day or worked[day + 1] == worked[day]:
            yield first_day, day
