"""The best plan that a search has seen, and its tally of the moves."""

from typing import NamedTuple

import numpy as np

from paysched_solver.kernels.jit import inline
from paysched_solver.kernels.plan import Layout, new_layout
from paysched_solver.kernels.pricing import LEGAL, Verdict
from paysched_solver.tables.records import FLOAT, WORD, Record, Records, Tables, record

TALLY = record(
    grade=WORD,  # Of the best plan.
    merit=FLOAT,
    improved_at=WORD,  # The evaluation that found it.
    evaluations=WORD,
    collected=WORD,  # Evaluations that the run has counted.
    accepted=WORD,
    legal_steps=WORD,  # Evaluations after which the search stood on a legal plan.
    current_npv=FLOAT,
    current_grade=WORD,
    losses=WORD,  # Moves from one legal plan to a worse one, and the sum of the logarithms of what they lost.
    log_loss=FLOAT,
)

_ROUNDING = 1e-11


class Best(NamedTuple):
    layout: Layout
    tally: Records  # One record.


def new_best(tables: Tables) -> Best:
    return Best(new_layout(tables), np.zeros(1, TALLY))


@inline
def noise_floor(verdict: Verdict) -> float:
    """A difference smaller than this is rounding."""
    return _ROUNDING * (abs(verdict.merit) + 1.0)


@inline
def count_evaluation(tally: Record, verdict: Verdict) -> bool:
    """Returns whether the plan is the new best, whose layout the caller must then save."""
    tally.evaluations += 1
    if verdict.grade < tally.grade or (verdict.grade == tally.grade and verdict.merit <= tally.merit + noise_floor(verdict)):
        return False
    tally.grade, tally.merit, tally.improved_at = verdict.grade, verdict.merit, tally.evaluations
    return True


@inline
def weigh_move(tally: Record, current: Verdict, candidate: Verdict, tolerance: float) -> bool:
    """Returns whether the search moves on to the candidate."""
    loss = current.score - candidate.score
    if loss > noise_floor(current) and current.grade == candidate.grade:
        tally.losses += 1
        tally.log_loss += np.log(loss)
    accepted = loss <= tolerance + noise_floor(current)
    standing = candidate if accepted else current
    tally.accepted += accepted and abs(loss) > noise_floor(current)
    tally.legal_steps += standing.grade == LEGAL
    tally.current_npv, tally.current_grade = standing.npv, standing.grade
    return accepted
