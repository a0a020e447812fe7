"""Finds the prices that give the lowest bound for one set of windows.

At any prices, the best paths' worths and the value of the rows' limits add up to a bound. The prices come from the
relaxed schedule: rounds of sweeps settle it on the paths that it has, and a dynamic program offers it new ones.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from paysched_solver.bound import tuning
from paysched_solver.bound.mixing import END_OF_SWEEP, load_paths, sweep
from paysched_solver.bound.money import value_of_a_day
from paysched_solver.bound.problem import Problem
from paysched_solver.bound.records import FINISH, FOUND, NEVER, START, Indices, Money
from paysched_solver.bound.sizes import MOST_CELLS, check_size
from paysched_solver.bound.subproblem import find_paths
from paysched_solver.bound.tasks import Task
from paysched_solver.bound.workspace import days_of, new_mix, new_scratch, step_positions
from paysched_solver.compiled.arrays import Floats, Ints, Records

_EVERYWHERE = 1 << 29
_SLICE = 1_000_000  # Operations between two chances to pause.
_CALL = 25_000  # What it costs Python to get to the next kernel.


class Saved(NamedTuple):
    """Enough of a relaxed schedule and its prices to go on from."""

    places: Indices
    paths: Records
    steps: Records
    row_ids: Ints
    prices: Floats


class Dual:
    """One relaxed schedule and its prices, taken from branch to branch by `save` and `enter`."""

    def __init__(self, problem: Problem) -> None:
        check_size(problem.most_cells, MOST_CELLS, "pairs of a day and an amount of work left in one activity")
        self.problem, network = problem, problem.network
        self._random = np.random.default_rng(0)
        self._reach = max(
            tuning.REACH, min(network.across.shape[1] // 16, tuning.REACH_CELLS // len(network.activities))
        )
        self._scale = value_of_a_day(problem.tables)
        self._order = np.append(problem.tables.order, len(problem.tables.order)).astype(np.int64)
        self._arcs = np.array([len(graph.arcs) + 2 * len(graph.states) for graph in problem.graphs])
        modes = network.activities["end_mode"] - network.activities["first_mode"]
        self._arcs = np.where(network.activities["block"], 24 * modes, self._arcs)
        self._days = np.array([graph.most_days for graph in problem.graphs])
        self._ties = network.activities["end_tie"] - network.activities["first_tie"]
        places = int(np.clip(tuning.STEP_ROOM // (self._days + 4).sum(), 4, tuning.MOST_PATHS))
        self.mix, self.scratch = new_mix(problem, places), new_scratch(problem)
        self.money = self._money(problem.earliest, problem.latest)
        self.prices = np.zeros(len(network.limits))  # A running average, which is steadier than the mix's own.
        self.found = np.zeros(len(self._order), FOUND)
        self.bound = np.inf  # As last certified.
        self.allowance = 0.0
        self.least_price = 1e-3 * self._scale

    def _money(self, earliest: Ints, latest: Ints) -> Money:
        return self.problem.money(earliest, latest)

    def save(self) -> Saved:
        places, rows = np.flatnonzero(self.mix.paths["weight"] > 0), np.flatnonzero(self.prices > 1e-6 * self._scale)
        paths = self.mix.paths.ravel()[places]
        return Saved(
            places, paths, self.mix.steps[step_positions(paths)], self.problem.row_ids[rows], self.prices[rows]
        )

    def enter(self, earliest: Ints, latest: Ints, saved: Saved, *, pressed: bool = True) -> Task[bool]:
        """Takes up new windows, from the saved paths that keep to them. False if some activity has no path at all.

        Paths that are missing are the best at the rows' pressure, or unless `pressed` at the saved prices.
        """
        mix, paths = self.mix, self.mix.paths
        mix.earliest[:], mix.latest[:] = earliest, latest
        self.money = self._money(earliest, latest)
        paths["life"] = paths["weight"] = 0
        paths.ravel()[saved.places], mix.steps[step_positions(saved.paths)] = saved.paths, saved.steps
        for end, name in ((START, "start"), (FINISH, "finish")):
            outside = (paths[name] < earliest[:, [end]]) | (paths[name] > latest[:, [end]])
            paths["life"][outside] = paths["weight"][outside] = 0
        paths["weight"] /= np.maximum(paths["weight"].sum(axis=1, keepdims=True), 1e-300)
        self.prices[:] = 0
        rows = self.problem.row_ids.searchsorted(saved.row_ids)
        present = np.append(self.problem.row_ids, -1)[rows] == saved.row_ids
        self.prices[rows[present]] = saved.prices[present]
        mix.prices[:], mix.rho[:] = self.prices, self._rho()
        mix.pressure[:] = mix.prices - mix.rho * self.problem.network.limits
        yield 8 * _CALL + 10 * len(mix.prices)
        costs = (paths["life"] > 0).sum(axis=1) * (self._ties * (latest[:, FINISH] - earliest[:, START]) + 200)
        for indices, cost in _slices(self._order, costs):
            load_paths(self.problem.network, self.money, mix, self.scratch, indices)
            yield cost
        missing = self._order[paths["life"][self._order].max(axis=1) == 0]
        yield from self._find_paths(mix.pressure if pressed else self.prices, missing, _EVERYWHERE)
        return bool(paths["life"].any(axis=1).all())

    def change_rows(self, problem: Problem) -> Task[None]:
        """Goes on with a problem that differs only in its cuts or its limits."""
        saved, rows = self.save(), len(problem.network.limits)
        self.problem, self.prices = problem, np.zeros(rows)
        self.mix = self.mix._replace(prices=np.zeros(rows), pressure=np.zeros(rows), rho=np.ones(rows))
        self.scratch = new_scratch(problem)
        yield from self.enter(self.mix.earliest, self.mix.latest, saved)

    def days_worked(self) -> tuple[Ints, Ints, Floats]:
        return days_of(self.problem.network, self.mix)

    def _rho(self) -> Floats:
        """Rows with high prices get a higher ρ, so that a price of any size is reached in a few rounds."""
        groups = self.problem.groups
        peaks = np.maximum.reduceat(self.prices, groups["rows"].cumsum() - groups["rows"]) if len(groups) else 0
        return np.repeat((self._scale + tuning.GROWTH * peaks * groups["load"]) / groups["softness"], groups["rows"])

    def improve(self, rounds: int) -> Task[None]:
        """Each round offers every activity a new path near its own, then sweeps over them in random order."""
        mix, count = self.mix, len(self._order)
        rho = self._rho()
        mix.pressure[:] = mix.prices + (mix.pressure - mix.prices) * (rho / mix.rho)
        mix.rho[:] = rho
        orders = np.full((rounds, tuning.SWEEPS, count + 1), END_OF_SWEEP)
        orders[:, :, :count] = self._random.permuted(np.tile(self._order, (rounds, tuning.SWEEPS, 1)), axis=2)
        yield 2 * _CALL + 5 * len(rho) + 10 * orders.size
        for order in orders:
            yield from self._find_paths(mix.pressure, order[0, :count], self._reach)
            waiting = order.ravel()
            while len(waiting):
                done, spent = sweep(self.problem.network, mix, self.scratch, waiting, tuning.PACE, _SLICE)
                waiting = waiting[done:]
                yield spent + _CALL
            self.prices += tuning.MEMORY * (mix.prices - self.prices)

    def certify(self, allowance: float) -> Task[float]:
        """The bound at the present prices. `found` then has the starts that give up no more than `allowance` of it."""
        self.allowance = float(allowance)
        yield from self._find_paths(self.prices, self._order, _EVERYWHERE, self.allowance)
        if self.found["worth"].min() < NEVER / 2:
            self.bound = -np.inf
            return self.bound
        worths, limits = self.found["worth"], self.prices * self.problem.network.limits
        rounding = 1e-13 * (np.abs(worths).sum() + np.abs(limits).sum())
        self.bound = float(worths.sum() + limits.sum() + rounding)
        return self.bound

    def price_activity(self, index: int) -> None:
        """Repeats `certify` for one activity, whose tables are then left in `scratch`."""
        network, indices = self.problem.network, np.array([index], np.int64)
        find_paths(
            network, self.money, self.mix, self.scratch, self.prices, indices, _EVERYWHERE, self.allowance, self.found
        )

    def doubt(self) -> float:
        """An estimate of how much lower better prices could make the bound."""
        mix = self.mix
        excess = (mix.pressure - mix.prices) / mix.rho
        value = (mix.paths["weight"] * mix.paths["value"]).sum()
        return float(max(self.bound - value, 0) + (np.maximum(excess, 0) * np.maximum(mix.pressure, 0)).sum())

    def _find_paths(self, prices: Floats, indices: Indices, reach: int, allowance: float = 0.0) -> Task[None]:
        mix = self.mix
        widths = np.minimum(mix.latest[:, FINISH] - mix.earliest[:, START], self._days + 3 * reach)
        for some, cost in _slices(indices, widths * (self._arcs // 2 + 4 * self._ties) + 15 * self._arcs + 500):
            find_paths(self.problem.network, self.money, mix, self.scratch, prices, some, reach, allowance, self.found)
            yield cost


def _slices(indices: Indices, costs: Indices) -> Iterator[tuple[Indices, int]]:
    """Runs of `indices` that each cost about one slice, given the cost of each activity."""
    spent = costs[indices].cumsum()
    first, before = 0, 0
    while first < len(indices):
        end = min(int(spent.searchsorted(before + _SLICE)) + 1, len(indices))
        yield indices[first:end], int(spent[end - 1]) - before + _CALL
        first, before = end, int(spent[end - 1])
