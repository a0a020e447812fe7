"""Gives the upper bound its share of AUTO's time."""

import time

from paysched_solver.auto import tuning
from paysched_solver.bound.guide import Guide
from paysched_solver.bound.relaxation import Relaxation
from paysched_solver.search.run import Run


class Bounding:
    """Works on one thread, in turns with that thread's search. `publish` and `guide` are for between rounds."""

    def __init__(self, run: Run) -> None:
        self._run = run
        self.relaxation = Relaxation(run.tables)
        self.share = 0.0  # Of its thread's time.
        self._credit = 0.0
        self._told: float | None = None

    def earn(self, searched: float) -> None:
        """Gives the bound its share of a step of the search that took, or counts as, `searched` seconds."""
        self._credit = min(self._credit, 0) + searched * self.share / (1 - self.share)

    def is_due(self) -> bool:
        # A better schedule can let a relaxation go on that had come to a halt.
        return self._credit > 0 and (not self.relaxation.converged or self._told != self._run.npv)

    def advance(self) -> None:
        started = time.perf_counter()
        self._told = self._run.npv
        self.relaxation.advance(self._told, tuning.BOUND_EFFORT)
        self._credit -= tuning.BOUND_EFFORT / 1000 if self._run.budget.repeatable else time.perf_counter() - started

    def publish(self) -> None:
        run, relaxation = self._run, self.relaxation
        run.tighten_bound(relaxation.upper_bound)
        run.no_bound_reason = relaxation.no_bound_reason
        run.proved_infeasible = relaxation.infeasible and run.npv is None

    def guide(self) -> Guide | None:
        return self.relaxation.guide()
