"""Runs AUTO's threads in rounds. They share nothing within one, so a run with an evaluation limit repeats exactly."""

import math
import time
from collections.abc import Callable, Sequence
from concurrent.futures import Executor

from paysched_solver.search.bounding import Bounding
from paysched_solver.search.lane import Lane, Step
from paysched_solver.search.run import Run

_ROUND_SECONDS = 0.03
_EVALUATION_SECONDS = 5e-6  # What an evaluation counts as where the clock must not be read.
_FEWEST_ROUNDS = 30  # In a phase, so that its temperature can follow.
_FEWEST_MOVES = 20


class Crew:
    """Time is told as the share of the budget spent: of the evaluations if they are limited, else of the seconds."""

    def __init__(self, run: Run, lanes: list[Lane], helpers: Executor, share: float) -> None:
        self.run, self.lanes, self.bounding = run, lanes, Bounding(run)
        self._helpers = helpers
        self._began, self._made = run.budget.elapsed(), run.budget.evaluations
        self._evaluations = share * max(1, run.settings.max_evaluations - self._made)
        self.seconds = share * max(run.budget.seconds_left(), 1e-9)
        if run.budget.repeatable:
            self.seconds = self._evaluations * _EVALUATION_SECONDS / len(lanes)

    def spent(self) -> float:
        budget = self.run.budget
        if budget.repeatable:
            return (budget.evaluations - self._made) / self._evaluations
        return (budget.elapsed() - self._began) / self.seconds

    def goes_on(self) -> bool:
        for lane in self.lanes:
            self.run.collect(lane.shop.best)
        self.bounding.publish()
        return self.run.goes_on(self.lanes[-1].reading)

    def work(
        self,
        steps: Sequence[Step],
        until: float,
        stops: Sequence[float] = (),
        regroup: Callable[[], None] | None = None,
    ) -> None:
        """Repeats each lane's step until that share of the budget is spent, or the run ends.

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
                most = min(most, max(_FEWEST_MOVES * len(steps), phase / _FEWEST_ROUNDS))
            end = time.perf_counter() + min(_ROUND_SECONDS, (until - self.spent()) * self.seconds)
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
        """The first lane takes turns with the bound."""
        bounding, tally = self.bounding, self.lanes[0].shop.best.tally[0]
        if self.run.budget.repeatable:
            before = int(tally["evaluations"])
            step(most, progress())
            bounding.earn((tally["evaluations"] - before) * _EVALUATION_SECONDS)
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
