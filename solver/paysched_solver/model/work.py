"""How much of an activity's work some days get done."""

import math
from collections.abc import Iterable
from typing import overload

import numpy as np

from paysched.v1.instance_pb2 import Activity
from paysched.v1.schedule_pb2 import ActivitySchedule
from paysched_solver.model.columns import Floats

WORK_TOLERANCE = 1e-9

Span = tuple[int, int, str]
"""A segment as a tuple: first day, last day and mode id."""


@overload
def days_needed(work: float, rate: float, share_left: float = 1.0) -> int: ...
@overload
def days_needed(work: float | Floats, rate: Floats, share_left: float | Floats = 1.0) -> Floats: ...
def days_needed(work: float | Floats, rate: float | Floats, share_left: float | Floats = 1.0) -> int | Floats:
    """The whole days that a rate, or each of several, takes over a share of the work."""
    days = work * (share_left - WORK_TOLERANCE) / rate
    return np.ceil(days) if isinstance(days, np.ndarray) else math.ceil(days)


def spans_of(entry: ActivitySchedule) -> list[Span]:
    """An entry's segments, in order of day."""
    return sorted([(segment.first_day, segment.last_day, segment.mode_id) for segment in entry.segments[:]])


def points_of(entry: ActivitySchedule) -> tuple[int, int]:
    """An entry's start point and finish point."""
    spans = spans_of(entry)
    return (spans[0][0] - 1, spans[-1][1]) if spans else (entry.finish_day, entry.finish_day)


def merged(spans: Iterable[Span]) -> list[Span]:
    """Ordered spans, with neighbours in one mode joined."""
    joined: list[Span] = []
    for first, last, mode_id in spans:
        if joined and joined[-1][1:] == (first - 1, mode_id):
            first = joined.pop()[0]
        joined.append((first, last, mode_id))
    return joined


def share_left_after(activity: Activity, spans: Iterable[Span]) -> float:
    """The share of an activity's work that some spans leave to do: exactly 0 if they finish it."""
    rates = {mode.id: mode.rate for mode in activity.modes}
    left = 1 - sum((last - first + 1) * rates[mode_id] / activity.work for first, last, mode_id in spans)
    return left if left > WORK_TOLERANCE else 0.0
