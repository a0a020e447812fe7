"""From layouts to schedules, and back."""

import numpy as np

from paysched.v1.instance_pb2 import Instance
from paysched.v1.schedule_pb2 import Schedule
from paysched_solver.compiled.arrays import Records, edges_of, owners_of, ranges, table_of
from paysched_solver.model.plain import AnyInstance, plain_instance
from paysched_solver.model.schedules import AnySchedule, plain_schedule
from paysched_solver.schedule.layout import RUN, Layout, new_layout
from paysched_solver.tables.records import Tables


def used_runs(tables: Tables, layout: Layout) -> tuple[Records, Records]:
    """The activity of each run, and the runs, in order of activity and time."""
    counts = layout.spans["runs"]
    return np.repeat(np.arange(len(counts)), counts), layout.runs[ranges(tables.activities["first_run"], counts)]


def to_schedule(instance: Instance, tables: Tables, layout: Layout) -> Schedule:
    """The progress so far, followed by the layout's runs, each cut into segments at its days off."""
    owners, runs = used_runs(tables, layout)
    owners, modes = np.repeat(owners, runs["days"]), np.repeat(runs["mode"], runs["days"])
    days = tables.point_after[tables.activities["calendar"][owners], ranges(runs["before"] + 1, runs["days"])]
    firsts = np.flatnonzero((np.diff(modes, prepend=-1) != 0) | (np.diff(days, prepend=-1) != 1))
    lasts = np.append(firsts, len(days))[1:] - 1
    rows = np.column_stack([days[firsts], days[lasts], tables.modes["position"][modes[firsts]]]).tolist()
    edges = edges_of(owners[firsts], len(layout.spans)).tolist()

    schedule, past = Schedule(), {entry.activity_id: entry.segments for entry in instance.progress.activities}
    for index, (activity, finish) in enumerate(zip(instance.activities, layout.spans["finish"].tolist(), strict=True)):
        name, own_modes = activity.id, activity.modes
        add = schedule.activities.add(activity_id=name, finish_day=finish, segments=past.get(name)).segments.add
        for first_day, last_day, position in rows[edges[index] : edges[index + 1]]:
            add(first_day=first_day, last_day=last_day, mode_id=own_modes[position].id)
    return schedule


def to_layout(instance: AnyInstance, tables: Tables, given: AnySchedule) -> Layout:
    """What the schedule plans for the work still to do, as far as it can be held. That is all of it if it is legal."""
    plain, activities = plain_instance(instance), tables.activities
    schedule, finishes = plain_schedule(plain, given), activities["earliest_finish"]
    ahead = activities["milestone"] & ~activities["begun"]
    finishes = np.where(ahead, np.maximum(finishes, schedule.finish_points).clip(max=tables.horizon), finishes)
    numbers = np.full(len(plain.modes) + 1, -1)  # The last is for a mode that the instance does not have.
    firsts = np.searchsorted(plain.modes.owners, owners_of(activities, "mode"))
    numbers[firsts + tables.modes["position"]] = np.arange(len(tables.modes))
    spans = schedule.spans
    return layout_of(tables, finishes, spans.activity, numbers[spans.mode], spans.first_day, spans.last_day)


def layout_of(
    tables: Tables, finishes: Records, owners: Records, modes: Records, firsts: Records, lasts: Records
) -> Layout:
    """From segments in any order, and the finishes of the activities that have none. A mode of -1 is left out."""
    layout, activities = new_layout(tables), tables.activities
    calendars, past = activities["calendar"][owners], tables.status_day * activities["begun"][owners]
    before = tables.worked[calendars, np.clip(firsts - 1, past, tables.horizon)]
    through = tables.worked[calendars, np.clip(lasts, 0, tables.horizon)]
    kept = np.flatnonzero((through > before) & (modes >= 0))
    kept = kept[np.lexsort((before[kept], owners[kept]))]
    owners, modes, before, through = owners[kept], modes[kept], before[kept], through[kept]

    opening = np.flatnonzero((np.diff(modes, prepend=-1) != 0) | (before != np.roll(through, 1)))
    runs = table_of(RUN, len(opening), before=before[opening], mode=modes[opening])
    runs["days"] = through[np.append(opening, len(kept))[1:] - 1] - runs["before"]
    edges = edges_of(owners[opening], len(activities))
    counts = np.minimum(np.diff(edges), activities["end_run"] - activities["first_run"])
    layout.runs[ranges(activities["first_run"], counts)] = runs[ranges(edges[:-1], counts)]

    spans, worked = layout.spans, counts > 0
    spans["runs"], spans["finish"] = counts, finishes
    spans["start"] = np.where(activities["milestone"], finishes, activities["earliest_start"])
    first, last, calendars = (
        runs[edges[:-1][worked]],
        runs[(edges[:-1] + counts - 1)[worked]],
        activities["calendar"][worked],
    )
    starts = tables.point_after[calendars, first["before"] + 1] - 1
    spans["start"][worked] = np.where(activities["begun"][worked], spans["start"][worked], starts)
    spans["finish"][worked] = tables.point_after[calendars, last["before"] + last["days"]]
    return layout
