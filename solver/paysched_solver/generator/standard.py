"""The standard set: 108 projects, 36 each small, medium and large."""

from enum import StrEnum
from itertools import product

from paysched_solver.generator.recipe import Recipe, Terms


class Size(StrEnum):
    """The paper's three groups, which also choose the GA's and the SA's default parameters."""

    SMALL = "small"
    MEDIUM = "medium"
    LARGE = "large"


_ACTIVITIES = {Size.SMALL: (10, 20, 30), Size.MEDIUM: (35, 45, 60), Size.LARGE: (95, 100, 110)}
_TIGHTNESS = (0.25, 0.5, 0.75)
_DENSITY = (1.2, 2.0)
_MODES = (2, 3)


def standard_set(size: Size, terms: Terms = Terms.SIMPLE) -> dict[str, Recipe]:
    """One group's recipes by name, such as "small-01": every mix of the levels above, smallest first."""
    mixes = enumerate(product(_ACTIVITIES[size], _TIGHTNESS, _DENSITY, _MODES), start=1)
    return {
        f"{size}-{seed:02}": Recipe(activities, seed, modes=modes, density=density, tightness=tightness, terms=terms)
        for seed, (activities, tightness, density, modes) in mixes
    }
