"""Splits the NPV into a part for each day worked and a part for the completion day C.

In the notation of `contract.records`, the payments are worth, before their lag,

    payable * P * d(C) + Σ D(E(k)) * (d(k) - d(next k))

over the billing days k before C, with C as the next after the last. That only rises if D is replaced by a line above
it, offset * P + slope * E. Then value earned on day t counts slope * (d(min(b(t), C)) - d(C)), whatever else is done.

For one C the split is exact where D is that line. For a range, each day's work is given the C that suits it best.
"""

import numpy as np

from paysched_solver.bound.records import LATE, Money
from paysched_solver.compiled.arrays import Floats, owners_of
from paysched_solver.contract.payments import upper_line
from paysched_solver.tables.records import Tables


class Accounts:
    """`values` is the most that each activity can earn in all."""

    def __init__(self, tables: Tables, values: Floats, last_day: int) -> None:
        self._contract = contract = tables.contract
        self._days, days = np.arange(last_day + 1), contract.days[: last_day + 1]
        self._discount = discount = days["discount"].copy()
        self._bills = contract.billing_days[days["period"]]
        self.total_value = float(values.sum())
        most = 1.0 if contract.price_follows_value or not contract.price else self.total_value / contract.price
        self.offset, self.slope = upper_line(contract.payments, most)
        self._earning_weight = self.slope * contract.payment_delay

        past, activities = tables.past, tables.activities
        owners = owners_of(activities, "past")
        self.past_earned = np.bincount(past["day"], past["share"] * values[owners], last_day + 1).astype(float)
        costs = past["share"] * activities["fixed_cost"][owners] + past["cost"]
        self.past_spent = np.bincount(past["day"], costs, last_day + 1).astype(float)

        first_bill = discount[np.minimum(contract.billing_days[0], self._days)]
        at_end = (contract.payable + contract.holdback * contract.holdback_delay) * discount
        of_price = contract.advance + contract.payment_delay * (at_end + self.offset * (first_bill - discount))
        self._of_value = of_price * contract.price_follows_value - self._earning_weight * discount
        overhead = contract.overhead_per_day * (self._days > 0)
        if contract.daily_costs:
            paid = self.past_spent @ discount + np.cumsum(overhead * discount)
        else:
            unbilled = overhead.sum() - overhead.cumsum()
            paid = self._when_billed(self.past_spent + overhead) - unbilled * discount
        self._completion = (
            contract.price * of_price * (not contract.price_follows_value)
            + self._earning_weight * self._when_billed(self.past_earned)
            - contract.cost_delay * paid
        )

    def _when_billed(self, amounts: Floats) -> Floats:
        """For each C, the present value of amounts by day that are paid on day min(b(t), C)."""
        billed = np.searchsorted(self._bills, self._days)
        present = amounts * self._discount[np.minimum(self._bills, self._days[-1])]
        left = amounts.sum() - np.append(0, amounts.cumsum())[billed]
        return np.asarray(np.append(0, present.cumsum())[billed] + left * self._discount)

    def money(self, first: int, last: int) -> Money:
        """For completion days from `first` to `last`."""
        contract = self._contract
        ends = np.array([np.maximum(self._days, first), np.full_like(self._days, last)])
        settled = self._discount[np.minimum(self._bills, ends)]
        of_value = self._of_value[first : last + 1].min()
        unearned = self.total_value * (self._of_value - of_value) + self.past_earned.sum() * of_value
        spending = contract.cost_delay * (np.array([self._discount] * 2) if contract.daily_costs else settled)
        return Money(
            earning=self._earning_weight * settled + of_value,
            spending=spending,
            spending_sums=spending[LATE].cumsum(),
            contract=contract,
            completion=self._completion + unearned,
            earning_weight=self._earning_weight,
            spending_weight=0.0 if contract.daily_costs else contract.cost_delay,
        )


def worthless(money: Money) -> Money:
    """With which every schedule has an NPV of 0."""
    zeros = {name: 0 * getattr(money, name) for name in ("earning", "spending", "spending_sums", "completion")}
    return money._replace(contract=money.contract._replace(finishes=np.zeros_like(money.contract.finishes)), **zeros)


def lowest_npv(tables: Tables, most_days: Floats) -> float:
    """Less than the NPV of any schedule: every cost and penalty at its worst, and no income."""
    activities, contract = tables.activities, tables.contract
    days = np.repeat(most_days, activities["end_mode"] - activities["first_mode"]) @ tables.modes["day_cost"]
    runs = most_days @ (activities["restart_cost"] + activities["mode_change_cost"])
    others = activities["fixed_cost"].sum() + tables.past["cost"].sum() - contract.finishes["worst"].sum()
    return -float(
        days + runs + others + tables.horizon * (contract.overhead_per_day + contract.standing_costs.sum()) + 1
    )


def value_of_a_day(tables: Tables) -> float:
    """Roughly what a day's delay to one activity costs. It sets the pace at which prices first move."""
    contract, finishes = tables.contract, tables.contract.finishes
    lump_sums = finishes["early_lump_sum"].any() or finishes["late_lump_sum"].any()
    incentives = (finishes["early_rate"] + finishes["late_rate"]).sum() * (0.1 if lump_sums else 1)
    interest = contract.discount_rate * (contract.price + finishes["fixed_cash"].sum())
    savings = 0.02 * tables.modes["day_cost"].mean() if len(tables.modes) else 0
    return float((incentives + interest + contract.overhead_per_day) / len(finishes) + savings) or 1.0
