"""What a schedule is worth, and how far it is from legal. The notation is that of `contract.records`."""

import math
from typing import NamedTuple

from paysched_solver.compiled.arrays import Floats
from paysched_solver.compiled.jit import inline, inner
from paysched_solver.contract.amounts import closing_gain, payments_due
from paysched_solver.contract.records import Contract
from paysched_solver.schedule.books import Books
from paysched_solver.tables.records import SLACK, Tables

# Grades of a schedule, from worst to best.
NONE, BROKEN, OVERDRAWN, LEGAL = range(4)

# The penalty weights are what a search deducts for a day late, a unit of overdraft, and a unit over each total limit.
LATE_WEIGHT, OVERDRAFT_WEIGHT, FIRST_STOCK_WEIGHT = range(3)

_MARGIN = SLACK / 2  # Half of the tolerance is left for the rounding errors of adding up in another order.
_OVERDRAFT_DAYS = 20  # So many days past the credit limit weigh as much again as the peak.
_CHECKPOINT_DAYS = 7  # What a checkpoint that is past the limit counts as.


class Verdict(NamedTuple):
    npv: float
    score: float  # The NPV less the penalties.
    grade: int
    merit: float  # Ranks schedules of one grade: the NPV if legal, the lowest balance if overdrawn, else the score.


@inline
def price_of(contract: Contract, books: Books) -> float:
    return float(books.totals[0].value if contract.price_follows_value else contract.price)


@inline
def time_costs(contract: Contract, books: Books, after: int, through: int) -> float:
    """The overhead and the standing costs of the days between two points."""
    cost = contract.overhead_per_day * (through - after)
    for resource in range(len(books.holdings)):
        holding = books.holdings[resource]
        days = min(through, holding.last_day) - max(after, holding.first_day - 1)
        cost += contract.standing_costs[resource] * max(days, 0)
    return float(cost)


@inner
def present_value(tables: Tables, books: Books, completion: int) -> float:
    """The books' `settled` takes every period to be billed on its billing day, at the first slope of D.

    This adds what does not come from the activities, and corrects for the last period and for the other slopes.
    """
    contract = tables.contract
    last, price = contract.days[completion], price_of(contract, books)
    closing = books.periods[last.period]
    npv = books.totals[0].settled - contract.overhead_per_day * last.spending_sum
    for resource in range(len(books.holdings)):
        holding = books.holdings[resource]
        if holding.last_day:
            days = contract.days[holding.last_day].spending_sum - contract.days[holding.first_day - 1].spending_sum
            npv -= contract.standing_costs[resource] * days
    spent = closing.spent + time_costs(contract, books, last.period_start, completion)
    npv += closing_gain(contract, completion, closing.earned, spent)

    paid = contract.slope * books.totals[0].value
    if not contract.is_linear:
        earned = paid = 0.0
        for period in range(last.period):
            earned += books.periods[period].earned
            due = payments_due(contract, earned, price)
            surplus = due - paid - contract.slope * books.periods[period].earned
            npv += surplus * contract.payment_delay * contract.days[contract.billing_days[period]].discount
            paid = due
        paid += contract.slope * closing.earned
    at_end = (contract.payable + contract.holdback * contract.holdback_delay) * price - paid
    return float(npv + contract.advance * price + at_end * contract.payment_delay * last.discount)


@inline
def overrun_cost(tables: Tables, books: Books, completion: int) -> float:
    """What completing a day later would cost, with the same work done."""
    later = min(completion + 1, tables.horizon)
    return max(0.0, present_value(tables, books, completion) - present_value(tables, books, later))


@inline
def _financing_by_checkpoint(tables: Tables, books: Books, completion: int) -> tuple[float, float]:
    contract = tables.contract
    last, price = contract.days[completion], price_of(contract, books)
    earned = spent = peak = excess = 0.0
    for checkpoint in range(last.period + 1):
        spent += books.periods[checkpoint].exposed
        closed = checkpoint >= last.closing_checkpoint
        owed = spent + time_costs(contract, books, 0, completion if closed else contract.paid_through[checkpoint])
        if closed and checkpoint < last.cost_checkpoint:
            owed += books.periods[last.period].spent
        if contract.billing_days[checkpoint] + contract.payment_lag - 1 > tables.status_day:
            overdraft = owed - contract.advance * price - payments_due(contract, earned, price)
            peak = max(peak, overdraft)
            excess += _CHECKPOINT_DAYS * max(0.0, overdraft - contract.credit_limit)
        earned += books.periods[checkpoint].earned
    return peak, excess


@inline
def _financing_by_day(tables: Tables, books: Books, completion: int, flows: Floats) -> tuple[float, float]:
    contract = tables.contract
    price, final_day = price_of(contract, books), completion + contract.payment_lag
    # After the last cost is paid the balance only rises.
    end = max(completion + contract.cost_lag, min(tables.status_day + 1, final_day + contract.holdback_days)) + 1
    for day in range(end):
        flows[day] = books.cash[day]
    for day in range(1, completion + 1 if contract.daily_costs else 0):
        flows[day + contract.cost_lag] -= time_costs(contract, books, day - 1, day)
    earned, paid, previous = 0.0, 0.0, 0
    for index in range(contract.days[completion].period + 1):
        period, billing_day = books.periods[index], min(contract.billing_days[index], completion)
        earned += period.earned
        due = contract.payable * price if billing_day == completion else payments_due(contract, earned, price)
        flows[min(billing_day + contract.payment_lag, end)] += due - paid
        if not contract.daily_costs:
            flows[billing_day + contract.cost_lag] -= period.spent + time_costs(contract, books, previous, billing_day)
        paid, previous = due, billing_day
    flows[min(final_day + contract.holdback_days, end)] += contract.holdback * price

    balance, peak, excess = contract.advance * price, 0.0, 0.0
    for day in range(end):
        balance += flows[day]
        if day > tables.status_day:
            peak = max(peak, -balance)
            excess += max(0.0, -balance - contract.credit_limit)
    return peak, excess


@inner
def judge(tables: Tables, books: Books, completion: int, penalty_weights: Floats, flows: Floats) -> Verdict:
    """`flows` is scratch room, one longer than `books.cash`."""
    npv, limit = present_value(tables, books, completion), tables.contract.credit_limit
    score = npv - penalty_weights[LATE_WEIGHT] * books.totals[0].days_late
    broken = books.totals[0].days_late > 0
    for resource in range(len(books.stock)):
        if books.stock[resource] < -_MARGIN:
            score += penalty_weights[FIRST_STOCK_WEIGHT + resource] * books.stock[resource]
            broken = True
    if limit < math.inf:
        # The deepest overdraft after the status day, and the sum over the days of what is past the limit.
        if len(books.cash):
            peak, excess = _financing_by_day(tables, books, completion, flows)
        else:
            peak, excess = _financing_by_checkpoint(tables, books, completion)
        if peak > limit + _MARGIN:
            score -= penalty_weights[OVERDRAFT_WEIGHT] * (peak - limit + excess / _OVERDRAFT_DAYS)
            if not broken:
                return Verdict(npv, score, OVERDRAWN, -peak)
    return Verdict(npv, score, BROKEN, score) if broken else Verdict(npv, score, LEGAL, npv)
