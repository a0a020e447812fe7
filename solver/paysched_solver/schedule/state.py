"""All that one thread of a search works on, and the steps that every search shares."""

from typing import NamedTuple

from paysched_solver.compiled.arrays import Floats
from paysched_solver.compiled.jit import by_reference, inline, inner, kernel
from paysched_solver.compiled.rng import Rng
from paysched_solver.schedule.booking import book_each
from paysched_solver.schedule.books import Books, copy_books, new_books
from paysched_solver.schedule.decoder import Scratch, decode, new_scratch
from paysched_solver.schedule.evaluation import Verdict, judge
from paysched_solver.schedule.genes import Genes, new_genes
from paysched_solver.schedule.incumbent import Best, count_evaluation, new_best
from paysched_solver.schedule.layout import Layout, copy_placement, new_layout
from paysched_solver.tables.records import Tables


@by_reference
class SearchState(NamedTuple):
    genes: Genes
    layout: Layout
    books: Books
    blank: Books  # Never written to.
    scratch: Scratch
    best: Best
    penalty_weights: Floats
    rng: Rng


def new_search_state(tables: Tables, penalty_weights: Floats, rng: Rng) -> SearchState:
    books = new_books(tables)
    scratch = new_scratch(tables, books)
    return SearchState(
        new_genes(tables),
        new_layout(tables),
        books,
        new_books(tables),
        scratch,
        new_best(tables),
        penalty_weights.copy(),
        rng,
    )


@inline
def assess(tables: Tables, search: SearchState) -> Verdict:
    """Judges a schedule whose books were filled from blank, and keeps it if it is the best."""
    verdict = judge(tables, search.books, search.books.totals[0].last_day, search.penalty_weights, search.scratch.flows)
    if count_evaluation(search.best.tally[0], verdict):
        for index in range(len(tables.activities)):
            copy_placement(tables, search.layout, search.best.layout, index)
    return verdict


@inner
def assess_genes(tables: Tables, search: SearchState) -> Verdict:
    copy_books(tables, search.blank, search.books)
    decode(tables, search.genes, search.layout, search.books, search.scratch)
    return assess(tables, search)


@inner
def assess_layout(tables: Tables, search: SearchState) -> Verdict:
    """The layout must keep to the links and the capacities."""
    copy_books(tables, search.blank, search.books)
    book_each(tables, search.layout, search.books, tables.order, 1)
    return assess(tables, search)


@kernel
def try_genes(tables: Tables, search: SearchState) -> Verdict:
    return assess_genes(tables, search)
