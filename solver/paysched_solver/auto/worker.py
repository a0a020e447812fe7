"""One thread's share of AUTO: its own schedule, and the two kinds of annealing that work on it."""

import math
from collections.abc import Callable

import numpy as np

from paysched.v1.event_pb2 import Temperature
from paysched_solver.auto import tuning
from paysched_solver.auto.list_annealing import Moves, anneal_list, new_sweep
from paysched_solver.auto.recreate import new_rebuild, ruin_and_recreate
from paysched_solver.compiled.arrays import Floats
from paysched_solver.compiled.rng import new_rng
from paysched_solver.makespan.driver import rigid
from paysched_solver.schedule.evaluation import LEGAL, NONE
from paysched_solver.schedule.incumbent import rank_of
from paysched_solver.schedule.layout import Layout, copy_layout
from paysched_solver.schedule.state import new_search_state
from paysched_solver.search.pace import Pace, Thermometer, decodes_in_a_call
from paysched_solver.search.penalties import adjust_penalty_weights, day_value, first_penalty_weights
from paysched_solver.search.run import Run
from paysched_solver.search.starts import made_rigid, may_gain_by_waiting, mix_like, prioritise

Turn = Callable[[float, float], None]  # Takes the most evaluations to make, and how far the phase has got, from 0 to 1.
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
        self._may_wait = may_gain_by_waiting(tables) or tables.contract.credit_limit < math.inf
        self._rigid_tables, self._is_rigid = made_rigid(tables), bool(rigid(tables).all())
        self._sorts = tables.contract.credit_limit == math.inf

        # Each call begins by decoding the whole schedule a few times, so a large project needs long calls.
        decodes, fixed = decodes_in_a_call(tables), run.budget.repeatable
        seconds = min(0.004 + 0.04 / decodes + len(tables.activities) * 4e-6, 0.1)
        self._list_pace = Pace(max(10, 4 * decodes), fixed=fixed, seconds=seconds)
        self._rebuild_pace = Pace(500 + len(tables.activities) // 2, fixed=fixed, seconds=seconds)
        # Temperatures go by the typical loss, or by these if they are less.
        self._list_scale = self._rebuild_scale = math.inf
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
    def waiting(self) -> int:
        """How many activities waited for resources, when the list was last decoded."""
        return int(np.count_nonzero(self._sweep.trail.kept_notes["waited_for"]))

    @property
    def best_rank(self) -> tuple[int, float]:
        return rank_of(self.search.best)

    def use_prices(self, prices: Floats) -> None:
        """From now on, ruin and recreate charges these for capacity. They are shaped as `Tables.capacity`."""
        np.cumsum(prices, axis=0, out=self._rebuild.planner.price_sums)

    def know_gap(self, gap: float, contested: float, size: int) -> None:
        """Annealing costs each choice about its temperature, and there is no sense in losing more than can be won."""
        scale = max(1.0, tuning.GAP_SCALE * min(1.0, tuning.LIST_SIZE / size) ** 2)
        self._list_scale, self._rebuild_scale = (scale * gap / count for count in (contested, size))

    def begin_cycle(self) -> None:
        """Forgets its best schedule. If that was not legal, it also lowers the penalty weights, which may freeze it."""
        if self.best_rank[0] != LEGAL:
            np.minimum(self.search.penalty_weights, self._first_weights, out=self.search.penalty_weights)
        self.search.best.tally[0]["grade"] = NONE

    def reading(self) -> Temperature:
        return self._thermometer.read(self._temperature)

    def list_annealing(
        self, warmth: float, reheat: float = 1.0, rigid_share: float = 0.0, conflicts: float = 0.0
    ) -> Turn:
        """Starts from `search.genes`. For the first `rigid_share` of the phase, each activity is one run in one mode.

        `warmth` is 1 if there is time for the full heat, and `reheat` lowers the first temperature alone.
        """
        genes, spans = self.search.genes, self.search.layout.spans
        if rigid_share:
            mix_like(self._rigid_tables, genes, genes.mix.astype(float))

        def moves(count: int, progress: float) -> None:
            tables = self._rigid_tables if progress < rigid_share else self._tables
            waiting = tuning.WAITING if self._may_wait else tuning.RARE_WAITING * (progress > tuning.RARE_FROM)
            anneal_list(tables, self.search, self._sweep, count, self._temperature, Moves(waiting, conflicts))
            if self._sorts and (self._is_rigid or progress < rigid_share):
                prioritise(tables, genes, spans["start"] + spans["finish"] / (tables.horizon + 1))

        hot, cold = tuning.LIST_HEAT[0] * warmth * reheat, tuning.LIST_HEAT[1] * self._coolness * warmth**0.5
        return self._annealing(moves, self._list_pace, (max(hot, cold), cold), self._list_scale, 1.0)

    def rebuilding(self, layout: Layout, warmth: float, *, bold: bool = False) -> Turn:
        """Ruin and recreate, starting from `layout`. If `bold`, a small gap cools it only as it does list annealing."""
        copy_layout(layout, self.search.layout)
        by_time, spans = self._rebuild.ruin.by_time, self.search.layout.spans

        def moves(count: int, _progress: float) -> None:
            by_time[:] = by_time[np.argsort((spans["start"] + spans["finish"])[by_time], kind="stable")]
            ruin_and_recreate(self._tables, self.search, self._rebuild, count, self._temperature)

        scale = self._list_scale if bold else self._rebuild_scale
        hot, cold = (heat * self._coolness**2 for heat in tuning.REBUILD_HEAT)
        return self._annealing(moves, self._rebuild_pace, (hot * warmth, cold * warmth**0.5), scale, tuning.QUENCH)

    def _annealing(
        self, moves: Callable[[int, float], None], pace: Pace, heat: Heat, scale: float, quench: float
    ) -> Turn:
        def turn(most: float, progress: float) -> None:
            cooled = (heat[1] / heat[0]) ** progress * quench ** max(
                0, (progress - tuning.QUENCH_FROM) / (1 - tuning.QUENCH_FROM)
            )
            self._temperature = min(self.typical_loss, scale) * heat[0] * cooled
            pace.call(lambda count: moves(count, progress), most)
            grade = self.search.best.tally[0]["current_grade"]
            adjust_penalty_weights(self.search.penalty_weights, self._first_weights, grade, self.search.books)

        return turn
