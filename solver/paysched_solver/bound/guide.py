"""What the relaxed schedule and its prices can tell a search."""

from typing import NamedTuple

import numpy as np

from paysched_solver.bound.dual import Dual
from paysched_solver.compiled.arrays import Floats


class Guide(NamedTuple):
    """Averages over each activity's paths, and prices in money of present value."""

    prices: Floats  # For a unit on a day, in the shape of `Tables.capacity`.
    start: Floats  # Points, by activity. One that has begun starts where it resumes.
    finish: Floats
    mode_days: Floats  # By row of `Tables.modes`.


def read_guide(dual: Dual) -> Guide:
    tables, paths = dual.problem.tables, dual.mix.paths
    start, finish = ((paths[name] * paths["weight"]).sum(axis=1) for name in ("start", "finish"))
    modes, _, weights = dual.days_worked()
    mode_days = np.bincount(modes, weights, len(tables.modes)).astype(float)

    resources, days = tables.capacity.shape[1], dual.problem.network.across.shape[1]
    prices = np.zeros_like(tables.capacity)
    prices[:days] = dual.prices[: resources * days].reshape(resources, days).T
    return Guide(prices, start[: dual.problem.real_count], finish[: dual.problem.real_count], mode_days)
