"""First prices for the capacities, where those set the length of the plan, from a picture of the work as a fluid.

A resource is busy until it has supplied all that the work needs of it. One more unit on a day before that would let the
later work come forward, so its price falls each day by what a day's delay costs the work that holds a unit (Smith's
ratio), and ends at 0. Any prices give a true bound.
"""

import numpy as np

from paysched_solver.bound import tuning
from paysched_solver.bound.problem import Problem
from paysched_solver.bound.records import FINISH, START, FirstPrices
from paysched_solver.bound.resources import first_day_enough
from paysched_solver.compiled.arrays import Floats, Ints, owners_of
from paysched_solver.contract.amounts import finish_amounts
from paysched_solver.tables.records import Tables


def price_as_fluid(problem: Problem) -> FirstPrices | None:
    """None if too few activities hold those resources for their work to be like a fluid."""
    tables, days = problem.tables, problem.network.across.shape[1]
    busy_until = np.array([first_day_enough(tables, limit) for limit in problem.limits[: tables.capacity.shape[1]]])
    days_to_go = problem.earliest[-1, FINISH] - tables.status_day
    short = busy_until - tables.status_day > tuning.SHORT_OF_CAPACITY * days_to_go
    held = tables.uses["units"] * short[tables.uses["resource"]]
    unit_days = _in_all(tables, np.bincount(owners_of(tables.modes, "use"), held, len(tables.modes)).astype(float))
    holders = np.flatnonzero(unit_days)
    if len(holders) < tuning.FLUID_SIZE:
        return None
    ratio = max(0.0, float(np.median(_delay_costs(problem)[holders] / unit_days[holders])))
    prices = np.zeros(len(problem.network.limits))
    prices[: len(short) * days] = (ratio * short[:, None] * (busy_until[:, None] - np.arange(days)).clip(0)).ravel()
    return FirstPrices(_spread(problem, unit_days, busy_until.max()), prices)


def _in_all(tables: Tables, by_day: Floats) -> Floats:
    """What each activity takes in all of something that each mode takes in a day: the mean over its modes."""
    owners, count = owners_of(tables.activities, "mode"), len(tables.activities)
    sums = np.bincount(owners, by_day * tables.modes["days"], count)
    return np.asarray(sums / np.bincount(owners, None, count).clip(1))


def _delay_costs(problem: Problem) -> Floats:
    """Of a day, to each activity alone at its earliest finish."""
    tables, finishes = problem.tables, problem.earliest[:-1, FINISH]
    activities, indices = tables.activities, np.arange(len(finishes))
    _, now = finish_amounts(tables.contract, indices, finishes)
    _, later = finish_amounts(tables.contract, indices, np.minimum(finishes + 1, tables.horizon))
    margins = activities["value"] - activities["fixed_cost"] - _in_all(tables, tables.modes["day_cost"])
    return np.asarray(now - later + tables.contract.discount_rate * margins)


def _spread(problem: Problem, unit_days: Floats, last_day: int) -> Ints:
    """Points at which the work is done at an even rate until that day, in the order of the middles of the windows."""
    earliest, first_day = problem.earliest, problem.tables.status_day
    latest = np.maximum(earliest, problem.latest - (problem.latest[-1, FINISH] - earliest[-1, FINISH]))
    order = np.argsort((earliest + latest)[:-1].sum(axis=1), kind="stable")
    done = (unit_days[order].cumsum() - unit_days[order]) / unit_days.sum()
    starts = earliest[:, START].copy()
    starts[order] = first_day + (last_day - first_day) * done
    shifts = np.clip(starts - earliest[:, START], 0, (latest - earliest).min(axis=1))
    return np.asarray(earliest + shifts[:, None], np.int32)
