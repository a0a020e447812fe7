"""One more unit of a resource, and which resources are worth asking about."""

from copy import deepcopy
from dataclasses import replace
from itertools import groupby

from paysched.v1.advice_pb2 import OPTION_KIND_EXTRA_UNIT
from paysched.v1.instance_pb2 import Instance, Resource
from paysched.v1.schedule_pb2 import Schedule
from paysched_plans.advice.proposal import Lines, Proposal, Values
from paysched_plans.advice.variants import Variant
from paysched_plans.tables.quoting import list_item
from paysched_plans.terms.capacities import ignore_capacities, overloaded
from paysched_solver.model.capacity import daily_capacity
from paysched_solver.model.limits import MAX_DAYS
from paysched_solver.model.wording import figure


def without_limits(variant: Variant) -> Variant:
    instance = deepcopy(variant.instance)
    ignore_capacities(instance, set())
    return replace(variant, instance=instance)


def short_resources(instance: Instance, schedule: Schedule) -> list[Resource]:
    """Those of which a schedule takes more than the instance has, by the days on which it does, most first."""
    return [resource for resource, _ in sorted(overloaded(instance, schedule), key=lambda pair: -(pair[1] > 0).sum())]


def extra_unit(instance: Instance, resource: Resource) -> Proposal:
    """On every day but those when the resource is away."""
    name = resource.name or resource.id
    if sum((other.name or other.id) == name for other in instance.resources) > 1:
        name = f"{name} ({resource.id})"
    rule = {"id": list_item(resource.id)}
    rules: list[Values] = [{**rule, "capacity": resource.capacity + 1}] if resource.HasField("capacity") else []
    rules += [{**rule, "from": first, "to": last, "capacity": units + 1} for first, last, units in _spells(resource)]
    limit = "is one higher on each day that it is there"
    if not resource.capacity_changes:
        limit = f"is {figure(round(resource.capacity + 1, 2))}, not {figure(round(resource.capacity, 2))}"
    cost = f"{figure(round(resource.unit_cost, 2))} on each day that it works" if resource.unit_cost else "nothing"
    return Proposal(
        f"One more {name}",
        OPTION_KIND_EXTRA_UNIT,
        Lines(rules=[("resource", values) for values in rules]),
        [f"The limit of {name} {limit}, and the extra unit costs {cost}."],
        reason="" if rules else "It has no limit but the days when it is away.",
        resource_id=resource.id,
    )


def _spells(resource: Resource) -> list[tuple[int, int, float]]:
    """The stretches of days, first and last, in which it is there with another capacity than its usual one."""
    usual = resource.capacity if resource.HasField("capacity") else float("inf")
    end = max((change.last_day for change in resource.capacity_changes), default=0)
    spells, day = [], 1
    for units, days in groupby(daily_capacity(resource, min(end, MAX_DAYS))[1:].tolist()):
        length = len(list(days))
        if units not in (0, usual):
            spells.append((day, day + length - 1, units))
        day += length
    return spells
