"""Loads every kernel by using it once, so that no solve is charged for that."""

import os
import subprocess
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from subprocess import DEVNULL
from typing import Any

import numpy as np
from numba.core import event

from paysched.v1.instance_pb2 import Activity, Instance, Link, Mode, Resource
from paysched.v1.settings_pb2 import Settings
from paysched_solver.auto.initial import by_rules, start_from
from paysched_solver.auto.worker import Worker
from paysched_solver.bound.negotiation import Negotiation
from paysched_solver.bound.problem import build_problem
from paysched_solver.bound.relaxation import Relaxation
from paysched_solver.bound.tasks import finished
from paysched_solver.collection import no_collection
from paysched_solver.contract.amounts import finish_amounts
from paysched_solver.decisions.effort import TIDYING, Effort
from paysched_solver.decisions.reference import Reference
from paysched_solver.makespan.driver import FittingAttempts, Shortening
from paysched_solver.paper.ga import search_ga
from paysched_solver.paper.sa import search_sa
from paysched_solver.progress import Reporter
from paysched_solver.search.baseline import levelled_layout
from paysched_solver.search.run import Run
from paysched_solver.stopping import Budget, wanted_threads
from paysched_solver.tables.build import build_tables

_LOCK = threading.Lock()


class _FirstCompilation(event.Listener):  # type: ignore[misc]
    """Tells the caller, and starts a second process that meanwhile compiles the other kernels into the cache."""

    def __init__(self, callback: Callable[[], None] | None) -> None:
        self._callback, self._seen = callback, False
        self._helper: subprocess.Popen[bytes] | None = None
        self._may_share = wanted_threads(Settings()) > 1

    def on_start(self, _event: Any) -> None:
        if self._seen:
            return
        self._seen = True
        if self._callback is not None:
            self._callback()
        if self._may_share:
            command = [sys.executable, "-c", f"import {__name__} as warming; warming.use_other_kernels()"]
            environment = os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)}
            # Whatever it fails to do is done here afterwards.
            with suppress(OSError):
                self._helper = subprocess.Popen(command, env=environment, stdin=DEVNULL, stdout=DEVNULL, stderr=DEVNULL)

    def on_end(self, _event: Any) -> None:
        """Nothing to do, but a listener must have it."""

    def wait_for_helper(self) -> None:
        self._may_share = False
        if self._helper is not None:
            self._helper.wait()


def load_kernels(on_compile: Callable[[], None] | None) -> None:
    listener = _FirstCompilation(on_compile)
    with _LOCK, event.install_listener("numba:compile", listener):
        _use_decoding_kernels()
        listener.wait_for_helper()
        use_other_kernels()


def _small_project() -> Instance:
    modes = [Mode(id="slow", rate=1, uses={"crew": 1}), Mode(id="fast", rate=2, uses={"crew": 2})]
    activities = [Activity(id=name, work=3, modes=modes, due_day=2, penalty=1) for name in "abc"]
    activities[2].predecessors.append(Link(activity_id="a"))
    return Instance(deadline_day=9, resources=[Resource(id="crew", capacity=2, unit_cost=1)], activities=activities)


def _new_run() -> Run:
    instance, settings = _small_project(), Settings(max_evaluations=1)
    return Run(instance, build_tables(instance), settings, Budget(settings, None), Reporter(settings, None))


@cache
@no_collection()
def _use_decoding_kernels() -> None:
    run = _new_run()
    finished(build_problem(run.tables))
    worker = Worker(run, 0)
    start_from(run.tables, worker.search, [by_rules], lambda: True)
    worker.list_annealing(1)(2, 0)
    Shortening(run.tables, worker.search, 1, fixed=True).take_turn(1, 0)
    search_ga(run)
    search_sa(_new_run())
    finish_amounts(run.tables.contract, 0, run.tables.order)
    Reference(run.tables, levelled_layout(run.tables), Effort(run.budget, TIDYING))


@cache
@no_collection()
def use_other_kernels() -> None:
    """They take about as long to compile as the rest do."""
    run = _new_run()
    worker = Worker(run, 0)
    worker.rebuilding(run.layout, 1)(1, 0)
    FittingAttempts(run.tables, worker.search, fixed=True).take_turn(1, run.tables.deadline_day)
    relaxation = Relaxation(run.tables)
    relaxation.advance(None, 5)
    while relaxation.tree and not relaxation.tree.root.is_priced:
        relaxation.advance(None, 5)
    assert relaxation.tree is not None
    next(Negotiation(relaxation.tree.root.dual.problem, relaxation.tree.root, np.random.default_rng(0)).run())
