"""Runs AUTO's threads in rounds. They share nothing within one, so a run with an evaluation limit repeats exactly."""

import math
import threading
import time
from collections.abc import Callable, Sequence
from concurrent.futures import Executor, Future

from paysched_solver.auto import tuning
from paysched_solver.auto.bounding import Bounding
from paysched_solver.auto.worker import Turn, Worker
from paysched_solver.search.run import Run
from paysched_solver.stopping import EVALUATION_SECONDS


def cycle_end(spent: float, length: float, end: float = 1.0) -> float:
    """The last cycle takes what is too little for two."""
    return end if spent + 1.7 * length > end else spent + length


class WorkerPool:
    """Time is told as the share of the budget spent: of the evaluations if they are limited, else of the seconds."""

    def __init__(self, run: Run, workers: list[Worker], helpers: Executor, share: float) -> None:
        self.run, self.workers, self.bounding = run, workers, Bounding(run)
        self._helpers, self._leader_done = helpers, threading.Event()
        self._began, self._made = run.budget.elapsed(), run.budget.evaluations
        self._evaluations = share * max(1, run.settings.max_evaluations - self._made)
        self.seconds = share * max(run.budget.seconds_left(), 1e-9)
        if run.budget.repeatable:
            self.seconds = self._evaluations * EVALUATION_SECONDS / len(workers)
        # The moves like the last phase's that a worker could make with the whole budget, where the clock may be read.
        self.last_speed: float | None = None

    def spent(self) -> float:
        budget = self.run.budget
        if budget.repeatable:
            return (budget.evaluations - self._made) / self._evaluations
        return (budget.elapsed() - self._began) / self.seconds

    def goes_on(self) -> bool:
        for worker in self.workers:
            self.run.collect(worker.search.best)
        self.bounding.publish()
        return self.run.goes_on(self.workers[-1].reading)

    def work(
        self,
        turns: Sequence[Turn],
        until: float,
        stops: Sequence[float] = (),
        regroup: Callable[[], None] | None = None,
        is_done: Callable[[], bool] = bool,
    ) -> None:
        """Repeats each worker's turn until that share of the budget is spent, `is_done`, or the run ends.

        `regroup` is called, between rounds, as the phase's progress passes each of `stops`.
        """
        ahead = sorted(stops, reverse=True)
        began, tally = self.spent(), self.workers[-1].search.best.tally[0]
        before = int(tally["evaluations"])

        def progress() -> float:
            return min(1.0, (self.spent() - began) / (until - began))

        while self.goes_on() and self.spent() < until and not is_done():
            if regroup is not None and ahead and progress() >= ahead[-1]:
                ahead.pop()
                regroup()
            most = self.run.budget.evaluations_left()
            if self.run.budget.repeatable:
                phase = (until - began) * self._evaluations
                most = min(most, max(tuning.FEWEST_MOVES * len(turns), phase / tuning.FEWEST_ROUNDS))
            end = time.perf_counter() + min(tuning.ROUND_SECONDS, (until - self.spent()) * self.seconds)
            each = most / len(turns)
            # The last few evaluations are too few to share out.
            self._leader_done.clear()
            others = [self._helpers.submit(self._take_round, turn, each, progress) for turn in turns[1:] if each >= 1]
            try:
                self._lead_round(turns[0], each, end, progress)
            finally:
                self._leader_done.set()
            self._fill_in(others)
            for other in others:
                other.result()
        moves, self.last_speed = float(tally["evaluations"] - before), None
        if moves and not self.run.budget.repeatable:
            shared = len(turns) == 1 and not self.bounding.relaxation.converged
            self.last_speed = moves / (self.spent() - began) / (1 - self.bounding.share * shared)

    def _fill_in(self, others: list[Future[None]]) -> None:
        """The bound gets the first worker's wait for the others. In a small plan that is too short for a turn."""
        if len(self.run.tables.activities) > tuning.LONG_CALL_SIZE and not self.run.budget.repeatable:
            while self.bounding.has_work() and not all(map(Future.done, others)):
                self.bounding.take_turn()

    def _take_round(self, turn: Turn, most: float, progress: Callable[[], float]) -> None:
        """A turn of the bound can make the first worker's round long, and the others do not wait for it idly."""
        turn(most, progress())
        while most == math.inf and not self._leader_done.is_set():
            turn(most, progress())

    def _lead_round(self, turn: Turn, most: float, end: float, progress: Callable[[], float]) -> None:
        """The first worker takes turns with the bound."""
        bounding, tally = self.bounding, self.workers[0].search.best.tally[0]
        if self.run.budget.repeatable:
            before = int(tally["evaluations"])
            turn(most, progress())
            bounding.earn((tally["evaluations"] - before) * EVALUATION_SECONDS)
            while bounding.is_due():
                bounding.advance()
            return
        while True:
            started = time.perf_counter()
            if bounding.is_due():
                bounding.advance()
            else:
                turn(most, progress())
                bounding.earn(time.perf_counter() - started)
            if time.perf_counter() >= end or most < math.inf:
                return
