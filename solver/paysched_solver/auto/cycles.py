"""AUTO: cycles of list annealing and of ruin and recreate on every thread, steered and stopped by the bound."""

from concurrent.futures import ThreadPoolExecutor

from paysched_solver.auto import tuning
from paysched_solver.auto.initial import InitialSolution, by_rules, copy_genes, like_layout, like_relaxation, start_from
from paysched_solver.auto.pool import WorkerPool
from paysched_solver.auto.worker import Worker
from paysched_solver.bound.relaxation import Relaxation
from paysched_solver.makespan.driver import Shortening, only_length_matters, rigid, suits_blocks
from paysched_solver.schedule.evaluation import NONE, OVERDRAWN
from paysched_solver.schedule.layout import copy_layout
from paysched_solver.search.run import Run
from paysched_solver.stopping import wanted_threads


def search_auto(run: Run, share: float = 1.0) -> Relaxation:
    """Spends that share of the budget, and returns the relaxation as far as it got."""
    threads = wanted_threads(run.settings)
    with ThreadPoolExecutor(threads) as helpers:
        pool = WorkerPool(run, [Worker(run, number) for number in range(threads)], helpers, share)
        _Auto(pool).search()
    return pool.bounding.relaxation


def _cycle_end(spent: float, enough: float) -> float:
    """Short cycles come first, so that stopping early loses little. The last takes what is too little for two."""
    length = min(tuning.CYCLE_GROWTH * spent, enough)
    return 1.0 if spent + 1.7 * length > 1 else spent + length


class _Auto:
    def __init__(self, pool: WorkerPool) -> None:
        self._pool, self._run, self._tables = pool, pool.run, pool.run.tables
        self._size = max(1, int((~self._tables.activities["ended"]).sum()))
        # The moves that a worker could make with the whole budget; a guess until it has made some.
        self._moves = pool.seconds * 2e5

    def search(self) -> None:
        pool, run = self._pool, self._run
        self._open(pool.workers[0], [*map(like_layout, run.hints), by_rules])
        for worker in pool.workers[1:]:
            copy_genes(pool.workers[0].search.genes, worker.search.genes)
        if suits_blocks(self._tables) and only_length_matters(self._tables):
            while pool.goes_on() and pool.spent() < 1:
                spent = max(pool.spent(), 0.003 / pool.seconds)
                self._shorten(_cycle_end(spent, tuning.ENOUGH_SHORTENING * self._size**2 / pool.seconds))
            return

        pool.bounding.share = 0.7 if len(pool.workers) == 1 else 0.95
        self._cycle(min(tuning.ROOT_SHARE, max(0.01, tuning.ROOT_SECONDS * self._size) / pool.seconds))
        shortest = self._shorten(min(1.0, pool.spent() + tuning.SHORTENING_SHARE)) if self._wants_shortening() else []
        if run.npv is not None and run.upper_bound is not None:
            # Annealing costs each activity about its temperature; there is no sense in losing more than can be won.
            for worker in pool.workers:
                worker.largest_scale = tuning.GAP_SCALE * (run.upper_bound - run.npv) / self._size

        number, improved = 0, True
        while pool.goes_on() and pool.spent() < 1:
            # The bound gets more time while there is none, and when the search has stopped finding better.
            needed = not improved or (run.upper_bound is None and pool.spent() < 0.5)
            pool.bounding.share = min((0.4 if needed else 0.15) * len(pool.workers), 0.9)
            before = run.grade, run.merit
            self._reopen(number, shortest)
            self._cycle(_cycle_end(pool.spent(), tuning.ENOUGH_MOVES * max(4, self._size) ** 2 / self._moves))
            number, improved, shortest = number + 1, (run.grade, run.merit) > before, []

    def _open(self, worker: Worker, initials: list[InitialSolution]) -> None:
        start_from(self._tables, worker.search, initials, lambda: self._pool.goes_on() or self._run.grade == NONE)

    def _reopen(self, number: int, shortest: list[InitialSolution]) -> None:
        """All workers start afresh from the relaxation the first time. Then they take turns to go on from the best."""
        guide = self._pool.bounding.guide()
        for place, worker in enumerate(self._pool.workers):
            initials = [*shortest]
            if guide is not None:
                worker.use_prices(guide.prices)
                initials.append(like_relaxation(guide))
            if guide is None or (number and (number + place) % 2) or not self._run.is_within(tuning.TRUSTED_GAP):
                initials.append(like_layout(self._run.layout))
            self._open(worker, initials)

    def _cycle(self, until: float) -> None:
        pool, workers, last = self._pool, self._pool.workers, until >= 1
        began, tally = pool.spent(), workers[-1].search.best.tally[0]
        if until <= began or not pool.goes_on():
            return
        evaluations = int(tally["evaluations"])
        reheating = min(1.0, (until - began) * self._moves / self._size / tuning.FULL_HEAT_MOVES) ** 0.3
        list_heat, rebuild_heat = (
            (hot * reheating, cold * reheating**0.5) for hot, cold in (tuning.LIST_HEAT, tuning.REBUILD_HEAT)
        )

        for worker in workers:
            worker.forget_best()
        steps = [worker.list_annealing(list_heat) for worker in workers]
        pool.work(
            steps,
            began + tuning.LIST_SHARE * (until - began),
            tuning.FOLLOW_AT if last else (),
            self._follow_the_leader,
        )
        steps = [
            worker.rebuilding((None if last else worker.best_layout) or self._run.layout, rebuild_heat)
            for worker in workers
        ]
        pool.work(steps, until, tuning.RETURN_AT if last else (), self._return_to_the_best)

        if tally["evaluations"] > evaluations and not self._run.budget.repeatable:
            shared = len(workers) == 1 and not pool.bounding.relaxation.converged
            searching = (pool.spent() - began) * (1 - pool.bounding.share if shared else 1)
            self._moves = (tally["evaluations"] - evaluations) / searching

    def _follow_the_leader(self) -> None:
        leader = max(self._pool.workers, key=lambda worker: worker.score)
        for worker in self._pool.workers:
            copy_genes(leader.search.genes, worker.search.genes)

    def _return_to_the_best(self) -> None:
        for worker in self._pool.workers:
            copy_layout(self._run.layout, worker.search.layout)

    def _wants_shortening(self) -> bool:
        return suits_blocks(self._tables) and (rigid(self._tables).mean() > 0.5 or self._run.grade < OVERDRAWN)

    def _shorten(self, until: float) -> list[InitialSolution]:
        pool, fixed = self._pool, self._run.budget.repeatable
        pool.bounding.share = 0.05
        searches = [
            Shortening(self._tables, worker.search, (until - pool.spent()) * pool.seconds, fixed=fixed)
            for worker in pool.workers
        ]
        pool.work([search.step for search in searches], until)
        return [search.initial for search in searches]
