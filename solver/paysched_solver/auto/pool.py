"""Runs AUTO's threads in rounds. They share nothing within one, so a run with an evaluation limit repeats exactly."""

import math
import time
from collections.abc import Callable, Sequence
from concurrent.futures import Executor

from paysched_solver.auto import tuning
from paysched_solver.auto.bounding import Bounding
from paysched_solver.auto.worker import Step, Worker
from paysched_solver.search.run import Run


class WorkerPool:
    """Time is told as the share of the budget spent: of the evaluations if they are limited, else of the seconds."""

    def __init__(self, run: Run, workers: list[Worker], helpers: Executor, share: float) -> None:
        self.run, self.workers, self.bounding = run, workers, Bounding(run)
        self._helpers = helpers
        self._began, self._made = run.budget.elapsed(), run.budget.evaluations
        self._evaluations = share * max(1, run.settings.max_evaluations - self._made)
        self.seconds = share * max(run.budget.seconds_left(), 1e-9)
        if run.budget.repeatable:
            self.seconds = self._evaluations * tuning.EVALUATION_SECONDS / len(workers)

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
        steps: Sequence[Step],
        until: float,
        stops: Sequence[float] = (),
        regroup: Callable[[], None] | None = None,
    ) -> None:
        """Repeats each worker's step until that share of the budget is spent, or the run ends.

        `regroup` is called, between rounds, as the phase's progress passes each of `stops`.
        """
        ahead = sorted(stops, reverse=True)
        began = self.spent()

        def progress() -> float:
            return min(1.0, (self.spent() - began) / (until - began))

        while self.goes_on() and self.spent() < until:
            if regroup is not None and ahead and progress() >= ahead[-1]:
                ahead.pop()
                regroup()
            most = self.run.budget.evaluations_left()
            if self.run.budget.repeatable:
                phase = (until - began) * self._evaluations
                most = min(most, max(tuning.FEWEST_MOVES * len(steps), phase / tuning.FEWEST_ROUNDS))
            end = time.perf_counter() + min(tuning.ROUND_SECONDS, (until - self.spent()) * self.seconds)
            each = most / len(steps)
            # The last few evaluations are too few to share out.
            others = [
                self._helpers.submit(self._take_round, step, each, end, progress) for step in steps[1:] if each >= 1
            ]
            self._lead_round(steps[0], each, end, progress)
            for other in others:
                other.result()

    def _take_round(self, step: Step, most: float, end: float, progress: Callable[[], float]) -> None:
        step(most, progress())
        while most == math.inf and time.perf_counter() < end:
            step(most, progress())

    def _lead_round(self, step: Step, most: float, end: float, progress: Callable[[], float]) -> None:
        """The first worker takes turns with the bound."""
        bounding, tally = self.bounding, self.workers[0].search.best.tally[0]
        if self.run.budget.repeatable:
            before = int(tally["evaluations"])
            step(most, progress())
            bounding.earn((tally["evaluations"] - before) * tuning.EVALUATION_SECONDS)
            while bounding.is_due():
                bounding.advance()
            return
        while True:
            started = time.perf_counter()
            if bounding.is_due():
                bounding.advance()
            else:
                step(most, progress())
                bounding.earn(time.perf_counter() - started)
            if time.perf_counter() >= end or most < math.inf:
                return
