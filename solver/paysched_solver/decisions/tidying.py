"""Takes from a legal schedule whatever earns less than an allowance."""

from paysched_solver.decisions.descent import Descent
from paysched_solver.decisions.effort import Effort
from paysched_solver.decisions.ranking import rank
from paysched_solver.decisions.reference import Reference
from paysched_solver.decisions.shapes import Placements
from paysched_solver.decisions.steps import Steps

_MOST_ROUNDS = 12
_DESCENT_SHARE, _UNDOING_SHARE = 0.8, 0.6


def tidy(reference: Reference, placements: Placements, allowance: float, effort: Effort) -> Steps:
    """By turns, moves activities one at a time, and undoes steps with all their consequences."""
    descent, has_put_back = Descent(reference, allowance), False
    steps = Steps(reference, descent.run(placements, effort.part(_DESCENT_SHARE)))
    for _ in range(_MOST_ROUNDS):
        undoing = effort.part(_UNDOING_SHARE)
        if undone := weak_steps(steps, allowance, undoing, []) or _weak_groups(steps, allowance, undoing):
            reference.trials.build(steps.wanted(undone))
            placements = reference.trials.placements.copy()
        elif has_put_back or (placements := descent.put_back(steps.placements, effort)).is_like(steps.placements):
            break
        else:
            has_put_back = True
        steps = Steps(reference, descent.run(placements, effort))
    placements = descent.lower_overdraft(steps.placements, effort)
    return steps if placements is steps.placements else Steps(reference, placements)


def weak_steps(steps: Steps, allowance: float, effort: Effort, undone: list[int]) -> list[int]:
    """Those already `undone`, and those that earn no more than the allowance.

    It undoes a block of steps at once, and halves a block that loses too much, so a few that pay are soon found.
    """
    npv, gone = steps.npv_without(undone), set(undone)
    left = [index for index in steps.optional if index not in gone]
    size = max(1, int(len(left) * allowance / max(npv - steps.reference.verdict.npv, allowance)))
    blocks = [left[first : first + size] for first in range(0, len(left), size)]
    while blocks and effort.is_left():
        block = blocks.pop()
        if (without := steps.npv_without(undone + block)) >= npv - allowance:
            undone, npv = undone + block, without
        elif len(block) > 1:
            blocks += block[: len(block) // 2], block[len(block) // 2 :]
    return undone


def _weak_groups(steps: Steps, allowance: float, effort: Effort) -> list[int]:
    undone: list[int] = []
    npv = steps.verdict.npv
    for activities, worth in reversed(rank(steps, effort) if effort.is_left() else []):
        is_weak = worth is not None and worth <= allowance and effort.is_left()
        if is_weak and (without := steps.npv_without(undone + activities)) >= npv - allowance:
            undone, npv = undone + activities, without
    return undone
