"""Gives the upper bound its share of AUTO's time."""

import time

from paysched_solver.bound.guide import Guide
from paysched_solver.bound.relaxation import Relaxation
from paysched_solver.search.run import Run

_EFFORT = 4  # In one turn: about as many milliseconds.


class Bounding:
    """Works on one thread, in turns with that thread's search. `publish` and `guide` are for between rounds."""

    def __init__(self, run: Run) -> None:
        self._run = run
        self.relaxation = Relaxation(run.tables)
        self.share = 0.0  # Of its thread's time.
        self._credit = 0.0

    def take_turn(self, searched: float) -> None:
        """Follows a step of the search that took, or counts as, `searched` seconds."""
        self._credit += searched * self.share / (1 - self.share)

    def is_due(self) -> bool:
        return self._credit > 0 and not self.relaxation.converged

    def advance(self) -> None:
        started = time.perf_counter()
        self.relaxation.advance(self._run.npv, _EFFORT)
        self._credit -= _EFFORT / 1000 if self._run.budget.repeatable else time.perf_counter() - started

    def publish(self) -> None:
        run, relaxation = self._run, self.relaxation
        run.lower_bound_to(relaxation.upper_bound)
        run.no_bound_reason = relaxation.no_bound_reason
        run.proved_infeasible = relaxation.infeasible and run.npv is None

    def guide(self) -> Guide | None:
        return self.relaxation.guide()
