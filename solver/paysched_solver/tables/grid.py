"""Measures an activity's work in whole steps, which are the states of its dynamic program."""

import math
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

from paysched_solver.tables.records import DONE

MOST_STEPS = 1024
_ROUNDED_STEPS = range(160, 256)
_FEWEST_STEPS_A_DAY = 6


class Grid(NamedTuple):
    work: int
    rates: tuple[int, ...]
    exact: bool


def days_needed(work_left: float, share: float) -> int:
    return max(1, math.ceil((work_left - DONE) / share))


@lru_cache(maxsize=4096)
def _whole_ratios(ratios: tuple[float, ...]) -> tuple[int, ...] | None:
    fractions = [Fraction(ratio).limit_denominator(MOST_STEPS) for ratio in ratios]
    if any(abs(fraction - ratio) > 1e-13 * ratio for fraction, ratio in zip(fractions, ratios, strict=True)):
        return None
    multiple = math.lcm(*(fraction.denominator for fraction in fractions))
    return tuple(int(fraction * multiple) for fraction in fractions)


def find_grid(work_left: float, shares: list[float]) -> Grid:
    """An exact grid if the rates have a common step; otherwise one that rounds them down little; otherwise none."""
    shares = [min(share, work_left) for share in shares]
    useful = [share for share in shares if share < work_left] or [work_left]
    if whole := _whole_ratios(tuple(round(share / useful[0], 15) for share in useful)):
        work = days_needed(work_left, useful[0] / whole[0])
        if work <= MOST_STEPS:
            return Grid(work, (work,) * (len(shares) - len(whole)) + tuple(min(work, rate) for rate in whole), True)
    parts = [share / work_left + 1e-12 for share in shares]
    if min(parts) * _ROUNDED_STEPS[-1] < _FEWEST_STEPS_A_DAY:
        return Grid(0, (0,) * len(shares), False)
    work = min(_ROUNDED_STEPS, key=lambda steps: sum([part * steps % 1 / (part * steps) for part in parts]))
    return Grid(work, tuple(int(part * work) for part in parts), False)
