"""How much of a resource there is on each day."""

import numpy as np
from numpy.typing import NDArray

from paysched.v1.instance_pb2 import Instance, Mode, Resource

CAPACITY_TOLERANCE = 1e-6


def is_limited(resource: Resource) -> bool:
    """Whether the resource has a capacity on any day."""
    return resource.HasField("capacity") or bool(resource.capacity_changes)


def daily_capacity(resource: Resource, last_day: int) -> NDArray[np.float64]:
    """The units available on each day up to `last_day`, indexed by day; infinite where there is no limit."""
    capacity = np.full(last_day + 1, resource.capacity if resource.HasField("capacity") else np.inf)
    for change in resource.capacity_changes:
        capacity[change.first_day : change.last_day + 1] = change.capacity
    return capacity


def peak_capacities(instance: Instance) -> dict[str, float]:
    """By id, the most of each limited resource on any day from the status day to the deadline."""
    first_day = instance.progress.status_day + 1
    last_day = max(first_day, instance.deadline_day)
    return {
        resource.id: float(daily_capacity(resource, last_day)[first_day:].max())
        for resource in instance.resources
        if is_limited(resource)
    }


def lacking_resource(mode: Mode, peaks: dict[str, float]) -> str:
    """The id of a resource of which the mode needs more than there ever is; empty if the mode can fit."""
    uses, lacking = mode.uses, ""
    for key in uses:
        if key in peaks and uses[key] > peaks[key] + CAPACITY_TOLERANCE:
            # The order of a map is arbitrary, and the answer should not be.
            lacking = min(lacking or key, key)
    return lacking
