"""A deadline for a plan that states none: late enough not to stand in the way, and no later, since days cost time."""

import math
from collections import defaultdict

from paysched.v1.instance_pb2 import Instance
from paysched.v1.schedule_pb2 import Schedule
from paysched_plans.resource_use import completion_day
from paysched_plans.terms.capacities import overloaded
from paysched_solver.model.capacity import is_limited, peak_capacities
from paysched_solver.model.critical_path import CriticalPath
from paysched_solver.model.limits import MAX_DAYS
from paysched_solver.model.remaining import remaining_work
from paysched_solver.model.work import days_needed

_SLACK_SHARE = 0.25
_LEAST_SLACK_DAYS = 30


def set_roomy_deadline(instance: Instance, baseline: Schedule | None) -> None:
    instance.deadline_day = MAX_DAYS
    remaining = remaining_work(instance)
    if any(left.activity.work and left.share_left and not left.modes for left in remaining):
        return  # No deadline would help, and validation will say why.
    path = CriticalPath(instance, remaining)
    finish = max(earliest.point for earliest in path.finishes.values())
    if baseline:
        finish = max(finish, completion_day(baseline))
        scarce = {resource.id for resource, _ in overloaded(instance, baseline)}
    else:
        scarce = {resource.id for resource in instance.resources if is_limited(resource)}
    finish += _waiting_days(instance, scarce) if scarce else 0
    slack = max(_LEAST_SLACK_DAYS, _SLACK_SHARE * (finish - instance.progress.status_day))
    instance.deadline_day = min(MAX_DAYS, math.ceil(finish + slack))


def _waiting_days(instance: Instance, scarce: set[str]) -> int:
    """About the most calendar days that the resources could keep work waiting.

    While an activity waits, some resource is at least half used, or the activity alone would use half of it. Nor can
    the waits add up to more than doing the activities one at a time.
    """
    peaks = peak_capacities(instance)
    loads: dict[str, float] = defaultdict(float)
    one_at_a_time = 0
    for activity in instance.activities:
        if activity.modes and (wanted := scarce.intersection(activity.modes[0].uses)):
            days = days_needed(activity.work, activity.modes[0].rate)
            one_at_a_time += days
            for key in wanted:
                loads[key] += days * activity.modes[0].uses[key]
    working_days = min(one_at_a_time, sum(2 * load / peaks[key] for key, load in loads.items() if peaks[key]))
    in_use = {activity.calendar_id or instance.calendar_id for activity in instance.activities}
    days_off = max((len(set(c.rest_days)) for c in instance.calendars if c.id in in_use), default=0)
    return math.ceil(working_days * 7 / max(1, 7 - days_off))
