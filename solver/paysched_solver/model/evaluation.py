"""Checks a schedule against every rule and prices it. This is the truth that the kernels are held to."""

import math
from itertools import chain, islice

from paysched.v1 import evaluation_pb2 as kinds
from paysched.v1.contract_pb2 import Employer
from paysched.v1.evaluation_pb2 import Evaluation
from paysched.v1.instance_pb2 import Instance
from paysched.v1.schedule_pb2 import Schedule
from paysched_solver.collection import no_collection
from paysched_solver.model.activity_rules import ActivityRules
from paysched_solver.model.calendars import date_text
from paysched_solver.model.cash import Cash, cash_of
from paysched_solver.model.errors import InvalidInputError
from paysched_solver.model.financing import credit_violations, financing_from
from paysched_solver.model.limits import MAX_FINDINGS
from paysched_solver.model.plain import AnyInstance, PlainInstance, plain_instance
from paysched_solver.model.resource_rules import resource_violations
from paysched_solver.model.schedules import AnySchedule, PlainSchedule, plain_schedule
from paysched_solver.model.timeline import Timeline
from paysched_solver.model.validation import evaluation_faults

_BREAKDOWN_FIELDS = {
    kinds.CASH_FLOW_KIND_ADVANCE: "advance",
    kinds.CASH_FLOW_KIND_PROGRESS_PAYMENT: "progress_payments",
    kinds.CASH_FLOW_KIND_FINAL_PAYMENT: "final_payment",
    kinds.CASH_FLOW_KIND_HOLDBACK: "holdback",
    kinds.CASH_FLOW_KIND_COST: "costs",
    kinds.CASH_FLOW_KIND_OVERHEAD: "overhead",
    kinds.CASH_FLOW_KIND_BONUS: "bonuses",
    kinds.CASH_FLOW_KIND_PENALTY: "penalties",
    kinds.CASH_FLOW_KIND_COMPLETION_CASH: "completion_cash",
    kinds.CASH_FLOW_KIND_RESTART: "restarts",
    kinds.CASH_FLOW_KIND_MODE_CHANGE: "mode_changes",
    kinds.CASH_FLOW_KIND_STANDING: "standing",
}
_WITH_THIRD_PARTIES = {
    kinds.CASH_FLOW_KIND_COST,
    kinds.CASH_FLOW_KIND_OVERHEAD,
    kinds.CASH_FLOW_KIND_COMPLETION_CASH,
    kinds.CASH_FLOW_KIND_RESTART,
    kinds.CASH_FLOW_KIND_MODE_CHANGE,
    kinds.CASH_FLOW_KIND_STANDING,
}


@no_collection()
def evaluate(instance: Instance, schedule: Schedule) -> Evaluation:
    """Lists the rules that a schedule breaks and, if it does all the work, prices it.

    Raises InvalidInputError if the instance is not valid or the schedule is malformed.
    """
    given = PlainSchedule(PlainInstance(instance), schedule)
    if faults := evaluation_faults(given):
        raise InvalidInputError(faults)
    return evaluate_valid(given.plain, given)


@no_collection()
def evaluate_valid(instance: AnyInstance, schedule: AnySchedule) -> Evaluation:
    """`evaluate` for input that has passed `request_faults`. A partial or stale schedule is illegal and unpriced."""
    plain = plain_instance(instance)
    timeline = Timeline(plain_schedule(plain, schedule))
    if not timeline.does_all_work:
        return Evaluation(violations=islice(timeline.violations(), MAX_FINDINGS))
    cash = cash_of(timeline)
    evaluation = _priced(plain.instance, cash, timeline.completion_day)
    violations = chain(
        timeline.violations(),
        resource_violations(timeline),
        credit_violations(plain.instance, cash.flows, timeline.completion_day),
        ActivityRules(timeline).violations(),
    )
    evaluation.violations.extend(list(islice(violations, MAX_FINDINGS)))
    evaluation.legal = not evaluation.violations
    return evaluation


@no_collection()
def npv_of(plain: PlainInstance, schedule: Schedule) -> float:
    """The NPV of a schedule that does all the work, whatever rules it breaks."""
    cash, rate = cash_of(Timeline(PlainSchedule(plain, schedule))), plain.instance.contract.discount_rate_per_day
    return math.fsum([flow.amount * math.exp(-rate * flow.day) for flow in cash.flows] + cash.lump_sums)


def _priced(instance: Instance, cash: Cash, completion_day: int) -> Evaluation:
    evaluation = Evaluation(
        priced=True,
        price=cash.price,
        completion_day=completion_day,
        completion_date=date_text(instance, completion_day),
    )
    parts: dict[str, list[float]] = {name: [] for name in _BREAKDOWN_FIELDS.values()}
    rate = instance.contract.discount_rate_per_day
    dates = {day: date_text(instance, day) for day in {flow.day for flow in cash.flows}}
    add = evaluation.cash_flows.add
    for day, kind, amount, activity_id in cash.flows:
        present_value = amount * math.exp(-rate * day)
        parts[_BREAKDOWN_FIELDS[kind]].append(present_value)
        add(day=day, date=dates[day], kind=kind, amount=amount, present_value=present_value, activity_id=activity_id)
    for amount in cash.lump_sums:
        parts["bonuses" if amount > 0 else "penalties"].append(amount)
    for name, amounts in parts.items():
        setattr(evaluation.breakdown, name, math.fsum(amounts))
    evaluation.npv = math.fsum(chain.from_iterable(parts.values()))
    peak = financing_from(0, instance, cash.flows, completion_day)
    evaluation.peak_financing, evaluation.peak_financing_day = peak.amount, peak.day
    if instance.HasField("employer"):
        evaluation.employer_npv = _employer_npv(instance.employer, cash, completion_day)
    return evaluation


def _employer_npv(employer: Employer, cash: Cash, completion_day: int) -> float:
    """The benefit, less the payments and bonuses, plus the penalties, all at the employer's rate."""
    rate = employer.discount_rate_per_day
    paid = [flow.amount * math.exp(-rate * flow.day) for flow in cash.flows if flow.kind not in _WITH_THIRD_PARTIES]
    return employer.completion_benefit * math.exp(-rate * completion_day) - math.fsum(paid + cash.lump_sums)
