"""Fits the blocks into a given length, by a local search that breaks limits and links and prices them until they hold.

A move takes one activity out, and puts it back in the mode and at the start that cost least. With x the excess over a
capacity on a day, or over a total limit, that constraint costs

    price * x + weight * max(0, x) + max(0, x)^2

and a link costs its weight for each day of overlap. After each sweep a price moves by its excess, as in an augmented
Lagrangian, and the weight of each broken constraint rises, as in the breakout method (Morris, 1993). So it finds modes
that fill the resources almost wholly. It is for projects in which only the length matters: links are finish to start.
"""

from typing import NamedTuple

import numpy as np

from paysched_solver.compiled.arrays import FLOAT, INT, Floats, Ints, Record, Records, owners_of, record, table_of
from paysched_solver.compiled.jit import by_reference, inline, kernel
from paysched_solver.compiled.rng import Rng, between, uniform
from paysched_solver.makespan import tuning
from paysched_solver.makespan.blocks import usual_draws
from paysched_solver.tables.records import SLACK, Tables

BLOCK = record(mode=INT, start=INT, finish=INT, earliest=INT, latest=INT)  # No mode is -1.
LIMIT = record(excess=FLOAT, price=FLOAT, weight=FLOAT)
STEPS = record(**dict.fromkeys(tuning.FITTING, FLOAT))


@by_reference
class Fitting(NamedTuple):
    """Quantities are in usual demands of one activity."""

    blocks: Records
    limits: Records  # [resource, day]. The last resource stands for the total limits, one on each of its first days.
    uses: Floats  # [mode, resource]. The last row, for -1, is 0.
    draws: Floats  # Likewise.
    link_weights: Floats  # By row of `Tables.predecessors`.
    link_rows: Ints  # By row of `Tables.successors`, the same link's row in `Tables.predecessors`.
    costs: Floats  # By point: of the days up to it, of starting there, and of finishing there.
    steps: Records  # One record.


def new_fitting(tables: Tables, length: int, random: np.random.Generator) -> Fitting:
    """Every activity is as early and as fast as can be. The step sizes vary, since no one set suits every project."""
    activities, modes, (draws, stock) = tables.activities, tables.modes, usual_draws(tables)
    uses = np.zeros((len(modes) + 1, tables.capacity.shape[1]))
    uses[owners_of(modes, "use"), tables.uses["resource"]] = tables.uses["units"]
    usual = (uses.sum(axis=0) + 1e-9) / np.count_nonzero(uses, axis=0).clip(1)
    uses /= usual

    working, start, finish = activities["fewest_days"] > 0, activities["earliest_start"], activities["earliest_finish"]
    latest = activities["latest_finish"] - (tables.deadline_day - length)
    # A milestone at either end of the network stays there, and holds nothing up.
    last = ~working & (activities["first_successor"] == activities["end_successor"])
    latest = np.where(~working & ~last & (start == 0), 0, latest)
    start, finish = np.where(last, length, start), np.where(last, length, finish)
    mode = np.where(working, activities["first_mode"], -1)
    blocks = table_of(BLOCK, len(activities), mode=mode, start=start, finish=finish, earliest=start, latest=latest)

    steps = table_of(STEPS, 1, **{n: v * random.lognormal(0, tuning.FITTING_SPREAD) for n, v in tuning.FITTING.items()})
    limits = np.zeros((len(usual) + 1, max(length, len(stock))), LIMIT)
    days = np.arange(limits.shape[1])
    held = uses[mode].T @ ((start[:, None] <= days) & (days < finish[:, None]))
    limits["excess"][:-1] = held - ((tables.capacity[-1] + SLACK / 2) / usual)[:, None]
    limits["excess"][-1, : len(stock)] = draws[mode].sum(axis=0) - stock
    limits["weight"] = steps["least_weight"]

    link_rows = np.empty(len(tables.successors), np.int32)
    forwards = np.lexsort((tables.successors["other"], owners_of(activities, "successor")))
    link_rows[forwards] = np.lexsort((owners_of(activities, "predecessor"), tables.predecessors["other"]))
    link_weights = np.full(len(link_rows), steps["least_link_weight"][0])
    return Fitting(blocks, limits, uses, draws, link_weights, link_rows, np.zeros((3, length + 1)), steps)


@inline
def _book(fitting: Fitting, block: Record, sign: float) -> None:
    for resource in range(fitting.uses.shape[1]):
        units = sign * fitting.uses[block.mode, resource]
        for day in range(block.start, block.finish):
            fitting.limits[resource, day].excess += units
    for resource in range(fitting.draws.shape[1]):
        fitting.limits[-1, resource].excess += sign * fitting.draws[block.mode, resource]


@inline
def _added_cost(limit: Record, units: float, square: float) -> float:
    before, after = max(0.0, limit.excess), max(0.0, limit.excess + units)
    return float(limit.price * units + (after - before) * (square * (after + before) + limit.weight))


@inline
def _price_links(tables: Tables, fitting: Fitting, activity: Record, block: Record) -> None:
    for point in range(block.earliest, block.latest + 1):
        fitting.costs[1, point] = fitting.costs[2, point] = 0.0
    for row in range(activity.first_predecessor, activity.end_predecessor):
        free = fitting.blocks[tables.predecessors[row].other].finish
        for point in range(block.earliest, free):
            fitting.costs[1, point] += fitting.link_weights[row] * (free - point)
    for row in range(activity.first_successor, activity.end_successor):
        due = fitting.blocks[tables.successors[row].other].start
        for point in range(due + 1, block.latest + 1):
            fitting.costs[2, point] += fitting.link_weights[fitting.link_rows[row]] * (point - due)


@inline
def _put_back(tables: Tables, fitting: Fitting, activity: Record, block: Record, rng: Rng) -> None:
    costs, steps, least = fitting.costs, fitting.steps[0], np.inf
    working = activity.fewest_days > 0
    for mode in range(activity.first_mode if working else -1, activity.end_mode if working else 0):
        days, drawn = tables.modes[mode].days if working else 0, 0.0
        if block.earliest + days > block.latest:
            continue
        for resource in range(fitting.draws.shape[1]):
            drawn += _added_cost(fitting.limits[-1, resource], fitting.draws[mode, resource], steps.stock_square)
        costs[0, block.earliest] = total = 0.0
        for day in range(np.uint64(block.earliest), np.uint64(block.latest)):
            for resource in range(np.uint64(fitting.uses.shape[1])):
                total += _added_cost(fitting.limits[resource, day], fitting.uses[mode, resource], 1.0)
            costs[0, day + np.uint64(1)] = total
        for start in range(block.earliest, block.latest - days + 1):
            first, last = np.uint64(start), np.uint64(start + days)
            cost = drawn + costs[0, last] - costs[0, first] + costs[1, first] + costs[2, last]
            if cost < least:
                cost += steps.noise * uniform(rng)
                if cost < least:
                    least, block.mode, block.start, block.finish = cost, mode, start, start + days


@inline
def _reprice(tables: Tables, fitting: Fitting) -> int:
    """Returns how many constraints are broken."""
    steps, broken = fitting.steps[0], 0
    for resource in range(len(fitting.limits)):
        step = steps.price_step if resource < fitting.uses.shape[1] else steps.stock_price_step
        for day in range(fitting.limits.shape[1]):
            limit = fitting.limits[resource, day]
            limit.price = max(0.0, limit.price + step * (limit.excess + steps.margin))
            limit.weight += (steps.least_weight - limit.weight) * steps.decay + steps.rise * (limit.excess > 0)
            broken += limit.excess > 0
    for index in range(len(fitting.blocks)):
        for row in range(tables.activities[index].first_predecessor, tables.activities[index].end_predecessor):
            overlaps = fitting.blocks[tables.predecessors[row].other].finish > fitting.blocks[index].start
            fall = (steps.least_link_weight - fitting.link_weights[row]) * steps.link_decay
            fitting.link_weights[row] += fall + steps.link_rise * overlaps
            broken += overlaps
    return broken


@kernel
def fit(tables: Tables, fitting: Fitting, sweeps: int, rng: Rng) -> bool:
    """Makes up to so many sweeps, each of as many moves as there are activities. Returns whether the blocks fit."""
    for _ in range(sweeps):
        for _ in range(len(fitting.blocks)):
            index = between(rng, 0, len(fitting.blocks))
            block = fitting.blocks[index]
            _book(fitting, block, -1.0)
            _price_links(tables, fitting, tables.activities[index], block)
            _put_back(tables, fitting, tables.activities[index], block, rng)
            _book(fitting, block, 1.0)
        if not _reprice(tables, fitting):
            return True
    return False
