"""Which resources can run short, and what each mode takes from them."""

from typing import NamedTuple

import numpy as np

from paysched.v1.instance_pb2 import Instance
from paysched_solver.compiled.arrays import Floats, Records, edges_of, table_of
from paysched_solver.model.capacity import daily_capacity, is_limited
from paysched_solver.tables.packing import Packing
from paysched_solver.tables.records import SLACK, USE

_MOST_COMPARED = 1_000_000  # Resources times modes.


class Needs(NamedTuple):
    """What all the instance's modes hold, in order of mode and resource. Modes are numbered across the activities."""

    mode: Records
    resource: Records
    units: Floats

    def of(self, numbers: Records, kinds: Records) -> tuple[Records, Records]:
        """Those of the modes and resources that have a new number, which is not -1: the new mode, and the uses."""
        modes, resources = numbers[self.mode], kinds[self.resource]
        kept = np.flatnonzero((modes >= 0) & (resources >= 0))
        kept = kept[np.argsort(modes[kept], kind="stable")]
        return modes[kept], table_of(USE, len(kept), units=self.units[kept], resource=resources[kept])


class Resources:
    """Numbers the resources whose capacity, total limit or standing cost could matter; the others only cost money."""

    def __init__(self, instance: Instance, needs: Needs, owners: Records, horizon: int) -> None:
        """`owners` has each mode's activity."""
        resources, self._needs = instance.resources, needs
        totals = _most_at_once(needs, owners, len(resources))
        self.most = np.full(len(resources), np.inf)
        columns: dict[int, Floats] = {}
        for number, resource in enumerate(resources):
            if is_limited(resource) and (daily := daily_capacity(resource, horizon))[1:].min() < totals[number]:
                self.most[number] = daily[instance.progress.status_day + 1 :].max()
                columns[number] = daily
        columns = _undominated(needs, columns, instance.progress.status_day)
        self.capacity = np.ascontiguousarray(np.array([*columns.values()], np.float64).reshape(-1, horizon + 1).T)
        self.unit_costs = np.array([resource.unit_cost for resource in resources], float)
        limits = {n: resource.total_limit for n, resource in enumerate(resources) if resource.HasField("total_limit")}
        standing = {n: resource.standing_cost for n, resource in enumerate(resources) if resource.standing_cost}
        self.stock, self.standing_costs = np.array([*limits.values()], float), np.array([*standing.values()], float)
        self.columns, self.stocks, self.standing = (
            _numbering(kind, len(resources)) for kind in (columns, limits, standing)
        )

    def fitting(self, count: int) -> Records:
        """For each of so many modes, whether it fits the capacities on some day."""
        needs = self._needs
        lacking = needs.mode[needs.units > self.most[needs.resource] + SLACK]
        return np.asarray(np.bincount(lacking, minlength=count) == 0)

    def pack(self, uses: Records) -> Packing:
        by_column = uses[np.argsort(uses["resource"], kind="stable")]
        edges = edges_of(by_column["resource"], self.capacity.shape[1])
        return Packing(self.capacity, np.split(by_column["units"], edges[1:-1])[: len(edges) - 1])


def _most_at_once(needs: Needs, owners: Records, count: int) -> Floats:
    """Of each resource, if all activities worked in the modes that hold the most of it."""
    pairs, numbers = np.unique(owners[needs.mode] * count + needs.resource, return_inverse=True)
    most = np.zeros(len(pairs))
    np.maximum.at(most, numbers, needs.units)
    return np.asarray(np.bincount(pairs % max(count, 1), most, count), np.float64)


def _undominated(needs: Needs, capacities: dict[int, Floats], status_day: int) -> dict[int, Floats]:
    """Without each resource of which no mode takes a larger share than of one other, which always runs short first."""
    numbers, modes = np.array(list(capacities), np.intp), int(needs.mode.max(initial=0)) + 1
    if len(numbers) < 2 or len(numbers) * max(modes, len(needs.mode) // 10) > _MOST_COMPARED:
        return capacities
    ahead = np.array([daily[status_day + 1 :] for daily in capacities.values()]) + SLACK
    held, units = np.isin(needs.resource, numbers), np.zeros((modes, len(numbers)))
    units[needs.mode[held], np.searchsorted(numbers, needs.resource[held])] = needs.units[held]
    least, most, kept = ahead.min(axis=1), ahead.max(axis=1), np.ones(len(numbers), bool)
    for column in range(len(numbers)):
        users, kept[column] = units[units[:, column] > 0], False
        kept[column] = not (kept & (users / most >= users[:, [column]] / least[column]).all(axis=0)).any()
    return {number: capacities[number] for number in numbers[kept].tolist()}


def _numbering(kind: dict[int, float] | dict[int, Floats], count: int) -> Records:
    numbers = np.full(count, -1)
    numbers[list(kind)] = np.arange(len(kind))
    return numbers
