"""A result as columns of numbers, dates and names."""

from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import Any

import numpy as np
from google.protobuf.message import Message
from numpy.typing import NDArray

from paysched.v1.evaluation_pb2 import CashFlowKind
from paysched.v1.gain_pb2 import Gain
from paysched.v1.instance_pb2 import Instance
from paysched.v1.result_pb2 import Result
from paysched_plans.api import Plan
from paysched_plans.resource_use import daily_use
from paysched_plans.sheets.result_tables import flows_in_order
from paysched_plans.sheets.summary import cash_name
from paysched_plans.views.priced import priced
from paysched_plans.wbs import WBS_LABEL
from paysched_solver.model import PlainInstance, PlainSchedule
from paysched_solver.model.capacity import daily_capacity
from paysched_solver.model.floats import total_floats

Columns = dict[str, NDArray[Any]]


class Tables:
    """The tables of a result or, without one, of the plan's own dates.

    Each is a dict of NumPy arrays by column name, which `pandas.DataFrame` takes as it is. A table always has the same
    columns. What is missing is NaT or NaN, as are all dates if the plan has no start date.

    Raises `InvalidInputError` if there is no schedule, or if it is not one of this plan.
    """

    def __init__(self, plan: Plan | Instance, result: Result | None = None) -> None:
        self._shown, result = priced(plan, result), result or Result()
        self._decisions = Gain(decisions=result.gain.decisions).decisions
        self._floats_before = {one.activity_id: _optional(one, "baseline_days") for one in result.floats}

    def __repr__(self) -> str:
        return "<Tables: schedule, segments, cash, resources, decisions>"

    @cached_property
    def schedule(self) -> Columns:
        """A row for each activity, in the plan's order."""
        activities, entries = self._shown.instance.activities, self._shown.schedule.activities
        crews = []
        for activity, entry in zip(activities, entries, strict=True):
            names = {mode.id: mode.name or mode.id for mode in activity.modes}
            crews.append(", ".join(dict.fromkeys(names[segment.mode_id] for segment in entry.segments)))
        before = [self._shown.baseline.get(activity.id) for activity in activities]
        starts, finishes = _whole(e.start_day for e in entries), _whole(e.finish_day for e in entries)
        due = _numbers(_optional(activity, "due_day") for activity in activities)
        starts_before = _numbers(entry.start_day if entry else None for entry in before)
        finishes_before = _numbers(entry.finish_day if entry else None for entry in before)
        plain = PlainInstance(self._shown.instance)
        return {
            "activity_id": _texts(activity.id for activity in activities),
            "activity": _texts(activity.name or activity.id for activity in activities),
            "wbs": _texts(activity.labels.get(WBS_LABEL, "") for activity in activities),
            # As in a workbook, a milestone at the project's start is on its first day, not the evening before.
            "start": self._dates(np.maximum(starts, 1)),
            "finish": self._dates(np.maximum(finishes, 1)),
            "start_day": starts,
            "finish_day": finishes,
            "days_worked": _whole(sum(s.last_day - s.first_day + 1 for s in entry.segments) for entry in entries),
            "crews": _texts(crews),
            "due": self._dates(due),
            "days_late": finishes - due,
            "baseline_start": self._dates(np.maximum(starts_before, 1)),
            "baseline_finish": self._dates(np.maximum(finishes_before, 1)),
            "finish_moved_days": finishes - finishes_before,
            "float_days": _numbers(total_floats(plain, PlainSchedule(plain, self._shown.schedule))),
            "baseline_float_days": _numbers(self._floats_before.get(activity.id) for activity in activities),
        }

    @cached_property
    def segments(self) -> Columns:
        """A row for each stretch of consecutive days that one crew works on an activity."""
        rows = [
            (activity, segment, next(mode for mode in activity.modes if mode.id == segment.mode_id))
            for activity, entry in zip(self._shown.instance.activities, self._shown.schedule.activities, strict=True)
            for segment in entry.segments
        ]
        firsts, lasts = _whole(s.first_day for _, s, _ in rows), _whole(s.last_day for _, s, _ in rows)
        return {
            "activity_id": _texts(activity.id for activity, _, _ in rows),
            "activity": _texts(activity.name or activity.id for activity, _, _ in rows),
            "crew_id": _texts(mode.id for _, _, mode in rows),
            "crew": _texts(mode.name or mode.id for _, _, mode in rows),
            "start": self._dates(firsts),
            "finish": self._dates(lasts),
            "start_day": firsts,
            "finish_day": lasts,
            "days": lasts - firsts + 1,
        }

    @cached_property
    def cash(self) -> Columns:
        """A row for each cash flow, in order of day. Money out is negative."""
        flows = flows_in_order(self._shown.evaluation)
        names = {activity.id: activity.name or activity.id for activity in self._shown.instance.activities}
        days, amounts = _whole(flow.day for flow in flows), _numbers(flow.amount for flow in flows)
        return {
            "date": self._dates(days),
            "day": days,
            "kind": _texts(cash_name(CashFlowKind.Name(flow.kind)) for flow in flows),
            "activity_id": _texts(flow.activity_id for flow in flows),
            "activity": _texts(names.get(flow.activity_id, "") for flow in flows),
            "amount": amounts,
            "balance": amounts.cumsum(),
            "present_value": _numbers(flow.present_value for flow in flows),
        }

    @cached_property
    def resources(self) -> Columns:
        """A row for each resource that is used, on each day up to completion."""
        uses, last_day = daily_use(self._shown.instance, self._shown.schedule), self._shown.evaluation.completion_day
        used = [resource for resource in self._shown.instance.resources if resource.id in uses]
        days = np.tile(np.arange(1, last_day + 1), len(used))
        capacity = _joined([daily_capacity(resource, last_day)[1:] for resource in used])
        return {
            "resource_id": _texts(resource.id for resource in used).repeat(last_day),
            "resource": _texts(resource.name or resource.id for resource in used).repeat(last_day),
            "date": self._dates(days),
            "day": days,
            "used": _joined([uses[resource.id][1:] for resource in used]),
            "capacity": np.where(np.isinf(capacity), np.nan, capacity),
        }

    @cached_property
    def decisions(self) -> Columns:
        """A row for each decision, by worth. `activity_ids` holds a tuple, with the activity of each step."""
        decisions = self._decisions
        activity_ids = (tuple(step.activity_id for step in decision.steps) for decision in decisions)
        return {
            "rank": _whole(range(1, len(decisions) + 1)),
            "description": _texts(decision.description for decision in decisions),
            "activity_ids": np.fromiter(activity_ids, dtype=object),
            "worth": _numbers(_optional(decision, "worth") for decision in decisions),
            "running_gain": _numbers(_optional(decision, "running_gain") for decision in decisions),
            "moved_count": _whole(decision.moved_count for decision in decisions),
            "completion_shift_days": _whole(decision.completion_shift_days for decision in decisions),
            "peak_financing_change": _numbers(decision.peak_financing_change for decision in decisions),
            "float_used_days": _whole(decision.float_used_days for decision in decisions),
        }

    def _dates(self, days: NDArray[Any]) -> NDArray[np.datetime64]:
        """A day that is NaN gives NaT."""
        start = np.datetime64(self._shown.instance.start_date or "NaT", "D")
        return np.asarray(start + (days - 1).astype("timedelta64[D]"))


def _optional(message: Message, field: str) -> float | None:
    return getattr(message, field) if message.HasField(field) else None


def _texts(values: Iterable[str]) -> NDArray[np.object_]:
    return np.array(list(values), dtype=object)


def _whole(values: Iterable[int]) -> NDArray[np.int64]:
    return np.fromiter(values, dtype=np.int64)


def _numbers(values: Iterable[float | None]) -> NDArray[np.float64]:
    return np.array(list(values), dtype=np.float64)


def _joined(series: Sequence[NDArray[np.float64]]) -> NDArray[np.float64]:
    return np.concatenate([np.empty(0), *series])
