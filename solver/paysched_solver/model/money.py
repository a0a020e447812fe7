"""What days cost and what activities are worth."""

from collections.abc import Mapping

from paysched.v1.instance_pb2 import Activity, Instance, Mode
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


def estimate(activity: Activity, unit_costs: Mapping[str, float]) -> float:
    """The cost of an activity done in its cheapest single mode, with its fixed cost."""
    costs = [days_needed(activity.work, mode.rate) * day_cost(mode, unit_costs) for mode in activity.modes]
    return activity.fixed_cost + min(costs, default=0.0)


def fixed_values(instance: Instance) -> list[float]:
    """Each activity's value under fixed pricing."""
    unit_costs, markup = unit_costs_of(instance), 1 + instance.contract.margin
    return [
        activity.value if activity.HasField("value") else markup * estimate(activity, unit_costs)
        for activity in instance.activities
    ]
