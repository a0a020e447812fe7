"""Measures an activity's work in whole steps, which are the states of its dynamic program."""

import math
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from paysched_solver.model.work import days_needed

MOST_STEPS = 1024
_ROUNDED_STEPS = np.arange(160, 256)
_FEWEST_STEPS_A_DAY = 6


class Grid(NamedTuple):
    work: int
    rates: tuple[int, ...]


@lru_cache(maxsize=4096)
def _whole_ratios(ratios: tuple[float, ...]) -> tuple[int, ...] | None:
    fractions = [Fraction(ratio).limit_denominator(MOST_STEPS) for ratio in ratios]
    if any(abs(fraction - ratio) > 1e-13 * ratio for fraction, ratio in zip(fractions, ratios, strict=True)):
        return None
    multiple = math.lcm(*(fraction.denominator for fraction in fractions))
    return tuple(int(fraction * multiple) for fraction in fractions)


@lru_cache(maxsize=4096)
def find_grid(work_left: float, day_shares: tuple[float, ...]) -> Grid:
    """An exact grid if the rates have a common step; otherwise one that rounds them down little; otherwise none."""
    shares = [min(share, work_left) for share in day_shares]
    useful = [share for share in shares if share < work_left] or [work_left]
    if whole := _whole_ratios(tuple(round(share / useful[0], 15) for share in useful)):
        work = days_needed(1.0, useful[0] / whole[0], work_left)
        if work <= MOST_STEPS:
            return Grid(work, (work,) * (len(shares) - len(whole)) + tuple(min(work, rate) for rate in whole))
    parts = [share / work_left + 1e-12 for share in shares]
    if min(parts) * _ROUNDED_STEPS[-1] < _FEWEST_STEPS_A_DAY:
        return Grid(0, (0,) * len(shares))
    exact = np.multiply.outer(parts, _ROUNDED_STEPS)
    work = int(_ROUNDED_STEPS[(np.floor(exact) / exact).sum(axis=0).argmax()])
    return Grid(work, tuple(int(part * work) for part in parts))
