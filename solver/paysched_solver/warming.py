"""Loads every kernel by using it once, so that no solve is charged for that."""

import threading
from collections.abc import Callable
from functools import cache
from typing import Any

from numba.core import event

from paysched.v1 import settings_pb2
from paysched.v1.instance_pb2 import Activity, Instance, Link, Mode, Resource
from paysched.v1.scheduler_service_pb2 import SolveRequest
from paysched.v1.settings_pb2 import Settings
from paysched_solver.solving import Solve
from paysched_solver.stopping import Budget

_LOCK = threading.Lock()


class _FirstCompilation(event.Listener):  # type: ignore[misc]
    def __init__(self, callback: Callable[[], None] | None) -> None:
        self._callback = callback

    def on_start(self, _event: Any) -> None:
        callback, self._callback = self._callback, None
        if callback is not None:
            callback()

    def on_end(self, _event: Any) -> None:
        """Nothing to do, but a listener must have it."""


def load_kernels(on_compile: Callable[[], None] | None) -> None:
    with _LOCK, event.install_listener("numba:compile", _FirstCompilation(on_compile)):
        _use_each_kernel()


def _small_project() -> Instance:
    modes = [Mode(id="slow", rate=1, uses={"crew": 1}), Mode(id="fast", rate=2, uses={"crew": 2})]
    activities = [Activity(id=name, work=3, modes=modes, due_day=2, penalty=1) for name in "abc"]
    activities[2].predecessors.append(Link(activity_id="a"))
    return Instance(deadline_day=9, resources=[Resource(id="crew", capacity=2, unit_cost=1)], activities=activities)


@cache
def _use_each_kernel() -> None:
    for algorithm in (settings_pb2.ALGORITHM_AUTO, settings_pb2.ALGORITHM_GA, settings_pb2.ALGORITHM_SA):
        settings = Settings(algorithm=algorithm, max_evaluations=200)
        Solve(SolveRequest(instance=_small_project(), settings=settings), Budget(settings, None)).run(None, None)
