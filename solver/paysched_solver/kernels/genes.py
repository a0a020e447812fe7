"""The encoding that the decoder reads: a priority list, and for each activity a mix of modes and some habits."""

import math
from typing import NamedTuple

import numpy as np

from paysched_solver.kernels.chance import Dice, between, uniform
from paysched_solver.kernels.jit import inline, kernel
from paysched_solver.kernels.references import by_reference
from paysched_solver.tables.records import DONE, FLAG, FLOAT, INT, Ints, Record, Records, Tables, record

HABIT = record(
    overdraft=FLOAT,  # It waits rather than take the balance below minus this.
    not_before=INT,  # It waits to start, or to finish, until this point.
    holds_finish=FLAG,
    slow_first=FLAG,  # Which of its mix it tries first each day.
    flexible=FLAG,  # When none of its mix fits, it takes any mode that does rather than wait.
)


@by_reference
class Genes(NamedTuple):
    order: Ints  # Predecessors before their successors.
    mix: Ints  # By mode: the days to spend in it. Together they cover the activity's work.
    habits: Records


def new_genes(tables: Tables) -> Genes:
    """Each activity in its fastest mode."""
    activities = tables.activities
    fastest = activities["first_mode"][activities["fewest_days"] > 0]
    mix = np.zeros(len(tables.modes), np.int32)
    mix[fastest] = tables.modes["days"][fastest]
    habits = np.zeros(len(activities), HABIT)
    habits["overdraft"] = math.inf
    return Genes(tables.order.copy(), mix, habits)


@inline
def copy_gene(tables: Tables, source: Genes, target: Genes, index: int) -> None:
    target.habits[index] = source.habits[index]
    for mode in range(tables.activities[index].first_mode, tables.activities[index].end_mode):
        target.mix[mode] = source.mix[mode]


@inline
def use_only(tables: Tables, mix: Ints, activity: Record, chosen: int) -> None:
    for mode in range(activity.first_mode, activity.end_mode):
        mix[mode] = 0
    mix[chosen] = tables.modes[chosen].days


@inline
def step_mix(tables: Tables, mix: Ints, activity: Record, dice: Dice) -> None:
    """Moves to another minimal cover of the work: one mode gets a new number of days, and another makes up the rest."""
    first, count = activity.first_mode, activity.end_mode - activity.first_mode
    changed = between(dice, 0, count)
    filler = first + (changed + between(dice, 1, count)) % count
    changed += first
    if activity.single_mode:
        use_only(tables, mix, activity, filler if mix[changed] else changed)
        return
    if uniform(dice) < 0.5:
        mix[changed] = max(0, mix[changed] + between(dice, -3, 4))
    else:
        mix[changed] = max(0, between(dice, -1, tables.modes[changed].days + 1))
    mix[filler] = 0
    short = activity.work_left - DONE
    for mode in range(first, first + count):
        short -= mix[mode] * tables.modes[mode].share
    if short > 0:
        mix[filler] = math.ceil(min(short / tables.modes[filler].share, tables.modes[filler].days))
        short -= mix[filler] * tables.modes[filler].share
    for turn in range(1, count + 1):
        mode = first + (changed - first + turn) % count
        spare = max(0, int(min(mix[mode], -short / tables.modes[mode].share)))
        mix[mode] -= spare
        short += spare * tables.modes[mode].share


@inline
def mix_cost(tables: Tables, mix: Ints, activity: Record, day_price: float) -> float:
    cost = 0.0
    for mode in range(activity.first_mode, activity.end_mode):
        cost += mix[mode] * (tables.modes[mode].day_cost + day_price)
    return cost


@kernel
def sort_by_priority(tables: Tables, ranked: Ints, order: Ints, scratch: Ints) -> None:
    """Lists the activities as in `ranked`, but each only after its predecessors, which it pulls ahead."""
    next_link, stack = scratch[0], scratch[1]
    listed, next_link[:] = 0, 0
    for root in ranked:
        depth, stack[0] = 0 if next_link[root] else 1, root
        while depth:
            index = stack[depth - 1]
            activity = tables.activities[index]
            row = activity.first_predecessor + next_link[index]
            next_link[index] += 1
            if row == activity.end_predecessor:
                order[listed] = index
                listed, depth = listed + 1, depth - 1
            elif not next_link[tables.predecessors[row].other]:
                stack[depth] = tables.predecessors[row].other
                depth += 1
