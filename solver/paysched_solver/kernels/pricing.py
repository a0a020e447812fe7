"""What a plan is worth, and how far it is from legal."""

from typing import NamedTuple

from paysched_solver.kernels.jit import inline, inner
from paysched_solver.kernels.plan import Books
from paysched_solver.tables.records import SLACK, Floats, Tables

# Grades of a plan, from worst to best.
NONE, BROKEN, OVERDRAWN, LEGAL = range(4)

# The fines are the money that a search deducts for a day late, a unit of overdraft, and a unit over each total limit.
LATE_FINE, OVERDRAFT_FINE, FIRST_STOCK_FINE = range(3)

_MARGIN = SLACK / 2  # Half of the tolerance is left for the rounding errors of adding up in another order.
_OVERDRAFT_DAYS = 20  # So many days past the credit limit weigh as much again as the peak.


class Verdict(NamedTuple):
    npv: float
    score: float  # The NPV less fines.
    grade: int
    merit: float  # Ranks plans of one grade: the NPV if legal, the lowest balance if overdrawn, else the score.


@inline
def _price(tables: Tables, books: Books) -> float:
    terms = tables.terms
    return float(books.totals[0].value if terms.cost_plus and not terms.price_given else terms.price)


@inline
def present_value(tables: Tables, books: Books, completion: int) -> float:
    terms, last = tables.terms, tables.days[completion]
    price = _price(tables, books)
    owed = price * (1 - terms.advance - terms.holdback)
    received = paid = 0.0
    for index in range(last.period):
        period, discount = books.periods[index], tables.days[tables.billing_days[index]].discount
        payment = min(owed, terms.progress_share * period.earned)
        owed -= payment
        received += payment * discount
        paid += period.spent * discount
    received += (owed + terms.holdback * price * terms.holdback_delay) * last.discount
    paid += books.periods[last.period].spent * last.discount
    settled = books.totals[0].settled + terms.advance * price - last.overhead
    return float(settled + received * terms.payment_delay - paid * terms.cost_delay)


@inline
def _financing(tables: Tables, books: Books, completion: int, flows: Floats) -> tuple[float, float]:
    """The deepest overdraft after the status day, and the sum over the days of what is past the credit limit."""
    terms, price = tables.terms, _price(tables, books)
    final_day = completion + terms.payment_lag
    # After the last cost is paid the balance only rises.
    end = max(completion + terms.cost_lag, min(terms.status_day + 1, final_day + terms.holdback_days)) + 1
    for day in range(end):
        flows[day] = books.cash[day]
    if terms.daily_costs:
        for day in range(1 + terms.cost_lag, completion + terms.cost_lag + 1):
            flows[day] -= terms.overhead_per_day
    owed, previous = price * (1 - terms.advance - terms.holdback), 0
    for index in range(tables.days[completion].period + 1):
        period, billing_day = books.periods[index], min(tables.billing_days[index], completion)
        payment = owed if billing_day == completion else min(owed, terms.progress_share * period.earned)
        owed -= payment
        flows[min(billing_day + terms.payment_lag, end)] += payment
        if not terms.daily_costs:
            flows[billing_day + terms.cost_lag] -= period.spent + terms.overhead_per_day * (billing_day - previous)
        previous = billing_day
    flows[min(final_day + terms.holdback_days, end)] += terms.holdback * price

    balance, peak, excess = terms.advance * price, 0.0, 0.0
    for day in range(end):
        balance += flows[day]
        if day > terms.status_day:
            peak = max(peak, -balance)
            excess += max(0.0, -balance - terms.credit_limit)
    return peak, excess


@inner
def judge(tables: Tables, books: Books, completion: int, fines: Floats, flows: Floats) -> Verdict:
    """`flows` is scratch room, one longer than `books.cash`."""
    npv = present_value(tables, books, completion)
    score = npv - fines[LATE_FINE] * books.totals[0].days_late
    broken = books.totals[0].days_late > 0
    for resource in range(len(books.stock)):
        if books.stock[resource] < -_MARGIN:
            score += fines[FIRST_STOCK_FINE + resource] * books.stock[resource]
            broken = True
    if len(books.cash):
        peak, excess = _financing(tables, books, completion, flows)
        if peak > tables.terms.credit_limit + _MARGIN:
            score -= fines[OVERDRAFT_FINE] * (peak - tables.terms.credit_limit + excess / _OVERDRAFT_DAYS)
            if not broken:
                return Verdict(npv, score, OVERDRAWN, -peak)
    return Verdict(npv, score, BROKEN, score) if broken else Verdict(npv, score, LEGAL, npv)
