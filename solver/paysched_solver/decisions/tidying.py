"""Takes from a legal schedule whatever earns less than an allowance."""

from typing import NamedTuple

from paysched_solver.decisions.descent import Descent
from paysched_solver.decisions.effort import Effort
from paysched_solver.decisions.ranking import rank
from paysched_solver.decisions.reference import Reference
from paysched_solver.decisions.shapes import Placements
from paysched_solver.decisions.steps import Steps

_MOST_ROUNDS = 12
_DESCENT_SHARE, _UNDOING_SHARE = 0.8, 0.6


class Tidied(NamedTuple):
    steps: Steps
    is_settled: bool  # There was time to try the schedule without each of its decisions.


def tidy(reference: Reference, placements: Placements, allowance: float, effort: Effort) -> Tidied:
    """By turns, moves activities one at a time, and undoes steps with all their consequences."""
    descent, is_settled = Descent(reference, allowance), False
    steps = Steps(reference, descent.run(placements, effort.part(_DESCENT_SHARE)))
    for _ in range(_MOST_ROUNDS):
        undoing = effort.part(_UNDOING_SHARE)
        if not (undone := _weak(steps, allowance, undoing)):
            is_settled = undoing.is_left()
            break
        reference.trials.build(steps.wanted(undone), steps.best_without(undone)[1])
        steps = Steps(reference, descent.run(reference.trials.placements.copy(), effort))
    if allowance > reference.rounding and effort.is_left():
        placements = descent.put_back(steps.placements, effort)
        if not placements.is_like(steps.placements):
            nearer = Steps(reference, descent.run(placements, effort))
            # Consequences stay if it takes them to make a decision worth making.
            steps = nearer if not _weak(nearer, allowance, effort) and effort.is_left() else steps
    placements = descent.lower_overdraft(steps.placements, effort)
    return Tidied(steps if placements is steps.placements else Steps(reference, placements), is_settled)


def _weak(steps: Steps, allowance: float, effort: Effort) -> list[int]:
    """With no allowance each step must be tried alone and few are found, so that is not begun without the time."""
    reference = steps.reference
    if allowance <= reference.rounding and not effort.affords(len(steps.optional) * len(reference.order)):
        return []
    return weak_steps(steps, allowance, effort, []) or _weak_groups(steps, allowance, effort)


def weak_steps(steps: Steps, allowance: float, effort: Effort, undone: list[int]) -> list[int]:
    """Those already `undone`, and those that earn no more than the allowance.

    It undoes a block of steps at once, and halves a block that loses too much, so a few that pay are soon found.
    """
    npv, gone = steps.best_without(undone)[0], set(undone)
    left = [index for index in steps.optional if index not in gone]
    size = max(1, int(len(left) * allowance / max(npv - steps.reference.verdict.npv, allowance)))
    blocks = [left[first : first + size] for first in range(0, len(left), size)]
    while blocks and effort.is_left():
        block = blocks.pop()
        if (without := steps.best_without(undone + block)[0]) >= npv - allowance:
            undone, npv = undone + block, without
        elif len(block) > 1:
            blocks += block[: len(block) // 2], block[len(block) // 2 :]
    return undone


def _weak_groups(steps: Steps, allowance: float, effort: Effort) -> list[int]:
    undone: list[int] = []
    npv = steps.verdict.npv
    for activities, worth in reversed(rank(steps, effort) if effort.is_left() else []):
        is_weak = worth is not None and worth <= allowance and effort.is_left()
        if is_weak and (without := steps.best_without(undone + activities)[0]) >= npv - allowance:
            undone, npv = undone + activities, without
    return undone
