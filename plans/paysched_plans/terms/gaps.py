"""Gaps: where a plan starts work later than anything that was read explains.

Either the reading has missed a rule or the planner knows something, so a gain that closes a gap may not be real.
"""

from collections.abc import Collection
from functools import cache

from paysched.v1.finding_pb2 import Finding
from paysched.v1.instance_pb2 import Activity, Instance
from paysched.v1.schedule_pb2 import Schedule
from paysched_plans.findings import Faults, Warnings
from paysched_plans.plan import Draft
from paysched_plans.resource_use import daily_use
from paysched_plans.terms import keys
from paysched_solver.model.calendars import WorkingDayCounts
from paysched_solver.model.capacity import CAPACITY_TOLERANCE, daily_capacity, is_limited
from paysched_solver.model.limits import MAX_DAYS
from paysched_solver.model.network import Points, linked_points, topological_order
from paysched_solver.model.wording import days_text, first_few
from paysched_solver.model.work import points_of, spans_of

GAPS = "GAPS"


def settle_gaps(plan: Draft, planned: Collection[str], warnings: Warnings) -> dict[str, int]:
    """Gives the working days of each gap among the `planned` activities, longest first; none if the terms keep them.

    Takes a valid plan, after its other terms.
    """
    faults = Faults()
    keep = plan.terms.value(keys.KEEP_GAPS, "", faults)
    faults.raise_if_any()
    if plan.baseline is None:
        if keep:
            warnings.add("TERM_WITHOUT_EFFECT", "The plan has no dates of its own, so it has no gaps to keep.")
        return {}
    points = {entry.activity_id: points_of(entry) for entry in plan.baseline.activities}
    gaps = _find_gaps(plan.instance, plan.baseline, points, set(planned) - plan.explained, plan.trailing)
    if not keep:
        return gaps
    activities = {activity.id: activity for activity in plan.instance.activities}
    for key in gaps:
        activities[key].release_day = min(points[key][0] + 1, MAX_DAYS)
        warnings.add(
            "GAPS_KEPT", "Work that starts after a gap in the plan may start no sooner than it does there.", key
        )
    return {}


def gap_findings(gaps: dict[str, int]) -> list[Finding]:
    message = (
        "Gaps: work starts later in the plan than any link, date or resource limit explains, and may be brought "
        f"forward. To keep it waiting, set the term {keys.KEEP_GAPS.key} to yes."
    )
    places = [f"{key} ({days_text(days, 'working day')})" for key, days in gaps.items()]
    return [Finding(code=GAPS, field=first_few(places), message=message, count=len(gaps))] if gaps else []


def _find_gaps(
    instance: Instance, baseline: Schedule, points: dict[str, Points], asked: set[str], trailing: set[str]
) -> dict[str, int]:
    status_day = instance.progress.status_day
    counts = WorkingDayCounts(instance, max(status_day, *(finish for _, finish in points.values())) + 1)
    points = _brought_forward(instance, points, trailing, counts) if trailing else points
    unbegun = asked.difference(entry.activity_id for entry in instance.progress.activities)
    waits = [
        (activity, days)
        for activity in instance.activities
        if activity.id in unbegun and (days := _days_to_spare(activity, points, status_day, counts)) > 0
    ]
    crowded = _crowded(instance, baseline, [activity for activity, _ in waits], counts)
    return {
        activity.id: days for activity, days in sorted(waits, key=lambda wait: -wait[1]) if activity.id not in crowded
    }


def _brought_forward(
    instance: Instance, points: dict[str, Points], trailing: set[str], counts: WorkingDayCounts
) -> dict[str, Points]:
    """The points with the trailing activities as early as they can be."""
    points = dict(points)
    for activity in (instance.activities[index] for index in topological_order(instance)):
        if activity.id in trailing:
            days = _days_to_spare(activity, points, instance.progress.status_day, counts)
            start, finish = (counts.first_point(activity.calendar_id, point, -days) for point in points[activity.id])
            points[activity.id] = (start, finish) if days > 0 else points[activity.id]
    return points


def _days_to_spare(activity: Activity, points: dict[str, Points], status_day: int, counts: WorkingDayCounts) -> int:
    """By how many working days it could move sooner, if nothing else moved."""
    worked, (start, finish) = counts[activity.calendar_id], points[activity.id]
    least_start, least_finish = linked_points(activity, points, counts)
    least_start = min(max(least_start, status_day, activity.release_day - 1), counts.last_day)
    if not activity.work:
        return worked[finish] - worked[max(least_start, least_finish)]
    return min(worked[start] - worked[least_start], worked[finish] - worked[max(least_finish - 1, 0)] - 1)


def _crowded(instance: Instance, baseline: Schedule, waiting: list[Activity], counts: WorkingDayCounts) -> set[str]:
    """Those that lack a resource on the working day before their start."""
    limited = {resource.id: resource for resource in instance.resources if is_limited(resource)}
    if not (limited and waiting):
        return set()
    uses, entries = daily_use(instance, baseline), {entry.activity_id: entry for entry in baseline.activities}
    capacity = cache(lambda key: daily_capacity(limited[key], counts.last_day))
    crowded = set()
    for activity in (activity for activity in waiting if activity.work):
        first_day, _, mode_id = spans_of(entries[activity.id])[0]
        day = counts.first_point(activity.calendar_id, first_day - 1, 0)
        needs = next(mode.uses for mode in activity.modes if mode.id == mode_id)
        if any(
            needs[key] and uses[key][day] + needs[key] > capacity(key)[day] + CAPACITY_TOLERANCE
            for key in needs
            if key in limited
        ):
            crowded.add(activity.id)
    return crowded
