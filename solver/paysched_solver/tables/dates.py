"""The tables by day: calendars, billing periods and discounting."""

import math

import numpy as np

from paysched.v1.contract_pb2 import COST_TIMING_DAILY, INCENTIVE_RULE_DECAYING_LUMP_SUM, PRICING_COST_PLUS
from paysched.v1.instance_pb2 import Instance
from paysched_solver.model.calendars import billing_days, working_days
from paysched_solver.tables.records import DAY, Ints, Records, Terms

_LEAST_OVERRUN = 30
_MOST_OVERRUN = 2000


def find_horizon(instance: Instance) -> int:
    last_day = max(instance.deadline_day, instance.progress.status_day)
    return last_day + min(max(last_day, _LEAST_OVERRUN), _MOST_OVERRUN)


def build_terms(instance: Instance, estimated_price: float) -> Terms:
    contract = instance.contract
    rate = contract.discount_rate_per_day
    proportion = contract.payment_proportion if contract.HasField("payment_proportion") else 1.0
    return Terms(
        deadline_day=instance.deadline_day,
        status_day=instance.progress.status_day,
        horizon=find_horizon(instance),
        discount_rate=rate,
        progress_share=proportion - contract.advance_proportion,
        markup=1 + contract.margin,
        price=contract.price if contract.HasField("price") else float(estimated_price),
        price_given=contract.HasField("price"),
        cost_plus=contract.pricing == PRICING_COST_PLUS,
        daily_costs=contract.cost_timing == COST_TIMING_DAILY,
        lump_sums=contract.incentive_rule == INCENTIVE_RULE_DECAYING_LUMP_SUM,
        advance=contract.advance_proportion,
        holdback=contract.holdback_proportion,
        payment_lag=contract.payment_lag_days,
        cost_lag=contract.cost_lag_days,
        holdback_days=contract.holdback_days,
        payment_delay=math.exp(-rate * contract.payment_lag_days),
        cost_delay=math.exp(-rate * contract.cost_lag_days),
        holdback_delay=math.exp(-rate * contract.holdback_days),
        overhead_per_day=contract.overhead_per_day,
        credit_limit=contract.credit_limit if contract.HasField("credit_limit") else math.inf,
    )


def build_days(instance: Instance, terms: Terms) -> tuple[Records, Ints]:
    """`Tables.days` and `Tables.billing_days`."""
    numbers = np.arange(terms.horizon + 1)
    bills = np.array([*billing_days(instance, terms.horizon + 1), terms.horizon + 1], np.int32)
    days = np.zeros(len(numbers), DAY)
    days["discount"] = discount = np.exp(-terms.discount_rate * numbers)
    days["period"] = period = np.searchsorted(bills, numbers)
    cost_days = (numbers if terms.daily_costs else bills[period]) + terms.cost_lag
    days["cash_checkpoint"] = np.searchsorted(bills[:-1] + terms.payment_lag, numbers, side="right")
    days["cost_checkpoint"] = np.searchsorted(bills[:-1] + terms.payment_lag, cost_days, side="right")
    if terms.daily_costs:
        discounted_days = np.cumsum(discount) - 1
    else:
        edges = np.concatenate([[0], bills[:-1]])
        billed = np.concatenate([[0], np.cumsum(np.diff(edges) * discount[bills[:-1]])])
        discounted_days = billed[period] + (numbers - edges[period]) * discount
    days["overhead"] = terms.overhead_per_day * terms.cost_delay * discounted_days
    return days, bills


class Calendars:
    """Numbers the calendars as they are asked for, so that unused ones take no room."""

    def __init__(self, instance: Instance) -> None:
        self._instance = instance
        self._numbers: dict[str, int] = {}

    def number(self, calendar_id: str) -> int:
        return self._numbers.setdefault(calendar_id or self._instance.calendar_id, len(self._numbers))

    def build(self, horizon: int) -> tuple[Ints, Ints]:
        """`Tables.worked` and `Tables.point_after`."""
        worked = np.array([np.cumsum(working_days(self._instance, name, horizon)) for name in self._numbers], np.int32)
        return worked, np.array([np.searchsorted(row, np.arange(horizon + 2)) for row in worked], np.int32)
