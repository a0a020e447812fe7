"""A schedule as the kernels hold it: where each activity lies, and the books that follow from that."""

import math
from typing import NamedTuple

import numpy as np

from paysched_solver.kernels.jit import inline, inner
from paysched_solver.kernels.references import by_reference
from paysched_solver.tables.records import FLOAT, INT, WORD, Floats, Records, Tables, Words, record

SPAN = record(
    start=INT,  # Points.
    finish=INT,
    days=INT,  # Slots in use.
    broken=INT,  # Days that did not fit before the horizon, or on which a begun continuous activity had to stop.
    signature=WORD,  # Equal for equal placements.
)
SLOT = record(day=INT, mode=INT)
PERIOD = record(
    earned=FLOAT,
    spent=FLOAT,  # With period-end costs only.
    exposed=FLOAT,  # Under a credit limit: what is paid out between the last checkpoint and this one.
)
TOTALS = record(
    settled=FLOAT,  # The present value of all that does not depend on the completion day.
    value=FLOAT,
    days_late=WORD,
    last_day=WORD,  # No activity that was ever booked finishes later.
)
PADDING = 64  # Days past the horizon that a vector may read. Nothing fits there.


@by_reference
class Layout(NamedTuple):
    spans: Records  # By activity.
    slots: Records  # The days still to be worked, in order, from each activity's `first_slot`.


@by_reference
class Books(NamedTuple):
    free: Words  # [word, day]
    stock: Floats
    periods: Records
    cash: Floats  # Under a credit limit: by day, the undiscounted cash that is in `settled`.
    totals: Records  # One record.


def new_layout(tables: Tables) -> Layout:
    return Layout(np.zeros(len(tables.activities), SPAN), np.zeros(tables.activities[-1]["end_slot"], SLOT))


def new_books(tables: Tables) -> Books:
    """Books with no activity in them."""
    terms = tables.terms
    periods = np.zeros(len(tables.billing_days), PERIOD)
    periods["exposed"] = terms.overhead_per_day * np.bincount(
        tables.days["cost_checkpoint"][1:], minlength=len(periods)
    )
    periods["exposed"][0] -= terms.advance * terms.price
    cash = np.zeros(terms.horizon + terms.cost_lag + 1 if terms.credit_limit < math.inf else 0)
    free = np.ascontiguousarray(np.pad(tables.packed_capacity, ((0, 0), (0, PADDING))))
    return Books(free, tables.stock.copy(), periods, cash, np.zeros(1, TOTALS))


@inner
def copy_books(tables: Tables, source: Books, target: Books) -> None:
    last_day = max(source.totals[0].last_day, target.totals[0].last_day)
    for word in range(len(source.free)):
        for day in range(last_day + 1):
            target.free[word, day] = source.free[word, day]
    for resource in range(len(source.stock)):
        target.stock[resource] = source.stock[resource]
    for period in range(max(tables.days[last_day].period, tables.days[last_day].cost_checkpoint) + 1):
        target.periods[period] = source.periods[period]
    for day in range(min(len(source.cash), last_day + tables.terms.cost_lag + 1)):
        target.cash[day] = source.cash[day]
    target.totals[0] = source.totals[0]


@inline
def copy_placement(tables: Tables, source: Layout, target: Layout, index: int) -> None:
    target.spans[index] = source.spans[index]
    first = tables.activities[index].first_slot
    for slot in range(first, first + source.spans[index].days):
        target.slots[slot] = source.slots[slot]
