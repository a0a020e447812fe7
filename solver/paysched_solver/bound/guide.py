"""What the relaxed schedule and its prices can tell a search."""

from typing import NamedTuple

import numpy as np

from paysched_solver.bound.dual import Dual
from paysched_solver.tables.records import Floats


class Guide(NamedTuple):
    """Averages over each activity's paths, and prices in money of present value."""

    prices: Floats  # For a unit on a day, in the shape of `Tables.capacity`.
    stock_prices: Floats  # For a unit of each total limit.
    start: Floats  # Points, by activity. One that has begun starts where it resumes.
    finish: Floats
    mode_days: Floats  # By row of `Tables.modes`.
    completion_day: float


def read_guide(dual: Dual) -> Guide:
    tables, paths = dual.problem.tables, dual.mix.paths
    start, finish = ((paths[name] * paths["weight"]).sum(axis=1) for name in ("start", "finish"))
    modes, _, weights = dual.days_worked()
    mode_days = np.bincount(modes, weights, len(tables.modes)).astype(float)

    prices, stock_prices, row = np.zeros_like(tables.capacity), np.zeros_like(tables.stock), 0
    for limit in dual.problem.limits:
        paid = dual.prices[row : row + len(limit.available)]
        if len(paid) == 1:
            stock_prices[limit.resource] = paid[0]
        else:
            prices[: len(paid), limit.resource] += paid
        row += len(paid)
    return Guide(prices, stock_prices, start[:-1], finish[:-1], mode_days, float(finish[-1]))
