"""The schedule that a careful planner would make without an optimiser, to measure the gain against."""

import numpy as np

from paysched_solver.compiled.rng import new_rng
from paysched_solver.schedule.layout import Layout
from paysched_solver.schedule.state import new_search_state, try_genes
from paysched_solver.search.penalties import first_penalty_weights
from paysched_solver.search.starts import made_rigid, mode_costs, mode_draws, prioritise, use_modes
from paysched_solver.tables.records import Tables


def levelled_layout(tables: Tables) -> Layout:
    """Each activity in one mode, unbroken, as early as it can be; those with the least float go first.

    The best of four is taken: all in their cheapest modes, their first, their fastest, or those that draw least on
    the total limits.
    """
    plain = made_rigid(tables)
    search = new_search_state(plain, first_penalty_weights(tables), new_rng(0))
    prioritise(tables, search.genes, tables.activities["latest_start"])
    tried = set()
    for key in (mode_costs(tables), tables.modes["position"], np.zeros(len(tables.modes)), mode_draws(tables)):
        use_modes(tables, search.genes, key)
        if (mix := search.genes.mix.tobytes()) not in tried:
            tried.add(mix)
            try_genes(plain, search)
    return search.best.layout
