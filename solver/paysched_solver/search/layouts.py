"""From the kernels' layouts to schedules, and back."""

import numpy as np

from paysched.v1.instance_pb2 import Instance
from paysched.v1.schedule_pb2 import Schedule
from paysched_solver.kernels.plan import Layout, new_layout
from paysched_solver.tables.records import Ints, Records, Tables


def used_slots(tables: Tables, layout: Layout) -> tuple[Ints, Records]:
    """The activity of each slot in use, and those slots, in order of activity and day."""
    days = layout.spans["days"]
    owners = np.repeat(np.arange(len(days), dtype=np.int32), days)
    rows = np.arange(len(owners)) + (tables.activities["first_slot"] - (np.cumsum(days) - days))[owners]
    return owners, layout.slots[rows]


def copy_layout(source: Layout, target: Layout) -> None:
    # As bytes, because numpy copies records field by field.
    for source_array, target_array in zip(source, target, strict=True):
        target_array.view(np.uint8)[:] = source_array.view(np.uint8)


def to_schedule(instance: Instance, tables: Tables, layout: Layout) -> Schedule:
    """The progress so far, followed by the layout's days."""
    schedule = Schedule()
    past = {entry.activity_id: entry for entry in instance.progress.activities}
    for activity, finish in zip(instance.activities, layout.spans["finish"].tolist(), strict=True):
        done = past[activity.id].segments if activity.id in past else ()
        schedule.activities.add(activity_id=activity.id, finish_day=finish, segments=done)

    owners, slots = used_slots(tables, layout)
    days, modes = slots["day"], slots["mode"]
    firsts = np.flatnonzero((np.diff(modes, prepend=-1) != 0) | (np.diff(days, prepend=-1) != 1))
    lasts = np.append(firsts, len(days))[1:] - 1
    columns = owners[firsts], days[firsts], days[lasts], tables.modes["position"][modes[firsts]]
    for index, first_day, last_day, position in zip(*(column.tolist() for column in columns), strict=True):
        mode_id = instance.activities[index].modes[position].id
        schedule.activities[index].segments.add(first_day=first_day, last_day=last_day, mode_id=mode_id)
    return schedule


def to_layout(instance: Instance, tables: Tables, schedule: Schedule) -> Layout:
    """What the schedule plans for the work still to do, as far as it can be held. That is all of it if it is legal.

    An activity that the schedule lacks lies at its earliest, with no days.
    """
    layout, activities = new_layout(tables), tables.activities
    entries = {entry.activity_id: entry for entry in schedule.activities}
    last_day = tables.terms.horizon
    positions = tables.modes["position"].tolist()
    columns = ["first_mode", "end_mode", "first_slot", "end_slot", "earliest_start", "earliest_finish", "begun"]
    spans = []
    for activity, row in zip(instance.activities, activities[columns].tolist(), strict=True):
        first_mode, end_mode, first_slot, end_slot, start, finish, begun = row
        slots: list[tuple[int, int]] = []
        entry, first_day = entries.get(activity.id), tables.terms.status_day + 1 if begun else 1
        if entry is not None and not activity.work and not begun:
            start = finish = min(max(finish, entry.finish_day), last_day)
        elif entry is not None:
            numbers = {activity.modes[positions[mode]].id: mode for mode in range(first_mode, end_mode)}
            for segment in sorted(entry.segments, key=lambda segment: segment.first_day):
                days = range(max(first_day, segment.first_day), min(last_day, segment.last_day) + 1)
                if segment.mode_id in numbers:
                    slots += [(day, numbers[segment.mode_id]) for day in days[: end_slot - first_slot - len(slots)]]
        if slots:
            layout.slots[first_slot : first_slot + len(slots)] = slots
            start, finish = start if begun else slots[0][0] - 1, slots[-1][0]
        spans.append((start, finish, len(slots), 0, 0))
    layout.spans[:] = spans
    return layout
