"""A schedule pushed forward, so that some activities wait for given starts."""

from bisect import bisect_left
from collections.abc import Iterator, Mapping, Sequence

from paysched.v1.schedule_pb2 import Schedule
from paysched_solver.collection import no_collection
from paysched_solver.model.calendars import WorkingDayCounts
from paysched_solver.model.limits import MAX_DAYS
from paysched_solver.model.network import Points, linked_points
from paysched_solver.model.plain import AnyInstance, plain_instance
from paysched_solver.model.work import Span, merged, spans_of


@no_collection()
def with_waits(instance: AnyInstance, schedule: Schedule, start_points: Mapping[str, int]) -> Schedule:
    """Takes a schedule that does all the work. Capacities and deadlines are not kept.

    An activity moves by whole working days, with its modes and its pauses, and no further than its start point and its
    links require. What was done by the status day stays.
    """
    plain = plain_instance(instance)
    status_day, counts = plain.instance.progress.status_day, WorkingDayCounts(plain.instance, MAX_DAYS)
    begun = {entry.activity_id for entry in plain.instance.progress.activities}
    entries = {entry.activity_id: entry for entry in schedule.activities[:]}
    points: dict[str, Points] = {}
    pushed = Schedule()
    for index in plain.order:
        activity = plain.activities.messages[index]
        key, entry = activity.id, entries[activity.id]
        spans = spans_of(entry)
        start, finish = points[key] = (spans[0][0] - 1, spans[-1][1]) if spans else (entry.finish_day,) * 2
        least_start, least_finish = linked_points(activity, points, counts)
        least_start = max(least_start, start_points.get(key, 0))
        if key in begun and (start < status_day or not spans):
            least_start, least_finish = 0, least_finish if finish > status_day else 0
        if start >= least_start and finish >= least_finish:
            pushed.activities.append(entry)
            continue
        point = max(least_start, least_finish)
        points[key], add = (point, point), pushed.activities.add(activity_id=key, finish_day=point).segments.add
        if spans:
            worked = counts[activity.calendar_id]
            days = max(worked[least_start] - worked[start], worked[max(least_finish - 1, 0)] + 1 - worked[finish])
            days = max(min(days, worked[MAX_DAYS] - worked[finish]), 0)
            spans = merged(_shifted(spans, days, worked, status_day))
            for first, last, mode_id in spans:
                add(first_day=first, last_day=last, mode_id=mode_id)
            points[key] = (spans[0][0] - 1, spans[-1][1]) if spans else points[key]
    return pushed


def _shifted(spans: list[Span], days: int, worked: Sequence[int], status_day: int) -> Iterator[Span]:
    """Moves what follows the status day by `days` working days. `worked` counts those up to each point."""
    for first, last, mode_id in spans:
        if first <= status_day:
            yield first, min(last, status_day), mode_id
        number, last_number = worked[max(first - 1, status_day)] + 1 + days, worked[last] + days
        while number <= last_number:
            first_day = last_day = bisect_left(worked, number)
            while worked[last_day] < last_number and worked[last_day + 1] > worked[last_day]:
                last_day += 1
            yield first_day, last_day, mode_id
            number = worked[last_day] + 1
