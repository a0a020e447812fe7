"""The critical-path passes: the earliest and latest points that links and dates leave to each activity."""

from paysched_solver.compiled.jit import kernel
from paysched_solver.tables.records import Tables
from paysched_solver.tables.working_days import earliest_across, latest_across, point_after_days, point_before_days


@kernel
def tighten_windows(tables: Tables) -> None:
    """Narrows the windows in `tables.activities`, which start as each activity's own dates."""
    activities = tables.activities
    for index in tables.order:
        activity = activities[index]
        if activity.ended:
            continue
        start, finish = activity.earliest_start, activity.earliest_finish
        for link in tables.predecessors[activity.first_predecessor : activity.end_predecessor]:
            other = activities[link.other]
            point = earliest_across(tables, link, other.earliest_start if link.from_start else other.earliest_finish)
            if link.to_finish:
                finish = max(finish, point)
            else:
                start = max(start, point)
        resumes = max(start, tables.status_day)
        finish = max(finish, point_after_days(tables, activity.calendar, resumes, activity.fewest_days))
        if activity.milestone:
            start = finish
        elif not activity.begun:
            start = point_after_days(tables, activity.calendar, start, 1) - 1
        activity.earliest_start = min(start, tables.horizon)
        activity.earliest_finish = min(finish, tables.horizon)

    for position in range(len(activities) - 1, -1, -1):
        activity = activities[tables.order[position]]
        if activity.ended:
            continue
        start, finish = activity.latest_finish, activity.latest_finish
        for link in tables.successors[activity.first_successor : activity.end_successor]:
            other = activities[link.other]
            point = latest_across(tables, link, other.latest_finish if link.to_finish else other.latest_start)
            if link.from_start:
                start = min(start, point)
            else:
                finish = min(finish, point)
        finish = max(finish, -1)
        start = max(-1, min(start, point_before_days(tables, activity.calendar, finish, activity.fewest_days)))
        activity.latest_start = activity.earliest_start if activity.begun else start
        activity.latest_finish = start if activity.milestone else finish
