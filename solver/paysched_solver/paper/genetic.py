"""The paper's genetic algorithm (section 3.1)."""

import math
from typing import NamedTuple

import numpy as np

from paysched_solver.compiled.arrays import FLOAT, WORD, Floats, Ints, Records, record
from paysched_solver.compiled.jit import by_reference, inline, kernel
from paysched_solver.compiled.rng import Rng, between, uniform
from paysched_solver.paper.chromosomes import LIST, MODES, assess_chromosome, change_mode, copy_chromosome, randomise
from paysched_solver.schedule.evaluation import LEGAL
from paysched_solver.schedule.state import SearchState
from paysched_solver.tables.records import Tables

MEMBER = record(score=FLOAT, npv=FLOAT)  # The NPV is NaN if the schedule is not legal.
CENSUS = record(
    generation=WORD,  # The one being bred.
    born=WORD,
    given=WORD,  # Members of the first generation that are already filled in.
)


@by_reference
class Population(NamedTuple):
    chromosomes: Ints  # [generation % 2, member, row, activity]
    members: Records  # [generation % 2, member]
    wheel: Floats  # The running sum of the parents' fitness.
    ranking: Ints
    marks: Ints
    census: Records  # One record.
    elite: int
    mutants: int
    mutation_probability: float


def new_population(tables: Tables, size: int, crossover_probability: float, mutation_probability: float) -> Population:
    count = len(tables.activities)
    elite = min(size - 1, max(1, round(size * (1 - crossover_probability - mutation_probability))))
    mutants = size - elite if not crossover_probability else min(size - elite, round(size * mutation_probability))
    return Population(
        np.zeros((2, size, 2, count), np.int32),
        np.zeros((2, size), MEMBER),
        np.zeros(size),
        np.zeros(size, np.int32),
        np.zeros(count, np.int32),
        np.zeros(1, CENSUS),
        elite,
        mutants,
        mutation_probability,
    )


@inline
def _spin(wheel: Floats, rng: Rng) -> int:
    target, low, high = uniform(rng) * wheel[-1], 0, len(wheel) - 1
    while low < high:
        middle = (low + high) // 2
        low, high = (middle + 1, high) if wheel[middle] <= target else (low, middle)
    return low


@inline
def _cross(mother: Ints, father: Ints, child: Ints, taken: Ints, rng: Rng) -> None:
    """The mother's list up to a cut, then the other activities in the father's order. Each brings its mode along."""
    count = len(taken)
    cut = between(rng, 1, count)
    taken[:] = 0
    for position in range(cut):
        index = mother[LIST, position]
        child[LIST, position], child[MODES, index], taken[index] = index, mother[MODES, index], 1
    for index in father[LIST]:
        if not taken[index]:
            child[LIST, cut], child[MODES, index] = index, father[MODES, index]
            cut += 1


@inline
def _mutate(tables: Tables, child: Ints, probability: float, rng: Rng) -> None:
    certain = between(rng, 0, child.shape[1])
    for index in range(child.shape[1]):
        if index == certain or uniform(rng) < probability:
            change_mode(tables, child, index, rng)


@inline
def _turn_over(population: Population, parents: int) -> None:
    """Makes the generation just bred the parents: builds their roulette wheel, and passes on their elite."""
    members, ranking = population.members[parents], population.ranking
    for member in range(len(members)):
        place = member
        while place and members[ranking[place - 1]].score < members[member].score:
            ranking[place] = ranking[place - 1]
            place -= 1
        ranking[place] = member
    # An NPV can be negative, so fitness is the lead over the worst; a small share on top leaves that one a chance.
    worst, total = members[ranking[-1]].score, 0.0
    floor = (members[ranking[0]].score - worst) / len(members) + 1e-9
    for member in range(len(members)):
        total += members[member].score - worst + floor
        population.wheel[member] = total
    for place in range(population.elite):
        copy_chromosome(population.chromosomes[parents, ranking[place]], population.chromosomes[1 - parents, place])
        population.members[1 - parents, place] = members[ranking[place]]


@kernel
def breed(tables: Tables, search: SearchState, population: Population, births: int, end_generation: int) -> None:
    """Breeds and prices up to `births` chromosomes, and stops before `end_generation`."""
    census, rng, size = population.census[0], search.rng, len(population.wheel)
    for _ in range(births):
        young = census.generation % 2
        child, parents = population.chromosomes[young, census.born], population.chromosomes[1 - young]
        if census.generation:
            mother = parents[_spin(population.wheel, rng)]
            mutant = census.born >= size - population.mutants
            _cross(mother, mother if mutant else parents[_spin(population.wheel, rng)], child, population.marks, rng)
            if mutant or uniform(rng) < population.mutation_probability:
                _mutate(tables, child, population.mutation_probability, rng)
        elif census.born >= census.given:
            randomise(tables, child, population.marks, rng)
        verdict = assess_chromosome(tables, search, child)
        member = population.members[young, census.born]
        member.score, member.npv = verdict.score, verdict.npv if verdict.grade == LEGAL else math.nan
        census.born += 1
        if census.born == size:
            _turn_over(population, young)
            census.generation, census.born = census.generation + 1, population.elite
            if census.generation == end_generation:
                return
