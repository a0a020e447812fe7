"""Where each activity lies: its two points, and the runs that it has still to work."""

from typing import NamedTuple

import numpy as np

from paysched_solver.compiled.arrays import INT, WORD, Record, Records, record
from paysched_solver.compiled.jit import by_reference, inline
from paysched_solver.tables.records import Tables

SPAN = record(
    start=INT,  # Points.
    finish=INT,
    runs=INT,
    broken=INT,  # Days that did not fit before the horizon, or on which a begun continuous activity had to stop.
    signature=WORD,  # Equal for equal placements.
)

# So many working days of the activity's calendar in one mode, after the first `before` of them. Two never join up.
RUN = record(before=INT, days=INT, mode=INT)


@by_reference
class Layout(NamedTuple):
    spans: Records  # By activity.
    runs: Records  # In order of time, from each activity's `first_run`.


def new_layout(tables: Tables) -> Layout:
    return Layout(np.zeros(len(tables.activities), SPAN), np.zeros(tables.activities[-1]["end_run"], RUN))


def copy_layout(source: Layout, target: Layout) -> None:
    # As bytes, because numpy copies records field by field.
    for source_array, target_array in zip(source, target, strict=True):
        target_array.view(np.uint8)[:] = source_array.view(np.uint8)


@inline
def copy_placement(tables: Tables, source: Layout, target: Layout, index: int) -> None:
    target.spans[index] = source.spans[index]
    first = tables.activities[index].first_run
    for row in range(first, first + source.spans[index].runs):
        target.runs[row] = source.runs[row]


@inline
def first_day(tables: Tables, activity: Record, run: Record) -> int:
    return int(tables.point_after[np.uint64(activity.calendar), np.uint64(run.before + 1)])


@inline
def last_day(tables: Tables, activity: Record, run: Record) -> int:
    return int(tables.point_after[np.uint64(activity.calendar), np.uint64(run.before + run.days)])


@inline
def add_days(layout: Layout, activity: Record, span: Record, mode: int, before: int, days: int) -> None:
    """Works these days after the activity's others, in its last run if they go on from it."""
    if span.runs:
        run = layout.runs[np.uint64(activity.first_run + span.runs - 1)]
        if run.mode == mode and run.before + run.days == before:
            run.days += days
            return
    run = layout.runs[np.uint64(activity.first_run + span.runs)]
    run.before, run.days, run.mode = before, days, mode
    span.runs += 1


@inline
def set_points(tables: Tables, layout: Layout, activity: Record, span: Record) -> None:
    """Sets the start and finish of an activity that has runs."""
    start = first_day(tables, activity, layout.runs[np.uint64(activity.first_run)]) - 1
    span.start = activity.earliest_start if activity.begun else start
    span.finish = last_day(tables, activity, layout.runs[np.uint64(activity.first_run + span.runs - 1)])


@inline
def has_short_run(layout: Layout, activity: Record, span: Record) -> bool:
    for row in range(activity.first_run, activity.first_run + span.runs if span.runs > 1 else 0):
        if layout.runs[np.uint64(row)].days < activity.min_run_days:
            return True
    return False
