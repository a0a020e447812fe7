"""The phase of AUTO in which each worker negotiates a schedule out of the relaxed one."""

import numpy as np

from paysched_solver.auto import tuning
from paysched_solver.auto.initial import adopt
from paysched_solver.auto.pool import WorkerPool
from paysched_solver.bound.negotiation import Negotiation, can_negotiate
from paysched_solver.bound.problem import with_exact_graphs
from paysched_solver.bound.root import Root
from paysched_solver.bound.tasks import finished
from paysched_solver.schedule.state import SearchState


def root_to_negotiate(pool: WorkerPool) -> Root | None:
    """The relaxation's root, if the plan is large and capacities set its length. Annealing packs such a plan poorly."""
    tree, tables = pool.bounding.relaxation.tree, pool.run.tables
    if tree is None or not tree.root.dual.problem.short_of_capacity or not can_negotiate(tables):
        return None
    return tree.root if np.count_nonzero(~tables.activities["ended"]) >= tuning.NEGOTIATING_SIZE else None


def negotiate(pool: WorkerPool, root: Root, until: float) -> None:
    """It is paced to end at that share of the budget, and goes on until the last worker has a schedule."""
    problem, began = finished(with_exact_graphs(root.dual.problem)), pool.spent()
    parties = [
        _Party(pool, worker.search, Negotiation(problem, root, np.random.default_rng(worker.search.rng)), began, until)
        for worker in pool.workers
    ]
    pool.work([party.step for party in parties], 1.0, is_done=lambda: parties[-1].is_done)


class _Party:
    def __init__(
        self, pool: WorkerPool, search: SearchState, negotiation: Negotiation, began: float, until: float
    ) -> None:
        self._pool, self._search, self._negotiation = pool, search, negotiation
        self._began, self._length = began, max(until - began, 1e-9)
        self._bids, self.is_done = negotiation.run(), False

    def step(self, most: float, _progress: float) -> None:
        """A bid counts as an evaluation."""
        self._negotiation.progress = (self._pool.spent() - self._began) / self._length
        wanted, made = most - 1 if self._pool.run.budget.repeatable else min(most - 1, tuning.BIDS_A_STEP), 0
        while not self.is_done and made < wanted:
            bids = next(self._bids, 0) if self._pool.spent() < tuning.NEGOTIATION_CUT_OFF else 0
            made, self.is_done = made + bids, not bids
            if self.is_done:
                adopt(self._pool.run.tables, self._search, self._negotiation.schedule())
        self._search.best.tally[0]["evaluations"] += max(1, int(min(wanted, made)))
