"""Which resources can run short, and what each mode takes from them."""

import math
from itertools import chain

import numpy as np

from paysched.v1.instance_pb2 import Instance, Mode
from paysched_solver.model.capacity import daily_capacity
from paysched_solver.tables.packing import Packing
from paysched_solver.tables.records import SLACK, Floats

Needs = list[tuple[str, float]]
Uses = list[tuple[float, int]]


class Resources:
    """Numbers the resources whose capacity or total limit could ever bind; the others only cost money."""

    def __init__(self, instance: Instance, horizon: int) -> None:
        amounts: dict[str, list[float]] = {resource.id: [] for resource in instance.resources}
        # By activity and mode. Read once, because protobuf maps are slow, and sorted, because their order varies.
        self.needs = [[read_needs(mode) for mode in activity.modes] for activity in instance.activities]
        for name, units in chain.from_iterable(chain.from_iterable(self.needs)):
            amounts[name].append(units)

        self._columns: dict[str, int] = {}
        self._most: dict[str, float] = {}
        columns: list[Floats] = []
        for resource in instance.resources:
            daily = daily_capacity(resource, horizon)
            if daily[1:].min() < sum(amounts[resource.id]):
                self._columns[resource.id] = len(columns)
                self._most[resource.id] = daily[instance.progress.status_day + 1 :].max()
                columns.append(daily)
        self.capacity = np.ascontiguousarray(np.array(columns, np.float64).reshape(-1, horizon + 1).T)
        usable = [[units for units in amounts[name] if units <= most + SLACK] for name, most in self._most.items()]
        self.packing = Packing(self.capacity, usable)

        limited = [resource for resource in instance.resources if resource.HasField("total_limit")]
        self._stocks = {resource.id: index for index, resource in enumerate(limited)}
        self.stock = np.array([resource.total_limit for resource in limited], np.float64)

    def can_fit(self, needs: Needs) -> bool:
        return all(units <= self._most.get(name, math.inf) + SLACK for name, units in needs)

    def uses(self, needs: Needs) -> Uses:
        return _numbered(needs, self._columns)

    def draws(self, needs: Needs) -> Uses:
        return _numbered(needs, self._stocks) if self._stocks else []


def read_needs(mode: Mode) -> Needs:
    uses = mode.uses
    return [(name, uses[name]) for name in sorted(uses)]


def _numbered(needs: Needs, numbers: dict[str, int]) -> Uses:
    return [(units, numbers[name]) for name, units in needs if units and name in numbers]
