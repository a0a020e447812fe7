"""Packs a day's capacities into 64-bit words, so that "does this mode fit" is one subtraction.

Each resource gets a field wide enough for its capacity in whole steps, with a guard bit set above it. Subtracting a
packed demand clears a guard bit exactly where a resource runs short.
"""

from collections.abc import Sequence

import numpy as np

from paysched_solver.compiled.arrays import FLOAT, INT, WORD, Floats, Records, Words, record, table_of
from paysched_solver.tables.records import DEMAND, SLACK

_WORD_BITS = 63
_ROUND_STEPS = (1, 2, 4, 10, 20, 100, 120, 1000, 12_000, 1_000_000)


_FIELD = record(word=INT, shift=WORD, bits=WORD, steps_per_unit=FLOAT)


def _steps_per_unit(amounts: Floats, most: float) -> float:
    """The coarsest step that measures every amount exactly, or else one far finer than the capacity's tolerance."""
    finest = 2.0**52 / max(most, 1.0)
    for steps in _ROUND_STEPS:
        if steps <= finest and np.all(np.abs(amounts * steps - np.rint(amounts * steps)) < 1e-10 * steps):
            return steps
    return min(2.0**36, finest)


class Packing:
    """The layout for `capacity[day, resource]`, given all the amounts in which each resource is used."""

    def __init__(self, capacity: Floats, amounts: Sequence[Floats]) -> None:
        fields = []
        words = [np.zeros(len(capacity), np.int64)]
        shift = 0
        for daily, used in zip(capacity.T, amounts, strict=True):
            enough = np.minimum(daily, used.sum() + 1)
            most = float(max(enough.max(), used.max(initial=0)))
            steps = _steps_per_unit(used, most)
            bits = (int((most + SLACK) * steps) + 2).bit_length()
            if shift + bits + 1 > _WORD_BITS:
                words.append(np.zeros(len(capacity), np.int64))
                shift = 0
            words[-1] |= (np.floor((enough + 0.99 * SLACK) * steps).astype(np.int64) | 1 << bits) << shift
            fields.append((len(words) - 1, shift, bits, steps))
            shift += bits + 1
        self.capacity: Words = np.array(words)
        self._fields = np.array(fields, _FIELD)

    def demands(self, users: Records, uses: Records) -> tuple[Records, Records]:
        """For uses in order of user and resource, a demand for each word that a user touches, and whose each is."""
        fields = self._fields[uses["resource"]]
        firsts = np.flatnonzero((np.diff(users, prepend=-1) != 0) | (np.diff(fields["word"], prepend=-1) != 0))
        packed = np.rint(uses["units"] * fields["steps_per_unit"]).astype(np.int64) << fields["shift"]
        guards = np.int64(1) << fields["shift"] + fields["bits"]
        sums = {"packed": np.add.reduceat(packed, firsts), "guard": np.add.reduceat(guards, firsts)}
        return users[firsts], table_of(DEMAND, len(firsts), word=fields["word"][firsts], **sums)
