"""The money that a schedule moves, and when."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from paysched.v1 import evaluation_pb2 as kinds
from paysched.v1.contract_pb2 import (
    COST_TIMING_DAILY,
    INCENTIVE_RULE_DECAYING_LUMP_SUM,
    PRICING_COST_PLUS,
    Contract,
)
from paysched.v1.instance_pb2 import Activity, Instance
from paysched_solver.model.calendars import WorkingDayCounts, billing_days
from paysched_solver.model.money import day_cost, fixed_values, unit_costs_of
from paysched_solver.model.payments import payable, progress_paid
from paysched_solver.model.runs import runs_of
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


def cash_of(instance: Instance, timeline: Timeline) -> Cash:
    """Prices a timeline that does all the work. The flows are in order of day, and none is zero."""
    contract, completion_day = instance.contract, timeline.completion_day
    total_value, earned, spent = _earned_and_spent(instance, timeline)
    price = contract.price if contract.HasField("price") else total_value
    overhead = np.full(completion_day + 1, contract.overhead_per_day)
    overhead[0] = 0
    restarts, mode_changes = _run_costs(instance, timeline)
    period_ends = [*billing_days(instance, completion_day), completion_day]
    flows = [
        *_payments(contract, price, earned, period_ends),
        *_outlays(contract, kinds.CASH_FLOW_KIND_COST, spent, period_ends),
        *_outlays(contract, kinds.CASH_FLOW_KIND_OVERHEAD, overhead, period_ends),
        *_outlays(contract, kinds.CASH_FLOW_KIND_RESTART, restarts, period_ends),
        *_outlays(contract, kinds.CASH_FLOW_KIND_MODE_CHANGE, mode_changes, period_ends),
        *_outlays(contract, kinds.CASH_FLOW_KIND_STANDING, _standing_costs(instance, timeline), period_ends),
    ]
    lump_sums = []
    for activity, finish in zip(instance.activities, timeline.finish_points, strict=True):
        if activity.completion_cash:
            flows.append(Flow(finish, kinds.CASH_FLOW_KIND_COMPLETION_CASH, activity.completion_cash, activity.id))
        if not activity.HasField("due_day"):
            continue
        if contract.incentive_rule == INCENTIVE_RULE_DECAYING_LUMP_SUM:
            lump_sums.append(_lump_sum(contract, activity, finish))
        else:
            flows += _incentives(activity, finish)
    return Cash(price, sorted(flow for flow in flows if flow.amount), lump_sums)


def last_cash_day(contract: Contract, completion_day: int) -> int:
    """The day on which the account is closed."""
    return completion_day + max(contract.payment_lag_days + contract.holdback_days, contract.cost_lag_days)


def _earned_and_spent(instance: Instance, timeline: Timeline) -> tuple[float, NDArray[np.float64], NDArray[np.float64]]:
    """The sum of the values, then the value earned and the cost run up on each day."""
    runs, unit_costs = timeline.runs, unit_costs_of(instance)
    day_costs = np.array([day_cost(mode, unit_costs) for mode in timeline.modes])[runs.mode]
    fixed_costs = np.array([activity.fixed_cost for activity in instance.activities])
    if instance.contract.pricing == PRICING_COST_PLUS:
        run_costs = day_costs * (runs.last_day - runs.first_day + 1)
        costs = fixed_costs + np.bincount(runs.activity, run_costs, len(fixed_costs))
        values = (1 + instance.contract.margin) * costs
    else:
        values = np.array(fixed_values(instance))
    days = runs.first_day, runs.last_day
    earned = by_day(*days, runs.share * values[runs.activity], timeline.completion_day)
    spent = by_day(*days, day_costs + runs.share * fixed_costs[runs.activity], timeline.completion_day)
    for index, spans in enumerate(timeline.spans):
        if not spans:
            earned[timeline.finish_points[index]] += values[index]
            spent[timeline.finish_points[index]] += fixed_costs[index]
    return math.fsum(values), earned, spent


def _run_costs(instance: Instance, timeline: Timeline) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    """The restart costs and the mode-change costs on each day."""
    counts = WorkingDayCounts(instance, timeline.completion_day)
    restarts, mode_changes = np.zeros(timeline.completion_day + 1), np.zeros(timeline.completion_day + 1)
    for activity, spans in zip(instance.activities, timeline.spans, strict=True):
        if activity.restart_cost or activity.mode_change_cost:
            for run in runs_of(spans, counts[activity.calendar_id])[1:]:
                restarts[run.first_day] += run.resumes * activity.restart_cost
                mode_changes[run.first_day] += run.changes_mode * activity.mode_change_cost
    return restarts, mode_changes


def _standing_costs(instance: Instance, timeline: Timeline) -> NDArray[np.float64]:
    """The standing costs on each day."""
    costs, runs = np.zeros(timeline.completion_day + 1), timeline.runs
    for resource in instance.resources:
        if resource.standing_cost:
            held = np.array([mode.uses.get(resource.id, 0) > 0 for mode in timeline.modes], dtype=np.bool_)[runs.mode]
            if held.any():
                costs[runs.first_day[held].min() : runs.last_day[held].max() + 1] += resource.standing_cost
    return costs


def _by_period(amounts: NDArray[np.float64], period_ends: list[int]) -> list[tuple[int, float]]:
    totals = np.add.reduceat(amounts, [0, *(day + 1 for day in period_ends[:-1])])
    return list(zip(period_ends, totals.tolist(), strict=True))


def _payments(contract: Contract, price: float, earned: NDArray[np.float64], period_ends: list[int]) -> Iterator[Flow]:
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
    yield Flow(period_ends[-1] + lag, kinds.CASH_FLOW_KIND_FINAL_PAYMENT, payable(contract, price) - paid)
    yield Flow(period_ends[-1] + lag + contract.holdback_days, kinds.CASH_FLOW_KIND_HOLDBACK, holdback * price)


def _outlays(
    contract: Contract, kind: kinds.CashFlowKind.ValueType, spent: NDArray[np.float64], period_ends: list[int]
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
        yield Flow(finish, kinds.CASH_FLOW_KIND_PENALTY, activity.early_penalty * days_late, activity.id)


def _lump_sum(contract: Contract, activity: Activity, finish: int) -> float:
    amount = activity.bonus if finish <= activity.due_day else -activity.penalty
    return amount * math.exp(-contract.discount_rate_per_day * abs(finish - activity.due_day))
