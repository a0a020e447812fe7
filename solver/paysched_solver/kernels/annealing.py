"""The paper's simulated annealing (section 3.2)."""

from typing import NamedTuple

import numpy as np

from paysched_solver.kernels.best import noise_floor, weigh_move
from paysched_solver.kernels.chance import Dice, between, tolerated_loss, uniform
from paysched_solver.kernels.chromosomes import LIST, assess_chromosome, change_mode, copy_chromosome, randomise
from paysched_solver.kernels.jit import inline, kernel
from paysched_solver.kernels.pricing import Verdict
from paysched_solver.kernels.references import by_reference
from paysched_solver.kernels.workshop import Workshop
from paysched_solver.tables.records import FLAG, FLOAT, WORD, Ints, Records, Tables, record

STATE = record(
    temperature=FLOAT,
    repeats=WORD,  # At this temperature.
    stalled=WORD,  # The paper's "Shomar": neighbours in a row that were no better.
    given=FLAG,  # The chromosome is filled in, and not to be drawn at random.
    begun=FLAG,
    npv=FLOAT,  # With the next two, the verdict on the chromosome.
    score=FLOAT,
    grade=WORD,
)


@by_reference
class Furnace(NamedTuple):
    chromosome: Ints
    neighbour: Ints
    positions: Ints
    state: Records  # One record.
    repeats_per_temperature: int
    cooling_rate: float
    stall_limit: int


def new_furnace(tables: Tables, repeats_per_temperature: int, cooling_rate: float, stall_limit: int) -> Furnace:
    count = len(tables.activities)
    chromosome, neighbour = np.zeros((2, count), np.int32), np.zeros((2, count), np.int32)
    state = np.zeros(1, STATE)
    return Furnace(
        chromosome, neighbour, np.zeros(count, np.int32), state, repeats_per_temperature, cooling_rate, stall_limit
    )


@inline
def _exchange(tables: Tables, order: Ints, positions: Ints, dice: Dice) -> bool:
    """Swaps a random activity with a later one, if the links allow that."""
    for position in range(len(order)):
        positions[order[position]] = position
    early, end = between(dice, 0, len(order)), len(order)
    activity = tables.activities[order[early]]
    for link in tables.successors[activity.first_successor : activity.end_successor]:
        end = min(end, positions[link.other])
    if end == early + 1:
        return False
    late = between(dice, early + 1, end)
    activity = tables.activities[order[late]]
    for link in tables.predecessors[activity.first_predecessor : activity.end_predecessor]:
        if positions[link.other] >= early:
            return False
    order[early], order[late] = order[late], order[early]
    return True


@inline
def _make_neighbour(tables: Tables, furnace: Furnace, dice: Dice) -> None:
    copy_chromosome(furnace.chromosome, furnace.neighbour)
    index = between(dice, 0, len(tables.activities))
    if tables.activities[index].end_mode - tables.activities[index].first_mode < 2 or uniform(dice) < 0.5:
        for _ in range(8):
            if _exchange(tables, furnace.neighbour[LIST], furnace.positions, dice):
                return
    change_mode(tables, furnace.neighbour, index, dice)


@kernel
def anneal(tables: Tables, shop: Workshop, furnace: Furnace, moves: int) -> None:
    """Prices up to `moves` chromosomes, and stops at the stall limit."""
    state = furnace.state[0]
    for _ in range(moves):
        if state.begun:
            _make_neighbour(tables, furnace, shop.dice)
        elif state.given:
            copy_chromosome(furnace.chromosome, furnace.neighbour)
        else:
            randomise(tables, furnace.neighbour, furnace.positions, shop.dice)
        candidate = assess_chromosome(tables, shop, furnace.neighbour)
        current = Verdict(state.npv, state.score, state.grade, state.score) if state.begun else candidate
        if weigh_move(shop.best.tally[0], current, candidate, tolerated_loss(shop.dice, state.temperature)):
            copy_chromosome(furnace.neighbour, furnace.chromosome)
            state.npv, state.score, state.grade = candidate.npv, candidate.score, candidate.grade
        if state.begun:
            state.stalled = 0 if candidate.score > current.score + noise_floor(current) else state.stalled + 1
            state.repeats += 1
        state.begun = True
        if state.repeats == furnace.repeats_per_temperature:
            state.temperature, state.repeats = state.temperature * furnace.cooling_rate, 0
        if state.stalled >= furnace.stall_limit:
            return
