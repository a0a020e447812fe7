"""Which limit to try next, so that the points spread evenly at first and, given time, none is missed."""

from typing import NamedTuple

_MISSES_BEFORE_THE_EDGE = 2


class Gap(NamedTuple):
    """Positions from `low` to `high`, inclusive, where a point may still hide; and the tries in a row that failed."""

    low: int
    high: int
    misses: int = 0

    def limit(self) -> int:
        """The middle, or after some misses the top: halving alone would take long to show that a gap is empty."""
        return self.high if self.misses >= _MISSES_BEFORE_THE_EDGE else (self.low + self.high) // 2


class Gaps:
    """The part of an axis that has not been searched."""

    def __init__(self, low: int, high: int) -> None:
        self._gaps = [Gap(low, high)] if low <= high else []

    def widest(self) -> Gap | None:
        return max(self._gaps, key=lambda gap: gap.high - gap.low, default=None)

    def record(self, gap: Gap, found: int | None) -> None:
        """Notes the position of the best schedule under a gap's limit, or None if there was none.

        Nothing between that position and the limit can beat it, so that stretch is done.
        """
        limit = gap.limit()
        self._gaps.remove(gap)
        if found is None or found < gap.low:
            parts = [Gap(limit + 1, gap.high, gap.misses + 1)]
        elif found > limit:
            # The past has set a floor that no limit can lower.
            parts = [Gap(found, gap.high)]
        else:
            parts = [Gap(gap.low, found - 1), Gap(limit + 1, gap.high)]
        self._gaps += [part for part in parts if part.low <= part.high]
