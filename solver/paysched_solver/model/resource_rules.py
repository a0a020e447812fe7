"""The rules on resources: daily capacity and total limits."""

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from paysched.v1.finding_pb2 import Violation
from paysched.v1.instance_pb2 import Resource
from paysched_solver.model.calendars import day_text
from paysched_solver.model.capacity import CAPACITY_TOLERANCE, capacity_on, is_limited
from paysched_solver.model.columns import Floats, Ints
from paysched_solver.model.limits import MAX_FINDINGS
from paysched_solver.model.schedules import Spans
from paysched_solver.model.timeline import Timeline, by_day
from paysched_solver.model.wording import figure, quoted


class _Held(NamedTuple):
    """The spans that hold one resource, and the units that each holds."""

    spans: Spans
    units: Floats


class _Excess(NamedTuple):
    """The first day over capacity, and the number of such days."""

    day: int
    used: float
    capacity: float
    days: int


class _ByMode:
    """Finds the spans of some modes."""

    def __init__(self, spans: Spans) -> None:
        self._spans = spans.only(np.argsort(spans.mode, kind="stable"))

    def held(self, modes: Ints, units: Floats) -> _Held:
        begins = np.searchsorted(self._spans.mode, modes)
        counts = np.searchsorted(self._spans.mode, modes, "right") - begins
        rows = np.repeat(begins - np.cumsum(counts) + counts, counts) + np.arange(counts.sum())
        return _Held(self._spans.only(rows), np.repeat(units, counts))


def resource_violations(timeline: Timeline) -> Iterator[Violation]:
    """For each resource, its first day over capacity and its total over the limit."""
    plain, uses = timeline.plain, timeline.plain.uses
    resources, first_day = plain.instance.resources, plain.instance.progress.status_day + 1
    days_by_mode = np.bincount(timeline.spans.mode, timeline.spans.days, len(plain.modes))
    unit_days = uses.units * days_by_mode[uses.mode]
    rows = np.flatnonzero(unit_days)
    rows = rows[np.argsort(uses.resource[rows], kind="stable")]
    edges = np.searchsorted(uses.resource[rows], np.arange(len(resources) + 1))
    runs, spans = (
        _ByMode(all_.between(first_day, timeline.completion_day)) for all_ in (timeline.runs.spans, timeline.spans)
    )
    for resource, (first, end) in zip(resources, pairwise(edges.tolist()), strict=True):
        own = rows[first:end]
        users = uses.mode[own], uses.units[own]
        # Runs are fewer than spans, and cover them. So the spans are checked only if the runs exceed the capacity.
        if first < end and is_limited(resource) and _excess(resource, runs.held(*users)):
            yield from _check_capacity(timeline, resource, spans.held(*users))
        if resource.HasField("total_limit"):
            yield from _check_total(resource, float(unit_days[own].sum()))


def _excess(resource: Resource, held: _Held) -> _Excess | None:
    """Looks only at the days on which the use or the capacity can change, unless there are more spans than days."""
    opens, closes = held.spans.first_day, held.spans.last_day + 1
    if len(opens) > closes.max(initial=0):
        days = np.arange(closes.max() + 1)
    else:
        changes = [day for change in resource.capacity_changes for day in (change.first_day, change.last_day + 1)]
        days = np.unique(np.concatenate([opens, closes, np.array(changes, np.intp)]))
        opens, closes = np.searchsorted(days, opens), np.searchsorted(days, closes)
    used = by_day(opens, closes - 1, held.units, len(days) - 1)
    capacity = capacity_on(resource, days)
    over = np.flatnonzero(used > capacity + CAPACITY_TOLERANCE)
    if not over.size:
        return None
    return _Excess(int(days[over[0]]), used[over[0]], capacity[over[0]], int(np.diff(days)[over].sum()))


def _check_capacity(timeline: Timeline, resource: Resource, held: _Held) -> Iterator[Violation]:
    if excess := _excess(resource, held):
        holders = np.unique(held.spans.between(excess.day, excess.day).activity)
        message = (
            f"{figure(excess.used)} of {quoted(resource.id)} are used on "
            f"{day_text(timeline.plain.instance, excess.day)}, with {figure(excess.capacity)} available"
        )
        yield Violation(
            code="OVER_CAPACITY",
            message=message + (f"; it is over capacity on {excess.days:,} days in all" if excess.days > 1 else ""),
            activity_ids=[timeline.plain.ids[index] for index in holders[:MAX_FINDINGS].tolist()],
            resource_id=resource.id,
            day=excess.day,
        )


def _check_total(resource: Resource, unit_days: float) -> Iterator[Violation]:
    if unit_days > resource.total_limit + CAPACITY_TOLERANCE:
        message = (
            f"{figure(unit_days)} unit-days of {quoted(resource.id)} are used, "
            f"over its total limit of {figure(resource.total_limit)}"
        )
        yield Violation(code="OVER_TOTAL_LIMIT", message=message, resource_id=resource.id)
