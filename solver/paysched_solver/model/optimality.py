"""When a schedule counts as proved to be the best."""

import math

OPTIMALITY_GAP = 1e-6

_ROUNDING = 1e-12  # Of the turnover.
_NEAR_ZERO = 1e-9  # Money.


def relative_gap(npv: float, upper_bound: float, turnover: float = 0.0) -> float:
    """(upper_bound - npv) / |npv|. For an NPV of 0 it is 0 if the bound is near 0 too, and otherwise infinite.

    An NPV is the difference of larger sums, and is known only to their rounding. `turnover` is the size of those sums:
    the money received and the money paid, together.
    """
    distance, rounding = upper_bound - npv, _ROUNDING * turnover
    if abs(npv) <= rounding:
        return 0.0 if distance <= max(rounding, _NEAR_ZERO) else math.inf
    return 0.0 if distance <= rounding else distance / abs(npv)


def is_within(gap: float, npv: float | None, upper_bound: float | None, turnover: float) -> bool:
    return npv is not None and upper_bound is not None and relative_gap(npv, upper_bound, turnover) <= gap
