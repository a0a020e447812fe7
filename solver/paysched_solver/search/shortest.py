"""The phase of AUTO that looks only for the shortest plan."""

import math
from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from paysched_solver.kernels.blocks import MODE, START
from paysched_solver.kernels.genes import Genes
from paysched_solver.kernels.shortening import new_stacks, shorten
from paysched_solver.kernels.workshop import try_genes
from paysched_solver.search.lane import Lane
from paysched_solver.search.pace import Pace
from paysched_solver.search.starts import prioritise
from paysched_solver.tables.records import Tables

_CHILD_SECONDS = 1.3e-7  # For each activity.
_GENERATIONS = 300  # That the population is sized to last for.
_FEWEST_MEMBERS, _MOST_MEMBERS = 8, 400
_SPACING = 1.2


def can_stack(tables: Tables) -> bool:
    """Whether blocks on constant capacities are a fair picture of the project, and there is something to choose."""
    future = tables.packed_capacity[:, tables.terms.status_day + 1 :]
    return bool((future == future[:, -1:]).all()) and len(tables.uses) + len(tables.draws) > 0


def rigid(tables: Tables) -> NDArray[np.bool_]:
    """By activity, whether it can only ever be one block."""
    activities = tables.activities
    return np.asarray(activities["milestone"] | (activities["continuous"] & activities["single_mode"]))


def only_length_matters(tables: Tables) -> bool:
    """Whether the shortest stack of blocks is also the best schedule."""
    terms, activities, links = tables.terms, tables.activities, tables.predecessors
    money = ("fixed_cost", "bonus", "penalty", "completion_cash")
    return bool(
        rigid(tables).all()
        and not (any(activities[name].any() for name in money) or tables.modes["day_cost"].any())
        and (len(tables.billing_days) == 1 or not activities["value"].any())
        and (tables.worked[:, -1] == terms.horizon).all()
        and not (terms.status_day or terms.credit_limit < math.inf or links["lag"].any())
        and not (links["from_start"].any() or links["to_finish"].any())
        and not activities["dated"].any()
    )


class Shortening:
    """Each new shortest stack is decoded in the full model, and so reaches the lane's best plan."""

    def __init__(self, tables: Tables, lane: Lane, seconds: float, *, fixed: bool) -> None:
        self._tables, self._shop = tables, lane.shop
        children = seconds / (_CHILD_SECONDS * len(tables.activities))
        self._stacks = new_stacks(tables, int(min(max(children / _GENERATIONS, _FEWEST_MEMBERS), _MOST_MEMBERS)))
        self._pace = Pace(max(1, 30_000 // len(tables.activities)), fixed=fixed)
        self._lowest = math.inf

    def step(self, most: float, progress: float) -> None:
        def breed(children: int) -> None:
            shorten(self._tables, self._stacks, children, _SPACING * (1 - progress), self._shop.dice)
            self._shop.best.tally[0]["evaluations"] += children

        self._pace.call(breed, most - 1)
        if self._stacks.costs.min() < self._lowest and most >= 2:
            self._lowest = self._stacks.costs.min()
            for _ in self.opening(self._tables, self._shop.genes):
                try_genes(self._tables, self._shop)

    def opening(self, tables: Tables, genes: Genes) -> Iterator[None]:
        if self._stacks.costs.min() < math.inf:
            stack = self._stacks.members[np.argmin(self._stacks.costs)]
            modes = stack[MODE][stack[MODE] >= 0]
            genes.mix[:] = 0
            genes.mix[modes] = tables.modes["days"][modes]
            prioritise(tables, genes, stack[START])
            yield
