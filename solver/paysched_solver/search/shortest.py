"""The phase of AUTO that looks only for the shortest plan."""

import math
from collections.abc import Iterator

import numpy as np

from paysched_solver.kernels.blocks import MODE, START
from paysched_solver.kernels.genes import Genes
from paysched_solver.kernels.shortening import new_stacks, shorten
from paysched_solver.kernels.workshop import try_genes
from paysched_solver.search.lane import Lane
from paysched_solver.search.pace import Pace
from paysched_solver.search.starts import prioritise
from paysched_solver.tables.records import Tables

SK = [0.3, 3, 0.5, 30, 0.02, 1, 0.4]
P = dict(size=100, steps=3, spacing=1.0, load=0.0, stock=0.0)


def can_stack(tables: Tables) -> bool:
    """Whether blocks on constant capacities are a fair picture of the project, and there is something to choose."""
    future = tables.packed_capacity[:, tables.terms.status_day + 1 :]
    return bool((future == future[:, -1:]).all()) and len(tables.uses) + len(tables.draws) > 0


def only_length_matters(tables: Tables) -> bool:
    """Whether the shortest stack of blocks is also the best schedule."""
    terms, activities, links = tables.terms, tables.activities, tables.predecessors
    money = ("fixed_cost", "bonus", "penalty", "completion_cash")
    return bool(
        (activities["milestone"] | (activities["continuous"] & activities["single_mode"])).all()
        and not (any(activities[name].any() for name in money) or tables.modes["day_cost"].any())
        and (len(tables.billing_days) == 1 or not activities["value"].any())
        and (tables.worked[:, -1] == terms.horizon).all()
        and not (terms.status_day or terms.credit_limit < math.inf or links["lag"].any())
        and not (links["from_start"].any() or links["to_finish"].any())
        and not activities["dated"].any()
    )


class Shortening:
    """Each new shortest stack is decoded in the full model, and so reaches the lane's best plan."""

    def __init__(self, tables: Tables, lane: Lane, passes: float, *, fixed: bool) -> None:
        """`passes` is about how many there will be time for."""
        self._tables, self._shop = tables, lane.shop
        self._steps = int(min(max(passes / 300, 3), P["steps"]))
        self._stacks = new_stacks(tables, int(min(max(passes / self._steps / 50, 4), P["size"])))
        self._stacks.knobs[: len(SK)] = SK
        self._pace = Pace(max(1, 2000 // len(tables.activities)), fixed=fixed)
        self._lowest = math.inf

    def step(self, most: float, progress: float) -> None:
        tally = self._shop.best.tally[0]

        def walks(count: int) -> None:
            passes = int(min(count * self._steps, max(1, most - 1)))
            shorten(self._tables, self._stacks, passes, self._steps, P["spacing"] * (1 - progress), self._shop.dice)
            tally["evaluations"] += passes

        self._pace.call(walks, math.inf)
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
