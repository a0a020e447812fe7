"""Packs a day's capacities into 64-bit words, so that "does this mode fit" is one subtraction.

Each resource gets a field wide enough for its capacity in whole steps, with a guard bit set above it. Subtracting a
packed demand clears a guard bit exactly where a resource runs short.
"""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from paysched_solver.tables.records import SLACK, Floats, Words

_WORD_BITS = 63
_ROUND_STEPS = (1, 2, 4, 10, 20, 100, 120, 1000, 12_000, 1_000_000)


class _Field(NamedTuple):
    word: int
    shift: int
    bits: int
    steps_per_unit: float


def _steps_per_unit(amounts: Floats, most: float) -> float:
    """The coarsest step that measures every amount exactly, or else one far finer than the capacity's tolerance."""
    finest = 2.0**52 / max(most, 1.0)
    for steps in _ROUND_STEPS:
        if steps <= finest and np.all(np.abs(amounts * steps - np.rint(amounts * steps)) < 1e-10 * steps):
            return steps
    return min(2.0**36, finest)


class Packing:
    """The layout for `capacity[day, resource]`, given all the amounts in which each resource is used."""

    def __init__(self, capacity: Floats, amounts: list[list[float]]) -> None:
        self._fields: list[_Field] = []
        words = [np.zeros(len(capacity), np.int64)]
        shift = 0
        for daily, used in zip(capacity.T, amounts, strict=True):
            enough = np.minimum(daily, sum(used) + 1)
            most = max([float(enough.max()), *used])
            steps = _steps_per_unit(np.array(used), most)
            bits = (int((most + SLACK) * steps) + 2).bit_length()
            if shift + bits + 1 > _WORD_BITS:
                words.append(np.zeros(len(capacity), np.int64))
                shift = 0
            words[-1] |= (np.floor((enough + 0.99 * SLACK) * steps).astype(np.int64) | 1 << bits) << shift
            self._fields.append(_Field(len(words) - 1, shift, bits, steps))
            shift += bits + 1
        self.capacity: Words = np.array(words)

    def demands(self, uses: Iterable[tuple[float, int]]) -> list[tuple[int, int, int]]:
        """(packed, guard, word) for each word that these (units, resource) touch, and always at least one."""
        by_word: dict[int, tuple[int, int]] = {}
        for units, resource in uses:
            word, shift, bits, steps = self._fields[resource]
            packed, guard = by_word.get(word, (0, 0))
            by_word[word] = packed | round(units * steps) << shift, guard | 1 << shift + bits
        return [(packed, guard, word) for word, (packed, guard) in by_word.items()] or [(0, 0, 0)]
