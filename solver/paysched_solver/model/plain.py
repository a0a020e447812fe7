"""An instance as columns, so that validation, the warnings and each evaluation do not read it again."""

from collections.abc import Iterable, Mapping
from functools import cached_property
from itertools import repeat
from typing import Any, NamedTuple

import numpy as np

from paysched.v1.instance_pb2 import Activity, Instance, Link, Mode
from paysched_solver.model.capacity import CAPACITY_TOLERANCE, peak_capacities
from paysched_solver.model.columns import Columns, Flags, Floats, Ints
from paysched_solver.model.network import ordered

UNKNOWN = -1
"""The row of an id that the instance does not have."""


def rows_of(keys: Iterable[Any], rows: Mapping[Any, int]) -> Ints:
    return np.fromiter(map(rows.get, keys, repeat(UNKNOWN)), np.intp)


class Uses(NamedTuple):
    """The entries of every `Mode.uses`, in order of mode and then of resource id."""

    mode: Ints
    resource: Ints
    units: Floats


class PlainInstance:
    """Each part is read when it is first needed. The instance need not be valid, and must not change meanwhile."""

    def __init__(self, instance: Instance) -> None:
        self.instance = instance

    @cached_property
    def activities(self) -> Columns[Activity]:
        return Columns(self.instance.activities[:])

    @cached_property
    def modes(self) -> Columns[Mode]:
        return self.activities.children("modes")

    @cached_property
    def links(self) -> Columns[Link]:
        """A link's owner is its successor."""
        return self.activities.children("predecessors")

    @cached_property
    def ids(self) -> list[str]:
        return self.activities.values("id")

    @cached_property
    def activity_rows(self) -> dict[str, int]:
        """By id. Of two with one id, the first counts."""
        return dict(zip(reversed(self.ids), reversed(range(len(self.ids))), strict=True))

    @cached_property
    def mode_rows(self) -> dict[tuple[int, str], int]:
        """By the activity's row and the mode's id."""
        keys = zip(self.modes.owners.tolist(), self.modes.values("id"), strict=True)
        return dict(zip(keys, range(len(self.modes)), strict=True))

    @cached_property
    def predecessors(self) -> Ints:
        """The row of each link's predecessor."""
        return rows_of(self.links.values("activity_id"), self.activity_rows)

    @cached_property
    def incoming(self) -> list[list[tuple[int, int, int, str]]]:
        """Each activity's links, as the predecessor's row, the type, the lag and the lag's calendar id."""
        fields = map(self.links.values, ("type", "lag_days", "lag_calendar_id"))
        return list(self.links.by_owner(list(zip(self.predecessors.tolist(), *fields, strict=True))))

    @cached_property
    def order(self) -> list[int]:
        """The activities' rows, each after all its predecessors."""
        return ordered(list(self.links.by_owner(self.predecessors.tolist())))

    @cached_property
    def deadlines(self) -> Ints:
        """The last day on which each activity may finish."""
        own, project = self.activities.ints("deadline_day"), self.instance.deadline_day
        return np.where(self.activities.has("deadline_day"), np.minimum(own, project), project)

    @cached_property
    def uses(self) -> Uses:
        maps = self.modes.values("uses")
        # Sorted, because a map's order varies between processes, and with it the last digit of a sum.
        keys = list(map(sorted, maps))
        units = [uses[key] for uses, own in zip(maps, keys, strict=True) for key in own]
        rows = {resource.id: row for row, resource in enumerate(self.instance.resources)}
        modes = np.repeat(np.arange(len(maps)), np.fromiter(map(len, keys), np.intp))
        return Uses(modes, rows_of([key for own in keys for key in own], rows), np.array(units, np.float64))

    @cached_property
    def peaks(self) -> dict[str, float]:
        return peak_capacities(self.instance)

    @cached_property
    def usable(self) -> Flags:
        """Whether each mode fits the capacities on some day after the status day."""
        peaks = np.array([*(self.peaks.get(resource.id, np.inf) for resource in self.instance.resources), np.inf])
        lacking = self.uses.units > peaks[self.uses.resource] + CAPACITY_TOLERANCE
        usable: Flags = np.bincount(self.uses.mode[lacking], minlength=len(self.modes)) == 0
        return usable


AnyInstance = Instance | PlainInstance


def plain_instance(instance: AnyInstance) -> PlainInstance:
    return instance if isinstance(instance, PlainInstance) else PlainInstance(instance)
