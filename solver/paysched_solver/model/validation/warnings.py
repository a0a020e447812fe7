"""What is allowed, but probably not meant."""

from collections.abc import Iterable, Iterator
from itertools import chain

import numpy as np

from paysched.v1.contract_pb2 import INCENTIVE_RULE_DECAYING_LUMP_SUM, PRICING_COST_PLUS
from paysched.v1.finding_pb2 import Finding
from paysched_solver.collection import no_collection
from paysched_solver.model.capacity import lacking_resource
from paysched_solver.model.columns import Flags, where
from paysched_solver.model.money import day_costs
from paysched_solver.model.plain import AnyInstance, PlainInstance, plain_instance
from paysched_solver.model.schedules import AnySchedule, plain_schedule
from paysched_solver.model.validation.schedules import unknown_ids
from paysched_solver.model.wording import figure, quoted

_Warning = tuple[str, str, str]
"""Code, field and message."""

STALE_SCHEDULE = "STALE_SCHEDULE"
_HIGH_DAILY_RATE = 0.02


@no_collection()
def find_warnings(instance: AnyInstance) -> list[Finding]:
    """The warnings about a valid instance. Those of one kind are grouped under the first place."""
    subjects = _about_money, _about_incentives, _about_runs, _about_standing, _about_site
    plain = plain_instance(instance)
    return _grouped(chain.from_iterable(about(plain) for about in subjects))


@no_collection()
def schedule_warnings(instance: AnyInstance, schedule: AnySchedule, field: str) -> list[Finding]:
    """A warning if a starting schedule, given as `field`, names activities or modes that the instance lacks."""
    stale = unknown_ids(f"{field}.", plain_schedule(plain_instance(instance), schedule))
    return _grouped((STALE_SCHEDULE, place, f"{message}, so that part is ignored") for place, message in stale)


def _grouped(warnings: Iterable[_Warning]) -> list[Finding]:
    """One for each code, except that each term without effect gets its own."""
    groups: dict[str, Finding] = {}
    for code, field, message in warnings:
        kind = field.rpartition(".")[2] if code == "TERM_WITHOUT_EFFECT" else code
        if kind in groups:
            groups[kind].count = max(groups[kind].count, 1) + 1
        else:
            groups[kind] = Finding(code=code, field=field, message=message)
    return list(groups.values())


def _about_money(plain: PlainInstance) -> Iterator[_Warning]:
    contract = plain.instance.contract
    if not _npv_can_vary(plain):
        message = "every schedule has the same NPV; give costs or a price, and a discount rate"
        yield "NOTHING_TO_OPTIMISE", "contract", message
    if contract.discount_rate_per_day > _HIGH_DAILY_RATE:
        message = f"the discount rate is {figure(contract.discount_rate_per_day)} a day; 10% a year is about 0.00026"
        yield "HIGH_DISCOUNT_RATE", "contract.discount_rate_per_day", message
    if contract.holdback_days and not contract.holdback_proportion:
        yield "TERM_WITHOUT_EFFECT", "contract.holdback_days", "holdback days have no effect without a holdback"
    bills = contract.payment_interval_days or contract.bill_at_month_end
    retains = contract.HasField("payment_proportion") and contract.payment_proportion < 1
    if retains and not bills:
        message = "retention has no effect when all the work is billed on completion"
        yield "TERM_WITHOUT_EFFECT", "contract.payment_proportion", message
    if contract.HasField("retention_cap_proportion") and not retains:
        message = "a cap on retention has no effect without retention"
        yield "TERM_WITHOUT_EFFECT", "contract.retention_cap_proportion", message
    if not contract.HasField("advance_recovery_rate"):
        if contract.advance_recovery_threshold:
            message = "a threshold for recovering the advance has no effect without a recovery rate"
            yield "TERM_WITHOUT_EFFECT", "contract.advance_recovery_threshold", message
    elif not (contract.advance_proportion and bills):
        message = "a recovery rate has no effect without an advance and progress payments"
        yield "TERM_WITHOUT_EFFECT", "contract.advance_recovery_rate", message


def _npv_can_vary(plain: PlainInstance) -> bool:
    contract, activities = plain.instance.contract, plain.activities
    if contract.overhead_per_day or (activities.has("due_day") & _has_incentive(plain)).any():
        return True
    if any(resource.standing_cost for resource in plain.instance.resources):
        return True
    if _has_any(plain, "restart_cost", "mode_change_cost").any():
        return True
    costed = plain.modes.owners[day_costs(plain) > 0]
    if contract.discount_rate_per_day:
        return bool(costed.size or contract.price or _has_any(plain, "fixed_cost", "value", "completion_cash").any())
    reimbursed = contract.pricing == PRICING_COST_PLUS and not contract.margin and not contract.HasField("price")
    return not reimbursed and bool((plain.modes.counts[costed] > 1).any())


def _has_any(plain: PlainInstance, *amounts: str) -> Flags:
    return np.asarray(np.any([plain.activities.floats(name) for name in amounts], axis=0))


def _has_incentive(plain: PlainInstance) -> Flags:
    return _has_any(plain, "bonus", "penalty", "early_penalty")


def _about_incentives(plain: PlainInstance) -> Iterator[_Warning]:
    activities = plain.activities
    for index in where(_has_incentive(plain) & ~activities.has("due_day")):
        message = f"{quoted(plain.ids[index])} has a bonus or penalty but no due day, so neither applies"
        yield "INCENTIVE_WITHOUT_DUE_DAY", f"activities[{index}].due_day", message
    if plain.instance.contract.incentive_rule == INCENTIVE_RULE_DECAYING_LUMP_SUM:
        for index in where(activities.has("bonus_cap") | activities.has("penalty_cap")):
            message = f"{quoted(plain.ids[index])} has a cap, which the decaying lump sum ignores"
            yield "CAP_WITHOUT_EFFECT", f"activities[{index}]", message


def _about_runs(plain: PlainInstance) -> Iterator[_Warning]:
    # The past may hold interruptions and mode changes that the rules forbid from now on.
    begun = {entry.activity_id for entry in plain.instance.progress.activities if entry.segments}
    for index in where(
        _has_any(plain, "restart_cost", "mode_change_cost") | (plain.activities.ints("min_run_days") > 0)
    ):
        activity = plain.activities.messages[index]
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


def _about_standing(plain: PlainInstance) -> Iterator[_Warning]:
    held = set(plain.uses.resource[plain.uses.units > 0].tolist())
    for index, resource in enumerate(plain.instance.resources):
        if resource.standing_cost and index not in held:
            message = f"no crew holds {quoted(resource.id)}, so its standing cost has no effect"
            yield "TERM_WITHOUT_EFFECT", f"resources[{index}].standing_cost", message


def _about_site(plain: PlainInstance) -> Iterator[_Warning]:
    instance, modes, peaks = plain.instance, plain.modes, plain.peaks
    progress = {entry.activity_id: entry for entry in instance.progress.activities}
    for row in where(~plain.usable):
        mode, activity_id = modes.messages[row], plain.ids[modes.owners[row]]
        if activity_id not in progress or all(each.mode_id != mode.id for each in progress[activity_id].segments):
            key = lacking_resource(mode, peaks)
            message = (
                f"crew {quoted(mode.id)} of {quoted(activity_id)} can never be used: it needs "
                f"{figure(mode.uses[key])} of {quoted(key)}, and there are never more than {figure(peaks[key])}"
            )
            yield "UNUSABLE_MODE", f"activities[{modes.owners[row]}].modes[{modes.position(row)}]", message
    if instance.calendars and not instance.calendar_id and not any(plain.activities.values("calendar_id")):
        message = "no calendar is chosen for the project or any activity, so every day is a working day"
        yield "CALENDAR_NOT_CHOSEN", "calendar_id", message
