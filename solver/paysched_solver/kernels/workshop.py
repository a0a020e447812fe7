"""All that one thread of a search works on, and the steps that every search shares."""

from typing import NamedTuple

from paysched_solver.kernels.best import Best, count_evaluation, new_best
from paysched_solver.kernels.booking import book_each
from paysched_solver.kernels.chance import Dice
from paysched_solver.kernels.decoder import Scratch, decode, new_scratch
from paysched_solver.kernels.genes import Genes, new_genes
from paysched_solver.kernels.jit import inline, inner, kernel
from paysched_solver.kernels.plan import Books, Layout, copy_books, copy_placement, new_books, new_layout
from paysched_solver.kernels.pricing import Verdict, judge
from paysched_solver.kernels.references import by_reference
from paysched_solver.tables.records import Floats, Tables


@by_reference
class Workshop(NamedTuple):
    genes: Genes
    layout: Layout
    books: Books
    blank: Books  # Never written to.
    scratch: Scratch
    best: Best
    fines: Floats
    dice: Dice


def new_workshop(tables: Tables, fines: Floats, dice: Dice) -> Workshop:
    books = new_books(tables)
    scratch = new_scratch(tables, books)
    return Workshop(
        new_genes(tables), new_layout(tables), books, new_books(tables), scratch, new_best(tables), fines.copy(), dice
    )


@inline
def assess(tables: Tables, shop: Workshop) -> Verdict:
    """Judges a plan whose books were filled from blank, and keeps it if it is the best."""
    verdict = judge(tables, shop.books, shop.books.totals[0].last_day, shop.fines, shop.scratch.flows)
    if count_evaluation(shop.best.tally[0], verdict):
        for index in range(len(tables.activities)):
            copy_placement(tables, shop.layout, shop.best.layout, index)
    return verdict


@inner
def assess_genes(tables: Tables, shop: Workshop) -> Verdict:
    copy_books(tables, shop.blank, shop.books)
    decode(tables, shop.genes, shop.layout, shop.books, shop.scratch, shop.genes.order)
    return assess(tables, shop)


@inner
def assess_layout(tables: Tables, shop: Workshop) -> Verdict:
    """The layout must keep to the links and the capacities."""
    copy_books(tables, shop.blank, shop.books)
    book_each(tables, shop.layout, shop.books, tables.order, 1)
    return assess(tables, shop)


@kernel
def try_genes(tables: Tables, shop: Workshop) -> Verdict:
    return assess_genes(tables, shop)
