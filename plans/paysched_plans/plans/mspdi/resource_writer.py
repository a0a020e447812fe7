"""The Resources and Assignments elements."""

import math
from collections import defaultdict
from datetime import datetime
from itertools import count, groupby
from xml.etree.ElementTree import Element

from paysched.v1.instance_pb2 import Resource
from paysched_plans.findings import Warnings
from paysched_plans.plan import MATERIALS_LABEL
from paysched_plans.plans.bars import Bar
from paysched_plans.plans.mspdi.building import HOURS_A_DAY, add, duration, fill, money, resource_name
from paysched_plans.plans.mspdi.layout import Layout
from paysched_plans.plans.mspdi.resources import (
    ACCRUALS,
    ACTUAL_WORK,
    MATERIAL,
    REMAINING_WORK,
    UNASSIGNED,
    WORK,
)
from paysched_plans.plans.mspdi.timephased import CONTOURED, spread, write_timephased
from paysched_plans.plans.project import End, Task, unique_names
from paysched_solver.model.capacity import daily_capacity

_ALWAYS_FROM, _ALWAYS_TO = datetime(1984, 1, 1), datetime(2049, 12, 31, 23, 59)
_ACCRUAL_CODES, _PRORATED = {end: code for code, end in ACCRUALS.items()}, "3"
_NO_LIMIT = 600_000
"""The most units that the program accepts."""


def write_resources(root: Element, layout: Layout, task_uids: dict[Task, int], warnings: Warnings) -> None:
    materials = set(layout.instance.labels.get(MATERIALS_LABEL, "").split("\n"))
    resources = {resource.id: (uid, resource) for uid, resource in enumerate(layout.instance.resources, 1)}
    parent = add(root, "Resources")
    names = unique_names(resource_name(resource.name or resource.id, warnings) for _, resource in resources.values())
    for (uid, resource), name in zip(resources.values(), names, strict=True):
        _resource(parent, layout, uid, resource, name, resource.id in materials)
    ends = [end for end in End if any(end in _costs_apart(task) for task in layout.network.tasks)]
    cost_uids = {end: uid for uid, end in enumerate(ends, len(resources) + 1)}
    for end, uid in cost_uids.items():
        name, accrual = f"Costs at the {end.name.lower()}", _ACCRUAL_CODES[end]
        add(parent, "Resource", UID=uid, ID=uid, Name=name, Type=MATERIAL, AccrueAt=accrual, IsCostResource=True)
    parent, uids = add(root, "Assignments"), count(1)
    for task in layout.network.tasks:
        so_far, whole = _unit_days(layout, task, layout.instance.progress.status_day), _unit_days(layout, task)
        for key, unit_days in sorted(whole.items()):
            (uid, resource), scale = resources[key], 1 if key in materials else HOURS_A_DAY
            element = add(parent, "Assignment", UID=next(uids), TaskUID=task_uids[task], ResourceUID=uid)
            cost = unit_days * resource.unit_cost
            _assignment(element, layout, task, unit_days * scale, so_far[key] * scale, cost, key in materials)
        if task.takes_time and whole.keys() <= materials and (task.actual_start or layout.bars[task].pauses):
            # The program takes a task's progress and splits from its assignments, so it needs one.
            element = add(parent, "Assignment", UID=next(uids), TaskUID=task_uids[task], ResourceUID=UNASSIGNED)
            _assignment(element, layout, task, task.hours, task.hours - task.remaining_hours, 0, is_material=False)
        for end, cost in _costs_apart(task).items():
            add(
                parent,
                "Assignment",
                UID=next(uids),
                TaskUID=task_uids[task],
                ResourceUID=cost_uids[end],
                Cost=money(cost),
            )


def fixed_cost_of(task: Task) -> tuple[float, str]:
    """A task's own fixed cost, and the code of when it accrues."""
    apart = _costs_apart(task)
    end = None if apart else next(iter(task.accrued), None)
    return task.fixed_cost - sum(apart.values()), _ACCRUAL_CODES[end] if end else _PRORATED


def worked_until(bar: Bar, layout: Layout) -> datetime:
    """When a task under way was last worked on."""
    return max((last for _, last in Bar(bar.start, layout.now, bar.pauses).pieces()), default=bar.start)


def _costs_apart(task: Task) -> dict[End, float]:
    """A fixed cost accrues in one way. If a task's accrue in several, those at its ends go to cost resources."""
    is_one = len(task.accrued) == 1 and math.isclose(sum(task.accrued.values()), task.fixed_cost)
    return {} if is_one else task.accrued


def _assignment(
    element: Element, layout: Layout, task: Task, work: float, done: float, cost: float, is_material: bool
) -> None:
    bar, calendar = layout.bars[task], task.calendar
    is_split, is_under_way = bool(bar.pauses) and not is_material, task.actual_start and not task.actual_finish
    fill(
        element,
        ActualFinish=task.actual_finish,
        ActualStart=task.actual_start,
        ActualWork=duration(done),
        Cost=money(cost),
        Finish=bar.finish,
        RemainingWork=duration(work - done),
        Start=bar.start,
        Stop=worked_until(bar, layout) if is_under_way else None,
        Resume=bar.after(layout.now, calendar).start if is_under_way else None,
        Units=work if is_material else work / task.hours,
        Work=duration(work),
        WorkContour=CONTOURED if is_split else None,
    )
    if is_split and done:
        past = Bar(bar.start, min(bar.finish, layout.now), bar.pauses)
        write_timephased(element, ACTUAL_WORK, spread(past, done, calendar), calendar)
    if is_split and not task.actual_finish:
        write_timephased(
            element, REMAINING_WORK, spread(bar.after(layout.now, calendar), work - done, calendar), calendar
        )


def _unit_days(layout: Layout, task: Task, last_day: int | None = None) -> dict[str, float]:
    days = layout.days_by_mode(task, last_day)
    totals: dict[str, float] = defaultdict(float)
    for mode in layout.activities[task.id].modes:
        for resource_id, units in mode.uses.items():
            if units and days[mode.id]:
                totals[resource_id] += units * days[mode.id]
    return totals


def _resource(parent: Element, layout: Layout, uid: int, resource: Resource, name: str, is_material: bool) -> None:
    element = add(
        parent,
        "Resource",
        UID=uid,
        ID=uid,
        Name=name,
        Type=MATERIAL if is_material else WORK,
        Code=resource.id,
        MaxUnits=resource.capacity if resource.HasField("capacity") and not is_material else None,
        StandardRate=resource.unit_cost / (1 if is_material else HOURS_A_DAY),
    )
    if is_material or not resource.capacity_changes:
        return
    last_day = min(max(change.last_day for change in resource.capacity_changes), layout.instance.deadline_day) + 1
    periods, first_day = add(element, "AvailabilityPeriods"), 1
    for units, days in groupby(daily_capacity(resource, last_day)[1:]):
        next_day = first_day + len(list(days))
        add(
            periods,
            "AvailabilityPeriod",
            AvailableFrom=layout.morning(first_day) if first_day > 1 else _ALWAYS_FROM,
            AvailableTo=layout.evening(next_day - 1) if next_day <= last_day else _ALWAYS_TO,
            AvailableUnits=min(float(units), _NO_LIMIT),
        )
        first_day = next_day
