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
from paysched_solver.compiled.rng import between, tolerated_loss, uniform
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
    least_margin: float


class Moves(NamedTuple):
    """The shares of moves that change a wait, and that go to a conflict where the activity has one."""

    waiting: float
    conflicts: float


def new_sweep(tables: Tables, typical_loss: float, coolness: float) -> Sweep:
    """`coolness` is 1 where activities are short, and less where they are long."""
    marks, state = np.zeros(len(tables.activities), np.int32), table_of(STATE, 1, typical_loss=typical_loss)
    least_margin = tuning.LEAST_MARGIN * coolness**2
    return Sweep(new_books(tables), new_genes(tables), new_trail(tables), marks, marks.copy(), state, least_margin)


@inline
def _find_conflict(tables: Tables, search: SearchState, sweep: Sweep, position: int) -> int:
    """The position of a later activity that may be waiting for a resource that this one holds, or -1."""
    order, spans, notes = search.genes.order, search.layout.spans, sweep.trail.notes
    span, bits, count = spans[order[position]], tables.activities[order[position]].resource_bits, 0
    for later in range(position + 1, min(len(order), position + tuning.CONFLICT_REACH)):
        other = np.uint64(order[np.uint64(later)])
        if notes[other].waited_for & bits and notes[other].start < span.finish and span.start < spans[other].finish:
            sweep.carried[count] = later
            count += 1
    return int(sweep.carried[between(search.rng, 0, count)]) if count else -1


@inline
def _move(tables: Tables, search: SearchState, sweep: Sweep, position: int, conflict: int, shares: Moves) -> int:
    """Changes the genes from `position` on, and returns the last position changed."""
    genes, rng = search.genes, search.rng
    index = genes.order[position]
    activity = tables.activities[index]
    if uniform(rng) < shares.waiting:
        change_wait(tables, genes.flags[index], activity, search.layout.spans[index], rng)
        return position
    if conflict >= 0 and uniform(rng) < shares.conflicts:
        other, reorders = conflict, uniform(rng) < tuning.CONFLICT_REORDERING
        chance = own_chance = tuning.CONFLICT_CHANGING
    else:
        reach = min(len(genes.order) - 1 - position, tuning.LIST_REACH)
        other = position + min(reach, 1 + int(reach * uniform(rng) ** 2))
        reorders = (
            uniform(rng) < tuning.REORDERING * (1 - shares.conflicts) or activity.end_mode - activity.first_mode < 2
        )
        chance, own_chance = tuning.ALSO_CHANGING, tuning.ALSO_CHANGING if reorders else 1.0
    for changed in (position, other):
        index = genes.order[changed]
        has_modes = tables.activities[index].end_mode - tables.activities[index].first_mode > 1
        if has_modes and uniform(rng) < (own_chance if changed == position else chance):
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
    tables: Tables, search: SearchState, sweep: Sweep, moves: int, temperature: float, shares: Moves
) -> None:
    """Tries `moves` changes to `search.genes`."""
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
        index, conflict = order[position], _find_conflict(tables, search, sweep, position) if shares.conflicts else -1
        end = _move(tables, search, sweep, position, conflict, shares) + 1
        # Waits that cost little would otherwise spread to half the activities, and hold the schedule where it is.
        more_waits = int(genes.flags[index].not_before > 0) - int(sweep.kept.flags[index].not_before > 0)
        tolerance = tolerated_loss(search.rng, temperature) - tuning.WAIT_FEE * temperature * more_waits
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
            accepted = not changed and genes.flags[index].not_before <= sweep.kept.flags[index].not_before
        if loss > noise_floor(current):
            _note_loss(state, loss)
        settle_changes(tables, search, trail, accepted, changed)
        _copy_range(tables, genes if accepted else sweep.kept, sweep.kept if accepted else genes, position, end)

        sweeping = tuning.SWEEPING * (1 - shares.conflicts if conflict >= 0 else 1 / (1 - shares.conflicts))
        if uniform(search.rng) < sweeping:
            book(tables, layout, sweep.prefix, order[position], 1)
            position += 1
        if position == len(order):
            position = 0
            copy_books(tables, search.blank, sweep.prefix)
    state.position = position
