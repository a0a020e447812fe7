"""How much of a resource there is on each day."""

import numpy as np

from paysched.v1.instance_pb2 import Instance, Mode, Resource
from paysched_solver.model.columns import Floats, Ints

CAPACITY_TOLERANCE = 1e-6


def is_limited(resource: Resource) -> bool:
    """Whether the resource has a capacity on any day."""
    return resource.HasField("capacity") or bool(resource.capacity_changes)


def capacity_on(resource: Resource, days: Ints) -> Floats:
    """The units available on some days, which are in order; infinite where there is no limit."""
    capacity = np.full(len(days), resource.capacity if resource.HasField("capacity") else np.inf)
    for change in resource.capacity_changes:
        capacity[days.searchsorted(change.first_day) : days.searchsorted(change.last_day, "right")] = change.capacity
    return capacity


def daily_capacity(resource: Resource, last_day: int) -> Floats:
    """The units available on each day up to `last_day`, indexed by day."""
    return capacity_on(resource, np.arange(last_day + 1))


def peak_capacities(instance: Instance) -> dict[str, float]:
    """By id, the most of each limited resource on any day from the status day to the deadline."""
    first_day = instance.progress.status_day + 1
    days = np.arange(first_day, max(first_day, instance.deadline_day) + 1)
    return {
        resource.id: float(capacity_on(resource, days).max()) for resource in instance.resources if is_limited(resource)
    }


def lacking_resource(mode: Mode, peaks: dict[str, float]) -> str:
    """The id of a resource of which the mode needs more than there ever is; empty if the mode can fit."""
    uses, lacking = mode.uses, ""
    for key in uses:
        if key in peaks and uses[key] > peaks[key] + CAPACITY_TOLERANCE:
            # The order of a map is arbitrary, and the answer should not be.
            lacking = min(lacking or key, key)
    return lacking
