"""The paper's encoding: a list of the activities, and one preferred mode for each (section 3.1.1)."""

from paysched_solver.compiled.arrays import Ints
from paysched_solver.compiled.jit import inline, inner
from paysched_solver.compiled.rng import Rng, between
from paysched_solver.schedule.evaluation import Verdict
from paysched_solver.schedule.genes import use_only
from paysched_solver.schedule.state import SearchState, assess_genes
from paysched_solver.tables.records import Tables

LIST, MODES = range(2)  # The rows of a chromosome.


@inner
def randomise(tables: Tables, chromosome: Ints, waiting_for: Ints, rng: Rng) -> None:
    """Draws each next activity from those whose predecessors are all listed (section 3.1.2), and any mode for it."""
    order, ready = chromosome[LIST], 0
    for index in range(len(order)):
        activity = tables.activities[index]
        chromosome[MODES, index] = between(rng, activity.first_mode, activity.end_mode)
        waiting_for[index] = activity.end_predecessor - activity.first_predecessor
        if not waiting_for[index]:
            order[ready] = index
            ready += 1
    for position in range(len(order)):
        drawn = between(rng, position, ready)
        order[position], order[drawn] = order[drawn], order[position]
        activity = tables.activities[order[position]]
        for link in tables.successors[activity.first_successor : activity.end_successor]:
            waiting_for[link.other] -= 1
            if not waiting_for[link.other]:
                order[ready] = link.other
                ready += 1


@inline
def copy_chromosome(source: Ints, target: Ints) -> None:
    for index in range(source.shape[1]):
        target[LIST, index], target[MODES, index] = source[LIST, index], source[MODES, index]


@inline
def change_mode(tables: Tables, chromosome: Ints, index: int, rng: Rng) -> None:
    """Gives the activity another of its modes, if it has one."""
    first = tables.activities[index].first_mode
    count = tables.activities[index].end_mode - first
    if count > 1:
        chromosome[MODES, index] = first + (chromosome[MODES, index] - first + between(rng, 1, count)) % count


@inline
def assess_chromosome(tables: Tables, search: SearchState, chromosome: Ints) -> Verdict:
    for index in range(chromosome.shape[1]):
        search.genes.order[index] = chromosome[LIST, index]
        if tables.activities[index].fewest_days:
            use_only(tables, search.genes.mix, tables.activities[index], chromosome[MODES, index])
    return assess_genes(tables, search)
