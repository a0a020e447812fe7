"""One thread's share of AUTO: its own plan, and the two kinds of annealing that work on it."""

import math
from collections.abc import Callable

import numpy as np

from paysched.v1.event_pb2 import Temperature
from paysched_solver.kernels.chance import new_dice
from paysched_solver.kernels.list_annealing import anneal_list, new_sweep
from paysched_solver.kernels.plan import Layout
from paysched_solver.kernels.pricing import NONE
from paysched_solver.kernels.recreate import new_rebuild, ruin_and_recreate
from paysched_solver.kernels.workshop import new_workshop
from paysched_solver.search.fines import adjust_fines, day_value, first_fines
from paysched_solver.search.layouts import copy_layout
from paysched_solver.search.pace import Pace, Thermometer, decodes_in_a_call
from paysched_solver.search.run import Run
from paysched_solver.search.starts import has_losing_work
from paysched_solver.search.weights import fill_weights

Step = Callable[[float, float], None]  # Takes the most evaluations to make, and how far the phase has got, from 0 to 1.
Heat = tuple[float, float]  # The temperature at the start of a phase and at its end, in typical losses.

_QUENCH_FROM, _QUENCH = 0.95, 0.01  # The end of ruin and recreate is far colder, to settle the smallest choices.


class Lane:
    def __init__(self, run: Run, number: int) -> None:
        self._tables = tables = run.tables
        self._first_fines = first_fines(tables)
        self.shop = new_workshop(tables, self._first_fines, new_dice(run.settings.seed, number))
        self._sweep, self._rebuild = new_sweep(tables, day_value(tables)), new_rebuild(tables)
        self.prices = self._rebuild.planner.prices
        self._waiting = 0.15 if has_losing_work(tables) or tables.terms.credit_limit < math.inf else 0.01

        # Each call begins by decoding the whole plan a few times, so a large plan needs long calls.
        decodes, fixed = decodes_in_a_call(tables), run.budget.repeatable
        seconds = min(0.004 + 0.04 / decodes + len(tables.activities) * 4e-6, 0.1)
        self._list_pace = Pace(max(10, 4 * decodes) if fixed else decodes // 2 + 5, fixed=fixed, seconds=seconds)
        self._rebuild_pace = Pace(500 + len(tables.activities) // 2, fixed=fixed, seconds=seconds)
        self.largest_scale = math.inf  # Temperatures go by the typical loss, or by this if it is less.
        self._thermometer, self._temperature = Thermometer(self.shop.best), 0.0

    @property
    def score(self) -> float:
        """Of the plan that it stands on."""
        return float(self.shop.best.tally[0]["current_score"])

    @property
    def typical_loss(self) -> float:
        """The median of what a losing list move loses."""
        return float(self._sweep.state[0]["typical_loss"])

    @property
    def best_layout(self) -> Layout | None:
        return self.shop.best.layout if self.shop.best.tally[0]["grade"] != NONE else None

    def forget_best(self) -> None:
        self.shop.best.tally[0]["grade"] = NONE

    def reading(self) -> Temperature:
        return self._thermometer.read(self._temperature)

    def list_annealing(self, heat: Heat) -> Step:
        """Starts from `shop.genes`."""
        milestones = self._tables.activities[self._tables.activities["milestone"]]
        damages = np.maximum(milestones["penalty"], milestones["bonus"]).max(initial=0)
        self._sweep.state["overrun"] = damages + self._linearise()

        def moves(count: int) -> None:
            anneal_list(self._tables, self.shop, self._sweep, count, self._temperature, self._waiting)

        return self._annealing(moves, self._list_pace, heat, 1.0)

    def rebuilding(self, layout: Layout, heat: Heat) -> Step:
        """Ruin and recreate, starting from `layout`."""
        copy_layout(layout, self.shop.layout)
        by_time, spans = self._rebuild.ruin.by_time, self.shop.layout.spans

        def moves(count: int) -> None:
            by_time[:] = by_time[np.argsort((spans["start"] + spans["finish"])[by_time], kind="stable")]
            ruin_and_recreate(self._tables, self.shop, self._rebuild, count, self._temperature, self._linearise())

        return self._annealing(moves, self._rebuild_pace, heat, _QUENCH)

    def _linearise(self) -> float:
        completion = int(self.shop.layout.spans["finish"].max())
        return fill_weights(self._tables, self.shop.books, completion, self._rebuild.planner.weights)

    def _annealing(self, moves: Callable[[int], None], pace: Pace, heat: Heat, quench: float) -> Step:
        def step(most: float, progress: float) -> None:
            cooled = (heat[1] / heat[0]) ** progress * quench ** max(0, (progress - _QUENCH_FROM) / (1 - _QUENCH_FROM))
            self._temperature = min(self.typical_loss, self.largest_scale) * heat[0] * cooled
            pace.call(moves, most)
            adjust_fines(self.shop.fines, self._first_fines, self.shop.best.tally[0]["current_grade"])

        return step
