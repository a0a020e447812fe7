"""The money that a schedule moves, and when."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from paysched.v1 import evaluation_pb2 as kinds
from paysched.v1.contract_pb2 import (
    COST_TIMING_DAILY,
    INCENTIVE_RULE_DECAYING_LUMP_SUM,
    PRICING_COST_PLUS,
    Contract,
)
from paysched.v1.instance_pb2 import Activity
from paysched_solver.model.calendars import billing_days
from paysched_solver.model.columns import Floats, Ints, where
from paysched_solver.model.money import day_costs, fixed_values
from paysched_solver.model.payments import payable, progress_paid
from paysched_solver.model.timeline import Timeline, by_day

_ROUNDING = 1e-14


class Flow(NamedTuple):
    """Undiscounted money into the contractor's account, or out of it if negative."""

    day: int
    kind: kinds.CashFlowKind.ValueType
    amount: float
    activity_id: str = ""


class Cash(NamedTuple):
    """All the money. Lump sums count in the NPV as they are, and are no flows."""

    price: float
    flows: list[Flow]
    lump_sums: list[float]


def cash_of(timeline: Timeline) -> Cash:
    """Prices a timeline that does all the work. The flows are in order of day, and none is zero."""
    instance, activities = timeline.plain.instance, timeline.plain.activities
    contract, completion_day = instance.contract, timeline.completion_day
    total_value, earned, spent = _earned_and_spent(timeline)
    price = contract.price if contract.HasField("price") else total_value
    overhead = np.full(completion_day + 1, contract.overhead_per_day)
    overhead[0] = 0
    restarts, mode_changes = _run_costs(timeline)
    period_ends = [*billing_days(instance, completion_day), completion_day]
    flows = [
        *_payments(contract, price, earned, period_ends),
        *_outlays(contract, kinds.CASH_FLOW_KIND_COST, spent, period_ends),
        *_outlays(contract, kinds.CASH_FLOW_KIND_OVERHEAD, overhead, period_ends),
        *_outlays(contract, kinds.CASH_FLOW_KIND_RESTART, restarts, period_ends),
        *_outlays(contract, kinds.CASH_FLOW_KIND_MODE_CHANGE, mode_changes, period_ends),
        *_outlays(contract, kinds.CASH_FLOW_KIND_STANDING, _standing_costs(timeline), period_ends),
    ]
    finishes, lump_sums = timeline.finish_points.tolist(), []
    for index in where(activities.floats("completion_cash") != 0):
        activity = activities.messages[index]
        flows.append(Flow(finishes[index], kinds.CASH_FLOW_KIND_COMPLETION_CASH, activity.completion_cash, activity.id))
    for index in where(activities.has("due_day")):
        if contract.incentive_rule == INCENTIVE_RULE_DECAYING_LUMP_SUM:
            lump_sums.append(_lump_sum(contract, activities.messages[index], finishes[index]))
        else:
            flows += _incentives(activities.messages[index], finishes[index])
    return Cash(price, sorted([flow for flow in flows if flow.amount]), lump_sums)


def last_cash_day(contract: Contract, completion_day: int) -> int:
    """The day on which the account is closed."""
    return completion_day + max(contract.payment_lag_days + contract.holdback_days, contract.cost_lag_days)


def _earned_and_spent(timeline: Timeline) -> tuple[float, Floats, Floats]:
    """The sum of the values, then the value earned and the cost run up on each day."""
    plain, spans, contract = timeline.plain, timeline.spans, timeline.plain.instance.contract
    cost_a_day, fixed_costs = day_costs(plain)[spans.mode], plain.activities.floats("fixed_cost")
    if contract.pricing == PRICING_COST_PLUS:
        costs = fixed_costs + np.bincount(spans.activity, cost_a_day * spans.days, len(fixed_costs))
        values = (1 + contract.margin) * costs
    else:
        values = np.array(fixed_values(plain))
    spent = by_day(spans.first_day, spans.last_day, cost_a_day, timeline.completion_day) + timeline.spread(fixed_costs)
    return math.fsum(values), timeline.spread(values), spent


def _run_costs(timeline: Timeline) -> tuple[Floats, Floats]:
    """The restart costs and the mode-change costs on each day."""
    runs, activities = timeline.runs, timeline.plain.activities
    restarts, mode_changes = np.zeros(timeline.completion_day + 1), np.zeros(timeline.completion_day + 1)
    days, owners = runs.spans.first_day, runs.spans.activity
    np.add.at(restarts, days, runs.resumes * activities.floats("restart_cost")[owners])
    np.add.at(mode_changes, days, runs.changes_mode * activities.floats("mode_change_cost")[owners])
    return restarts, mode_changes


def _standing_costs(timeline: Timeline) -> Floats:
    """The standing costs on each day."""
    plain, spans, end = timeline.plain, timeline.spans, timeline.completion_day
    costs = np.array([resource.standing_cost for resource in plain.instance.resources], np.float64)
    mode_days = _first_and_last(spans.mode, spans.first_day, spans.last_day, len(plain.modes), end)
    modes, resources = (rows[plain.uses.units > 0] for rows in (plain.uses.mode, plain.uses.resource))
    return by_day(*_first_and_last(resources, mode_days[0][modes], mode_days[1][modes], len(costs), end), costs, end)


def _first_and_last(groups: Ints, first_days: Ints, last_days: Ints, count: int, end: int) -> tuple[Ints, Ints]:
    """The first and the last day of each of `count` groups. For an empty group, the first is after the last."""
    first, last = np.full(count, end + 1), np.zeros(count, np.intp)
    np.minimum.at(first, groups, first_days)
    np.maximum.at(last, groups, last_days)
    return first, last


def _by_period(amounts: Floats, period_ends: list[int]) -> list[tuple[int, float]]:
    totals = np.add.reduceat(amounts, [0, *(day + 1 for day in period_ends[:-1])])
    return list(zip(period_ends, totals.tolist(), strict=True))


def _payments(contract: Contract, price: float, earned: Floats, period_ends: list[int]) -> Iterator[Flow]:
    advance, holdback, lag = contract.advance_proportion, contract.holdback_proportion, contract.payment_lag_days
    yield Flow(0, kinds.CASH_FLOW_KIND_ADVANCE, advance * price)
    earned_so_far = paid = 0.0
    for billing_day, value in _by_period(earned, period_ends)[:-1]:
        earned_so_far += value
        due = progress_paid(contract, price, earned_so_far)
        # Where the deductions take a whole bill, they can leave a rounding error, which is no payment.
        if due - paid > _ROUNDING * earned_so_far:
            yield Flow(billing_day + lag, kinds.CASH_FLOW_KIND_PROGRESS_PAYMENT, due - paid)
            paid = due
    if (owed := payable(contract, price) - paid) > _ROUNDING * price:
        yield Flow(period_ends[-1] + lag, kinds.CASH_FLOW_KIND_FINAL_PAYMENT, owed)
    yield Flow(period_ends[-1] + lag + contract.holdback_days, kinds.CASH_FLOW_KIND_HOLDBACK, holdback * price)


def _outlays(
    contract: Contract, kind: kinds.CashFlowKind.ValueType, spent: Floats, period_ends: list[int]
) -> list[Flow]:
    due = enumerate(spent.tolist()) if contract.cost_timing == COST_TIMING_DAILY else _by_period(spent, period_ends)
    return [Flow(day + contract.cost_lag_days, kind, -amount) for day, amount in due if amount]


def _incentives(activity: Activity, finish: int) -> Iterator[Flow]:
    days_late = finish - activity.due_day
    if days_late > 0:
        cap = activity.penalty_cap if activity.HasField("penalty_cap") else math.inf
        yield Flow(finish, kinds.CASH_FLOW_KIND_PENALTY, -min(cap, activity.penalty * days_late), activity.id)
    else:
        cap = activity.bonus_cap if activity.HasField("bonus_cap") else math.inf
        yield Flow(finish, kinds.CASH_FLOW_KIND_BONUS, min(cap, activity.bonus * -days_late), activity.id)
        if activity.early_penalty:
            yield Flow(finish, kinds.CASH_FLOW_KIND_PENALTY, activity.early_penalty * days_late, activity.id)


def _lump_sum(contract: Contract, activity: Activity, finish: int) -> float:
    amount = activity.bonus if finish <= activity.due_day else -activity.penalty
    return amount * math.exp(-contract.discount_rate_per_day * abs(finish - activity.due_day))
