"""Loads every kernel by using it once, so that no solve is charged for that."""

import threading
from collections.abc import Callable
from functools import cache
from typing import Any

from numba.core import event

from paysched.v1.instance_pb2 import Activity, Instance, Link, Mode, Resource
from paysched.v1.settings_pb2 import Settings
from paysched_solver.bound.relaxation import Relaxation
from paysched_solver.progress import Reporter
from paysched_solver.search.ga import search_ga
from paysched_solver.search.lane import Lane
from paysched_solver.search.openings import by_rules, open_with
from paysched_solver.search.run import Run
from paysched_solver.search.sa import search_sa
from paysched_solver.search.shortest import Shortening
from paysched_solver.stopping import Budget
from paysched_solver.tables.build import build_tables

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
    instance, settings = _small_project(), Settings(max_evaluations=1)
    tables = build_tables(instance)

    def new_run() -> Run:
        return Run(instance, tables, settings, Budget(settings, None), Reporter(settings, None))

    search_ga(new_run())
    search_sa(new_run())
    lane = Lane(new_run(), 0)
    open_with(tables, lane.shop, [by_rules], lambda: True)
    lane.list_annealing((0.1, 0.1))(2, 0)
    lane.rebuilding(lane.shop.best.layout, (0.1, 0.1))(2, 0)
    Shortening(tables, lane, 1, fixed=True).step(2, 0)
    relaxation = Relaxation(tables)
    relaxation.advance(None, 5)
    relaxation.guide()
