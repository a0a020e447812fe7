"""Which resources can run short, and what each mode takes from them."""

import math

import numpy as np

from paysched.v1.instance_pb2 import Instance, Mode
from paysched_solver.model.capacity import daily_capacity
from paysched_solver.tables.packing import Packing
from paysched_solver.tables.records import SLACK, Floats

Uses = list[tuple[float, int]]


class Resources:
    """Numbers the resources whose capacity or total limit could ever bind; the others only cost money."""

    def __init__(self, instance: Instance, horizon: int) -> None:
        amounts: dict[str, list[float]] = {resource.id: [] for resource in instance.resources}
        for activity in instance.activities:
            for mode in activity.modes:
                for name, units in mode.uses.items():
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

    def can_fit(self, mode: Mode) -> bool:
        return all(units <= self._most.get(name, math.inf) + SLACK for name, units in mode.uses.items())

    def uses(self, mode: Mode) -> Uses:
        return _numbered(mode, self._columns)

    def draws(self, mode: Mode) -> Uses:
        return _numbered(mode, self._stocks) if self._stocks else []


def _numbered(mode: Mode, numbers: dict[str, int]) -> Uses:
    # Sorted, because the order of a protobuf map differs from one process to the next.
    return [(units, numbers[name]) for name, units in sorted(mode.uses.items()) if units and name in numbers]
