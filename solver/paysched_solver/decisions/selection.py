"""Looks for the best few steps, by a local search that adds, drops and swaps them."""

import math

import numpy as np

from paysched_solver.decisions.effort import Effort
from paysched_solver.decisions.possible import Choice, PossibleSteps
from paysched_solver.decisions.shapes import Placements
from paysched_solver.decisions.steps import Steps
from paysched_solver.decisions.tidying import weak_steps
from paysched_solver.schedule.evaluation import LEGAL

Score = tuple[bool, float]
"""Whether the schedule is legal; and its NPV, less the penalties, and less the allowance for each step."""

_MANY_STEPS = 100  # Past the limit. More than that are dropped in blocks.
_SHORTLIST, _OUTSIDERS = 30, 10  # Steps tried after a kick: those that have added most, and some others.
_PATIENCE = 10  # Kicks in a row that bring nothing, for each step.
# Shares of the effort that is left.
_CUTTING_SHARE, _THINNING_SHARE = 0.3, 0.5  # For cutting down the schedule's own steps; and of that, for blocks.
_SWEEP_SHARE, _LAST_SWEEP_SHARE = 0.3, 0.6
_MEASURING_SHARE = 0.8


class Selection:
    def __init__(self, steps: Steps, possible: PossibleSteps, most: int, allowance: float, seed: int) -> None:
        """It takes at `most` so many steps, and each must add more than `allowance`."""
        self._steps, self._possible, self._most, self._allowance = steps, possible, most, allowance
        self._trials, self._random = steps.reference.trials, np.random.default_rng(seed % 2**64)
        self._gains = np.zeros(len(possible))  # What each added when it last added anything.

    def search(self, undone: list[int], effort: Effort) -> Placements | None:
        """None if it finds no legal schedule.

        It starts from the schedule's steps less the `undone`, which must leave few enough; from all of them, cut down;
        and from none.
        """
        starts = [
            self._swept(self._own_without(undone), effort.part(_SWEEP_SHARE)),
            self._swept(self._cut_down(effort.part(_CUTTING_SHARE)), effort.part(_SWEEP_SHARE)),
            self._swept(frozenset(), effort.part(_LAST_SWEEP_SHARE)),
        ]
        best, idle = max(starts, key=self._score), 0
        while idle < _PATIENCE * (1 + len(best)) and self._most and effort.is_left():
            choice, idle = self._kicked(best, effort), idle + 1
            if self._is_better(choice, best):
                best, idle = choice, 0
        is_legal = self._trials.build(self._possible.wanted(best)).grade == LEGAL
        return self._trials.placements.copy() if is_legal else None

    def _score(self, choice: Choice) -> Score:
        verdict = self._trials.judge(self._possible.wanted(choice))
        return verdict.grade == LEGAL, verdict.score - self._allowance * self._possible.count(choice)

    def _is_better(self, choice: Choice, other: Choice) -> bool:
        legal, score = self._score(other)
        return self._score(choice) > (legal, score + self._steps.reference.rounding)

    def _cut_down(self, effort: Effort) -> Choice:
        steps, undone, thinning = self._steps, list[int](), effort.part(_THINNING_SHARE)
        gain = abs(steps.verdict.npv - steps.reference.verdict.npv)
        allowance = max(self._allowance, gain / (1 + len(steps.activities)))
        while len(steps.optional) - len(undone) > self._most + _MANY_STEPS and thinning.is_left():
            undone, allowance = weak_steps(steps, allowance, thinning, undone), 2 * allowance
        return self._shrunk(self._own_without(undone), effort)

    def _own_without(self, undone: list[int]) -> Choice:
        return frozenset(np.flatnonzero(~np.isin(self._possible.own, undone)).tolist())

    def _shrunk(self, choice: Choice, effort: Effort) -> Choice:
        """Drops those that are missed least, a few at a time. When time runs out, the last order stands."""
        numbers = self._possible.optional(choice)[::-1]
        while (excess := self._possible.count(choice) - self._most) > 0:
            scores = {number: self._score(choice - {number}) for number in reversed(numbers) if effort.is_left()}
            numbers.sort(key=lambda number: scores.get(number, (True, math.inf)), reverse=True)
            count = 1 + excess // 8 if effort.is_left() else excess
            choice, numbers = choice.difference(numbers[:count]), numbers[count:]
        return choice

    def _swept(self, choice: Choice, effort: Effort) -> Choice:
        """Tries every possible step, until that brings nothing."""
        while self._most and (other := self._grown(choice, list(range(len(self._possible))), effort)) != choice:
            choice = other
        return choice

    def _grown(self, choice: Choice, numbers: list[int], effort: Effort) -> Choice:
        """Adds those that pay, the best first, in place of those missed least. Then drops any that no longer pay."""
        (legal, score), gains, measuring = self._score(choice), {}, effort.part(_MEASURING_SHARE)
        for number in numbers:
            if not measuring.is_left():
                break
            now_legal, now = self._score(self._possible.adding(choice, number))
            if (now_legal, now) > (legal, score):
                gains[number] = self._gains[number] = now - score if now_legal == legal else math.inf
        for number in sorted(gains, key=lambda number: -gains[number]):
            if effort.is_left() and self._is_better(other := self._possible.adding(choice, number), choice):
                other = self._shrunk(other, effort)
                choice = other if self._is_better(other, choice) else choice
        for number in self._possible.optional(choice):
            if effort.is_left() and self._is_better(choice - {number}, choice):
                choice -= {number}
        return choice

    def _kicked(self, choice: Choice, effort: Effort) -> Choice:
        """Drops a few steps, or forces a few in for those that only pay together, and then fills up again."""
        random, count = self._random, int(self._random.integers(1, 4))
        if random.random() < 0.5:
            choice = choice.difference(random.permutation(self._possible.optional(choice))[:count].tolist())
        else:
            for number in random.permutation(len(self._possible.own))[: count * max(2, len(choice) // 2)].tolist():
                choice = self._possible.adding(choice, number)
            choice = self._shrunk(choice, effort)
        shortlist = np.argsort(-self._gains, kind="stable")[: _SHORTLIST + len(choice)].tolist()
        return self._grown(choice, shortlist + random.permutation(len(self._gains))[:_OUTSIDERS].tolist(), effort)
