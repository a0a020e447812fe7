"""A crew of another size, in whole people and machines."""

import math
from collections.abc import Mapping

_DECIMALS = 9


def whole_crew(
    own: Mapping[str, float], size: float, unit_costs: Mapping[str, float]
) -> tuple[float, dict[str, float]]:
    """The real size of a crew of about `size` times `own`, and its units.

    Less than one unit is a share of someone's time. That follows the rest of the crew, up to one whole unit.
    """
    crew = {key: _rounded(units, size) for key, units in own.items() if max(units, units * size) >= 1}
    size = _real_size(own, crew, unit_costs) if crew else size
    crew |= {key: min(1, units * size) for key, units in own.items() if key not in crew}
    return _real_size(own, crew, unit_costs) if any(own.values()) else size, crew


def _rounded(units: float, size: float) -> float:
    """Halves go up. A larger crew has no fewer of anything, and a smaller one no more, and never none."""
    whole = max(1, math.floor(round(units * size, _DECIMALS) + 0.5))
    return max(units, whole) if size > 1 else min(units, whole)


def _real_size(own: Mapping[str, float], crew: Mapping[str, float], unit_costs: Mapping[str, float]) -> float:
    """By heads, or by cost if that is less: adding only the cheapest hands must not make the work cheaper."""
    size = sum(crew.values()) / sum(own[key] for key in crew)
    if cost := sum(own[key] * unit_costs[key] for key in crew):
        size = min(size, sum(units * unit_costs[key] for key, units in crew.items()) / cost)
    return round(size, _DECIMALS)
