"""One thread's share of AUTO: its own schedule, and the two kinds of annealing that work on it."""

import math
from collections.abc import Callable

import numpy as np

from paysched.v1.event_pb2 import Temperature
from paysched_solver.auto import tuning
from paysched_solver.auto.list_annealing import anneal_list, new_sweep
from paysched_solver.auto.recreate import new_rebuild, ruin_and_recreate
from paysched_solver.compiled.arrays import Floats
from paysched_solver.compiled.rng import new_rng
from paysched_solver.schedule.evaluation import NONE
from paysched_solver.schedule.layout import Layout, copy_layout
from paysched_solver.schedule.state import new_search_state
from paysched_solver.search.pace import Pace, Thermometer, decodes_in_a_call
from paysched_solver.search.penalties import adjust_penalty_weights, day_value, first_penalty_weights
from paysched_solver.search.run import Run
from paysched_solver.search.starts import may_gain_by_waiting

Step = Callable[[float, float], None]  # Takes the most evaluations to make, and how far the phase has got, from 0 to 1.
Heat = tuple[float, float]  # The temperature at the start of a phase and at its end, in typical losses.


class Worker:
    def __init__(self, run: Run, number: int) -> None:
        self._tables = tables = run.tables
        self._first_weights = first_penalty_weights(tables)
        self.search = new_search_state(tables, self._first_weights, new_rng(run.settings.seed, number))
        days = tables.activities["fewest_days"]
        self._coolness = min(1.0, tuning.SHORT_DAYS * np.count_nonzero(days) / max(days.sum(), 1)) ** 0.5 or 1.0
        self._sweep = new_sweep(tables, day_value(tables), self._coolness)
        self._rebuild = new_rebuild(tables)
        may_wait = may_gain_by_waiting(tables) or tables.contract.credit_limit < math.inf
        self._waiting = tuning.WAITING if may_wait else tuning.RARE_WAITING

        # Each call begins by decoding the whole schedule a few times, so a large project needs long calls.
        decodes, fixed = decodes_in_a_call(tables), run.budget.repeatable
        seconds = min(0.004 + 0.04 / decodes + len(tables.activities) * 4e-6, 0.1)
        self._list_pace = Pace(max(10, 4 * decodes), fixed=fixed, seconds=seconds)
        self._rebuild_pace = Pace(500 + len(tables.activities) // 2, fixed=fixed, seconds=seconds)
        self.largest_scale = math.inf  # Temperatures go by the typical loss, or by this if it is less.
        self._thermometer, self._temperature = Thermometer(self.search.best), 0.0

    @property
    def score(self) -> float:
        """Of the schedule that it stands on."""
        return float(self.search.best.tally[0]["current_score"])

    @property
    def typical_loss(self) -> float:
        """The median of what a losing list move loses."""
        return float(self._sweep.state[0]["typical_loss"])

    @property
    def best_layout(self) -> Layout | None:
        return self.search.best.layout if self.search.best.tally[0]["grade"] != NONE else None

    def use_prices(self, prices: Floats) -> None:
        """From now on, ruin and recreate charges these for capacity. They are shaped as `Tables.capacity`."""
        np.cumsum(prices, axis=0, out=self._rebuild.planner.price_sums)

    def forget_best(self) -> None:
        self.search.best.tally[0]["grade"] = NONE

    def reading(self) -> Temperature:
        return self._thermometer.read(self._temperature)

    def list_annealing(self, heat: Heat) -> Step:
        """Starts from `search.genes`."""

        def moves(count: int) -> None:
            anneal_list(self._tables, self.search, self._sweep, count, self._temperature, self._waiting)

        return self._annealing(moves, self._list_pace, heat, 1.0)

    def rebuilding(self, layout: Layout, heat: Heat) -> Step:
        """Ruin and recreate, starting from `layout`."""
        copy_layout(layout, self.search.layout)
        by_time, spans = self._rebuild.ruin.by_time, self.search.layout.spans

        def moves(count: int) -> None:
            by_time[:] = by_time[np.argsort((spans["start"] + spans["finish"])[by_time], kind="stable")]
            ruin_and_recreate(self._tables, self.search, self._rebuild, count, self._temperature)

        return self._annealing(moves, self._rebuild_pace, heat, tuning.QUENCH)

    def _annealing(self, moves: Callable[[int], None], pace: Pace, heat: Heat, quench: float) -> Step:
        def step(most: float, progress: float) -> None:
            cooled = (heat[1] / heat[0]) ** progress * quench ** max(
                0, (progress - tuning.QUENCH_FROM) / (1 - tuning.QUENCH_FROM)
            )
            self._temperature = min(self.typical_loss, self.largest_scale) * self._coolness * heat[0] * cooled
            pace.call(moves, most)
            adjust_penalty_weights(
                self.search.penalty_weights, self._first_weights, self.search.best.tally[0]["current_grade"]
            )

        return step
