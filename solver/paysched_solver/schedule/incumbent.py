"""The best schedule that a search has seen, and its tally of the moves."""

from typing import NamedTuple

import numpy as np

from paysched_solver.compiled.arrays import FLOAT, WORD, Record, Records, record
from paysched_solver.compiled.jit import by_reference, inline
from paysched_solver.schedule.evaluation import Verdict
from paysched_solver.schedule.layout import Layout, new_layout
from paysched_solver.tables.records import Tables

TALLY = record(
    grade=WORD,  # Of the best schedule.
    merit=FLOAT,
    improved_at=WORD,  # The evaluation that found it.
    evaluations=WORD,
    collected=WORD,  # Evaluations that the run has counted.
    accepted=WORD,  # Moves taken that changed the score.
    current_npv=FLOAT,  # Of the schedule that the search stands on.
    current_score=FLOAT,
    current_grade=WORD,
)

_ROUNDING = 1e-11


@by_reference
class Best(NamedTuple):
    layout: Layout
    tally: Records  # One record.


def new_best(tables: Tables) -> Best:
    return Best(new_layout(tables), np.zeros(1, TALLY))


def rank_of(best: Best) -> tuple[int, float]:
    """Its grade and merit."""
    return int(best.tally[0]["grade"]), float(best.tally[0]["merit"])


@inline
def noise_floor(verdict: Verdict) -> float:
    """A difference smaller than this is rounding."""
    return _ROUNDING * (abs(verdict.merit) + 1.0)


@inline
def count_evaluation(tally: Record, verdict: Verdict) -> bool:
    """Returns whether the schedule is the new best, whose layout the caller must then save."""
    tally.evaluations += 1
    if verdict.grade < tally.grade or (
        verdict.grade == tally.grade and verdict.merit <= tally.merit + noise_floor(verdict)
    ):
        return False
    tally.grade, tally.merit, tally.improved_at = verdict.grade, verdict.merit, tally.evaluations
    return True


@inline
def weigh_move(tally: Record, current: Verdict, candidate: Verdict, tolerance: float) -> bool:
    """Returns whether the search moves on to the candidate."""
    loss, rounding = current.score - candidate.score, noise_floor(current)
    accepted = loss <= tolerance + rounding
    tally.accepted += accepted and abs(loss) > rounding
    stand_on(tally, candidate if accepted else current)
    return accepted


@inline
def stand_on(tally: Record, verdict: Verdict) -> None:
    tally.current_npv, tally.current_score, tally.current_grade = verdict.npv, verdict.score, verdict.grade
