"""Turns assignments into daily uses and costs that add up to the file's own cost for each activity."""

import math
from collections import defaultdict
from itertools import pairwise

from paysched.v1.instance_pb2 import Activity, Mode, Resource
from paysched_plans.findings import Warnings
from paysched_plans.plans.crew_note import EarlierCrew
from paysched_plans.plans.project import Assignment, Supply, Task

MODE_ID, EARLIER_MODE_ID = "plan", "earlier crew"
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


def earlier_crew(task: Task, days: int, past_days: int) -> EarlierCrew | None:
    """The crew that an export noted for the first days, unless the duration or the progress no longer fits the note."""
    note = task.crew_note
    fits = note and note.earlier and note.earlier.days <= past_days and note.earlier.days + math.ceil(note.days) == days
    return note.earlier if note and fits and note.days > 0 else None


def add_work(
    activity: Activity, task: Task, days: int, prices: dict[Supply, float], earlier: EarlierCrew | None
) -> None:
    """Gives an activity its work, the mode in which that takes so many days, and its fixed cost.

    An earlier crew is a second mode.
    """
    fixed, note = task.cost - sum(max(0.0, assignment.cost) for assignment in _held(task)), task.crew_note
    if days:
        excess = sum(excess_cost(task, assignment, days, prices) for assignment in _held(task))
        premium = max(-excess, min(max(0.0, fixed), note.whole_premium)) if note else 0
        fixed -= premium
        if note and earlier:
            activity.work = earlier.days * earlier.pace + note.days
            scale = days / weighted_days(days, earlier)
            first = max(0.0, min(premium, earlier.premium))
            own_daily = excess * scale / days + (premium - first) / (days - earlier.days)
            first_daily = excess * scale * earlier.size / days + first / earlier.days
            activity.modes.append(_mode(MODE_ID, 1, _uses(task, days, scale), own_daily))
            uses = _uses(task, days, scale * earlier.size)
            activity.modes.append(_mode(EARLIER_MODE_ID, earlier.pace, uses, first_daily))
        else:
            activity.work = note.days if note and math.ceil(note.days) == days else days
            daily = (premium + excess) / days if premium + excess > _LEAST_COST else 0
            activity.modes.append(_mode(MODE_ID, 1, _uses(task, days, 1), daily))
    if fixed > _LEAST_COST:
        activity.fixed_cost = round(fixed, 6)
    elif fixed < -_LEAST_COST:
        activity.completion_cash = round(-fixed, 6)


def weighted_days(days: int, earlier: EarlierCrew | None) -> float:
    """The days in which the present crew would use what the activity uses."""
    return days - earlier.days * (1 - earlier.size) if earlier else days


def overrun(task: Task, days: int) -> float:
    """By what share the duration is longer than the days that stand for it."""
    return max(0.0, task.hours / task.calendar.hours_per_day / days - 1) if days and _held(task) else 0


def overrun_unit_days(task: Task, assignment: Assignment, days: int) -> float:
    """The part of an assignment that is not among the mode's uses."""
    return _unit_days(task, assignment) - _units(task, assignment, days) * days


def excess_cost(task: Task, assignment: Assignment, days: int, prices: dict[Supply, float]) -> float:
    """The part of an assignment's cost that its resource's price leaves to the mode's daily cost."""
    return max(0.0, assignment.cost) - _units(task, assignment, days) * prices[assignment.supply] * days


def resource_of(supply: Supply, unit_cost: float, origin: int) -> Resource:
    """The last limit is the capacity, and the earlier ones are changes to it. Materials are bought as needed."""
    resource = Resource(id=supply.id, name=supply.name, unit_cost=unit_cost, plant=supply.is_plant or None)
    if supply.is_material or not supply.limits:
        return resource
    limits = [(max(1, since.toordinal() - origin), max(0.0, units)) for since, units in supply.limits]
    limits[0] = (1, limits[0][1])
    resource.capacity = limits[-1][1]
    for (first_day, units), (next_day, _) in pairwise(limits):
        if next_day > first_day and units != resource.capacity:
            resource.capacity_changes.add(first_day=first_day, last_day=next_day - 1, capacity=units)
    return resource


def _mode(mode_id: str, rate: float, uses: dict[str, float], daily_cost: float) -> Mode:
    return Mode(id=mode_id, rate=rate, uses=uses, daily_cost=max(0.0, round(daily_cost, _DECIMALS)))


def _uses(task: Task, days: int, scale: float) -> dict[str, float]:
    uses: dict[str, float] = defaultdict(float)
    for assignment in _held(task):
        key = assignment.supply.id
        uses[key] = round(uses[key] + scale * _units(task, assignment, days), _DECIMALS)
    return uses


def _held(task: Task) -> list[Assignment]:
    """A milestone holds nothing, and neither does an assignment that is only a cost."""
    return [assignment for assignment in task.assignments if assignment.quantity > 0] if task.takes_time else []


def _units(task: Task, assignment: Assignment, days: int) -> float:
    """A duration that was rounded down must not make the crew look larger than it is."""
    crew_days = days if assignment.supply.is_material else max(days, task.hours / task.calendar.hours_per_day)
    return _unit_days(task, assignment) / crew_days


def _unit_days(task: Task, assignment: Assignment) -> float:
    return assignment.quantity / (1 if assignment.supply.is_material else task.calendar.hours_per_day)
