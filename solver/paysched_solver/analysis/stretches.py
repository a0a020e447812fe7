"""Which limit to try next, so that the points spread evenly at first and, given time, none is missed."""

from typing import NamedTuple

_MISSES_BEFORE_THE_EDGE = 2


class Stretch(NamedTuple):
    """Positions from `low` to `high`, inclusive, where a point may still hide; and the tries in a row that failed."""

    low: int
    high: int
    misses: int = 0

    def limit(self) -> int:
        """The middle, or after some misses the top: halving alone would take long to show that a stretch is empty."""
        return self.high if self.misses >= _MISSES_BEFORE_THE_EDGE else (self.low + self.high) // 2


class Stretches:
    """The part of an axis that has not been searched."""

    def __init__(self, low: int, high: int) -> None:
        self._stretches = [Stretch(low, high)] if low <= high else []

    def widest(self) -> Stretch | None:
        return max(self._stretches, key=lambda stretch: stretch.high - stretch.low, default=None)

    def record(self, stretch: Stretch, found: int | None) -> None:
        """Notes the position of the best schedule under a stretch's limit, or None if there was none.

        Nothing between that position and the limit can beat it, so that part is done.
        """
        limit = stretch.limit()
        self._stretches.remove(stretch)
        if found is None or found < stretch.low:
            parts = [Stretch(limit + 1, stretch.high, stretch.misses + 1)]
        elif found > limit:
            # The past has set a floor that no limit can lower.
            parts = [Stretch(found, stretch.high)]
        else:
            parts = [Stretch(stretch.low, found - 1), Stretch(limit + 1, stretch.high)]
        self._stretches += [part for part in parts if part.low <= part.high]
