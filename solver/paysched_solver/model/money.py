"""What days cost and what activities are worth."""

from collections.abc import Mapping

import numpy as np

from paysched.v1.instance_pb2 import Instance, Mode
from paysched_solver.model.columns import Floats
from paysched_solver.model.plain import AnyInstance, PlainInstance, plain_instance
from paysched_solver.model.work import days_needed


def unit_costs_of(instance: Instance) -> dict[str, float]:
    """The cost of one unit for one day, by resource id."""
    return {resource.id: resource.unit_cost for resource in instance.resources}


def day_cost(mode: Mode, unit_costs: Mapping[str, float]) -> float:
    """The cost of one day in a mode."""
    uses, cost = mode.uses, mode.daily_cost
    # Sorted, because a map's order varies between processes, and with it the last digit of the sum.
    for resource_id in sorted(uses):
        cost += uses[resource_id] * unit_costs[resource_id]
    return cost


def day_costs(plain: PlainInstance) -> Floats:
    """`day_cost` of every mode."""
    unit_costs = np.array([*(resource.unit_cost for resource in plain.instance.resources), 0.0])
    costs = plain.modes.floats("daily_cost").copy()
    np.add.at(costs, plain.uses.mode, plain.uses.units * unit_costs[plain.uses.resource])
    return costs


def estimates(plain: PlainInstance) -> Floats:
    """The cost of each activity if it is done in its cheapest single mode, with its fixed cost."""
    activities, modes = plain.activities, plain.modes
    costs = days_needed(activities.floats("work")[modes.owners], modes.floats("rate")) * day_costs(plain)
    least = np.where(modes.counts > 0, np.inf, 0.0)
    np.minimum.at(least, modes.owners, costs)
    return activities.floats("fixed_cost") + least


def fixed_values(instance: AnyInstance) -> list[float]:
    """Each activity's value under fixed pricing."""
    plain = plain_instance(instance)
    marked_up = (1 + plain.instance.contract.margin) * estimates(plain)
    values: list[float] = np.where(plain.activities.has("value"), plain.activities.floats("value"), marked_up).tolist()
    return values
