"""Schedules in the form in which they leave the solver."""

from paysched.v1.instance_pb2 import Instance
from paysched.v1.schedule_pb2 import Schedule
from paysched_solver.model.work import merged, spans_of


def completed(instance: Instance, schedule: Schedule) -> Schedule:
    """A copy in the instance's order, with segments merged, and start days, finish days and labels filled in."""
    entries = {entry.activity_id: entry for entry in schedule.activities}
    result = Schedule()
    for activity in instance.activities:
        if (given := entries.get(activity.id)) is None:
            continue
        spans = merged(spans_of(given))
        entry = result.activities.add(
            activity_id=activity.id,
            start_day=spans[0][0] if spans else given.finish_day,
            finish_day=max([last for _, last, _ in spans], default=given.finish_day),
        )
        for first, last, mode_id in spans:
            entry.segments.add(first_day=first, last_day=last, mode_id=mode_id)
        if activity.labels:
            entry.labels.MergeFrom(activity.labels)
    return result
