"""Turns assignments into daily uses and costs that add up to the file's own cost for each activity."""

from collections import defaultdict
from itertools import pairwise

from paysched.v1.instance_pb2 import Activity, Resource
from paysched_plans.findings import Warnings
from paysched_plans.plans.project import Assignment, Supply, Task

MODE_ID = "plan"
_DECIMALS = 9
_LEAST_COST = 0.005


def unit_costs(tasks: list[Task], warnings: Warnings) -> dict[Supply, float]:
    """For each resource in use, the least that the file pays for a unit-day. Anything dearer is a daily cost."""
    prices = defaultdict(list)
    for task in tasks:
        for assignment in _held(task):
            prices[assignment.supply].append(max(0.0, assignment.cost) / _unit_days(task, assignment))
    for supply, paid in prices.items():
        if max(paid) > 1.01 * min(paid):
            message = "A resource costs more on some activities than on others. The excess is their own daily cost."
            warnings.add("RATES_DIFFER", message, supply.id)
    return {supply: round(min(prices[supply]), _DECIMALS) for supply in sorted(prices, key=lambda supply: supply.id)}


def add_costs(activity: Activity, task: Task, days: int, prices: dict[Supply, float]) -> None:
    """Gives an activity its one mode, in which it takes so many days, and its fixed cost."""
    fixed = task.cost - sum(max(0.0, assignment.cost) for assignment in _held(task))
    if days:
        mode = activity.modes.add(id=MODE_ID, rate=1)
        for assignment in _held(task):
            key = assignment.supply.id
            mode.uses[key] = round(mode.uses[key] + _units(task, assignment, days), _DECIMALS)
        premium = max(0.0, min(fixed, task.crew_note.premium)) if task.crew_note else 0
        daily = premium + sum(excess_cost(task, assignment, days, prices) for assignment in _held(task))
        fixed -= premium
        if daily > _LEAST_COST:
            mode.daily_cost = round(daily / days, _DECIMALS)
    if fixed > _LEAST_COST:
        activity.fixed_cost = round(fixed, 6)
    elif fixed < -_LEAST_COST:
        activity.completion_cash = round(-fixed, 6)


def excess_cost(task: Task, assignment: Assignment, days: int, prices: dict[Supply, float]) -> float:
    """The part of an assignment's cost that its resource's price leaves to the mode's daily cost."""
    return max(0.0, assignment.cost) - _units(task, assignment, days) * prices[assignment.supply] * days


def resource_of(supply: Supply, unit_cost: float, origin: int) -> Resource:
    """The last limit is the capacity, and the earlier ones are changes to it. Materials are bought as needed."""
    resource = Resource(id=supply.id, name=supply.name, unit_cost=unit_cost)
    if supply.is_material or not supply.limits:
        return resource
    limits = [(max(1, since.toordinal() - origin), max(0.0, units)) for since, units in supply.limits]
    limits[0] = (1, limits[0][1])
    resource.capacity = limits[-1][1]
    for (first_day, units), (next_day, _) in pairwise(limits):
        if next_day > first_day and units != resource.capacity:
            resource.capacity_changes.add(first_day=first_day, last_day=next_day - 1, capacity=units)
    return resource


def _held(task: Task) -> list[Assignment]:
    """A milestone holds nothing, and neither does an assignment that is only a cost."""
    return [assignment for assignment in task.assignments if assignment.quantity > 0] if task.takes_time else []


def _units(task: Task, assignment: Assignment, days: int) -> float:
    """A duration that was rounded down must not make the crew look larger than it is."""
    crew_days = days if assignment.supply.is_material else max(days, task.hours / task.calendar.hours_per_day)
    return _unit_days(task, assignment) / crew_days


def _unit_days(task: Task, assignment: Assignment) -> float:
    return assignment.quantity / (1 if assignment.supply.is_material else task.calendar.hours_per_day)
