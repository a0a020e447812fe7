"""Chooses the genes from which an annealing starts, by trying a few of a kind."""

import math
from collections.abc import Callable, Iterator
from itertools import product

import numpy as np

from paysched_solver.bound.guide import Guide
from paysched_solver.bound.rounding import Rounded
from paysched_solver.compiled.arrays import Floats, owners_of
from paysched_solver.schedule.conversion import layout_of
from paysched_solver.schedule.evaluation import Verdict
from paysched_solver.schedule.genes import FLAGS, Genes, new_genes
from paysched_solver.schedule.layout import Layout, copy_layout
from paysched_solver.schedule.state import SearchState, try_genes
from paysched_solver.schedule.thrift import can_be_thrifty
from paysched_solver.search.starts import (
    imitate,
    may_gain_by_waiting,
    minds_interruptions,
    mix_like,
    mode_costs,
    mode_draws,
    prioritise,
    use_modes,
    wait_until,
)
from paysched_solver.tables.records import Tables

InitialSolution = Callable[[Tables, Genes], Iterator[None]]  # Writes one candidate after another into the genes.

_OVERDRAFTS = (1.0, 0.95, 0.85, 0.7, 1.1, 1.25, 1.5, 2.0, 4.0)  # To try, as multiples of the credit limit.


def copy_genes(source: Genes, target: Genes) -> None:
    for source_array, target_array in zip(source, target, strict=True):
        target_array[:] = source_array


def by_rules(tables: Tables, genes: Genes) -> Iterator[None]:
    """The least float or the nearest due day first; in the cheapest, the fastest or the most sparing modes."""
    activities, finishes = tables.activities, tables.contract.finishes
    due = np.where(finishes["late_rate"] > 0, finishes["due_day"], activities["latest_finish"])
    genes.flags["unbroken"] = minds_interruptions(tables)
    mode_keys = [mode_costs(tables), np.zeros(len(tables.modes)), *([mode_draws(tables)] if len(tables.stock) else [])]
    for order_key, mode_key in product(
        (activities["latest_start"], np.minimum(due, activities["latest_finish"])), mode_keys
    ):
        prioritise(tables, genes, order_key)
        use_modes(tables, genes, mode_key)
        yield


def _by_dates(tables: Tables, genes: Genes, starts: Floats, finishes: Floats) -> Iterator[None]:
    """Listed by start, by finish and by the middle; and then so that nothing starts sooner than given."""
    for lateness in (0.001, 0.999, 0.5):
        prioritise(tables, genes, starts + lateness * (finishes - starts))
        yield
    # Waits that serve no purpose would pin the schedule where it is.
    if may_gain_by_waiting(tables):
        wait_until(tables, genes, starts)
        yield


def like_layout(layout: Layout) -> InitialSolution:
    def candidates(tables: Tables, genes: Genes) -> Iterator[None]:
        imitate(tables, genes, layout)
        yield from _by_dates(tables, genes, layout.spans["start"], layout.spans["finish"])

    return candidates


def like_relaxation(guide: Guide) -> InitialSolution:
    def candidates(tables: Tables, genes: Genes) -> Iterator[None]:
        mix_like(tables, genes, guide.mode_days)
        genes.flags["unbroken"] = minds_interruptions(tables)
        yield from _by_dates(tables, genes, guide.start, guide.finish)

    return candidates


def adopt(tables: Tables, search: SearchState, rounded: Rounded) -> Verdict:
    """Decodes the rounded schedule into `search.layout`. Activities that cannot stay as they are get like genes."""
    owners = owners_of(tables.activities, "mode")[rounded.modes]
    layout = layout_of(tables, rounded.finishes, owners, rounded.modes, rounded.days, rounded.days)
    genes = search.genes
    imitate(tables, genes, layout)
    genes.flags["stays"], genes.flags["overdraft"] = True, math.inf
    copy_layout(layout, search.layout)
    return try_genes(tables, search)


def start_from(
    tables: Tables, search: SearchState, initials: list[InitialSolution], goes_on: Callable[[], bool]
) -> None:
    """Leaves the best of their candidates in `search.genes`. Under a credit limit, it tries ways of waiting too."""
    genes, best, best_score = search.genes, new_genes(tables), -math.inf
    copy_genes(genes, best)

    def attempt() -> None:
        nonlocal best_score
        if goes_on() and (score := try_genes(tables, search).score) > best_score:
            best_score = score
            copy_genes(genes, best)

    limit = tables.contract.credit_limit if can_be_thrifty(tables) else math.inf
    for initial in initials:
        genes.flags[:] = np.zeros(1, FLAGS)
        for _ in initial(tables, genes):
            for overdraft in {math.inf, limit}:
                genes.flags["overdraft"] = overdraft
                attempt()
    copy_genes(best, genes)
    for factor in _OVERDRAFTS if limit < math.inf else ():
        genes.flags["overdraft"] = factor * limit
        attempt()
    copy_genes(best, genes)


def crossover(first: Layout, second: Layout, begin: int, end: int) -> InitialSolution:
    """Like the second schedule for the activities that start between these points in it, and else like the first."""

    def candidates(tables: Tables, genes: Genes) -> Iterator[None]:
        other = new_genes(tables)
        imitate(tables, genes, first)
        imitate(tables, other, second)
        starts = second.spans["start"]
        taken = (begin <= starts) & (starts <= end)
        genes.flags[taken] = other.flags[taken]
        np.copyto(genes.mix, other.mix, where=taken[owners_of(tables.activities, "mode")])
        spans = np.where(taken, second.spans, first.spans)
        yield from _by_dates(tables, genes, spans["start"], spans["finish"])

    return candidates
