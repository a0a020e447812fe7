"""The phase of AUTO that looks only for the shortest schedule."""

import math
from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from paysched_solver.compiled.arrays import Ints
from paysched_solver.makespan import tuning
from paysched_solver.makespan.blocks import MODE, START
from paysched_solver.makespan.fitting import Fitting, fit, new_fitting
from paysched_solver.makespan.shortening import exchange, new_population, shorten
from paysched_solver.schedule.genes import Genes
from paysched_solver.schedule.state import SearchState, try_genes
from paysched_solver.search.pace import Pace
from paysched_solver.search.starts import prioritise
from paysched_solver.tables.records import Tables


def suits_blocks(tables: Tables) -> bool:
    """Whether blocks on constant capacities are a fair picture of the project, and there is something to choose."""
    future = tables.packed_capacity[:, tables.status_day + 1 :]
    return bool((future == future[:, -1:]).all()) and len(tables.uses) + len(tables.draws) > 0


def rigid(tables: Tables) -> NDArray[np.bool_]:
    """By activity, whether it can only ever be one block."""
    activities = tables.activities
    return np.asarray(activities["milestone"] | (activities["continuous"] & activities["single_mode"]))


def only_length_matters(tables: Tables) -> bool:
    """Whether the shortest schedule of blocks is also the best schedule."""
    contract, activities, links = tables.contract, tables.activities, tables.predecessors
    finishes = contract.finishes
    return bool(
        rigid(tables).all()
        and not (len(contract.finish_pieces) or finishes["early_lump_sum"].any() or finishes["late_lump_sum"].any())
        and not (activities["fixed_cost"].any() or tables.modes["day_cost"].any() or len(tables.holds))
        and (len(contract.billing_days) == 1 or not activities["value"].any())
        and (tables.worked[:, -1] == tables.horizon).all()
        and not (tables.status_day or contract.credit_limit < math.inf or links["lag"].any())
        and not (links["from_start"].any() or links["to_finish"].any())
        and not activities["dated"].any()
    )


class Shortening:
    """Each new shortest schedule is decoded in the full model, and so reaches the search's best schedule."""

    def __init__(self, tables: Tables, search: SearchState, seconds: float, *, fixed: bool) -> None:
        self._tables, self._search = tables, search
        children = seconds / (tuning.CHILD_SECONDS * len(tables.activities))
        self._population = new_population(
            tables, int(min(max(children / tuning.GENERATIONS, tuning.FEWEST_MEMBERS), tuning.MOST_MEMBERS))
        )
        self._pace = Pace(max(1, 30_000 // len(tables.activities)), fixed=fixed)
        self._lowest = math.inf

    def take_turn(self, most: float, progress: float) -> None:
        def breed(children: int) -> None:
            shorten(self._tables, self._population, children, tuning.SPACING * (1 - progress), self._search.rng)
            self._search.best.tally[0]["evaluations"] += children

        self._pace.call(breed, most - 1)
        if self._population.costs.min() < self._lowest and most >= 2:
            self._lowest = self._population.costs.min()
            for _ in self.initial(self._tables, self._search.genes):
                try_genes(self._tables, self._search)

    def exchange(self, other: "Shortening") -> None:
        """Neither may be breeding."""
        exchange(self._population, other._population, np.random.default_rng(self._search.rng))

    def initial(self, tables: Tables, genes: Genes) -> Iterator[None]:
        if self._population.costs.min() < math.inf:
            schedule = self._population.members[np.argmin(self._population.costs)]
            _write_genes(tables, genes, schedule[MODE], schedule[START])
            yield


def suits_fitting(tables: Tables, length: int) -> bool:
    """For a project in which only the length matters. With one mode an activity, the genetic algorithm does better."""
    activities = tables.activities
    has_choice = len(tables.modes) > np.count_nonzero(activities["fewest_days"])
    is_small = len(activities) * length * max(1, tables.capacity.shape[1]) <= tuning.FITTING_CELLS
    return bool(has_choice and is_small and activities["earliest_finish"].max() <= length)


class FittingAttempts:
    """Attempts to fit the blocks into a length, each afresh. One that succeeds reaches the search's best schedule."""

    def __init__(self, tables: Tables, search: SearchState, *, fixed: bool) -> None:
        self._tables, self._search = tables, search
        self._pace = Pace(max(1, 10_000 // len(tables.activities)), fixed=fixed)
        self._fitting: Fitting | None = None
        self._length = self._sweeps_left = 0

    def take_turn(self, most: float, length: int) -> None:
        tables, search = self._tables, self._search
        if self._fitting is None or length != self._length or self._sweeps_left <= 0:
            self._fitting = new_fitting(tables, length, np.random.default_rng(search.rng))
            self._length, self._sweeps_left = length, tuning.FITTING_SWEEPS
        fitting = self._fitting

        def sweep(sweeps: int) -> None:
            self._sweeps_left -= sweeps
            search.best.tally[0]["evaluations"] += sweeps
            if fit(tables, fitting, sweeps, search.rng) and most >= 2:
                self._sweeps_left = 0
                _write_genes(tables, search.genes, fitting.blocks["mode"], fitting.blocks["start"])
                try_genes(tables, search)

        self._pace.call(sweep, most - 1)


def _write_genes(tables: Tables, genes: Genes, modes: Ints, starts: Ints) -> None:
    modes = modes[modes >= 0]
    genes.mix[:] = 0
    genes.mix[modes] = tables.modes["days"][modes]
    prioritise(tables, genes, starts.astype(float))
