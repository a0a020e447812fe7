"""Rounds a relaxed schedule to the heaviest path of each activity."""

from typing import NamedTuple

import numpy as np

from paysched_solver.bound import tuning
from paysched_solver.bound.dual import Dual
from paysched_solver.bound.workspace import days_of
from paysched_solver.compiled.arrays import Ints


class Rounded(NamedTuple):
    """It may break links and capacities, and have the wrong amount of work where a graph is coarse."""

    finishes: Ints  # By activity.
    modes: Ints  # For each day worked.
    days: Ints


def round_off(dual: Dual) -> Rounded | None:
    """None if the relaxed schedule is too far from any real one."""
    paths = dual.mix.paths
    heaviest = np.arange(paths.shape[1]) == paths["weight"].argmax(axis=1)[:, None]
    if paths["weight"][heaviest].mean() < tuning.WHOLE:
        return None
    modes, days, _ = days_of(dual.problem.network, dual.mix, heaviest.astype(float))
    return Rounded(paths["finish"][heaviest][: dual.problem.real_count], modes, days)
