"""The rows of a credit limit: one for the balance on the day before each progress payment, and before the final one.

    costs paid - cash of finish days - slope * value billed and paid - (advance + offset) * P <= limit

in the notation of `money`. For the final payment it is the earliest day on which that could come. Later rows still
hold if costs are paid sooner than bills are, since all costs are then paid just before the final payment.
Restart and standing costs are left out.
"""

import math

import numpy as np

from paysched_solver.bound import tuning
from paysched_solver.bound.money import Accounts
from paysched_solver.bound.records import GROUP, Credit
from paysched_solver.compiled.arrays import Floats, Ints, Records
from paysched_solver.tables.records import SLACK, Tables


def build_credit(
    tables: Tables, accounts: Accounts, completions: range, first_row: int
) -> tuple[Credit, Floats, Records]:
    """`Network.credit`, the limits of its rows, and their group if there are any."""
    contract, days = tables.contract, tables.contract.days[: max(completions.stop, 2)]
    numbers, bills = np.arange(len(days)), contract.billing_days[days["period"]]
    billed = np.unique(np.append(bills, completions.start))
    billed = billed[(billed <= completions.start) | (contract.cost_lag < contract.payment_lag)]
    checked = billed + contract.payment_lag - 1
    checked = checked[(np.minimum(checked, completions.start) > tables.status_day) & (contract.credit_limit < math.inf)]
    checked = checked[:: max(1, math.ceil(len(checked) / tuning.MOST_CREDIT_ROWS))]
    count, paid_on = len(checked), (numbers if contract.daily_costs else bills) + contract.cost_lag

    def rows(cash_days: Records) -> Ints:
        return np.searchsorted(checked, cash_days).astype(np.int32)

    of_price = contract.advance + accounts.offset
    credit = Credit(
        contract=contract,
        first_row=first_row,
        cost_rows=rows(paid_on),
        earning_rows=rows(bills + contract.payment_lag),
        cash_rows=rows(numbers),
        paid_through=(np.searchsorted(paid_on, checked, side="right") - 1).clip(0).astype(np.int32),
        slope=float(accounts.slope),
        advance=float(of_price * contract.price_follows_value),
    )
    if not count:
        return credit, np.zeros(0), np.zeros(0, GROUP)
    spent = np.bincount(credit.cost_rows, accounts.past_spent, count + 1).cumsum()[:-1]
    earned = np.bincount(credit.earning_rows, accounts.past_earned, count + 1).cumsum()[:-1]
    price = accounts.past_earned.sum() if contract.price_follows_value else contract.price
    limits = contract.credit_limit + SLACK + of_price * price + accounts.slope * earned - spent
    return credit, limits, np.array([_group(tables, count)], GROUP)


def _group(tables: Tables, rows: int) -> tuple[float, float, int]:
    working = tables.activities[tables.activities["fewest_days"] > 0]
    costs = working["fixed_cost"] + working["fewest_days"] * tables.modes["day_cost"][working["first_mode"]]
    costs *= np.minimum(1, tuning.CREDIT_DAYS / working["fewest_days"])
    load = float(costs @ costs / costs.sum()) if costs.sum() else 1.0
    return load, load**2 * max(1.0, costs.sum() / rows / load) ** 0.7 / tuning.CREDIT_RHO, rows
