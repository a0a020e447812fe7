"""Random numbers (SplitMix64) whose state is an array, so that each thread repeats its own sequence."""

import math
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from paysched_solver.kernels.jit import inline

Dice: TypeAlias = NDArray[np.uint64]


def new_dice(seed: int, stream: int = 0) -> Dice:
    return np.asarray(np.random.SeedSequence([seed % 2**64, stream]).generate_state(1, np.uint64), np.uint64)


@inline
def uniform(dice: Dice) -> float:
    """From 0 up to, but not including, 1."""
    dice[0] += np.uint64(0x9E3779B97F4A7C15)
    bits = dice[0]
    bits = (bits ^ bits >> np.uint64(30)) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ bits >> np.uint64(27)) * np.uint64(0x94D049BB133111EB)
    return float(np.int64(bits >> np.uint64(11))) * 2.0**-53


@inline
def between(dice: Dice, first: int, end: int) -> int:
    """A whole number from `first` up to, but not including, `end`."""
    return first + int(uniform(dice) * (end - first))


@inline
def tolerated_loss(dice: Dice, temperature: float) -> float:
    """The Metropolis rule, drawn in advance: a loss is below this with probability e^(-loss / temperature)."""
    return -temperature * math.log(1.0 - uniform(dice))
