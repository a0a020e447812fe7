"""The steps that a selection chooses among: those of a good schedule, each crew of each activity, and each wait."""

from collections.abc import Iterable

import numpy as np

from paysched_solver.compiled.arrays import owners_of
from paysched_solver.decisions.ranking import likeliest_first
from paysched_solver.decisions.shapes import Placements
from paysched_solver.decisions.steps import Steps

Choice = frozenset[int]
"""Numbers of possible steps, at most one for an activity."""


class PossibleSteps:
    """Numbered, with the likeliest to pay first. The schedule's `own` have the lowest numbers."""

    def __init__(self, steps: Steps, *, follows_freely: bool) -> None:
        """Work is no sooner than both that schedule and the baseline have it, unless it `follows_freely`."""
        reference, (shapes, positions) = steps.reference, steps.placements
        self._floors = reference.floors(Placements(shapes, 0 * positions) if follows_freely else steps.placements)
        self.forced = set(steps.forced)
        own = np.array([*steps.forced, *likeliest_first(steps)], np.intp)
        own_positions = np.where(steps.moves > 0, positions, self._floors.positions)[own]
        owners, waiting = owners_of(reference.tables.activities, "mode"), np.flatnonzero(reference.waits)
        modes = np.argsort(-reference.tables.activities["value"][owners], kind="stable")
        modes = modes[1 + modes != self._floors.shapes[owners[modes]]]
        self.own: list[int] = own.tolist()  # By number, the activity.
        self._activities = np.concatenate([own, owners[modes], waiting])
        self._shapes = np.concatenate([shapes[own], 1 + modes, self._floors.shapes[waiting]])
        self._positions = np.concatenate([own_positions, self._floors.positions[owners[modes]], 0 * waiting])
        self._owners: list[int] = self._activities.tolist()

    def __len__(self) -> int:
        return len(self._owners)

    def wanted(self, choice: Iterable[int]) -> Placements:
        """What to build. That schedule has no steps but the chosen and the forced ones."""
        wanted, numbers = self._floors.copy(), np.fromiter(choice, np.intp)
        indices = self._activities[numbers]
        wanted.shapes[indices], wanted.positions[indices] = self._shapes[numbers], self._positions[numbers]
        return wanted

    def optional(self, choice: Choice) -> list[int]:
        return [number for number in sorted(choice) if self._owners[number] not in self.forced]

    def count(self, choice: Choice) -> int:
        return len(self.optional(choice)) + len(self.forced) if self.forced else len(choice)

    def adding(self, choice: Choice, number: int) -> Choice:
        """In place of any other for its activity."""
        index = self._owners[number]
        return frozenset([number, *(other for other in choice if self._owners[other] != index)])
