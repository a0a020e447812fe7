"""Random numbers (SplitMix64) whose state is an array, so that each thread repeats its own sequence."""

import math
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from paysched_solver.compiled.jit import inline

Rng: TypeAlias = NDArray[np.uint64]


def new_rng(seed: int, stream: int = 0) -> Rng:
    return np.asarray(np.random.SeedSequence([seed % 2**64, stream]).generate_state(1, np.uint64), np.uint64)


@inline
def uniform(rng: Rng) -> float:
    """From 0 up to, but not including, 1."""
    rng[0] += np.uint64(0x9E3779B97F4A7C15)
    bits = rng[0]
    bits = (bits ^ bits >> np.uint64(30)) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ bits >> np.uint64(27)) * np.uint64(0x94D049BB133111EB)
    return float(np.int64(bits >> np.uint64(11))) * 2.0**-53


@inline
def between(rng: Rng, first: int, end: int) -> int:
    """A whole number from `first` up to, but not including, `end`."""
    return first + int(uniform(rng) * (end - first))


@inline
def tolerated_loss(rng: Rng, temperature: float) -> float:
    """The Metropolis rule, drawn in advance: a loss is below this with probability e^(-loss / temperature)."""
    return -temperature * math.log(1.0 - uniform(rng))
