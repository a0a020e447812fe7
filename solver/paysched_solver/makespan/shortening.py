"""Finds the shortest schedule of blocks: a genetic algorithm with forward-backward improvement.

Members keep a distance from each other, which shrinks as the time runs out.
"""

from typing import NamedTuple

import numpy as np

from paysched_solver.compiled.arrays import Floats, Ints
from paysched_solver.compiled.jit import by_reference, inline, inner, kernel
from paysched_solver.compiled.rng import Rng, between, uniform
from paysched_solver.makespan import tuning
from paysched_solver.makespan.blocks import (
    MODE,
    ORDER,
    START,
    TOO_LONG,
    Workspace,
    excess_after,
    new_workspace,
    pack,
    relist,
    switch_mode,
)
from paysched_solver.schedule.genes import shift_with_chain, sort_by_priority
from paysched_solver.tables.records import Tables


@by_reference
class Population(NamedTuple):
    space: Workspace
    members: Ints  # [member, row, activity]
    costs: Floats  # The length, plus penalties and a tie-break. Infinite while a member is not yet born.
    child: Ints
    trial: Ints
    scratch: Ints  # Three rows.
    overlapping: bool  # Whether some link lets an activity start before its predecessor has finished.


def new_population(tables: Tables, size: int) -> Population:
    count, links = len(tables.activities), tables.predecessors
    space = new_workspace(tables)
    overlapping = bool((links["from_start"] | links["to_finish"] | (links["lag"] < 0)).any())
    child, trial, scratch = (np.zeros((rows, count), np.int32) for rows in (4, 4, 3))
    members = np.zeros((size, 4, count), np.int32)
    return Population(space, members, np.full(size, np.inf), child, trial, scratch, overlapping)


@inner
def _copy(source: Ints, target: Ints) -> None:
    for row in range(4):
        for index in range(source.shape[1]):
            target[row, index] = source[row, index]


@inner
def _count_stock(space: Workspace, schedule: Ints) -> None:
    for resource in range(len(space.stock)):
        left = space.stock[resource]
        for mode in schedule[MODE]:
            left -= space.draws[mode, resource]
        space.left[resource] = left


@inline
def _any_mode(tables: Tables, index: int, rng: Rng) -> int:
    activity = tables.activities[index]
    return between(rng, activity.first_mode, activity.end_mode) if activity.fewest_days else -1


@inline
def _restock(tables: Tables, space: Workspace, schedule: Ints, rng: Rng) -> None:
    """Switches modes at random while a total limit is passed."""
    excess = excess_after(space, -1, -1)
    for _ in range(100 * schedule.shape[1]):
        if excess == 0:
            break
        index = between(rng, 0, schedule.shape[1])
        mode = _any_mode(tables, index, rng)
        after = excess_after(space, schedule[MODE, index], mode)
        if after < excess or (after < excess + 0.3 and uniform(rng) < 0.01):
            switch_mode(space, schedule, index, mode)
            excess = after


@inner
def _respect_links(tables: Tables, population: Population, schedule: Ints) -> None:
    for position in range(schedule.shape[1]):
        population.scratch[2, position] = schedule[ORDER, position]
    sort_by_priority(tables, population.scratch[2], schedule[ORDER], population.scratch)
    population.scratch[0] = 0


@inline
def _justify(tables: Tables, population: Population, worst: float, rng: Rng) -> float:
    """Packs the child to one end and then the other, which leaves it no longer. Returns its cost.

    It gives up on a child that stays well above the `worst` member's cost.
    """
    child, space = population.child, population.space
    backwards, length = uniform(rng) < 0.5, space.longest
    for turn in range(len(tuning.TOLERANCES)):
        if length > np.floor(worst) * (1 + tuning.TOLERANCES[turn]):
            return np.inf
        # Links that overlap, or a change of mode, can make a pass longer than the last after all.
        _copy(child, population.trial)
        packed = pack(tables, space, population.trial, backwards, length, tuning.RETRY * uniform(rng) ** 2, rng)
        if packed == TOO_LONG:
            break
        _copy(population.trial, child)
        relist(space, child, backwards, packed)
        if population.overlapping:
            _respect_links(tables, population, child)
        backwards, length, has_gained = not backwards, packed, packed < length
        if turn + 1 >= tuning.PASSES and not has_gained:
            break
    if length == space.longest:
        return np.inf
    _count_stock(space, child)
    excess = excess_after(space, -1, -1)
    cost = length + tuning.EXCESS_DAYS * (excess + (excess > 0))
    for mode in child[MODE]:
        cost += space.loads[mode]
    return float(cost)


@inline
def _mutate(tables: Tables, population: Population, rng: Rng) -> None:
    child, count = population.child, population.child.shape[1]
    source = between(rng, 0, count)
    index = child[ORDER, source]
    if tables.activities[index].end_mode - tables.activities[index].first_mode > 1 and uniform(rng) < 0.5:
        child[MODE, index] = _any_mode(tables, index, rng)
    else:
        target = between(rng, max(0, source - tuning.REACH), min(count, source + tuning.REACH + 1))
        shift_with_chain(tables, child[ORDER], source, target, population.scratch[0], population.scratch[1])


@inline
def _conceive(tables: Tables, population: Population, born: int, rng: Rng) -> None:
    """The child is random until all members are born. Then it has a stretch of one's list and the rest of another's."""
    child, count, taken = population.child, population.child.shape[1], population.scratch[0]
    if born < len(population.costs):
        for index in range(count):
            child[MODE, index], child[ORDER, index] = _any_mode(tables, index, rng), index
            other = between(rng, 0, index + 1)
            child[ORDER, index], child[ORDER, other] = child[ORDER, other], index
        _respect_links(tables, population, child)
    else:
        mother, father = population.members[between(rng, 0, born)], population.members[between(rng, 0, born)]
        cut, other_cut, listed = between(rng, 0, count), between(rng, 0, count), 0
        for parent, end in ((mother, min(cut, other_cut)), (father, max(cut, other_cut)), (mother, count)):
            for index in parent[ORDER]:
                if listed < end and not taken[index]:
                    child[ORDER, listed], child[MODE, index], taken[index] = index, parent[MODE, index], 1
                    listed += 1
        taken[:] = 0
        for _ in range(between(rng, 1, tuning.MOST_MUTATIONS + 1) if uniform(rng) < tuning.MUTATION_CHANCE else 0):
            _mutate(tables, population, rng)
    _count_stock(population.space, child)
    _restock(tables, population.space, child, rng)


@inline
def _admit(population: Population, cost: float, spacing: float) -> None:
    """The child replaces the nearest member if that is too near, and otherwise the worst; if it is no worse."""
    child, costs = population.child, population.costs
    worst, nearest, least = 0, -1, spacing * child.shape[1]
    for member in range(len(costs)):
        worst = member if costs[member] > costs[worst] else worst
    if cost > costs[worst]:
        return
    for member in range(len(costs) if costs[worst] < np.inf else 0):
        other, distance = population.members[member], 0
        for index in range(child.shape[1]):
            distance += min(3, abs(other[START, index] - child[START, index])) + 3 * (
                other[MODE, index] != child[MODE, index]
            )
        if distance <= spacing * child.shape[1] and costs[member] < cost:
            return
        if distance <= least:
            nearest, least = member, distance
    replaced = nearest if nearest >= 0 else worst
    _copy(child, population.members[replaced])
    costs[replaced] = cost


@kernel
def shorten(tables: Tables, population: Population, children: int, spacing: float, rng: Rng) -> None:
    """Breeds that many children. Members are to differ by `spacing` days an activity."""
    for _ in range(children):
        born, worst = 0, 0.0
        for cost in population.costs:
            born, worst = born + (cost < np.inf), max(worst, cost)
        _conceive(tables, population, born, rng)
        _admit(population, _justify(tables, population, worst, rng), spacing)


def exchange(one: Population, other: Population, random: np.random.Generator) -> None:
    """Some members change places, so that two populations of one size breed as one."""
    places = (random.random(len(one.costs)) < tuning.MIGRATION) & np.isfinite(one.costs + other.costs)
    one.members[places], other.members[places] = other.members[places], one.members[places]
    one.costs[places], other.costs[places] = other.costs[places], one.costs[places]
