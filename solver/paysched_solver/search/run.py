"""One solve as an algorithm sees it: the problem, the budget, the best schedule so far, and a way to report."""

import math
from collections.abc import Callable

from paysched.v1 import result_pb2
from paysched.v1.event_pb2 import Generation, ProgressEvent, Temperature
from paysched.v1.instance_pb2 import Instance
from paysched.v1.result_pb2 import StopReason
from paysched.v1.settings_pb2 import Settings
from paysched_solver.model.optimality import OPTIMALITY_GAP, is_within
from paysched_solver.progress import Reporter
from paysched_solver.schedule.evaluation import LEGAL, NONE
from paysched_solver.schedule.incumbent import Best, rank_of
from paysched_solver.schedule.layout import Layout, copy_layout, new_layout
from paysched_solver.stopping import Budget
from paysched_solver.tables.records import Tables

Detail = Generation | Temperature | None


class Run:
    def __init__(
        self, instance: Instance, tables: Tables, settings: Settings, budget: Budget, reporter: Reporter
    ) -> None:
        self.instance, self.tables, self.settings = instance, tables, settings
        self.budget, self.reporter = budget, reporter
        self.hints: list[Layout] = []  # The caller's schedules, legal or not.
        self.layout, self.grade, self.merit = new_layout(tables), NONE, -math.inf
        self.first_legal_at: float | None = None
        self.upper_bound: float | None = None
        self.no_bound_reason = ""
        self.proved_infeasible = False
        self.financing_bound: float | None = None
        self.seeks_financing = False  # It goes on after that proof, for the least overdraft that would do.
        self.stop_reason: StopReason.ValueType = result_pb2.STOP_REASON_UNSPECIFIED
        self.on_turn: Callable[[], None] = lambda: None
        self._detail: Callable[[], Detail] = lambda: None

    @property
    def npv(self) -> float | None:
        return self.merit if self.grade == LEGAL else None

    def offer(self, layout: Layout, grade: int, merit: float) -> None:
        """Keeps a copy of the schedule if it is the best so far."""
        if (grade, merit) > (self.grade, self.merit + 1e-11 * abs(merit)):
            copy_layout(layout, self.layout)
            self.grade, self.merit = grade, merit
            self.budget.note_improvement()
            if grade == LEGAL and self.first_legal_at is None:
                self.first_legal_at = self.budget.elapsed()

    def collect(self, best: Best) -> None:
        """Takes over a thread's best schedule, and the evaluations that it has made since the last time."""
        tally = best.tally[0]
        self.budget.evaluations += int(tally["evaluations"] - tally["collected"])
        tally["collected"] = tally["evaluations"]
        self.offer(best.layout, *rank_of(best))

    def tighten_bound(self, upper_bound: float | None) -> None:
        if upper_bound is not None and (self.upper_bound is None or upper_bound < self.upper_bound):
            self.upper_bound = upper_bound

    def is_within(self, gap: float) -> bool:
        return is_within(gap, self.npv, self.upper_bound, self.tables.contract.price)

    def goes_on(self, detail: Callable[[], Detail] | None = None) -> bool:
        """Called between an algorithm's turns: reports if that is due, and says whether to take another."""
        if detail is not None:
            self._detail = detail
            if self.reporter.is_due(self.budget.elapsed()):
                self.report()
            self.on_turn()
        if (self.proved_infeasible and not self.seeks_financing) or self.is_within(OPTIMALITY_GAP):
            self.stop_reason = result_pb2.STOP_REASON_COMPLETED
        elif self.is_within(self.settings.target_gap):
            self.stop_reason = result_pb2.STOP_REASON_GAP_REACHED
        return not self.stop(self.budget.reason_to_stop())

    def stop(self, reason: StopReason.ValueType | None) -> bool:
        """The first reason given stands. Returns whether there is one."""
        self.stop_reason = self.stop_reason or reason or result_pb2.STOP_REASON_UNSPECIFIED
        return bool(self.stop_reason)

    def report(self) -> None:
        detail = self._detail()
        self.reporter.send(
            ProgressEvent(
                elapsed_seconds=self.budget.elapsed(),
                best_npv=self.npv,
                upper_bound=self.upper_bound,
                evaluations=self.budget.evaluations,
                generation=detail if isinstance(detail, Generation) else None,
                temperature=detail if isinstance(detail, Temperature) else None,
            )
        )
