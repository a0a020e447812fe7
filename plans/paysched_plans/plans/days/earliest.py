"""The critical-path schedule of an instance."""

from paysched.v1.instance_pb2 import Instance
from paysched.v1.schedule_pb2 import Schedule
from paysched_solver.model import completed
from paysched_solver.model.calendars import WorkingDayCounts
from paysched_solver.model.critical_path import CriticalPath
from paysched_solver.model.limits import MAX_DAYS
from paysched_solver.model.remaining import remaining_work


def earliest_schedule(instance: Instance) -> Schedule:
    """Each activity in its fastest mode and as early as its links allow, whatever the resources and deadlines."""
    unlimited = Instance()
    unlimited.CopyFrom(instance)
    unlimited.ClearField("resources")
    unlimited.deadline_day = MAX_DAYS
    remaining = remaining_work(unlimited)
    finishes, counts = CriticalPath(unlimited, remaining).finishes, WorkingDayCounts(unlimited, MAX_DAYS + 1)
    schedule = Schedule()
    for index, rest in enumerate(remaining):
        finish, spans = finishes[index].point, list(rest.past)
        if rest.activity.work and rest.finish_point is None:
            count, mode_id = min(zip(rest.days_by_mode(), (mode.id for mode in rest.modes), strict=True))
            days = (counts.first_point(rest.activity.calendar_id, finish, -back) for back in range(count))
            spans += [(day, day, mode_id) for day in days]
        entry = schedule.activities.add(activity_id=rest.activity.id, finish_day=finish)
        for first, last, mode_id in spans:
            entry.segments.add(first_day=first, last_day=last, mode_id=mode_id)
    return completed(instance, schedule)
