"""What is allowed, but probably not meant."""

from collections.abc import Iterable, Iterator
from itertools import chain

from paysched.v1.contract_pb2 import INCENTIVE_RULE_DECAYING_LUMP_SUM, PRICING_COST_PLUS
from paysched.v1.finding_pb2 import Finding
from paysched.v1.instance_pb2 import Activity, Instance
from paysched.v1.schedule_pb2 import Schedule
from paysched_solver.model.capacity import lacking_resource, peak_capacities
from paysched_solver.model.validation.schedules import unknown_ids
from paysched_solver.model.wording import figure, quoted

_Warning = tuple[str, str, str]
"""Code, field and message."""

STALE_SCHEDULE = "STALE_SCHEDULE"
_HIGH_DAILY_RATE = 0.02


def find_warnings(instance: Instance) -> list[Finding]:
    """The warnings about a valid instance. Those with one code are grouped under the first place."""
    subjects = _about_money, _about_incentives, _about_runs, _about_standing, _about_site
    return _grouped(chain.from_iterable(about(instance) for about in subjects))


def schedule_warnings(instance: Instance, schedule: Schedule, field: str) -> list[Finding]:
    """A warning if a starting schedule, given as `field`, names activities or modes that the instance lacks."""
    stale = unknown_ids(f"{field}.", schedule.activities, instance)
    return _grouped((STALE_SCHEDULE, place, f"{message}, so that part is ignored") for place, message in stale)


def _grouped(warnings: Iterable[_Warning]) -> list[Finding]:
    groups: dict[str, Finding] = {}
    for code, field, message in warnings:
        if code in groups:
            groups[code].count = max(groups[code].count, 1) + 1
        else:
            groups[code] = Finding(code=code, field=field, message=message)
    return list(groups.values())


def _about_money(instance: Instance) -> Iterator[_Warning]:
    contract = instance.contract
    if not _npv_can_vary(instance):
        message = "every schedule has the same NPV; give costs or a price, and a discount rate"
        yield "NOTHING_TO_OPTIMISE", "contract", message
    if contract.discount_rate_per_day > _HIGH_DAILY_RATE:
        message = f"the discount rate is {figure(contract.discount_rate_per_day)} a day; 10% a year is about 0.00026"
        yield "HIGH_DISCOUNT_RATE", "contract.discount_rate_per_day", message
    if contract.holdback_days and not contract.holdback_proportion:
        yield "TERM_WITHOUT_EFFECT", "contract.holdback_days", "holdback days have no effect without a holdback"
    bills = contract.payment_interval_days or contract.bill_at_month_end
    if contract.HasField("payment_proportion") and contract.payment_proportion < 1 and not bills:
        message = "retention has no effect when all the work is billed on completion"
        yield "TERM_WITHOUT_EFFECT", "contract.payment_proportion", message
    if not contract.HasField("advance_recovery_rate"):
        if contract.advance_recovery_threshold:
            message = "a threshold for recovering the advance has no effect without a recovery rate"
            yield "TERM_WITHOUT_EFFECT", "contract.advance_recovery_threshold", message
    elif not (contract.advance_proportion and bills):
        message = "a recovery rate has no effect without an advance and progress payments"
        yield "TERM_WITHOUT_EFFECT", "contract.advance_recovery_rate", message


def _npv_can_vary(instance: Instance) -> bool:
    contract, activities = instance.contract, instance.activities
    if contract.overhead_per_day or any(a.HasField("due_day") and _has_incentive(a) for a in activities):
        return True
    if any(r.standing_cost for r in instance.resources) or any(
        a.restart_cost or a.mode_change_cost for a in activities
    ):
        return True
    priced = {resource.id for resource in instance.resources if resource.unit_cost}
    costed = [a for a in activities if any(mode.daily_cost or not priced.isdisjoint(mode.uses) for mode in a.modes)]
    if contract.discount_rate_per_day:
        return bool(costed or contract.price or any(a.fixed_cost or a.value or a.completion_cash for a in activities))
    reimbursed = contract.pricing == PRICING_COST_PLUS and not contract.margin and not contract.HasField("price")
    return not reimbursed and any(len(activity.modes) > 1 for activity in costed)


def _has_incentive(activity: Activity) -> bool:
    return bool(activity.bonus or activity.penalty or activity.early_penalty)


def _about_incentives(instance: Instance) -> Iterator[_Warning]:
    lump_sum = instance.contract.incentive_rule == INCENTIVE_RULE_DECAYING_LUMP_SUM
    for index, activity in enumerate(instance.activities):
        if _has_incentive(activity) and not activity.HasField("due_day"):
            message = f"{quoted(activity.id)} has a bonus or penalty but no due day, so neither applies"
            yield "INCENTIVE_WITHOUT_DUE_DAY", f"activities[{index}].due_day", message
        if lump_sum and (activity.HasField("bonus_cap") or activity.HasField("penalty_cap")):
            message = f"{quoted(activity.id)} has a cap, which the decaying lump sum ignores"
            yield "CAP_WITHOUT_EFFECT", f"activities[{index}]", message


def _about_runs(instance: Instance) -> Iterator[_Warning]:
    # The past may hold interruptions and mode changes that the rules forbid from now on.
    begun = {entry.activity_id for entry in instance.progress.activities if entry.segments}
    for index, activity in enumerate(instance.activities):
        if not (activity.restart_cost or activity.mode_change_cost or activity.min_run_days):
            continue
        may_pause = bool(activity.work) and not activity.continuous
        may_change = len(activity.modes) > 1 and not activity.single_mode
        name, place = quoted(activity.id), f"activities[{index}]."
        if activity.restart_cost and not may_pause and activity.id not in begun:
            message = f"{name} is never interrupted, so its restart cost has no effect"
            yield "TERM_WITHOUT_EFFECT", f"{place}restart_cost", message
        if activity.mode_change_cost and not may_change and activity.id not in begun:
            message = f"{name} never changes crew, so its cost of changing has no effect"
            yield "TERM_WITHOUT_EFFECT", f"{place}mode_change_cost", message
        if activity.min_run_days and not may_pause and not may_change:
            message = f"{name} is never interrupted and never changes crew, so its shortest run has no effect"
            yield "TERM_WITHOUT_EFFECT", f"{place}min_run_days", message


def _about_standing(instance: Instance) -> Iterator[_Warning]:
    unheld = {resource.id: index for index, resource in enumerate(instance.resources) if resource.standing_cost}
    for uses in (mode.uses for activity in instance.activities for mode in activity.modes):
        if not unheld:
            break
        for key in [key for key in uses if key in unheld and uses[key]]:
            del unheld[key]
    for key, index in unheld.items():
        message = f"no crew holds {quoted(key)}, so its standing cost has no effect"
        yield "TERM_WITHOUT_EFFECT", f"resources[{index}].standing_cost", message


def _about_site(instance: Instance) -> Iterator[_Warning]:
    calendar_ids = {instance.calendar_id}
    peaks = peak_capacities(instance)
    worked = {(entry.activity_id, s.mode_id) for entry in instance.progress.activities for s in entry.segments}
    for index, activity in enumerate(instance.activities):
        calendar_ids.add(activity.calendar_id)
        for position, mode in enumerate(activity.modes):
            if (key := lacking_resource(mode, peaks)) and (activity.id, mode.id) not in worked:
                message = (
                    f"crew {quoted(mode.id)} of {quoted(activity.id)} can never be used: it needs "
                    f"{figure(mode.uses[key])} of {quoted(key)}, and there are never more than {figure(peaks[key])}"
                )
                yield "UNUSABLE_MODE", f"activities[{index}].modes[{position}]", message
    if instance.calendars and calendar_ids == {""}:
        message = "no calendar is chosen for the project or any activity, so every day is a working day"
        yield "CALENDAR_NOT_CHOSEN", "calendar_id", message
