"""The Resources and Assignments elements."""

from collections import defaultdict
from datetime import datetime
from itertools import count, groupby
from xml.etree.ElementTree import Element

from paysched.v1.instance_pb2 import Resource
from paysched_service.formats.plans.days.instance import MATERIALS_LABEL
from paysched_service.formats.plans.mspdi.building import HOURS_A_DAY, add, duration, money
from paysched_service.formats.plans.mspdi.layout import Layout
from paysched_service.formats.plans.mspdi.resources import MATERIAL, WORK
from paysched_service.formats.plans.project import Task
from paysched_solver.model.capacity import daily_capacity

_ALWAYS_FROM, _ALWAYS_TO = datetime(1984, 1, 1), datetime(2049, 12, 31, 23, 59)
_NO_LIMIT = 600_000
"""The most units that the program accepts."""


def write_resources(root: Element, layout: Layout, task_uids: dict[Task, int]) -> None:
    materials = set(layout.instance.labels.get(MATERIALS_LABEL, "").split("\n"))
    resources = {resource.id: (uid, resource) for uid, resource in enumerate(layout.instance.resources, 1)}
    parent = add(root, "Resources")
    for uid, resource in resources.values():
        _resource(parent, layout, uid, resource, resource.id in materials)
    parent, uids = add(root, "Assignments"), count(1)
    for task in layout.network.tasks:
        span, so_far = layout.span(task), _unit_days(layout, task, layout.instance.progress.status_day)
        for resource_id, unit_days in sorted(_unit_days(layout, task).items()):
            (uid, resource), is_material = resources[resource_id], resource_id in materials
            scale = 1 if is_material else HOURS_A_DAY
            add(
                parent,
                "Assignment",
                UID=next(uids),
                TaskUID=task_uids[task],
                ResourceUID=uid,
                ActualFinish=task.actual_finish,
                ActualStart=task.actual_start,
                ActualWork=duration(so_far[resource_id] * scale),
                Cost=money(unit_days * resource.unit_cost),
                Finish=span.finish,
                RemainingWork=duration((unit_days - so_far[resource_id]) * scale),
                Start=span.start,
                Units=unit_days if is_material else unit_days * scale / (span.hours or task.hours),
                Work=duration(unit_days * scale),
            )


def _unit_days(layout: Layout, task: Task, last_day: int | None = None) -> dict[str, float]:
    days = layout.days_by_mode(task, last_day)
    totals: dict[str, float] = defaultdict(float)
    for mode in layout.activities[task.id].modes:
        for resource_id, units in mode.uses.items():
            if units and days[mode.id]:
                totals[resource_id] += units * days[mode.id]
    return totals


def _resource(parent: Element, layout: Layout, uid: int, resource: Resource, is_material: bool) -> None:
    element = add(
        parent,
        "Resource",
        UID=uid,
        ID=uid,
        Name=resource.name or resource.id,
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
