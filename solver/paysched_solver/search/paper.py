"""What the paper's two algorithms share: their size classes, their decoder's habits, and their warm start."""

import math

import numpy as np

from paysched_solver.kernels.chance import new_dice
from paysched_solver.kernels.chromosomes import LIST, MODES
from paysched_solver.kernels.genes import new_genes
from paysched_solver.kernels.plan import Layout
from paysched_solver.kernels.workshop import Workshop, new_workshop, try_genes
from paysched_solver.search.fines import first_fines
from paysched_solver.search.run import Run
from paysched_solver.search.starts import imitate, lowest_modes, mode_costs, prioritise, use_modes
from paysched_solver.tables.records import Ints, Tables

_LARGEST_SMALL, _LARGEST_MEDIUM = 30, 90

NO_BOUND = "Only the automatic and the exact search work out a bound."


def size_class(tables: Tables) -> int:
    """0 for small, 1 for medium and 2 for large."""
    return (len(tables.activities) > _LARGEST_SMALL) + (len(tables.activities) > _LARGEST_MEDIUM)


def paper_workshop(run: Run) -> Workshop:
    """Its decoder falls back on the fastest mode that fits, and interrupts an activity when none does."""
    shop = new_workshop(run.tables, first_fines(run.tables), new_dice(run.settings.seed))
    shop.genes.habits["flexible"] = ~run.tables.activities["single_mode"]
    shop.genes.habits["overdraft"] = _overdraft(run.tables)
    return shop


def _overdraft(tables: Tables) -> float:
    """The credit limit, if waiting for payments helps a plain plan to keep to it."""
    if tables.terms.credit_limit == math.inf:
        return math.inf
    shop = new_workshop(tables, first_fines(tables), new_dice(0))
    prioritise(tables, shop.genes, tables.activities["latest_start"])
    use_modes(tables, shop.genes, mode_costs(tables))

    def score(overdraft: float) -> float:
        shop.genes.habits["overdraft"] = overdraft
        return try_genes(tables, shop).score

    return max(tables.terms.credit_limit, math.inf, key=score)


def write_chromosome(tables: Tables, layout: Layout, chromosome: Ints) -> None:
    """The layout's order, and the mode that does most of each activity's work."""
    genes = new_genes(tables)
    imitate(tables, genes, layout)
    chromosome[LIST] = genes.order
    working = np.flatnonzero(tables.activities["fewest_days"])
    chromosome[MODES, working] = lowest_modes(tables, -genes.mix * tables.modes["share"])
