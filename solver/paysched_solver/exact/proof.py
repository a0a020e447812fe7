"""Drives the bound's tree to its end, with HiGHS to solve the branches that the tree cannot split."""

import time
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from paysched.v1.instance_pb2 import Instance
from paysched.v1.schedule_pb2 import Schedule
from paysched_solver.bound import Relaxation
from paysched_solver.bound.branching import Branch
from paysched_solver.bound.dual import Dual
from paysched_solver.bound.program import Program
from paysched_solver.bound.records import FINISH, START
from paysched_solver.compiled.arrays import Records
from paysched_solver.exact.cash import add_cash, money_unit
from paysched_solver.exact.moves import useful_moves
from paysched_solver.exact.rules import add_rules
from paysched_solver.exact.runs import add_run_rules
from paysched_solver.model import completed, evaluate_valid
from paysched_solver.model.optimality import OPTIMALITY_GAP, is_within
from paysched_solver.schedule.conversion import layout_of, to_schedule
from paysched_solver.tables.records import Tables

_EFFORT = 10
_FEW_CELLS = 1500  # So few moves are solved sooner than split.
_MOST_CELLS = 5_000_000
_MOST_MOVES = 100_000


class Proof(NamedTuple):
    schedule: Schedule | None  # The best known, which may be the one given.
    npv: float | None
    upper_bound: float | None
    optimal: bool
    infeasible: bool


def prove(
    instance: Instance,
    tables: Tables,
    relaxation: Relaxation,
    incumbent: Schedule | None,
    incumbent_npv: float | None,
    *,
    seconds: float,
    target_gap: float,
    should_stop: Callable[[], bool],
    on_update: Callable[[Schedule | None, float | None], None],
) -> Proof:
    """Goes on from where `relaxation` is, for an instance without `refusals`. The incumbent must be legal.

    Both callbacks run on the calling thread: `should_stop` about every 20 ms, and `on_update` with each better schedule
    or lower bound. It may return early without a proof, if a branch is too large for HiGHS.
    """
    ends = time.perf_counter() + seconds
    prover = _Prover(instance, tables, relaxation, ends, should_stop, on_update)
    prover.schedule, prover.npv = incumbent, incumbent_npv
    relaxation.settle_with(prover.settle)
    try:
        while True:
            bound = relaxation.upper_bound
            relaxation.advance(prover.npv, _EFFORT)
            if relaxation.upper_bound != bound:
                on_update(None, relaxation.upper_bound)
            if relaxation.converged or prover.is_within(max(target_gap, OPTIMALITY_GAP)) or prover.must_stop():
                break
    finally:
        relaxation.settle_with(None)
    optimal = prover.is_within(OPTIMALITY_GAP)
    return Proof(prover.schedule, prover.npv, relaxation.upper_bound, optimal, relaxation.infeasible)


class _Prover:
    def __init__(
        self,
        instance: Instance,
        tables: Tables,
        relaxation: Relaxation,
        ends: float,
        should_stop: Callable[[], bool],
        on_update: Callable[[Schedule | None, float | None], None],
    ) -> None:
        self._instance, self._tables, self._relaxation = instance, tables, relaxation
        self._ends, self._should_stop, self._on_update = ends, should_stop, on_update
        self.schedule: Schedule | None = None
        self.npv: float | None = None

    def must_stop(self) -> bool:
        return time.perf_counter() >= self._ends or self._should_stop()

    def is_within(self, gap: float) -> bool:
        return is_within(gap, self.npv, self._relaxation.upper_bound, self._tables.contract.price)

    def settle(self, dual: Dual, branch: Branch, unsplittable: bool) -> bool:
        """Whether the branch now holds nothing better than the best schedule."""
        tree = self._relaxation.tree
        assert tree is not None
        if dual.bound <= tree.descent.cutoff:
            return True
        if _cells(dual) > (_MOST_CELLS if unsplittable else _FEW_CELLS) or self.must_stop():
            return False
        moves = useful_moves(dual, dual.bound - tree.descent.cutoff)
        if len(moves) > _MOST_MOVES:
            return False
        program, (completion_day,) = Program(money_unit(dual.problem, moves)), branch.completion_days
        add_rules(program, dual.problem, moves, completion_day)
        costs = add_run_rules(program, self._tables, moves, completion_day)
        add_cash(program, dual.problem, moves, costs, completion_day)
        solution = program.solve(tree.descent.cutoff, self._ends - time.perf_counter(), self.must_stop)
        if solution.values is not None:
            self._keep(moves[solution.values[: len(moves)] > 0.5])
        if self.npv is not None:
            tree.descent.incumbent = max(tree.descent.incumbent, self.npv)
        branch.bound = min(branch.bound, solution.bound)
        return branch.bound <= tree.descent.cutoff

    def _keep(self, moves: Records) -> None:
        finishes, last = np.zeros(len(self._tables.activities), np.int32), moves[moves["finishes"]]
        finishes[last["activity"]] = last["day"]
        layout = layout_of(self._tables, finishes, moves["activity"], moves["mode"], moves["day"], moves["day"])
        schedule = completed(self._instance, to_schedule(self._instance, self._tables, layout))
        evaluation = evaluate_valid(self._instance, schedule)
        if evaluation.legal and (self.npv is None or evaluation.npv > self.npv):
            self.schedule, self.npv = schedule, evaluation.npv
            self._on_update(schedule, self._relaxation.upper_bound)


def _cells(dual: Dual) -> int:
    """About how many moves the dual's windows allow."""
    slack = dual.mix.latest[:, FINISH] - dual.mix.earliest[:, START] + 1
    return sum(
        len(graph.arcs) * (days - int(graph.states["days_after"][0]))
        for graph, days in zip(dual.problem.graphs, slack.tolist(), strict=True)
    )
