"""Microsoft Project resources and their assignments."""

import re
from collections import defaultdict
from datetime import datetime, timedelta

from paysched_plans.findings import Warnings
from paysched_plans.plans import notices
from paysched_plans.plans.mspdi.calendars import Calendars
from paysched_plans.plans.mspdi.elements import Node
from paysched_plans.plans.project import Assignment, End, Kind, Period, Supply, Task, unique_names
from paysched_plans.plans.worktime import WorkCalendar
from paysched_solver.model import InvalidInputError

MATERIAL, WORK, _COST = 0, 1, 2
ACCRUALS = {"1": End.START, "2": End.FINISH}
REMAINING_WORK, ACTUAL_WORK = "1", "2"
UNASSIGNED = "-65535"
_PLANT_GROUP = re.compile(r"(.* )?(plant|equipment|machines|machinery|non-?labou?r)", re.IGNORECASE)
_NOBODY = ("", "0", "-1", UNASSIGNED)
# The program writes "always" as 1984 to 2049, or to 2149 since its 2013 version.
_ALWAYS_FROM, _ALWAYS_TO = datetime(1984, 1, 2), datetime(2049, 12, 30)


class Assignments:
    """Gives the tasks their assignments and costs.

    `nodes` has each task's elements, with the assignments that they became. `calendars` has those of its people.
    """

    def __init__(
        self, root: Node, tasks: dict[str, Task], task_nodes: dict[str, Node], calendars: Calendars, warnings: Warnings
    ) -> None:
        self._warnings = warnings
        self.nodes: dict[Task, list[tuple[Node, Assignment | None]]] = defaultdict(list)
        self.calendars: dict[Task, list[WorkCalendar]] = defaultdict(list)
        resources = {node.text("UID"): node for node in root.all("Resources/Resource")}
        ids = unique_names(node.name("Name", "UID") for node in resources.values())
        supplies = {uid: _supply(node, name) for (uid, node), name in zip(resources.items(), ids, strict=True)}
        nodes = [node for node in root.all("Assignments/Assignment") if node.text("TaskUID") in tasks]
        self._stores_costs = any(node.number("Cost") for node in nodes)
        stores_work = any(node.text("Work") for node in nodes)
        for node in nodes:
            task, uid = tasks[node.text("TaskUID")], node.text("ResourceUID")
            resource, assignment = resources.get(uid), None
            if task.kind is Kind.INACTIVE:
                continue
            if resource is None or (uid in _NOBODY and not resource.text("Name")):
                task.fixed_cost += node.money("Cost")
                if uid not in _NOBODY:
                    warnings.add(*notices.RESOURCE_MISSING, task.id)
            elif resource.flag("IsBudget"):
                message = "A budget resource is neither work nor cost and was left out."
                warnings.add("BUDGET_DROPPED", message, supplies[uid].id)
            elif resource.flag("IsCostResource") or resource.number("Type") == _COST:
                task.add_cost(node.money("Cost"), ACCRUALS.get(resource.text("AccrueAt")))
            else:
                # MPXJ leaves out a work of zero, and other writers leave out all work.
                omits_zero = stores_work or bool(task_nodes[node.text("TaskUID")].text("EarlyStart"))
                assignment = self._assign(task, node, resource, supplies[uid], omits_zero)
                calendar = calendars.get(resource.text("CalendarUID"))
                if calendar and assignment.quantity and not assignment.supply.is_material:
                    self.calendars[task].append(calendar)
            self.nodes[task].append((node, assignment))

    def pauses(self, task: Task) -> list[Period]:
        """A task's splits: the times within it at which none of its assignments has work."""
        worked: list[Period] = []
        for node, assignment in self.nodes.get(task, []):
            if assignment and (assignment.supply.is_material or not assignment.quantity):
                continue
            periods = [period for period, hours in timephased_work(node) if hours]
            if assignment and not periods:
                return []
            worked += periods
        pauses, until = [], None
        for first, last in sorted(worked):
            if until and first > until:
                pauses.append((until, first))
            until = max(until or last, last)
        return pauses

    def _assign(self, task: Task, node: Node, resource: Node, supply: Supply, omits_zero: bool) -> Assignment:
        units = node.number("Units", default=1)
        by_units = units if supply.is_material else units * task.hours
        work = node.hours("Work")
        quantity = work if work is not None else 0 if omits_zero and not supply.is_material else by_units
        rate = _rate(resource, node, task.start)
        per_use = rate.money("CostPerUse") * (1 if supply.is_material else units)
        if self._stores_costs and node.text("Cost"):
            per_use = min(per_use, node.money("Cost"))
            cost = node.money("Cost") - per_use
        else:
            cost = quantity * rate.number("StandardRate")
            if cost or per_use:
                self._warnings.add(*notices.COST_FROM_RATES, task.id)
        accrues_at = ACCRUALS.get(resource.text("AccrueAt"))
        task.add_cost(per_use + (cost if accrues_at else 0), accrues_at or End.START)
        # Such a cost would grow with a larger crew, and a fixed cost cannot.
        task.is_rigid |= bool(per_use or (cost and accrues_at)) and not supply.is_material
        task.assignments.append(Assignment(supply, quantity, 0 if accrues_at else cost))
        if quantity and abs(by_units / quantity - 1) > 0.01 and not supply.is_material:
            self._warnings.add(*notices.ASSIGNMENT_SPREAD, task.id)
        return task.assignments[-1]


def timephased_work(
    assignment: Node, kinds: tuple[str, ...] = (REMAINING_WORK, ACTUAL_WORK)
) -> list[tuple[Period, float]]:
    """The periods over which an assignment's work is spread, each with its hours.

    Project 2007 writes times such as 17:-0:00 here. Work that cannot be read counts as spread evenly.
    """
    try:
        return [
            ((first, last), node.hours("Value") or 0)
            for node in assignment.all("TimephasedData")
            if node.text("Type") in kinds and (first := node.start("Start")) and (last := node.finish("Finish"))
        ]
    except InvalidInputError:
        return []


def _supply(node: Node, name: str) -> Supply:
    """The program has no type for plant, so planners put it in a group."""
    is_material = node.number("Type", default=WORK) == MATERIAL
    is_plant = not is_material and bool(_PLANT_GROUP.fullmatch(node.text("Group").strip()))
    return Supply(name, "", is_material, _limits(node), is_plant)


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


def _rate(resource: Node, assignment: Node, when: datetime | None) -> Node:
    """The row of the assignment's rate table that is in force at the time, or else the resource's own rates."""
    table = [
        rate for rate in resource.all("Rates/Rate") if rate.number("RateTable") == assignment.number("CostRateTable")
    ]
    table.sort(key=lambda rate: rate.start("RatesFrom") or datetime.min)
    in_force = [rate for rate in table if when and (rate.start("RatesFrom") or when) <= when]
    return (in_force or table[:1] or [resource])[-1]
