"""Why a lock cannot be kept. `places` has, for each activity to lock, the place of the term that asks for it."""

from collections.abc import Iterable, Iterator, Mapping
from itertools import islice

from paysched.v1.instance_pb2 import Activity, Instance
from paysched.v1.schedule_pb2 import ActivitySchedule, Schedule
from paysched_plans.findings import Faults, quoted
from paysched_plans.terms.capacities import overloaded
from paysched_plans.terms.own_limits import as_planned
from paysched_solver.model.calendars import WorkingDayCounts, date_text
from paysched_solver.model.capacity import daily_capacity
from paysched_solver.model.critical_path import CriticalPath, Earliest
from paysched_solver.model.plain import PlainInstance
from paysched_solver.model.remaining import remaining_work
from paysched_solver.model.wording import chain, figure, first_few

_MOST_FAULTS = 5
"""Of each kind. One cause can break hundreds of locks."""


def check_own_dates(
    instance: Instance,
    entries: Mapping[str, ActivitySchedule],
    places: Mapping[str, str],
    counts: WorkingDayCounts,
    faults: Faults,
) -> None:
    """Before locking: the dates to keep against their limits, their calendars and the capacities."""
    locked = [activity for activity in instance.activities if activity.id in places]
    clashes = (
        (places[activity.id], f"{quoted(activity.id)} cannot be locked: the plan {cause}.")
        for activity in locked
        for cause in _clashes(instance, activity, entries[activity.id], counts)
    )
    _add(faults, clashes)
    _add(faults, _overloads(instance, locked, entries, places))


def check_links(instance: Instance, places: Mapping[str, str], held_out: Mapping[str, str], faults: Faults) -> None:
    """After locking: the deadlines that only the locks make impossible. `held_out` is as `places`."""
    if not (late := _late(instance)):
        return
    late_anyway, ids, found = _late(as_planned(instance)), [activity.id for activity in instance.activities], []
    for index, (finish, deadline) in sorted(late.items(), key=lambda item: item[1][0].point):
        path = [ids[step] for step in finish.chain()]
        place = places.get(path[-1]) or places.get(path[0]) or held_out.get(path[0])
        if place and index not in late_anyway:
            limit = "the plan's" if path[-1] in places else "its deadline,"
            message = (
                f"The lock cannot be kept: {quoted(path[-1])} could finish no sooner than "
                f"{_day(instance, finish.point)}, which is after {limit} {_day(instance, deadline)}."
            )
            found.append((place, f"{message} It follows from {chain(path)}." if len(path) > 1 else message))
    _add(faults, found)


def _clashes(
    instance: Instance, activity: Activity, entry: ActivitySchedule, counts: WorkingDayCounts
) -> Iterator[str]:
    status_day, worked = instance.progress.status_day, counts[activity.calendar_id]
    start_point = entry.start_day - bool(activity.work)
    if status_day <= start_point < activity.release_day - 1:
        yield (
            f"starts it on {_day(instance, entry.start_day)}, "
            f"but it may not start before {_day(instance, activity.release_day)}"
        )
    if entry.finish_day > (deadline := _deadline(instance, activity)):
        yield f"finishes it on {_day(instance, entry.finish_day)}, after the deadline, {_day(instance, deadline)}"
    days = (day for part in entry.segments for day in range(max(part.first_day, status_day + 1), part.last_day + 1))
    if day_off := next((day for day in days if worked[day] == worked[day - 1]), 0):
        yield f"has it worked on {_day(instance, day_off)}, which is a day off"


def _overloads(
    instance: Instance, locked: list[Activity], entries: Mapping[str, ActivitySchedule], places: Mapping[str, str]
) -> Iterator[tuple[str, str]]:
    for resource, use in overloaded(instance, Schedule(activities=[entries[activity.id] for activity in locked])):
        day = int(use.nonzero()[0][0])
        users = [
            activity.id
            for activity in locked
            for part in entries[activity.id].segments
            if part.first_day <= day <= part.last_day
            and any(mode.id == part.mode_id and mode.uses.get(resource.id) for mode in activity.modes)
        ]
        needed, capacity = (figure(round(units, 2)) for units in (use[day], daily_capacity(resource, day)[day]))
        yield (
            places[users[0]],
            f"The lock cannot be kept: on {_day(instance, day)} the locked work ({first_few(users)}) needs {needed} of "
            f"{quoted(resource.name or resource.id)}, whose capacity is {capacity}.",
        )


def _late(instance: Instance) -> dict[int, tuple[Earliest, int]]:
    """By position, the earliest finish and the deadline of each activity that cannot meet it."""
    plain = PlainInstance(instance)
    remaining, deadlines = remaining_work(plain), plain.deadlines.tolist()
    return {
        index: (finish, deadlines[index])
        for index, finish in CriticalPath(plain, remaining).finishes.items()
        if remaining[index].finish_point is None and finish.point > deadlines[index]
    }


def _deadline(instance: Instance, activity: Activity) -> int:
    return (
        min(activity.deadline_day, instance.deadline_day)
        if activity.HasField("deadline_day")
        else instance.deadline_day
    )


def _day(instance: Instance, day: int) -> str:
    return date_text(instance, day) or f"day {day}"


def _add(faults: Faults, found: Iterable[tuple[str, str]]) -> None:
    for place, message in islice(found, _MOST_FAULTS):
        faults.add("LOCK_IMPOSSIBLE", message, place)
