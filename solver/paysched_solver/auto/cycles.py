"""AUTO: cycles of list annealing and of ruin and recreate on every thread, steered and stopped by the bound."""

from concurrent.futures import ThreadPoolExecutor

import numpy as np

from paysched_solver.auto import tuning
from paysched_solver.auto.elite import Elite
from paysched_solver.auto.initial import InitialSolution, by_rules, copy_genes, like_layout, like_relaxation, start_from
from paysched_solver.auto.length import search_length, shorten_until
from paysched_solver.auto.negotiating import negotiate
from paysched_solver.auto.pool import WorkerPool, cycle_end
from paysched_solver.auto.sizing import Sizing
from paysched_solver.auto.worker import Worker
from paysched_solver.bound.relaxation import Relaxation
from paysched_solver.makespan.driver import only_length_matters, suits_blocks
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


class _Auto:
    def __init__(self, pool: WorkerPool) -> None:
        self._pool, self._run, self._tables = pool, pool.run, pool.run.tables
        self._improved_at, self._cycles = 0.0, 0
        self._elite = Elite(self._tables)
        self._sizing = Sizing(self._tables, self._elite, pool.seconds)
        self._random = np.random.default_rng(pool.run.settings.seed % 2**64)

    def search(self) -> None:
        pool, run = self._pool, self._run
        self._open(pool.workers[0], [*map(like_layout, run.hints), by_rules])
        for worker in pool.workers[1:]:
            copy_genes(pool.workers[0].search.genes, worker.search.genes)
        if suits_blocks(self._tables) and only_length_matters(self._tables):
            search_length(pool)
            return

        pool.bounding.share = 0.7 if len(pool.workers) == 1 else 0.95
        root = min(tuning.ROOT_SHARE, max(0.01, tuning.ROOT_SECONDS * self._sizing.size) / pool.seconds)
        while pool.goes_on() and pool.spent() < root:
            self._cycle(cycle_end(pool.spent(), self._sizing.length, root), [], first=True)
        if negotiate(pool, lambda until: self._rebuild(until, tuning.NEGOTIATED_WARMTH)):
            self._rebuild(1.0, tuning.NEGOTIATED_WARMTH)
        until = min(1.0, pool.spent() + tuning.SHORTENING_SHARE)
        shortest = shorten_until(pool, until) if self._wants_shortening() else []
        self._cycles = 0
        while pool.goes_on() and pool.spent() < 1:
            pool.bounding.share = self._bound_share()
            # Short cycles come first, so that stopping early loses little.
            least, most = (growth * pool.spent() for growth in tuning.CYCLE_GROWTH)
            length = min(max(least, self._sizing.length), most)
            end = tuning.GUIDE_BY if self._awaits_guide() else 1.0
            self._cycle(cycle_end(pool.spent(), length, end), shortest, first=False)
            shortest = []

    def _awaits_guide(self) -> bool:
        relaxation = self._pool.bounding.relaxation
        return relaxation.guide() is None and not relaxation.converged and self._pool.spent() < tuning.GUIDE_BY - 0.1

    def _bound_share(self) -> float:
        """It gets more while there is no bound, and when the search has stopped finding better."""
        pool, spent = self._pool, self._pool.spent()
        stalled = spent > 2 * self._improved_at and spent * pool.seconds > tuning.STALL_SECONDS
        needed = stalled or (self._run.upper_bound is None and spent < 0.5) or self._awaits_guide()
        return min((tuning.NEEDED_BOUND_SHARE if needed else tuning.BOUND_SHARE) * len(pool.workers), 0.95)

    def _open(self, worker: Worker, initials: list[InitialSolution]) -> None:
        start_from(self._tables, worker.search, initials, lambda: self._pool.goes_on() or self._run.grade == NONE)

    def _reopen(self, shortest: list[InitialSolution]) -> list[float]:
        """Chooses each worker's start, and returns how much of the full heat each is to get."""
        run, guide, heats = self._run, self._pool.bounding.guide(), []
        for place, worker in enumerate(self._pool.workers):
            initials, heat = [*shortest], 1.0
            if guide is not None:
                worker.use_prices(guide.prices)
            if self._cycles and self._elite.can_cross() and self._random.random() < tuning.CROSSING:
                initials, heat = [self._elite.crossover(self._random)], tuning.LEAST_REHEAT ** self._random.random()
            elif guide is None or (self._cycles and (self._cycles + place) % 2):
                initials.append(like_layout(run.layout))
            else:
                initials.append(like_relaxation(guide))
                if not run.is_within(tuning.TRUSTED_GAP):
                    initials.append(like_layout(run.layout))
                elif self._cycles:
                    heat = tuning.LEAST_REHEAT ** (2 * self._random.random())
            self._open(worker, initials)
            heats.append(heat)
            if run.npv is not None and run.upper_bound is not None:
                worker.know_gap(run.upper_bound - run.npv, self._sizing.contested, self._sizing.size)
        return heats

    def _cycle(self, until: float, shortest: list[InitialSolution], *, first: bool) -> None:
        pool, run = self._pool, self._run
        before = run.grade, run.merit + tuning.NOTABLE * abs(run.merit) if run.grade != NONE else 0.0
        reheats = self._reopen(shortest) if self._elite else [1.0] * len(pool.workers)
        began = pool.spent()
        if not pool.goes_on() or until <= began:
            return
        self._anneal_lists(began + self._sizing.list_share * (until - began), reheats, first=first, last=until >= 1)
        self._rebuild(until, self._sizing.warmth((until - began) * self._sizing.rebuild_moves))
        self._cycles += 1
        if (run.grade, run.merit) > before:
            self._improved_at = pool.spent()

    def _anneal_lists(self, until: float, reheats: list[float], *, first: bool, last: bool) -> None:
        pool, crowded = self._pool, self._sizing.is_crowded
        moves = max(until - pool.spent(), 1e-9) * self._sizing.list_moves
        warmth, turns = self._sizing.warmth(moves), []
        conflicts = 0.0 if crowded else float(np.interp(self._sizing.freedom, (0, 1), tuning.CONFLICTS))
        for worker, reheat in zip(pool.workers, reheats, strict=True):
            hot = not crowded and warmth * reheat > tuning.HOT
            rigid_share = tuning.RIGID_FIRST if first else tuning.RIGID_HOT * hot
            if len(self._tables.stock) and self._run.grade < OVERDRAWN:
                rigid_share = 0  # It may take a mixture of modes to keep the total limits.
            worker.begin_cycle()
            turns.append(worker.list_annealing(warmth, reheat, rigid_share, conflicts))
        stops = tuning.FOLLOW_AT if last and moves < self._sizing.enough / 2 else ()
        pool.work(turns, until, stops, self._follow_the_leader)
        self._sizing.list_moves = pool.last_speed or self._sizing.list_moves
        self._sizing.waiting += (pool.workers[-1].waiting - self._sizing.waiting) * (0.3 if self._elite else 1)

    def _rebuild(self, until: float, warmth: float) -> None:
        """Each worker goes on from its own schedule if that could become the best of all, and otherwise from that."""
        run, workers, last = self._run, self._pool.workers, until >= 1
        bold = not last and self._cycles % 2 == 1
        listed, turns, own = workers[-1].best_rank, [], False
        for worker in workers:
            own = not last and self._elite.is_promising(worker.best_rank, run)
            turns.append(worker.rebuilding(worker.search.best.layout if own else run.layout, warmth, bold=bold))
            if not own:
                self._elite.admit(worker.search.best)
        self._pool.work(turns, until, tuning.RETURN_AT if last else (), self._return_to_the_best)
        self._sizing.rebuild_moves = self._pool.last_speed or self._sizing.rebuild_moves
        for worker in workers:
            self._elite.admit(worker.search.best)
        self._elite.note_cycle(listed, workers[-1].best_rank, own_start=own)

    def _follow_the_leader(self) -> None:
        leader = max(self._pool.workers, key=lambda worker: worker.score)
        for worker in self._pool.workers:
            copy_genes(leader.search.genes, worker.search.genes)

    def _return_to_the_best(self) -> None:
        """It is decoded again first, which closes at once the gaps that ruin and recreate has left along chains."""
        self._open(self._pool.workers[0], [like_layout(self._run.layout)])
        self._run.collect(self._pool.workers[0].search.best)
        for worker in self._pool.workers:
            copy_layout(self._run.layout, worker.search.layout)

    def _wants_shortening(self) -> bool:
        crowded = self._sizing.freedom < 0.5 and self._sizing.is_crowded
        return suits_blocks(self._tables) and (crowded or self._run.grade < OVERDRAWN)
