"""Lets the decoder hold work back until the bank will carry it.

`room` has, for each checkpoint, what may still be spent before it. This only steers: `evaluation` has the last word.
"""

import math

import numpy as np

from paysched_solver.compiled.arrays import Floats
from paysched_solver.compiled.jit import inner
from paysched_solver.contract.amounts import payments_due
from paysched_solver.schedule.books import Books
from paysched_solver.schedule.evaluation import time_costs
from paysched_solver.tables.records import Tables

_MOST_STEPS = 20_000_000


@inner
def measure_room(tables: Tables, books: Books, room: Floats, overdraft: float) -> None:
    contract, earned = tables.contract, 0.0
    left = overdraft + contract.advance * contract.price
    for checkpoint in range(len(room)):
        left -= books.periods[checkpoint].exposed
        running = time_costs(contract, books, 0, contract.paid_through[checkpoint])
        room[checkpoint] = left - running + payments_due(contract, earned, contract.price)
        earned += books.periods[checkpoint].earned


@inner
def pay_for(tables: Tables, room: Floats, day: int, most: int, earned: float, spent: float) -> int:
    """Takes out of `room` the costs of up to `most` days like `day`, and returns of how many.

    Those are the days whose costs can be carried until their work is paid for.
    """
    first, repaid = tables.contract.days[day].cost_checkpoint, tables.contract.days[day].period + 1
    income, days = tables.contract.slope * earned, most
    for checkpoint in range(first, min(max(first + 1, repaid), len(room))):
        cost = spent - (income if checkpoint >= repaid else 0.0)
        if room[checkpoint] < cost:
            return 0
        if room[checkpoint] < days * cost:
            days = int(room[checkpoint] / cost)
    for checkpoint in range(min(first, repaid), len(room)):
        room[checkpoint] += days * ((income if checkpoint >= repaid else 0.0) - (spent if checkpoint >= first else 0.0))
    return days


def can_be_thrifty(tables: Tables) -> bool:
    """Whether there is a credit limit, and a decoding that waits for cash would take no more than a moment."""
    contract, days = tables.contract, tables.contract.days[: tables.deadline_day + 1]
    segments = len(tables.activities) + tables.activities["fewest_days"].sum() * len(
        np.unique(days["segment_end"])
    ) / len(days)
    steps = segments * (days["period"][-1] + 1) * (1 + len(tables.past_holdings) / 4)
    return bool(contract.credit_limit < math.inf and steps <= _MOST_STEPS)
