"""The milestone that ends a project, which carries the whole project's due date, bonus and penalty."""

from paysched.v1.instance_pb2 import Activity, Instance
from paysched_plans.findings import Warnings
from paysched_plans.plan import Draft
from paysched_plans.resource_use import completion_day
from paysched_plans.terms.calendars import unused_id
from paysched_solver.model.network import FROM_START


def final_milestone(instance: Instance) -> Activity | None:
    """The milestone that the links hold after every other activity's finish, if there is one."""
    ends = open_ends(instance)
    return ends[0] if len(ends) == 1 and not ends[0].work else None


def add_final_milestone(plan: Draft, warnings: Warnings, purpose: str) -> Activity:
    instance = plan.instance
    ends = [activity.id for activity in open_ends(instance)]
    key = unused_id("completion", (activity.id for activity in instance.activities))
    milestone = instance.activities.add(id=key, name="Completion")
    for end in ends:
        milestone.predecessors.add(activity_id=end)
    if own := plan.baseline or plan.implied:
        day = max(completion_day(own), instance.progress.status_day)
        own.activities.add(activity_id=key, start_day=day, finish_day=day)
    warnings.add("MILESTONE_ADDED", f"A milestone was added after all the work, {purpose}.", key)
    return milestone


def open_ends(instance: Instance) -> list[Activity]:
    """The activities whose finish holds back no other's. A link into work that has begun holds nothing."""
    begun = {entry.activity_id for entry in instance.progress.activities}
    milestones = {activity.id for activity in instance.activities if not activity.work}
    followed = {
        link.activity_id
        for activity in instance.activities
        if activity.id not in begun
        for link in activity.predecessors
        if link.lag_days >= 0
        and not link.keeps_float
        and (link.type not in FROM_START or link.activity_id in milestones)
    }
    return [activity for activity in instance.activities if activity.id not in followed]
