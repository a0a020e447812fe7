"""The plan that a careful planner would make without an optimiser, to measure the gain against."""

import numpy as np

from paysched_solver.kernels.chance import new_dice
from paysched_solver.kernels.plan import Layout
from paysched_solver.kernels.workshop import new_workshop, try_genes
from paysched_solver.search.fines import first_fines
from paysched_solver.search.starts import mode_costs, mode_draws, prioritise, use_modes
from paysched_solver.tables.records import Tables


def levelled_layout(tables: Tables) -> Layout:
    """Each activity in one mode, unbroken, as early as it can be; those with the least float go first.

    The best of four is taken: all in their cheapest modes, their first, their fastest, or those that draw least on
    the total limits.
    """
    unbroken = tables.activities.copy()
    unbroken["continuous"] |= ~unbroken["begun"]
    unbroken["single_mode"] = True
    plain = tables._replace(activities=unbroken)
    shop = new_workshop(plain, first_fines(tables), new_dice(0))
    prioritise(tables, shop.genes, tables.activities["latest_start"])
    for key in (mode_costs(tables), tables.modes["position"], np.zeros(len(tables.modes)), mode_draws(tables)):
        use_modes(tables, shop.genes, key)
        try_genes(plain, shop)
    return shop.best.layout
