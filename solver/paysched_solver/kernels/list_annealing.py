"""Annealing over the priority list and the mode mixes.

The moves sweep along the list. The books of all that comes before the sweep are kept, so a move decodes only from its
own position. It stops short of the end if what it touched comes to lie as before, or if it falls hopelessly behind.
"""

from typing import NamedTuple

import numpy as np

from paysched_solver.kernels.best import noise_floor, stand_on, weigh_move
from paysched_solver.kernels.chance import tolerated_loss, uniform
from paysched_solver.kernels.decoder import decode
from paysched_solver.kernels.genes import Genes, copy_gene, new_genes
from paysched_solver.kernels.jit import inline, inner, kernel
from paysched_solver.kernels.list_moves import change_gene, change_wait, shift_with_chain
from paysched_solver.kernels.plan import SPAN, Books, copy_books, new_books
from paysched_solver.kernels.pricing import LATE_FINE, LEGAL, present_value
from paysched_solver.kernels.references import by_reference
from paysched_solver.kernels.workshop import Workshop, assess, assess_genes
from paysched_solver.tables.records import FLOAT, INT, WORD, Floats, Ints, Record, Records, Tables, record

STATE = record(
    typical_loss=FLOAT,  # A running median of what a losing move loses: the scale for temperatures.
    overrun=FLOAT,  # What completing a day later costs.
    losses=WORD,
    position=INT,
)
_LOSS_MEMORY = 200_000
_REACH = 12  # Positions that a move spans, at most.
_REORDERING = 0.4  # The share of moves that change the list.
_ALSO_CHANGING = 0.2  # The chance that a move changes the gene at either of its ends as well.
_SWEEPING = 0.3  # The chance that the sweep moves on after a move.
_HOPELESS = 4  # Temperatures behind, beyond what would be tolerated at the end.


@by_reference
class Sweep(NamedTuple):
    prefix: Books  # Of the activities before the position.
    kept: Genes  # The genes and spans of the plan that the search stands on.
    spans: Records
    running: Floats  # [0 for that plan or 1 for a candidate, stage]: the worth of the list up to the stage's end.
    marks: Ints
    carried: Ints
    state: Records  # One record.
    stage: int  # Activities in a stage.


def new_sweep(tables: Tables, typical_loss: float) -> Sweep:
    count = len(tables.activities)
    stage = max(4, count // 100)
    marks, carried, state = (
        np.zeros(count, np.int32),
        np.zeros(count, np.int32),
        np.array([(typical_loss, 0, 0, 0)], STATE),
    )
    spans, running = np.zeros(count, SPAN), np.zeros((2, count // stage + 1))
    return Sweep(new_books(tables), new_genes(tables), spans, running, marks, carried, state, stage)


@inline
def _move(tables: Tables, shop: Workshop, sweep: Sweep, position: int, waiting: float) -> int:
    """Changes the genes from `position` on, and returns the last position changed."""
    genes, dice = shop.genes, shop.dice
    index = genes.order[position]
    activity = tables.activities[index]
    if uniform(dice) < waiting:
        change_wait(tables, genes.habits[index], activity, sweep.spans[index], dice)
        return position
    reach = min(len(genes.order) - 1 - position, _REACH)
    other = position + min(reach, 1 + int(reach * uniform(dice) ** 2))
    reorders = uniform(dice) < _REORDERING or activity.end_mode - activity.first_mode < 2
    for changed in (position, other):
        index = genes.order[changed]
        chance = _ALSO_CHANGING if reorders or changed != position else 1.0
        if tables.activities[index].end_mode - tables.activities[index].first_mode > 1 and uniform(dice) < chance:
            change_gene(tables, genes, index, shop.scratch.days_left, dice)
    if reorders:
        source, target = (position, other) if uniform(dice) < 0.5 else (other, position)
        shift_with_chain(tables, genes.order, source, target, sweep.marks, sweep.carried)
    return other


@inner
def _copy_range(tables: Tables, source: Genes, target: Genes, first: int, end: int) -> None:
    for position in range(first, end):
        target.order[position] = source.order[position]
        copy_gene(tables, source, target, source.order[position])


@inline
def _lies_as_before(shop: Workshop, sweep: Sweep, indices: Ints) -> bool:
    for index in indices:  # noqa: SIM110
        if shop.layout.spans[index].signature != sweep.spans[index].signature:
            return False
    return True


@inner
def _decode_stages(tables: Tables, shop: Workshop, sweep: Sweep, first: int, end: int, completion: int) -> None:
    """Decodes these positions, and notes the running worth at the end of each stage."""
    while first < end:
        stage = first // sweep.stage
        stop = min(end, (stage + 1) * sweep.stage)
        decode(tables, shop.genes, shop.layout, shop.books, shop.scratch, shop.genes.order[first:stop])
        if stop == (stage + 1) * sweep.stage:
            fine = shop.fines[LATE_FINE] * shop.books.totals[0].days_late
            sweep.running[1, stage] = present_value(tables, shop.books, completion) - fine
        first = stop


@inline
def _decode_rest(
    tables: Tables, shop: Workshop, sweep: Sweep, changed: tuple[int, int], completion: int, hopeless: float
) -> float:
    """Returns 0; or gives up once the candidate is more than `hopeless` behind, and returns by how much.

    Days that some activity has gained may yet bring the completion forward, and count as if they did.
    """
    order, (seen, first), lead = shop.genes.order, changed, 0
    while first < len(order):
        stage = first // sweep.stage
        end = min(len(order), (stage + 1) * sweep.stage)
        _decode_stages(tables, shop, sweep, first, end, completion)
        for index in order[seen:end]:
            lead = max(lead, sweep.spans[index].finish - shop.layout.spans[index].finish)
        behind = sweep.running[0, stage] - sweep.running[1, stage]
        if end < len(order) and behind > hopeless + lead * sweep.state[0].overrun:
            return float(behind)
        seen = first = end
    return 0.0


@inner
def _keep_decoded(tables: Tables, shop: Workshop, sweep: Sweep, position: int) -> None:
    """Takes the plan just decoded from `position` on as the current one."""
    for index in shop.genes.order[position:]:
        sweep.spans[index] = shop.layout.spans[index]
    for stage in range(position // sweep.stage, sweep.running.shape[1]):
        sweep.running[0, stage] = sweep.running[1, stage]


@inline
def _note_loss(state: Record, loss: float) -> None:
    state.losses = min(state.losses + 1, _LOSS_MEMORY)
    step = 1 + 0.5 / np.sqrt(state.losses)
    state.typical_loss *= step if loss > state.typical_loss else 1 / step


@kernel
def anneal_list(tables: Tables, shop: Workshop, sweep: Sweep, moves: int, temperature: float, waiting: float) -> None:
    """Tries `moves` changes to `shop.genes`, of which the share `waiting` are to when an activity waits."""
    genes, layout, books, tally = shop.genes, shop.layout, shop.books, shop.best.tally[0]
    order, count, state = genes.order, len(genes.order), sweep.state[0]
    position = state.position
    current = assess_genes(tables, shop)
    stand_on(tally, current)
    completion = books.totals[0].last_day
    copy_books(tables, shop.blank, books)
    _decode_stages(tables, shop, sweep, 0, count, completion)
    _keep_decoded(tables, shop, sweep, 0)
    _copy_range(tables, genes, sweep.kept, 0, count)
    copy_books(tables, shop.blank, sweep.prefix)
    decode(tables, genes, layout, sweep.prefix, shop.scratch, order[:position])

    for _ in range(moves - 1):
        end = _move(tables, shop, sweep, position, waiting) + 1
        tolerance = tolerated_loss(shop.dice, temperature)
        hopeless = tolerance + _HOPELESS * temperature if current.grade == LEGAL else np.inf
        copy_books(tables, sweep.prefix, books)
        _decode_stages(tables, shop, sweep, position, end, completion)
        same = _lies_as_before(shop, sweep, order[position:end])
        loss = 0.0 if same else _decode_rest(tables, shop, sweep, (position, end), completion, hopeless)
        if not (same or loss):
            candidate = assess(tables, shop)
            loss = current.score - candidate.score
            accepted = weigh_move(tally, current, candidate, tolerance)
            if accepted:
                current = candidate
                _keep_decoded(tables, shop, sweep, position)
        else:
            tally.evaluations += 1
            # A wait that changes nothing now would only get in the way later.
            accepted = (
                same and genes.habits[order[position]].not_before <= sweep.kept.habits[order[position]].not_before
            )
            for stage in range(position // sweep.stage, end // sweep.stage if accepted else 0):
                sweep.running[0, stage] = sweep.running[1, stage]
        if loss > noise_floor(current):
            _note_loss(state, loss)
        _copy_range(tables, genes if accepted else sweep.kept, sweep.kept if accepted else genes, position, end)

        if uniform(shop.dice) < _SWEEPING:
            decode(tables, genes, layout, sweep.prefix, shop.scratch, order[position : position + 1])
            position += 1
        if position == count:
            position = 0
            copy_books(tables, shop.blank, sweep.prefix)
    state.position = position
