"""How much a solve may spend, and the rules that end it."""

import math
import os
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from itertools import pairwise

from paysched.v1 import result_pb2
from paysched.v1.result_pb2 import StopReason
from paysched.v1.settings_pb2 import ALGORITHM_AUTO, ALGORITHM_UNSPECIFIED, Settings

EVALUATION_SECONDS = 5e-6  # What an evaluation counts as where the clock must not be read.

_DEFAULT_SECONDS = 10.0
_MOST_SECONDS = 86_400.0
_MOST_DEFAULT_THREADS = 8
_MOMENT, _LONG_INTERVAL = 0.001, 0.1  # Seconds between two calls of `reason_to_stop`.


def time_limit(settings: Settings) -> float:
    if settings.HasField("time_limit_seconds"):
        return settings.time_limit_seconds
    return _MOST_SECONDS if settings.HasField("max_evaluations") else _DEFAULT_SECONDS


def is_auto(settings: Settings) -> bool:
    return settings.algorithm in (ALGORITHM_UNSPECIFIED, ALGORITHM_AUTO)


def wanted_threads(settings: Settings) -> int:
    if not is_auto(settings):
        return 1
    if settings.threads or settings.HasField("max_evaluations"):
        return settings.threads or 1
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return min(cores, _MOST_DEFAULT_THREADS)


class Budget:
    """The clock and the count of evaluations. The clock starts when it is made."""

    def __init__(self, settings: Settings, should_stop: Callable[[], bool] | None) -> None:
        self._started = time.perf_counter()
        self.seconds = time_limit(settings)
        self.most_evaluations = settings.max_evaluations or math.inf
        self._stall_evaluations = settings.stall_evaluations or math.inf
        self._stall_seconds = settings.stall_seconds or math.inf
        self._should_stop = should_stop or (lambda: False)
        self._stopped = False
        self._improved = (0.0, 0)
        self._asked_at = (0.0, 0.0, 0.0)
        self.evaluations = 0
        self.reserve = 0.0  # Seconds kept back for checking and explaining the result.
        self.kept = 0.0  # More that the search leaves, for tidying it and listing its decisions.

    @property
    def repeatable(self) -> bool:
        """Whether the course of the search must not depend on the clock."""
        return self.most_evaluations < math.inf

    @contextmanager
    def paused(self) -> Iterator[None]:
        paused_at = time.perf_counter()
        yield
        self._started += time.perf_counter() - paused_at

    def elapsed(self) -> float:
        return time.perf_counter() - self._started

    def seconds_left(self) -> float:
        return self.seconds - self.reserve - self.kept - self.elapsed()

    def evaluations_left(self) -> float:
        """Until an evaluation limit or a stall ends the search."""
        return min(self.most_evaluations, self._improved[1] + self._stall_evaluations) - self.evaluations

    def note_improvement(self) -> None:
        self._improved = (self.elapsed(), self.evaluations)

    def is_stopped(self) -> bool:
        """Whether the caller has asked for an end. It is not asked again after that."""
        self._stopped = self._stopped or self._should_stop()
        return self._stopped

    def reason_to_stop(self) -> StopReason.ValueType | None:
        if self.is_stopped():
            return result_pb2.STOP_REASON_REQUESTED
        if self.evaluations >= self.most_evaluations:
            return result_pb2.STOP_REASON_EVALUATION_LIMIT
        if self.evaluations_left() <= 0 or self.elapsed() - self._improved[0] >= self._stall_seconds:
            return result_pb2.STOP_REASON_NO_IMPROVEMENT
        return result_pb2.STOP_REASON_TIME_LIMIT if self.seconds_left() <= self._next_interval() else None

    def _next_interval(self) -> float:
        """How long it may be until this is asked again, if the last two intervals were long, and otherwise 0."""
        now, (_, older, last) = self.elapsed(), self._asked_at
        if now - last > _MOMENT:
            self._asked_at = older, last, now
        interval = min(later - earlier for earlier, later in pairwise(self._asked_at))
        return interval if interval > _LONG_INTERVAL else 0.0
