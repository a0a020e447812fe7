"""Sizes the calls to a kernel, and reads the thermometer between them."""

import math
import time
from collections.abc import Callable

from paysched.v1.event_pb2 import Temperature
from paysched_solver.schedule.evaluation import LEGAL
from paysched_solver.schedule.incumbent import Best
from paysched_solver.tables.records import Tables

_CALL_SECONDS = 0.004


def decodes_in_a_call(tables: Tables) -> int:
    """About as many as take a few milliseconds, judged by size alone, so that it is the same on every run."""
    return max(
        1,
        100_000
        // (3 * len(tables.activities) + len(tables.demands) * len(tables.activities) // (len(tables.modes) + 1)),
    )


def paper_limit(tables: Tables) -> int:
    """The most moves in a call to the GA or the SA. They can return early, and so look faster than they are."""
    return 10 * decodes_in_a_call(tables)


class Pace:
    """Learns how many moves fill a call: enough to hide its overhead, and few enough to stop promptly.

    It starts from one, since a move can take a thousand times as long as is usual for the size. If it is `fixed`, it
    never reads the clock, and makes `moves`.
    """

    def __init__(self, moves: int, *, fixed: bool, seconds: float = _CALL_SECONDS) -> None:
        self._moves, self._fixed, self._seconds = moves if fixed else 1, fixed, seconds

    def call(self, step: Callable[[int], None], most: float) -> None:
        moves = max(1, int(min(self._moves, most)))
        started = time.thread_time()
        step(moves)
        if not self._fixed and moves == self._moves:
            fitting = moves * min(7.0, self._seconds / (time.thread_time() - started + 1e-9))
            self._moves = max(2, math.ceil(min((moves + fitting) / 2, 2 * fitting)))


class Thermometer:
    """Describes an annealing search since the last reading."""

    def __init__(self, best: Best) -> None:
        self._tally = best.tally[0]
        self._evaluations = self._accepted = 0
        self._rate = 0.0

    def read(self, temperature: float) -> Temperature:
        tally = self._tally
        if tally["evaluations"] > self._evaluations:
            accepted = int(tally["accepted"])
            self._rate = (accepted - self._accepted) / (tally["evaluations"] - self._evaluations)
            self._evaluations, self._accepted = int(tally["evaluations"]), accepted
        current_npv = tally["current_npv"] if tally["current_grade"] == LEGAL else None
        return Temperature(value=temperature, acceptance_rate=self._rate, current_npv=current_npv)
