"""When a schedule counts as proved to be the best."""

OPTIMALITY_GAP = 1e-6

_ROUNDING = 1e-12  # Of the money that changes hands.


def is_within(gap: float, npv: float, upper_bound: float, turnover: float = 0.0) -> bool:
    """Whether (upper_bound - npv) / |npv| is at most `gap`.

    An NPV near 0 is the difference of much larger sums, and no bound can be nearer to it than their rounding.
    `turnover` is the size of those sums, such as the price.
    """
    return upper_bound - npv <= max(gap * abs(npv), _ROUNDING * turnover)
