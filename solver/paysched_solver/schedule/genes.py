"""The encoding that the decoder reads: a priority list, and for each activity a mix of modes and decoding flags."""

import math
from typing import NamedTuple

import numpy as np

from paysched_solver.compiled.arrays import FLAG, FLOAT, INT, Ints, Record, Records, record
from paysched_solver.compiled.jit import by_reference, inline, kernel
from paysched_solver.compiled.rng import Rng, between, uniform
from paysched_solver.tables.records import DONE, Tables

FLAGS = record(
    overdraft=FLOAT,  # It waits rather than take the balance below minus this.
    not_before=INT,  # It waits to start, or to finish, until this point.
    holds_finish=FLAG,
    slow_first=FLAG,  # Which of its mix it tries first each day.
    flexible=FLAG,  # When none of its mix fits, it takes any mode that does rather than wait.
    stays=FLAG,  # `decode` leaves it as it lies in the layout, if it may lie there.
    unbroken=FLAG,  # It starts later rather than be interrupted.
)


@by_reference
class Genes(NamedTuple):
    order: Ints  # Predecessors before their successors.
    mix: Ints  # By mode: the days to spend in it. Together they cover the activity's work.
    flags: Records


def new_genes(tables: Tables) -> Genes:
    """Each activity in its fastest mode."""
    activities = tables.activities
    fastest = activities["first_mode"][activities["fewest_days"] > 0]
    mix = np.zeros(len(tables.modes), np.int32)
    mix[fastest] = tables.modes["days"][fastest]
    flags = np.zeros(len(activities), FLAGS)
    flags["overdraft"] = math.inf
    return Genes(tables.order.copy(), mix, flags)


@inline
def copy_gene(tables: Tables, source: Genes, target: Genes, index: int) -> None:
    target.flags[index] = source.flags[index]
    for mode in range(tables.activities[index].first_mode, tables.activities[index].end_mode):
        target.mix[mode] = source.mix[mode]


@inline
def use_only(tables: Tables, mix: Ints, activity: Record, chosen: int) -> None:
    for mode in range(activity.first_mode, activity.end_mode):
        mix[mode] = 0
    mix[chosen] = tables.modes[chosen].days


@inline
def step_mix(tables: Tables, mix: Ints, activity: Record, rng: Rng) -> None:
    """Moves to another minimal cover of the work: one mode gets a new number of days, and another makes up the rest."""
    first, count = activity.first_mode, activity.end_mode - activity.first_mode
    changed = between(rng, 0, count)
    filler = first + (changed + between(rng, 1, count)) % count
    changed += first
    if activity.single_mode:
        use_only(tables, mix, activity, filler if mix[changed] else changed)
        return
    if uniform(rng) < 0.5:
        mix[changed] = max(0, mix[changed] + between(rng, -3, 4))
    else:
        mix[changed] = max(0, between(rng, -1, tables.modes[changed].days + 1))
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


@inline
def _is_linked(links: Records, first: int, end: int, marks: Ints) -> bool:
    for row in range(first, end):  # noqa: SIM110
        if marks[links[row].other]:
            return True
    return False


@inline
def shift_with_chain(tables: Tables, order: Ints, source: int, target: int, marks: Ints, carried: Ints) -> None:
    """Moves the activity at `source` to `target`, along with those between that its links tie to it."""
    step = 1 if target > source else -1
    count, free = 0, source
    for position in range(source, target + step, step):
        index = order[position]
        activity = tables.activities[index]
        if step > 0:
            tied = _is_linked(tables.predecessors, activity.first_predecessor, activity.end_predecessor, marks)
        else:
            tied = _is_linked(tables.successors, activity.first_successor, activity.end_successor, marks)
        if tied or position == source:
            marks[index], carried[count] = 1, index
            count += 1
        else:
            order[free] = index
            free += step
    for turn in range(count):
        order[free + turn * step] = carried[turn]
        marks[carried[turn]] = 0
