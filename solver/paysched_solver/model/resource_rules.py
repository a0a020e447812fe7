"""The rules on resources: daily capacity and total limits."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from paysched.v1.finding_pb2 import Violation
from paysched.v1.instance_pb2 import Instance, Resource
from paysched_solver.model.calendars import day_text
from paysched_solver.model.capacity import CAPACITY_TOLERANCE, daily_capacity, is_limited
from paysched_solver.model.limits import MAX_FINDINGS
from paysched_solver.model.timeline import Runs, Timeline, by_day
from paysched_solver.model.wording import figure, quoted


def resource_violations(instance: Instance, timeline: Timeline) -> Iterator[Violation]:
    """For each resource, its first day over capacity and its total over the limit."""
    watched = {r.id: r for r in instance.resources if is_limited(r) or r.HasField("total_limit")}
    users: dict[str, tuple[list[int], list[float]]] = {resource_id: ([], []) for resource_id in watched}
    for row, mode in enumerate(timeline.modes):
        uses = mode.uses
        for resource_id in uses:
            if user := users.get(resource_id):
                user[0].append(row)
                user[1].append(uses[resource_id])
    by_mode = np.argsort(timeline.runs.mode, kind="stable")
    offsets = np.searchsorted(timeline.runs.mode[by_mode], np.arange(len(timeline.modes) + 1))
    for resource_id, (rows, units) in users.items():
        if rows:
            begins = offsets[rows]
            counts = offsets[1:][rows] - begins
            chosen = by_mode[np.repeat(begins - np.cumsum(counts) + counts, counts) + np.arange(counts.sum())]
            runs = Runs._make(column[chosen] for column in timeline.runs)
            yield from _check_resource(instance, watched[resource_id], runs, np.repeat(units, counts))


def _check_resource(
    instance: Instance, resource: Resource, runs: Runs, units: NDArray[np.float64]
) -> Iterator[Violation]:
    if is_limited(resource):
        horizon = int(runs.last_day.max())
        used, capacity = by_day(runs.first_day, runs.last_day, units, horizon), daily_capacity(resource, horizon)
        days = np.flatnonzero(used > capacity + CAPACITY_TOLERANCE)
        days = days[days > instance.progress.status_day]
        if days.size:
            day = int(days[0])
            holders = np.unique(runs.activity[(runs.first_day <= day) & (day <= runs.last_day) & (units > 0)])
            message = (
                f"{figure(used[day])} of {quoted(resource.id)} are used on {day_text(instance, day)}, "
                f"with {figure(capacity[day])} available"
            )
            yield Violation(
                code="OVER_CAPACITY",
                message=message + (f"; it is over capacity on {days.size:,} days in all" if days.size > 1 else ""),
                activity_ids=[instance.activities[index].id for index in holders[:MAX_FINDINGS].tolist()],
                resource_id=resource.id,
                day=day,
            )
    total = float((units * (runs.last_day - runs.first_day + 1)).sum())
    if resource.HasField("total_limit") and total > resource.total_limit + CAPACITY_TOLERANCE:
        message = (
            f"{figure(total)} unit-days of {quoted(resource.id)} are used, "
            f"over its total limit of {figure(resource.total_limit)}"
        )
        yield Violation(code="OVER_TOTAL_LIMIT", message=message, resource_id=resource.id)
