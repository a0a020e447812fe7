"""Taguchi's L9 design: nine runs that try three factors at three levels, each pair of levels once."""

import math
from collections.abc import Sequence
from statistics import fmean
from typing import NamedTuple

from paysched_solver.generator import Size

# The paper's tables 1 and 6, counted from 0.
L9 = ((0, 0, 0), (0, 1, 1), (0, 2, 2), (1, 0, 1), (1, 1, 2), (1, 2, 0), (2, 0, 2), (2, 1, 0), (2, 2, 1))


class Factor(NamedTuple):
    """A field of the algorithm's settings, the levels to try, and the one that the paper chose."""

    name: str
    levels: tuple[float, float, float]
    papers_level: float


def _ga(population: tuple[int, int, int], crossover: tuple[float, float, float]) -> tuple[Factor, ...]:
    return (
        Factor("population_size", population, population[1]),
        Factor("crossover_probability", crossover, crossover[1]),
        Factor("mutation_probability", (0.05, 0.07, 0.09), 0.07),
    )


def _sa(temperature: tuple[int, int, int], repeats: tuple[int, int, int]) -> tuple[Factor, ...]:
    return (
        Factor("start_temperature", temperature, temperature[1]),
        Factor("repeats_per_temperature", repeats, repeats[1]),
        Factor("cooling_rate", (0.95, 0.97, 0.99), 0.99),
    )


# Table 2 has the GA's levels under the SA's labels. For the SA, table 7 gives only the level chosen and its place
# among the three, so the others are ours; the large group's 200,000 is what table 10 prints instead of 1,500,000.
FACTORS = {
    ("GA", Size.SMALL): _ga((10, 20, 30), (0.6, 0.7, 0.8)),
    ("GA", Size.MEDIUM): _ga((40, 50, 60), (0.7, 0.8, 0.9)),
    ("GA", Size.LARGE): _ga((80, 100, 120), (0.7, 0.8, 0.9)),
    ("SA", Size.SMALL): _sa((20_000, 100_000, 200_000), (10, 15, 20)),
    ("SA", Size.MEDIUM): _sa((100_000, 500_000, 1_000_000), (20, 30, 40)),
    ("SA", Size.LARGE): _sa((200_000, 1_500_000, 3_000_000), (35, 50, 65)),
}


def parameters(factors: Sequence[Factor], row: int) -> dict[str, float]:
    """The settings of one row of the array."""
    return {factor.name: factor.levels[level] for factor, level in zip(factors, L9[row], strict=True)}


def signal_to_noise(responses: Sequence[float]) -> float:
    """The larger-is-better ratio of positive responses, in decibels: -10 log10(mean(1 / y^2))."""
    return -10 * math.log10(fmean(response**-2 for response in responses))


def main_effects(ratios: Sequence[float]) -> list[list[float]]:
    """From the nine rows' ratios, each factor's mean ratio at each of its levels."""
    return [
        [fmean(ratio for row, ratio in zip(L9, ratios, strict=True) if row[factor] == level) for level in range(3)]
        for factor in range(3)
    ]
