"""Annealing over the priority list and the mode mixes.

The moves sweep along the list. The books of all that comes before the sweep are kept, so a move decodes only from its
own position, and of the rest only what it can affect: see `redecoding`.
"""

from typing import NamedTuple

import numpy as np

from paysched_solver.auto import tuning
from paysched_solver.auto.list_moves import change_gene, change_wait
from paysched_solver.auto.redecoding import Trail, book_rest, decode_all, decode_changes, new_trail, settle_changes
from paysched_solver.compiled.arrays import FLOAT, INT, WORD, Ints, Record, Records, record, table_of
from paysched_solver.compiled.jit import by_reference, inline, inner, kernel
from paysched_solver.compiled.rng import tolerated_loss, uniform
from paysched_solver.schedule.booking import book, book_each
from paysched_solver.schedule.books import Books, copy_books, new_books, restore_books
from paysched_solver.schedule.evaluation import LEGAL
from paysched_solver.schedule.genes import Genes, copy_gene, new_genes, shift_with_chain
from paysched_solver.schedule.incumbent import noise_floor, stand_on, weigh_move
from paysched_solver.schedule.state import SearchState, assess
from paysched_solver.tables.records import Tables

STATE = record(
    typical_loss=FLOAT,  # A running median of what a losing move loses: the scale for temperatures.
    losses=WORD,
    position=INT,
)


@by_reference
class Sweep(NamedTuple):
    prefix: Books  # Of the activities before the position.
    kept: Genes  # Of the schedule that the search stands on.
    trail: Trail
    marks: Ints
    carried: Ints
    state: Records  # One record.
    far_chance: float
    least_margin: float


def new_sweep(tables: Tables, typical_loss: float, coolness: float) -> Sweep:
    """`coolness` is 1 where activities are short, and less where they are long."""
    marks, state = np.zeros(len(tables.activities), np.int32), table_of(STATE, 1, typical_loss=typical_loss)
    tuned = tuning.LIST_FAR_CHANCE * (1 - coolness), tuning.LEAST_MARGIN * coolness**2
    return Sweep(new_books(tables), new_genes(tables), new_trail(tables), marks, marks.copy(), state, *tuned)


@inline
def _move(tables: Tables, search: SearchState, sweep: Sweep, position: int, waiting: float) -> int:
    """Changes the genes from `position` on, and returns the last position changed."""
    genes, rng = search.genes, search.rng
    index = genes.order[position]
    activity = tables.activities[index]
    if uniform(rng) < waiting:
        change_wait(tables, genes.flags[index], activity, search.layout.spans[index], rng)
        return position
    far = uniform(rng) < sweep.far_chance
    reach = min(len(genes.order) - 1 - position, tuning.LIST_FAR_REACH if far else tuning.LIST_REACH)
    other = position + min(reach, 1 + int(reach * uniform(rng) ** 2))
    reorders = uniform(rng) < tuning.REORDERING or activity.end_mode - activity.first_mode < 2
    for changed in (position, other):
        index = genes.order[changed]
        chance = tuning.ALSO_CHANGING if reorders or changed != position else 1.0
        if tables.activities[index].end_mode - tables.activities[index].first_mode > 1 and uniform(rng) < chance:
            change_gene(tables, genes, index, search.scratch.days_left, rng)
    if reorders:
        source, target = (position, other) if uniform(rng) < 0.5 else (other, position)
        shift_with_chain(tables, genes.order, source, target, sweep.marks, sweep.carried)
    return other


@inner
def _copy_range(tables: Tables, source: Genes, target: Genes, first: int, end: int) -> None:
    for position in range(first, end):
        target.order[position] = source.order[position]
        copy_gene(tables, source, target, source.order[position])


@inline
def _note_loss(state: Record, loss: float) -> None:
    state.losses = min(state.losses + 1, tuning.LOSS_MEMORY)
    step = 1 + 0.5 / np.sqrt(state.losses)
    state.typical_loss *= step if loss > state.typical_loss else 1 / step


@kernel
def anneal_list(
    tables: Tables, search: SearchState, sweep: Sweep, moves: int, temperature: float, waiting: float
) -> None:
    """Tries `moves` changes to `search.genes`, of which the share `waiting` are to when an activity waits."""
    genes, layout, tally, trail = search.genes, search.layout, search.best.tally[0], sweep.trail
    order, state = genes.order, sweep.state[0]
    position = state.position
    decode_all(tables, search, trail)
    current = assess(tables, search)
    stand_on(tally, current)
    _copy_range(tables, genes, sweep.kept, 0, len(order))
    copy_books(tables, search.blank, sweep.prefix)
    book_each(tables, layout, sweep.prefix, order[:position], 1)

    for _ in range(moves - 1):
        end = _move(tables, search, sweep, position, waiting) + 1
        tolerance = tolerated_loss(search.rng, temperature)
        restore_books(tables, sweep.prefix, search.books)
        patience = max(temperature, sweep.least_margin * state.typical_loss) if current.grade == LEGAL else np.inf
        changed, loss = decode_changes(tables, search, trail, position, end, tolerance, patience)
        if changed and not loss:
            book_rest(tables, search, trail)
            candidate = assess(tables, search)
            loss, accepted = current.score - candidate.score, weigh_move(tally, current, candidate, tolerance)
            current = candidate if accepted else current
        else:
            tally.evaluations += 1
            # A wait that changes nothing now would only get in the way later.
            index = order[position]
            accepted = not changed and genes.flags[index].not_before <= sweep.kept.flags[index].not_before
        if loss > noise_floor(current):
            _note_loss(state, loss)
        settle_changes(tables, search, trail, accepted, changed)
        _copy_range(tables, genes if accepted else sweep.kept, sweep.kept if accepted else genes, position, end)

        if uniform(search.rng) < tuning.SWEEPING:
            book(tables, layout, sweep.prefix, order[position], 1)
            position += 1
        if position == len(order):
            position = 0
            copy_books(tables, search.blank, sweep.prefix)
    state.position = position
