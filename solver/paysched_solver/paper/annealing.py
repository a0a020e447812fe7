"""The paper's simulated annealing (section 3.2)."""

from typing import NamedTuple

import numpy as np

from paysched_solver.compiled.arrays import FLAG, FLOAT, WORD, Ints, Records, record
from paysched_solver.compiled.jit import by_reference, inline, kernel
from paysched_solver.compiled.rng import Rng, between, tolerated_loss, uniform
from paysched_solver.paper.chromosomes import LIST, assess_chromosome, change_mode, copy_chromosome, randomise
from paysched_solver.schedule.evaluation import Verdict
from paysched_solver.schedule.incumbent import noise_floor, weigh_move
from paysched_solver.schedule.state import SearchState
from paysched_solver.tables.records import Tables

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
class Annealer(NamedTuple):
    chromosome: Ints
    neighbour: Ints
    positions: Ints
    state: Records  # One record.
    repeats_per_temperature: int
    cooling_rate: float
    stall_limit: int


def new_annealer(tables: Tables, repeats_per_temperature: int, cooling_rate: float, stall_limit: int) -> Annealer:
    count = len(tables.activities)
    chromosome, neighbour = np.zeros((2, count), np.int32), np.zeros((2, count), np.int32)
    state = np.zeros(1, STATE)
    return Annealer(
        chromosome, neighbour, np.zeros(count, np.int32), state, repeats_per_temperature, cooling_rate, stall_limit
    )


@inline
def _exchange(tables: Tables, order: Ints, positions: Ints, rng: Rng) -> bool:
    """Swaps a random activity with a later one, if the links allow that."""
    for position in range(len(order)):
        positions[order[position]] = position
    early, end = between(rng, 0, len(order)), len(order)
    activity = tables.activities[order[early]]
    for link in tables.successors[activity.first_successor : activity.end_successor]:
        end = min(end, positions[link.other])
    if end == early + 1:
        return False
    late = between(rng, early + 1, end)
    activity = tables.activities[order[late]]
    for link in tables.predecessors[activity.first_predecessor : activity.end_predecessor]:
        if positions[link.other] >= early:
            return False
    order[early], order[late] = order[late], order[early]
    return True


@inline
def _make_neighbour(tables: Tables, annealer: Annealer, rng: Rng) -> None:
    copy_chromosome(annealer.chromosome, annealer.neighbour)
    index = between(rng, 0, len(tables.activities))
    if tables.activities[index].end_mode - tables.activities[index].first_mode < 2 or uniform(rng) < 0.5:
        for _ in range(8):
            if _exchange(tables, annealer.neighbour[LIST], annealer.positions, rng):
                return
    change_mode(tables, annealer.neighbour, index, rng)


@kernel
def anneal(tables: Tables, search: SearchState, annealer: Annealer, moves: int) -> None:
    """Prices up to `moves` chromosomes, and stops at the stall limit."""
    state = annealer.state[0]
    for _ in range(moves):
        if state.begun:
            _make_neighbour(tables, annealer, search.rng)
        elif state.given:
            copy_chromosome(annealer.chromosome, annealer.neighbour)
        else:
            randomise(tables, annealer.neighbour, annealer.positions, search.rng)
        candidate = assess_chromosome(tables, search, annealer.neighbour)
        current = Verdict(state.npv, state.score, state.grade, state.score) if state.begun else candidate
        if weigh_move(search.best.tally[0], current, candidate, tolerated_loss(search.rng, state.temperature)):
            copy_chromosome(annealer.neighbour, annealer.chromosome)
            state.npv, state.score, state.grade = candidate.npv, candidate.score, candidate.grade
        if state.begun:
            state.stalled = 0 if candidate.score > current.score + noise_floor(current) else state.stalled + 1
            state.repeats += 1
        state.begun = True
        if state.repeats == annealer.repeats_per_temperature:
            state.temperature, state.repeats = state.temperature * annealer.cooling_rate, 0
        if state.stalled >= annealer.stall_limit:
            return
