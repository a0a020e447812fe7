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
from paysched_solver.model.calendars import billing_days
from paysched_solver.model.money import day_cost, fixed_values, unit_costs_of
from paysched_solver.model.timeline import Timeline, by_day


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
    period_ends = [*billing_days(instance, completion_day), completion_day]
    flows = [
        *_payments(contract, price, earned, period_ends),
        *_outlays(contract, kinds.CASH_FLOW_KIND_COST, spent, period_ends),
        *_outlays(contract, kinds.CASH_FLOW_KIND_OVERHEAD, overhead, period_ends),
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
            flows.append(_incentive(activity, finish))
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


def _by_period(amounts: NDArray[np.float64], period_ends: list[int]) -> list[tuple[int, float]]:
    totals = np.add.reduceat(amounts, [0, *(day + 1 for day in period_ends[:-1])])
    return list(zip(period_ends, totals.tolist(), strict=True))


def _payments(contract: Contract, price: float, earned: NDArray[np.float64], period_ends: list[int]) -> Iterator[Flow]:
    advance, holdback, lag = contract.advance_proportion, contract.holdback_proportion, contract.payment_lag_days
    proportion = (contract.payment_proportion if contract.HasField("payment_proportion") else 1.0) - advance
    owed = max(0.0, price * (1 - advance - holdback))
    yield Flow(0, kinds.CASH_FLOW_KIND_ADVANCE, advance * price)
    for billing_day, value in _by_period(earned, period_ends)[:-1]:
        payment = min(owed, proportion * value)
        owed -= payment
        yield Flow(billing_day + lag, kinds.CASH_FLOW_KIND_PROGRESS_PAYMENT, payment)
    yield Flow(period_ends[-1] + lag, kinds.CASH_FLOW_KIND_FINAL_PAYMENT, owed)
    yield Flow(period_ends[-1] + lag + contract.holdback_days, kinds.CASH_FLOW_KIND_HOLDBACK, holdback * price)


def _outlays(
    contract: Contract, kind: kinds.CashFlowKind.ValueType, spent: NDArray[np.float64], period_ends: list[int]
) -> list[Flow]:
    due = enumerate(spent.tolist()) if contract.cost_timing == COST_TIMING_DAILY else _by_period(spent, period_ends)
    return [Flow(day + contract.cost_lag_days, kind, -amount) for day, amount in due if amount]


def _incentive(activity: Activity, finish: int) -> Flow:
    days_late = finish - activity.due_day
    if days_late > 0:
        cap = activity.penalty_cap if activity.HasField("penalty_cap") else math.inf
        return Flow(finish, kinds.CASH_FLOW_KIND_PENALTY, -min(cap, activity.penalty * days_late), activity.id)
    cap = activity.bonus_cap if activity.HasField("bonus_cap") else math.inf
    return Flow(finish, kinds.CASH_FLOW_KIND_BONUS, min(cap, activity.bonus * -days_late), activity.id)


def _lump_sum(contract: Contract, activity: Activity, finish: int) -> float:
    amount = activity.bonus if finish <= activity.due_day else -activity.penalty
    return amount * math.exp(-contract.discount_rate_per_day * abs(finish - activity.due_day))
