"""What follows from a layout, kept up to date as activities come and go: free capacity, stock and money."""

import math
from typing import NamedTuple

import numpy as np

from paysched_solver.compiled.arrays import FLOAT, WORD, Floats, Records, record
from paysched_solver.compiled.jit import by_reference, inline, inner, kernel
from paysched_solver.contract.records import Contract
from paysched_solver.schedule.profile import Profile, copy_profile, new_profile
from paysched_solver.tables.records import Tables

# Undiscounted, and only from the contract's `first_itemised_day`. Overhead and standing costs are not in it.
PERIOD = record(
    earned=FLOAT,
    spent=FLOAT,
    exposed=FLOAT,  # Under a credit limit: what is paid out between the last checkpoint and this one.
)
TOTALS = record(
    settled=FLOAT,  # The present value of the activities' own money, if every period were billed in full.
    value=FLOAT,
    days_late=WORD,
    last_day=WORD,  # No activity that was ever booked finishes later.
    changed_from=WORD,  # No activity booked since the last `restore_books` starts sooner.
)


@by_reference
class Books(NamedTuple):
    profile: Profile
    stock: Floats
    holdings: Records
    periods: Records
    cash: Floats  # By day: daily costs and the cash of finish days. Only for a credit limit that needs it.
    totals: Records  # One record.


def new_books(tables: Tables) -> Books:
    """Books with only the past's days in them."""
    contract = tables.contract
    by_day = contract.credit_limit < math.inf and not contract.by_checkpoint
    books = Books(
        new_profile(tables),
        tables.stock.copy(),
        tables.past_holdings.copy(),
        np.zeros(len(contract.billing_days), PERIOD),
        np.zeros(tables.horizon + contract.cost_lag + 1 if by_day else 0),
        np.zeros(1, TOTALS),
    )
    _enter_past(tables, books)
    return books


@inline
def itemise(contract: Contract, books: Books, day: int, earned: float, spent: float) -> None:
    today = contract.days[np.uint64(day)]
    books.periods[np.uint64(today.period)].earned += earned
    books.periods[np.uint64(today.period)].spent += spent
    if contract.credit_limit < math.inf:
        books.periods[np.uint64(today.cost_checkpoint)].exposed += spent
        if len(books.cash) and contract.daily_costs:
            books.cash[np.uint64(day + contract.cost_lag)] -= spent


@inline
def enter_day(contract: Contract, books: Books, day: int, earned: float, spent: float) -> None:
    today = contract.days[np.uint64(day)]
    books.totals[0].settled += earned * today.earning - spent * today.spending
    if day >= contract.first_itemised_day:
        itemise(contract, books, day, earned, spent)


@kernel
def _enter_past(tables: Tables, books: Books) -> None:
    """Under cost-plus pricing, what the past earned depends on the rest of the activity, and is booked with that."""
    for activity in tables.activities:
        value = 0.0 if tables.contract.cost_plus else activity.value
        for row in range(activity.first_past, activity.end_past):
            past = tables.past[row]
            enter_day(
                tables.contract, books, past.day, past.share * value, past.cost + past.share * activity.fixed_cost
            )


@inner
def _copy_from(tables: Tables, source: Books, target: Books, first_point: int) -> None:
    contract = tables.contract
    last_day = max(source.totals[0].last_day, target.totals[0].last_day, first_point)
    copy_profile(tables, source.profile, target.profile, first_point, last_day)
    for resource in range(len(source.stock)):
        target.stock[resource] = source.stock[resource]
    for resource in range(len(source.holdings)):
        target.holdings[resource] = source.holdings[resource]
    last = contract.days[last_day]
    for period in range(contract.days[contract.first_itemised_day].period, max(last.period, last.cost_checkpoint) + 1):
        target.periods[period] = source.periods[period]
    for day in range(first_point, min(len(source.cash), last_day + contract.cost_lag + 1)):
        target.cash[day] = source.cash[day]
    target.totals[0] = source.totals[0]


@inline
def copy_books(tables: Tables, source: Books, target: Books) -> None:
    _copy_from(tables, source, target, 0)
    target.totals[0].changed_from = 0


@inline
def restore_books(tables: Tables, source: Books, target: Books) -> None:
    """`copy_books` for a pair that is copied again and again: it copies only what either has changed since."""
    _copy_from(tables, source, target, min(source.totals[0].changed_from, target.totals[0].changed_from))
    source.totals[0].changed_from = target.totals[0].changed_from = tables.horizon
