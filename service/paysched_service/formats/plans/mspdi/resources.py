"""Microsoft Project resources and their assignments."""

from collections import defaultdict
from datetime import datetime, timedelta

from paysched_service.formats.findings import Warnings
from paysched_service.formats.plans import notices
from paysched_service.formats.plans.mspdi.calendars import Calendars
from paysched_service.formats.plans.mspdi.elements import Node
from paysched_service.formats.plans.project import Assignment, Supply, Task, unique_names
from paysched_service.formats.plans.worktime import WorkCalendar

MATERIAL, WORK, _COST = 0, 1, 2
_NOBODY = ("", "0", "-1", "-65535")
# The program writes "always" as 1984 to 2049, or to 2149 since its 2013 version.
_ALWAYS_FROM, _ALWAYS_TO = datetime(1984, 1, 2), datetime(2049, 12, 30)


def read_assignments(
    root: Node, tasks: dict[str, Task], calendars: Calendars, warnings: Warnings
) -> dict[Task, set[WorkCalendar]]:
    """Gives the tasks, which are by UID, their assignments. Returns the calendars of each one's people."""
    resources = {node.text("UID"): node for node in root.all("Resources/Resource")}
    ids = unique_names(node.name("Name", "UID") for node in resources.values())
    supplies = {uid: _supply(node, name) for (uid, node), name in zip(resources.items(), ids, strict=True)}
    assignments = [node for node in root.all("Assignments/Assignment") if node.text("TaskUID") in tasks]
    stores_costs = any(node.number("Cost") for node in assignments)
    peoples_calendars = defaultdict(set)
    for node in assignments:
        task, uid = tasks[node.text("TaskUID")], node.text("ResourceUID")
        resource = resources.get(uid)
        if resource is None or (uid in _NOBODY and not resource.text("Name")):
            task.fixed_cost += node.money("Cost")
            if uid not in _NOBODY:
                warnings.add(*notices.RESOURCE_MISSING, task.id)
        elif resource.flag("IsBudget"):
            warnings.add(
                "BUDGET_DROPPED", "A budget resource is neither work nor cost and was left out.", supplies[uid].id
            )
        elif resource.flag("IsCostResource") or resource.number("Type") == _COST:
            task.fixed_cost += node.money("Cost")
        else:
            _assign(task, node, resource, supplies[uid], stores_costs, warnings)
            if not supplies[uid].is_material and (calendar := calendars.get(resource.text("CalendarUID"))):
                peoples_calendars[task].add(calendar)
    return peoples_calendars


def _supply(node: Node, name: str) -> Supply:
    return Supply(name, "", is_material=node.number("Type", default=WORK) == MATERIAL, limits=_limits(node))


def _limits(resource: Node) -> list[tuple[datetime, float]]:
    """Outside its availability periods a resource has no units."""
    limits: dict[datetime, float] = {}
    periods = list(resource.all("AvailabilityPeriods/AvailabilityPeriod")) or [resource]
    for period in sorted(periods, key=lambda period: period.start("AvailableFrom") or datetime.min):
        units = period.optional_number("MaxUnits" if period is resource else "AvailableUnits")
        if units is None:
            continue
        first, last = period.start("AvailableFrom"), period.start("AvailableTo")
        limits.setdefault(datetime.min, 0.0)
        limits[_midnight(first) if first and first > _ALWAYS_FROM else datetime.min] = units
        if last and _ALWAYS_FROM < last < _ALWAYS_TO:
            limits[_midnight(last) + timedelta(days=1)] = 0.0
    return sorted(limits.items())


def _midnight(moment: datetime) -> datetime:
    return datetime.fromordinal(moment.toordinal())


def _assign(task: Task, node: Node, resource: Node, supply: Supply, stores_costs: bool, warnings: Warnings) -> None:
    units = node.number("Units", default=1)
    by_units = units if supply.is_material else units * task.hours
    quantity = by_units if (work := node.hours("Work")) is None else work
    rate = _rate(resource, node, task.start)
    per_use = rate.money("CostPerUse") * (1 if supply.is_material else units)
    if stores_costs and node.text("Cost"):
        per_use = min(per_use, node.money("Cost"))
        cost = node.money("Cost") - per_use
    else:
        cost = quantity * rate.number("StandardRate")
        if cost or per_use:
            warnings.add(*notices.COST_FROM_RATES, task.id)
    task.fixed_cost += per_use
    task.assignments.append(Assignment(supply, quantity, cost))
    if quantity and abs(by_units / quantity - 1) > 0.01 and not supply.is_material:
        warnings.add(*notices.ASSIGNMENT_SPREAD, task.id)


def _rate(resource: Node, assignment: Node, when: datetime | None) -> Node:
    """The row of the assignment's rate table that is in force at the time, or else the resource's own rates."""
    table = [
        rate for rate in resource.all("Rates/Rate") if rate.number("RateTable") == assignment.number("CostRateTable")
    ]
    table.sort(key=lambda rate: rate.start("RatesFrom") or datetime.min)
    in_force = [rate for rate in table if when and (rate.start("RatesFrom") or when) <= when]
    return (in_force or table[:1] or [resource])[-1]
