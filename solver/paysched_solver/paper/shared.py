"""What the paper's two algorithms share: their size classes, their decoder's flags, and their warm start."""

import math

import numpy as np

from paysched_solver.compiled.arrays import Ints
from paysched_solver.compiled.rng import new_rng
from paysched_solver.paper.chromosomes import LIST, MODES
from paysched_solver.schedule.genes import new_genes
from paysched_solver.schedule.layout import Layout
from paysched_solver.schedule.state import SearchState, new_search_state, try_genes
from paysched_solver.schedule.thrift import can_be_thrifty
from paysched_solver.search.penalties import first_penalty_weights
from paysched_solver.search.run import Run
from paysched_solver.search.starts import imitate, lowest_modes, mode_costs, prioritise, use_modes
from paysched_solver.tables.records import Tables

_LARGEST_SMALL, _LARGEST_MEDIUM = 30, 90

NO_BOUND = "Only the automatic and the exact search work out a bound."


def size_class(tables: Tables) -> int:
    """0 for small, 1 for medium and 2 for large."""
    return (len(tables.activities) > _LARGEST_SMALL) + (len(tables.activities) > _LARGEST_MEDIUM)


def paper_search_state(run: Run) -> SearchState:
    """Its decoder falls back on the fastest mode that fits, and interrupts an activity when none does."""
    search = new_search_state(run.tables, first_penalty_weights(run.tables), new_rng(run.settings.seed))
    search.genes.flags["flexible"] = ~run.tables.activities["single_mode"]
    search.genes.flags["overdraft"] = _overdraft(run.tables)
    return search


def _overdraft(tables: Tables) -> float:
    """The credit limit, if waiting for payments helps a plain schedule to keep to it."""
    if not can_be_thrifty(tables):
        return math.inf
    search = new_search_state(tables, first_penalty_weights(tables), new_rng(0))
    prioritise(tables, search.genes, tables.activities["latest_start"])
    use_modes(tables, search.genes, mode_costs(tables))

    def score(overdraft: float) -> float:
        search.genes.flags["overdraft"] = overdraft
        return try_genes(tables, search).score

    return max(tables.contract.credit_limit, math.inf, key=score)


def write_chromosome(tables: Tables, layout: Layout, chromosome: Ints) -> None:
    """The layout's order, and the mode that does most of each activity's work."""
    genes = new_genes(tables)
    imitate(tables, genes, layout)
    chromosome[LIST] = genes.order
    working = np.flatnonzero(tables.activities["fewest_days"])
    chromosome[MODES, working] = lowest_modes(tables, -genes.mix * tables.modes["share"])
