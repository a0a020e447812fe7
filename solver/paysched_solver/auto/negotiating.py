"""The phase of AUTO in which each worker negotiates a schedule out of the relaxed one."""

from collections.abc import Callable

import numpy as np

from paysched_solver.auto import tuning
from paysched_solver.auto.initial import adopt
from paysched_solver.auto.pool import WorkerPool
from paysched_solver.bound.negotiation import Negotiation, can_negotiate
from paysched_solver.bound.problem import Problem, with_exact_graphs
from paysched_solver.bound.root import Root
from paysched_solver.bound.tasks import finished
from paysched_solver.schedule.state import SearchState


def negotiate(pool: WorkerPool, search_until: Callable[[float], None]) -> bool:
    """Searches until the prices are there, then negotiates. Returns whether that has found a better schedule."""
    run = pool.run
    size = np.count_nonzero(~run.tables.activities["ended"])
    length = tuning.NEGOTIATION_SECONDS * size / pool.seconds
    if size < tuning.NEGOTIATING_SIZE or length > tuning.LONGEST_NEGOTIATION or not can_negotiate(run.tables):
        return False
    while (root := _root_short_of_capacity(pool)) and pool.goes_on() and not root.is_priced:
        if pool.spent() >= tuning.NEGOTIATE_BY[root.iterations < tuning.ENOUGH_ITERATIONS]:
            break
        search_until(pool.spent() + tuning.WAITING_SHARE)
    if root is None or not root.iterations or not pool.goes_on():
        return False
    pool.bounding.share = tuning.NEGOTIATING_BOUND_SHARE if root.is_priced else pool.bounding.share
    before, problem = (run.grade, run.merit), finished(with_exact_graphs(root.dual.problem))
    _negotiate_until(pool, problem, root, min(pool.spent() + length, tuning.NEGOTIATE_UNTIL))
    pays = (run.grade, run.merit) > before
    while pays and pool.goes_on() and pool.spent() + length < tuning.NEGOTIATE_AGAIN_UNTIL:
        _negotiate_until(pool, problem, root, pool.spent() + length)
    return pays


def _root_short_of_capacity(pool: WorkerPool) -> Root | None:
    """The relaxation's root, if capacities set the length of the plan. Annealing packs a large such plan poorly."""
    tree = pool.bounding.relaxation.tree
    return tree.root if tree and tree.root.dual.problem.short_of_capacity else None


def _negotiate_until(pool: WorkerPool, problem: Problem, root: Root, until: float) -> None:
    """It is paced to end at that share of the budget, and goes on until the last worker has a schedule."""
    began = pool.spent()
    parties = [
        _Party(pool, worker.search, Negotiation(problem, root, np.random.default_rng(worker.search.rng)), began, until)
        for worker in pool.workers
    ]
    pool.work([party.take_turn for party in parties], 1.0, is_done=lambda: parties[-1].is_done)


class _Party:
    def __init__(
        self, pool: WorkerPool, search: SearchState, negotiation: Negotiation, began: float, until: float
    ) -> None:
        self._pool, self._search, self._negotiation = pool, search, negotiation
        self._began, self._length = began, max(until - began, 1e-9)
        self._bids, self.is_done = negotiation.run(), False

    def take_turn(self, most: float, _progress: float) -> None:
        """A bid counts as an evaluation."""
        self._negotiation.progress = (self._pool.spent() - self._began) / self._length
        wanted, made = most - 1 if self._pool.run.budget.repeatable else min(most - 1, tuning.BIDS_A_TURN), 0
        while not self.is_done and made < wanted:
            bids = next(self._bids, 0) if self._pool.spent() < tuning.NEGOTIATION_CUT_OFF else 0
            made, self.is_done = made + bids, not bids
            if self.is_done:
                adopt(self._pool.run.tables, self._search, self._negotiation.schedule())
        self._search.best.tally[0]["evaluations"] += max(1, int(min(wanted, made)))
