"""Looks for the best schedule with no more than so many steps: a local search that adds, drops and swaps them.

It chooses among *options*: the steps of the best schedule found, each mode of each activity, and giving up each wait.
"""

import math
from collections.abc import Iterable

import numpy as np

from paysched_solver.compiled.arrays import owners_of
from paysched_solver.decisions.effort import Effort
from paysched_solver.decisions.ranking import likeliest_first
from paysched_solver.decisions.shapes import Placements
from paysched_solver.decisions.steps import Steps
from paysched_solver.decisions.tidying import weak_steps
from paysched_solver.schedule.evaluation import LEGAL

Choice = frozenset[int]
"""Options, at most one for an activity."""

Score = tuple[bool, float]
"""Whether the schedule is legal, and its NPV less the penalties."""

_FIRST_SHARE = 0.4  # Of the effort, for cutting the best schedule's steps down.
_SWEEP_SHARE = 0.5
_MANY_STEPS = 100  # Past the limit. More than that are dropped in blocks.
_SHORTLIST, _OUTSIDERS = 30, 10  # Options tried for a free place: those that have added most, and some others.
_PATIENCE = 20  # Kicks in a row that bring nothing, for each step allowed.


class Selection:
    def __init__(self, steps: Steps, most: int, allowance: float, seed: int) -> None:
        """Starts from `steps`. A step must add more than `allowance`."""
        self._steps, self._most, self._allowance = steps, most, allowance
        self._random = np.random.default_rng(seed % 2**64)
        reference, done = steps.reference, steps.wanted([])
        self._floors, self._forced = steps.wanted(steps.activities), set(steps.activities) - set(steps.optional)
        own = [*self._forced, *likeliest_first(steps)]
        owners, waiting = owners_of(reference.tables.activities, "mode"), np.flatnonzero(reference.waits)
        crews = np.argsort(-reference.tables.activities["value"][owners], kind="stable")
        crews = crews[1 + crews != self._floors.shapes[owners[crews]]]
        self._own = {index: option for option, index in enumerate(own)}
        self._activities = np.concatenate([own, owners[crews], waiting]).astype(np.intp)
        self._shapes = np.concatenate([done.shapes[own], 1 + crews, self._floors.shapes[waiting]])
        self._positions = np.concatenate([done.positions[own], self._floors.positions[owners[crews]], 0 * waiting])
        self._gains = np.zeros(len(self._activities))  # What each added when it last added anything.

    def search(self, effort: Effort) -> Placements | None:
        """None if it finds no legal schedule."""
        best = self._swept(self._first_choice(effort.part(_FIRST_SHARE)), effort.part(_SWEEP_SHARE))
        idle = 0
        while idle < _PATIENCE * self._most and effort.is_left():
            choice, idle = self._kicked(best, effort), idle + 1
            if self._is_better(choice, best):
                best, idle = choice, 0
        trials = self._steps.reference.trials
        return trials.placements.copy() if trials.build(self._wanted(best)).grade == LEGAL else None

    def _wanted(self, choice: Iterable[int]) -> Placements:
        wanted, options = self._floors.copy(), np.fromiter(choice, np.intp)
        indices = self._activities[options]
        wanted.shapes[indices], wanted.positions[indices] = self._shapes[options], self._positions[options]
        return wanted

    def _score(self, choice: Choice) -> Score:
        verdict = self._steps.reference.trials.judge(self._wanted(choice))
        return verdict.grade == LEGAL, verdict.score

    def _is_better(self, choice: Choice, other: Choice) -> bool:
        legal, score = self._score(other)
        return self._score(choice) > (legal, score + self._steps.reference.rounding)

    def _optional(self, choice: Choice) -> list[int]:
        return [option for option in sorted(choice) if self._activities[option] not in self._forced]

    def _excess(self, choice: Choice) -> int:
        return len(self._optional(choice)) + len(self._forced) - self._most

    def _with(self, choice: Choice, option: int) -> Choice:
        index = self._activities[option]
        return frozenset([option, *(other for other in choice if self._activities[other] != index)])

    def _gain(self, choice: Choice, option: int, score: Score) -> float:
        """What the option adds to a choice that has this score."""
        legal, more = self._score(self._with(choice, option))
        gain = more - score[1] if legal == score[0] else math.inf if legal else -math.inf
        if gain > self._allowance:
            self._gains[option] = gain
        return gain

    def _first_choice(self, effort: Effort) -> Choice:
        steps, undone = self._steps, list[int]()
        allowance = max(self._allowance, abs(steps.verdict.npv - steps.reference.verdict.npv) / len(steps.activities))
        thinning = effort.part(0.5)
        while len(steps.optional) - len(undone) > self._most + _MANY_STEPS and thinning.is_left():
            undone, allowance = weak_steps(steps, allowance, thinning, undone), 2 * allowance
        return self._shrunk(frozenset(self._own.values()) - {self._own[index] for index in undone}, effort)

    def _shrunk(self, choice: Choice, effort: Effort) -> Choice:
        """Drops those that are missed least, a few at a time. When time runs out, the last order stands."""
        options = self._optional(choice)[::-1]
        while (excess := self._excess(choice)) > 0:
            scores = {option: self._score(choice - {option}) for option in reversed(options) if effort.is_left()}
            options.sort(key=lambda option: scores.get(option, (True, math.inf)), reverse=True)
            count = 1 + excess // 8 if effort.is_left() else excess
            choice, options = choice.difference(options[:count]), options[count:]
        return choice

    def _swept(self, choice: Choice, effort: Effort) -> Choice:
        """Adds each option in turn, and drops what is then missed least, until a sweep brings nothing."""
        improved = self._most > 0
        while improved:
            improved, score = False, self._score(choice)
            for option in range(len(self._activities)):
                if not effort.is_left():
                    return choice
                if self._gain(choice, option, score) > self._allowance:
                    other = self._shrunk(self._with(choice, option), effort)
                    if self._is_better(other, choice):
                        choice, improved, score = other, True, self._score(other)
        return choice

    def _kicked(self, choice: Choice, effort: Effort) -> Choice:
        """Drops a few steps, or forces a few of the best schedule's in, for those that only pay together."""
        random, count = self._random, int(self._random.integers(1, 4))
        if random.random() < 0.5:
            choice = choice.difference(random.permutation(self._optional(choice))[:count].tolist())
        else:
            for option in random.permutation(len(self._own))[: count * max(2, self._most // 2)].tolist():
                choice = self._with(choice, option)
            choice = self._shrunk(choice, effort)
        while self._excess(choice) < 0 and effort.is_left():
            shortlist = np.argsort(-self._gains, kind="stable")[: _SHORTLIST + self._most].tolist()
            shortlist += random.integers(len(self._gains), size=_OUTSIDERS).tolist()
            score = self._score(choice)
            gains = [(self._gain(choice, option, score), option) for option in shortlist if effort.is_left()]
            gain, option = max(gains, default=(0.0, 0))
            if gain <= self._allowance:
                break
            choice = self._with(choice, option)
        return choice
