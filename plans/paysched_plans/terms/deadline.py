"""The deadline of a plan whose terms state none: its own finish if its dates are legal, or else one with room."""

import math
from collections import defaultdict

from paysched.v1.instance_pb2 import Instance
from paysched.v1.schedule_pb2 import Schedule
from paysched_plans.findings import Warnings
from paysched_plans.kinds import Kind
from paysched_plans.plan import Draft
from paysched_plans.plans.days.earliest import earliest_schedule
from paysched_plans.resource_use import completion_day
from paysched_plans.tables.cells import Cell
from paysched_plans.terms import keys
from paysched_plans.terms.capacities import overloaded
from paysched_solver.model import evaluate_valid
from paysched_solver.model.calendars import date_text
from paysched_solver.model.capacity import is_limited, peak_capacities
from paysched_solver.model.critical_path import CriticalPath
from paysched_solver.model.limits import MAX_DAYS
from paysched_solver.model.remaining import remaining_work
from paysched_solver.model.work import days_needed

_ASSUMED_LABEL, _MUST_FINISH_LABEL = "assumed deadline", "must finish by"
"""These go with an instance into its workbook, where an assumed deadline would otherwise become a stated one."""
_SLACK_SHARE = 0.25
_LEAST_SLACK_DAYS = 30


def settle_deadline(plan: Draft, kind: Kind, warnings: Warnings, *, is_in_terms_file: bool) -> None:
    """Takes a sound plan, under all its other terms."""
    instance = plan.instance
    may_assume_again = kind.is_sheet or plan.baseline is not None
    was_assumed = (may_assume_again or is_in_terms_file) and _forget_assumption(plan, is_in_terms_file)
    may_assume = kind.needs_terms or was_assumed
    is_stated, must_finish = keys.DEADLINE.key in plan.terms, instance.deadline_day
    if must_finish and (is_stated or not (kind.from_planner or was_assumed)):
        return
    if must_finish:
        _loosen(plan, warnings)
    elif is_stated or may_assume:
        _leave_room(instance, plan.baseline)
        plan.assumed.add(keys.DEADLINE.key)
    if is_stated or not may_assume:
        return
    if (finish := _legal_finish(plan)) and finish < instance.deadline_day:
        instance.deadline_day = finish
        plan.assumed.add(keys.DEADLINE.key)
        source = "the plan's own finish" if plan.baseline else "the finish that the durations and links give"
        room = f"a later date, such as the plan's must-finish date, {_text(instance, must_finish)}"
        plan.reasons[keys.DEADLINE.key] = f"{source}. For more time, give {room if must_finish else 'a date or none'}"
    if keys.DEADLINE.key in plan.assumed:
        instance.labels[_ASSUMED_LABEL] = _text(instance, instance.deadline_day)
        if must_finish:
            instance.labels[_MUST_FINISH_LABEL] = _text(instance, must_finish)


def own_dates_of(plan: Draft) -> Schedule:
    """Of a valid plan: its file's dates or, without any, the earliest with its own crews."""
    if plan.baseline is not None:
        return plan.baseline
    plan.implied = plan.implied or earliest_schedule(plan.instance, own_crews=True)
    return plan.implied


def _forget_assumption(plan: Draft, is_in_terms_file: bool) -> bool:
    """Takes out a deadline that an earlier reading assumed and nobody has changed. True if there was one."""
    instance = plan.instance
    assumed, must_finish = (instance.labels.pop(label, "") for label in (_ASSUMED_LABEL, _MUST_FINISH_LABEL))
    if is_in_terms_file or not assumed or assumed != _text(instance, instance.deadline_day):
        return False
    try:
        instance.deadline_day = Cell(must_finish, "").day(instance.start_date) if must_finish else 0
    except ValueError:
        return False
    plan.terms.pop(keys.DEADLINE.key, None)
    return True


def _text(instance: Instance, day: int) -> str:
    return date_text(instance, day) or str(day)


def _legal_finish(plan: Draft) -> int:
    """0 if the plan's own dates break a rule."""
    if not (plan.is_valid() and evaluate_valid(plan.instance, own := own_dates_of(plan)).legal):
        return 0
    return max(1, completion_day(own), plan.instance.progress.status_day)


def _loosen(plan: Draft, warnings: Warnings) -> None:
    """A planner's deadline was set for dates that took no notice of the capacities."""
    instance, stated = plan.instance, plan.instance.deadline_day
    if plan.baseline and any(overloaded(instance, plan.baseline)):
        _leave_room(instance, plan.baseline)
        instance.deadline_day = max(stated, instance.deadline_day)
    if instance.deadline_day > stated:
        plan.assumed.add(keys.DEADLINE.key)
        message = "The plan's deadline was lifted, since its dates break the capacities. To keep it, give deadline."
        warnings.add("DEADLINE_LIFTED", message, date_text(instance, stated))


def _leave_room(instance: Instance, baseline: Schedule | None) -> None:
    """Late enough not to stand in the way, and no later, since days cost time."""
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
