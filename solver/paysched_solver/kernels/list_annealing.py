"""Annealing over the priority list and the mode mixes.

The moves sweep along the list. The books of all that comes before the sweep are kept, so a move decodes only from its
own position, and not even to the end if the activities that it touched come to lie where they were.
"""

from typing import NamedTuple

import numpy as np

from paysched_solver.kernels.best import weigh_move
from paysched_solver.kernels.chance import between, tolerated_loss, uniform
from paysched_solver.kernels.decoder import decode
from paysched_solver.kernels.genes import Genes, copy_gene, new_genes
from paysched_solver.kernels.jit import inline, kernel
from paysched_solver.kernels.list_moves import change_gene, change_wait, shift_with_chain
from paysched_solver.kernels.plan import SPAN, Books, copy_books, new_books
from paysched_solver.kernels.workshop import Workshop, assess, assess_genes
from paysched_solver.tables.records import Floats, Ints, Records, Tables


class Sweep(NamedTuple):
    prefix: Books  # Of the activities before the position.
    kept: Genes  # The genes and spans of the plan that the search stands on.
    spans: Records
    marks: Ints
    carried: Ints
    position: Ints  # One number.
    knobs: Floats


def new_sweep(tables: Tables) -> Sweep:
    count = len(tables.activities)
    marks, carried, position = (np.zeros(size, np.int32) for size in (count, count, 1))
    return Sweep(new_books(tables), new_genes(tables), np.zeros(count, SPAN), marks, carried, position, np.zeros(16))


@inline
def _move(tables: Tables, shop: Workshop, sweep: Sweep, position: int, waiting: float) -> int:
    """Changes the genes from `position` on, and returns the last position changed."""
    genes, dice = shop.genes, shop.dice
    index = genes.order[position]
    activity = tables.activities[index]
    if uniform(dice) < waiting:
        change_wait(tables, genes.habits[index], activity, sweep.spans[index], dice)
        return position
    reach = min(len(genes.order) - 1 - position, int(sweep.knobs[0]))
    other = position + min(reach, 1 + int(reach * uniform(dice) ** 2))
    draw = uniform(dice)
    reorders = draw < sweep.knobs[1] or activity.end_mode - activity.first_mode < 2
    for changed in (position, other):
        index = genes.order[changed]
        chance = sweep.knobs[2] if reorders or changed != position else 1.0
        if tables.activities[index].end_mode - tables.activities[index].first_mode > 1 and uniform(dice) < chance:
            change_gene(tables, genes, index, shop.scratch.days_left, dice)
    if reorders:
        source, target = (position, other) if uniform(dice) < 0.5 else (other, position)
        shift_with_chain(tables, genes.order, source, target, sweep.marks, sweep.carried)
    return other


@inline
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


@kernel
def anneal_list(tables: Tables, shop: Workshop, sweep: Sweep, moves: int, temperature: float, waiting: float) -> None:
    """Tries `moves` changes to `shop.genes`, of which the share `waiting` are to when an activity waits."""
    genes, layout, books, tally = shop.genes, shop.layout, shop.books, shop.best.tally[0]
    order, count, position = genes.order, len(genes.order), sweep.position[0]
    current = assess_genes(tables, shop)
    _copy_range(tables, genes, sweep.kept, 0, count)
    for index in range(count):
        sweep.spans[index] = layout.spans[index]
    copy_books(tables, shop.blank, sweep.prefix, 0)
    decode(tables, genes, layout, sweep.prefix, shop.scratch, order[:position])

    for _ in range(moves - 1):
        end = _move(tables, shop, sweep, position, waiting) + 1
        copy_books(tables, sweep.prefix, books, 0)
        decode(tables, genes, layout, books, shop.scratch, order[position:end])
        if _lies_as_before(shop, sweep, order[position:end]):
            tally.evaluations += 1
            accepted = weigh_move(tally, current, current, 0.0) and genes.habits[order[position]].not_before == 0
        else:
            decode(tables, genes, layout, books, shop.scratch, order[end:])
            candidate = assess(tables, shop)
            accepted = weigh_move(tally, current, candidate, tolerated_loss(shop.dice, temperature))
            if accepted:
                current = candidate
                for index in order[position:]:
                    sweep.spans[index] = layout.spans[index]
        source, target = (genes, sweep.kept) if accepted else (sweep.kept, genes)
        _copy_range(tables, source, target, position, end)

        if between(shop.dice, 0, 2):
            decode(tables, genes, layout, sweep.prefix, shop.scratch, order[position : position + 1])
            position += 1
        if position == count:
            position = 0
            copy_books(tables, shop.blank, sweep.prefix, 0)
    sweep.position[0] = position
