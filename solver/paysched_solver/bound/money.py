"""Splits the NPV into a part for each day worked and a part for the completion day C.

Value earned on day t is billed, and its cost is paid, on day min(b, C), where b is the next billing day. The price
less those progress payments comes on dates that depend on C alone. For one C the split is exact, but for the rule that
progress payments stop at the price. For a range of them, each day's work is given the C that suits it best.
"""

import numpy as np

from paysched_solver.bound.records import Money
from paysched_solver.tables.records import Floats, Tables


class Accounts:
    """`values` is the most that each activity can earn in all."""

    def __init__(self, tables: Tables, values: Floats, last_day: int) -> None:
        self._terms = terms = tables.terms
        self._days = np.arange(last_day + 1)
        self._discount = discount = tables.days["discount"][: last_day + 1].copy()
        self._bills = tables.billing_days[tables.days["period"][: last_day + 1]]
        self._earning_weight = terms.progress_share * terms.payment_delay
        self.total_value = float(values.sum())

        past, activities = tables.past, tables.activities
        owners = np.repeat(np.arange(len(activities)), activities["end_past"] - activities["first_past"])
        self.past_earned = np.bincount(past["day"], past["share"] * values[owners], last_day + 1).astype(float)
        costs = past["share"] * activities["fixed_cost"][owners] + past["day_cost"]
        self.past_spent = np.bincount(past["day"], costs, last_day + 1).astype(float)

        at_end = 1 - terms.advance - terms.holdback + terms.holdback * terms.holdback_delay
        of_price = terms.advance + at_end * terms.payment_delay * discount
        self._of_value = (0 if terms.price_given else of_price) - self._earning_weight * discount
        past_costs = self.past_spent @ discount if terms.daily_costs else self._when_billed(self.past_spent)
        self._completion = (
            terms.price * of_price * terms.price_given
            + self._earning_weight * self._when_billed(self.past_earned)
            - terms.cost_delay * past_costs
            - tables.days["overhead"][: last_day + 1]
        )

    def _when_billed(self, amounts: Floats) -> Floats:
        """For each C, the present value of amounts by day that are paid on day min(b, C)."""
        billed = np.searchsorted(self._bills, self._days)
        present = amounts * self._discount[np.minimum(self._bills, self._days[-1])]
        left = amounts.sum() - np.append(0, amounts.cumsum())[billed]
        return np.asarray(np.append(0, present.cumsum())[billed] + left * self._discount)

    def money(self, first: int, last: int) -> Money:
        """For completion days from `first` to `last`."""
        terms = self._terms
        ends = np.array([np.maximum(self._days, first), np.full_like(self._days, last)])
        settled = self._discount[np.minimum(self._bills, ends)]
        of_value = self._of_value[first : last + 1].min()
        unearned = self.total_value * (self._of_value - of_value) + self.past_earned.sum() * of_value
        return Money(
            earning=self._earning_weight * settled + of_value,
            spending=terms.cost_delay * (np.array([self._discount] * 2) if terms.daily_costs else settled),
            discount=self._discount,
            completion=self._completion + unearned,
            earning_weight=self._earning_weight,
            spending_weight=0.0 if terms.daily_costs else terms.cost_delay,
            discount_rate=terms.discount_rate,
            lump_sums=terms.lump_sums,
        )


def lowest_npv(tables: Tables, most_days: Floats) -> float:
    """Less than the NPV of any schedule: every cost and penalty at its worst, and no income."""
    activities, terms = tables.activities, tables.terms
    day_costs = np.repeat(most_days, activities["end_mode"] - activities["first_mode"]) @ tables.modes["day_cost"]
    others = activities["fixed_cost"] + activities["past_cost"] + np.abs(activities["completion_cash"])
    return -float(day_costs + others.sum() + terms.horizon * (activities["penalty"].sum() + terms.overhead_per_day) + 1)


def value_of_a_day(tables: Tables) -> float:
    """Roughly what a day's delay to one activity costs. It sets the pace at which prices first move."""
    activities, terms = tables.activities, tables.terms
    incentives = (activities["bonus"] + activities["penalty"]).sum() * (0.1 if terms.lump_sums else 1)
    interest = terms.discount_rate * (terms.price + np.abs(activities["completion_cash"]).sum())
    savings = 0.02 * tables.modes["day_cost"].mean() if len(tables.modes) else 0
    return float((incentives + interest + terms.overhead_per_day) / len(activities) + savings) or 1.0
