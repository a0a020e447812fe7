"""Costs that fall at an activity's start or finish.

The model spends a fixed cost as the work is done, and a milestone's on its day. So such a cost becomes a milestone of
no value that may come no later than that end. Paying later is better, so the best schedule has it there.
"""

from collections.abc import Iterator

from paysched.v1 import instance_pb2
from paysched.v1.instance_pb2 import Activity, Link
from paysched.v1.schedule_pb2 import ActivitySchedule
from paysched_plans.plan import COST_OF_LABEL, Draft
from paysched_plans.terms.calendars import elapsed_calendar, unused_id
from paysched_solver.model.money import fixed_values
from paysched_solver.model.network import TO_FINISH


def add_cost_milestones(plan: Draft) -> None:
    """Each activity keeps its value, and earns it as its work is done."""
    instance = plan.instance
    if not (plan.baseline and any(notes.start_cost or notes.finish_cost for notes in plan.notes.values())):
        return
    entries = {entry.activity_id: entry for entry in plan.baseline.activities}
    taken = set(entries)
    for activity, value in zip(list(instance.activities), fixed_values(instance), strict=True):
        notes, links = plan.notes.get(activity.id), list(activity.predecessors)
        for end, cost in (("start", notes.start_cost), ("finish", notes.finish_cost)) if notes else ():
            if cost := min(cost, activity.fixed_cost):
                activity.fixed_cost, activity.value = activity.fixed_cost - cost, value
                key = f"{activity.id} cost at {end}"
                taken.add(key := unused_id(key, taken) if key in taken else key)
                milestone = Activity(id=key, fixed_cost=cost, value=0)
                if entries[activity.id].start_day > instance.progress.status_day:
                    milestone.predecessors.extend(_links_for(activity, links, end))
                _add(plan, milestone, activity, end, entries[activity.id])


def _links_for(activity: Activity, links: list[Link], end: str) -> Iterator[Link]:
    """The activity's own links, which keep a search from first trying the milestone far too early."""
    for link in links:
        if link.type in TO_FINISH:
            if end == "finish":
                yield link
        elif link.lag_days == 0 or link.lag_calendar_id == activity.calendar_id:
            # The milestone is at the end of a day that the activity works.
            lag = link.lag_days + 1
            yield Link(activity_id=link.activity_id, type=link.type, lag_days=lag, lag_calendar_id=activity.calendar_id)


def _add(plan: Draft, milestone: Activity, activity: Activity, end: str, entry: ActivitySchedule) -> None:
    instance = plan.instance
    milestone.name = f"{activity.name or activity.id}: cost at {end}"
    milestone.labels.update({**activity.labels, COST_OF_LABEL: activity.id})
    day = entry.start_day if end == "start" else entry.finish_day
    reached = ActivitySchedule(activity_id=milestone.id, start_day=day, finish_day=day)
    if day <= instance.progress.status_day:
        instance.progress.activities.append(reached)
    link = activity.predecessors.add(activity_id=milestone.id, type=instance_pb2.LINK_TYPE_FINISH_TO_FINISH)
    if end == "start":
        link.type, link.lag_days = instance_pb2.LINK_TYPE_START_TO_START, -1
        link.lag_calendar_id = elapsed_calendar(instance)
    instance.activities.append(milestone)
    if plan.baseline is not None:
        plan.baseline.activities.append(reached)
    plan.explained.add(milestone.id)
