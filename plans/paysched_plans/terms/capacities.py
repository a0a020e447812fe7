"""Stated capacities against what the plan's own dates use."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from paysched.v1.instance_pb2 import Instance, Resource
from paysched.v1.schedule_pb2 import Schedule
from paysched_plans.findings import Warnings
from paysched_plans.resource_use import daily_use
from paysched_solver.model.capacity import CAPACITY_TOLERANCE, daily_capacity, is_limited, peak_capacities
from paysched_solver.model.wording import figure


def overloaded(instance: Instance, baseline: Schedule) -> Iterator[tuple[Resource, NDArray[np.float64]]]:
    """The resources that the baseline overloads after the status day, each with its use on the days that it does."""
    uses = daily_use(instance, baseline)
    for resource in instance.resources:
        if (use := uses.get(resource.id)) is not None:
            use[: instance.progress.status_day + 1] = 0
            use[use <= daily_capacity(resource, len(use) - 1) + CAPACITY_TOLERANCE] = 0
            if use.any():
                yield resource, use


def raise_capacities(instance: Instance, baseline: Schedule | None, held: set[str], warnings: Warnings) -> None:
    """Raises each limit to the most that the baseline uses while it applies; without one, to let each activity fit."""
    message = 'Stated capacities were raised to what the plan itself uses. To keep them, set capacities = "hold".'
    for resource, use in overloaded(instance, baseline) if baseline else _too_small(instance):
        if resource.id in held:
            continue
        capacity = daily_capacity(resource, len(use) - 1)[use.argmax()]
        warnings.add(
            "CAPACITY_RAISED",
            message,
            f"{resource.id} from {figure(round(capacity, 2))} to {figure(round(use.max(), 2))}",
        )
        for change in reversed(resource.capacity_changes):
            spell = use[change.first_day : change.last_day + 1]
            change.capacity = max(change.capacity, _tidy(spell.max(initial=0)))
            spell[:] = 0
        if use.any():
            resource.capacity = _tidy(use.max())


def ignore_capacities(instance: Instance, held: set[str]) -> None:
    for resource in instance.resources:
        if resource.id not in held:
            resource.ClearField("capacity")
            resource.ClearField("capacity_changes")


def _too_small(instance: Instance) -> Iterator[tuple[Resource, NDArray[np.float64]]]:
    """As `overloaded`, for the most that any one activity needs. Day 0 is in no spell, so the usual capacity rises."""
    needs: dict[str, float] = {}
    for activity in instance.activities:
        for key, units in activity.modes[0].uses.items() if activity.modes else ():
            needs[key] = max(units, needs.get(key, 0))
    peaks = peak_capacities(instance)
    for resource in filter(is_limited, instance.resources):
        if needs.get(resource.id, 0) > peaks[resource.id] + CAPACITY_TOLERANCE:
            yield resource, np.array([needs[resource.id]])


def _tidy(units: float) -> float:
    """Drops the noise of adding fractions; what is lost is well within the capacity's tolerance."""
    return round(float(units), 8)
