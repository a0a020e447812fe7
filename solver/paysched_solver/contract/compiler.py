"""Compiles an instance's money rules. This package and the evaluator are the only places that read them."""

import math

import numpy as np

from paysched.v1.contract_pb2 import COST_TIMING_DAILY, PRICING_COST_PLUS
from paysched.v1.instance_pb2 import Instance
from paysched_solver.compiled.arrays import Floats, Ints, Records, table_of
from paysched_solver.contract.finishes import finish_curves
from paysched_solver.contract.payments import payment_curve
from paysched_solver.contract.records import DAY, Contract
from paysched_solver.model.calendars import billing_days


def compile_contract(
    instance: Instance, total_value: float, standing_costs: Floats, worked: Ints, *, has_work_left: bool
) -> Contract:
    """`worked` is as in the tables. `total_value` is under fixed pricing."""
    terms, horizon = instance.contract, worked.shape[1] - 1
    rate, cost_plus, has_price = (
        terms.discount_rate_per_day,
        terms.pricing == PRICING_COST_PLUS,
        terms.HasField("price"),
    )
    price = terms.price if has_price else total_value
    payable = max(0.0, 1 - terms.advance_proportion - terms.holdback_proportion)
    payments = payment_curve(terms, payable)
    first_kink = payments["earned"][1] * (1 + 1e-14) if len(payments) > 1 else math.inf
    most_earned = math.inf if cost_plus else total_value
    finishes, finish_pieces, brings_cash = finish_curves(instance, horizon)
    bills = np.array([*billing_days(instance, horizon + 1), horizon + 1], np.int32)
    contract = Contract(
        discount_rate=rate,
        price=price,
        cost_plus=cost_plus,
        price_follows_value=cost_plus and not has_price,
        markup=1 + terms.margin,
        advance=terms.advance_proportion,
        payable=payable,
        holdback=terms.holdback_proportion,
        holdback_days=terms.holdback_days,
        holdback_delay=math.exp(-rate * terms.holdback_days),
        payments=payments,
        slope=float(payments["slope"][0]),
        is_linear=bool(first_kink == math.inf or (most_earned <= first_kink * price if has_price else first_kink >= 1)),
        payment_lag=terms.payment_lag_days,
        payment_delay=math.exp(-rate * terms.payment_lag_days),
        daily_costs=terms.cost_timing == COST_TIMING_DAILY,
        cost_lag=terms.cost_lag_days,
        cost_delay=math.exp(-rate * terms.cost_lag_days),
        overhead_per_day=terms.overhead_per_day,
        standing_costs=standing_costs,
        credit_limit=terms.credit_limit if terms.HasField("credit_limit") else math.inf,
        by_checkpoint=has_work_left and not brings_cash and terms.cost_lag_days < terms.payment_lag_days,
        finishes=finishes,
        finish_pieces=finish_pieces,
        days=np.zeros(0, DAY),
        billing_days=bills,
        paid_through=bills,
        sums=np.zeros((0, 0, 2)),
        first_itemised_day=0,
    )
    days = _days(contract, horizon)
    weights = np.column_stack([days["earning"], days["spending"]])
    unpaid = np.searchsorted(days["cost_checkpoint"], np.arange(len(bills)), side="right")
    return contract._replace(
        days=days,
        paid_through=np.maximum(unpaid - 1, 0).astype(np.int32),
        sums=np.cumsum(np.diff(worked, prepend=0)[:, :, None] * weights, axis=1),
    )


def completing_from(contract: Contract, earliest_completion: int) -> Contract:
    """The same contract for schedules that end no sooner. If D is linear, only the last period's money is itemised."""
    if not contract.is_linear or contract.credit_limit < math.inf:
        return contract
    today = contract.days[earliest_completion]
    return contract._replace(first_itemised_day=int(today["period_start"]) + 1 if today["period"] else 0)


def _days(contract: Contract, horizon: int) -> Records:
    numbers, bills = np.arange(horizon + 1), contract.billing_days
    discount, period = np.exp(-contract.discount_rate * numbers), np.searchsorted(bills, numbers)
    billed = discount[np.minimum(bills[period], horizon)]
    spending = contract.cost_delay * (discount if contract.daily_costs else billed)
    arrivals = bills[:-1] + contract.payment_lag
    closing_checkpoint = np.searchsorted(arrivals, numbers + contract.cost_lag, side="right")
    cost_checkpoint = np.searchsorted(arrivals, bills[period] + contract.cost_lag, side="right")
    segments = period
    if contract.daily_costs:
        cost_checkpoint = closing_checkpoint
        if contract.credit_limit < math.inf:
            segments = period + cost_checkpoint if contract.by_checkpoint else numbers
    return table_of(
        DAY,
        len(numbers),
        discount=discount,
        billed=billed,
        earning=contract.slope * contract.payment_delay * billed,
        spending=spending,
        spending_sum=np.cumsum(spending) - spending[0],
        period=period,
        period_start=np.append(0, bills[:-1])[period],
        cash_checkpoint=np.searchsorted(arrivals, numbers, side="right"),
        cost_checkpoint=cost_checkpoint,
        closing_checkpoint=closing_checkpoint,
        segment_end=np.searchsorted(segments, segments, side="right") - 1,
    )
