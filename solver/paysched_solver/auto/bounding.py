"""Gives the upper bound its share of AUTO's time."""

import time

from paysched_solver.auto import tuning
from paysched_solver.auto.initial import adopt
from paysched_solver.bound.guide import Guide
from paysched_solver.bound.relaxation import Relaxation
from paysched_solver.compiled.rng import new_rng
from paysched_solver.schedule.evaluation import NONE, OVERDRAWN
from paysched_solver.schedule.incumbent import rank_of
from paysched_solver.schedule.state import new_search_state
from paysched_solver.search.penalties import first_penalty_weights
from paysched_solver.search.run import Run


class Bounding:
    """Works on one thread, in turns with that thread's search. `publish` and `guide` are for between rounds."""

    def __init__(self, run: Run) -> None:
        self._run = run
        self.relaxation = Relaxation(run.tables)
        self.share = 0.0  # Of its thread's time.
        self.search = new_search_state(run.tables, first_penalty_weights(run.tables), new_rng(0))  # For roundings.
        self._credit, self._turns = 0.0, 0
        self._told: float | None = None

    def earn(self, searched: float) -> None:
        """Gives the bound its share of a turn of the search that took, or counts as, `searched` seconds."""
        self._credit = min(self._credit, 0) + searched * self.share / (1 - self.share)

    def is_due(self) -> bool:
        return self._credit > 0 and self.has_work()

    def has_work(self) -> bool:
        # A better schedule can let a relaxation go on that had come to a halt.
        return not self.relaxation.converged or self._told != self._run.npv or self._bounds_financing()

    def _bounds_financing(self) -> bool:
        """While only the credit limit stands in the way of a schedule."""
        return self._run.grade == OVERDRAWN and self.relaxation.can_bound_financing

    def advance(self) -> None:
        started = time.perf_counter()
        self.take_turn()
        self._credit -= tuning.BOUND_EFFORT / 1000 if self._run.budget.repeatable else time.perf_counter() - started

    def take_turn(self) -> None:
        """Outside its share, in time that its thread would spend waiting for the others."""
        relaxation = self.relaxation
        self._turns += 1
        if self._bounds_financing() and (relaxation.converged or self._turns % 2):
            relaxation.advance_financing(tuning.BOUND_EFFORT)
        else:
            self._told = self._run.npv
            relaxation.advance(self._told, tuning.BOUND_EFFORT)
        if rounded := relaxation.take_rounded():
            adopt(self._run.tables, self.search, rounded)

    def publish(self) -> None:
        run, relaxation, best = self._run, self.relaxation, self.search.best
        if rank_of(best)[0] != NONE:
            run.offer(best.layout, *rank_of(best))
        run.tighten_bound(relaxation.upper_bound)
        run.no_bound_reason, run.financing_bound = relaxation.no_bound_reason, relaxation.financing_bound
        run.proved_infeasible = relaxation.infeasible and run.npv is None
        needed = (1 - tuning.FINANCING_GAP) * -run.merit
        run.seeks_financing = run.grade == OVERDRAWN and (relaxation.financing_bound or 0) < needed

    def guide(self) -> Guide | None:
        return self.relaxation.guide()
