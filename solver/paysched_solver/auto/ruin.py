"""Chooses the activities that one move takes out of the schedule, and the order in which they go back."""

from typing import NamedTuple

import numpy as np

from paysched_solver.auto import tuning
from paysched_solver.compiled.arrays import FLAG, FLOAT, INT, Ints, Record, Records, record
from paysched_solver.compiled.jit import by_reference, inline, inner
from paysched_solver.compiled.rng import Rng, between, uniform
from paysched_solver.schedule.layout import Layout
from paysched_solver.tables.records import Tables

MARK = record(
    key=FLOAT,  # Lower goes back sooner.
    urgency=FLOAT,  # What a day's delay would cost its removed successors.
    latest_start=INT,  # What the activities still in the schedule leave room for.
    latest_finish=INT,
    waiting_for=INT,  # Links from removed activities that are not yet in the order.
    removed=FLAG,
    unsaved=FLAG,  # It has moved since the best schedule was saved.
)


@by_reference
class Ruin(NamedTuple):
    by_time: Ints  # The activities that may move, roughly in order of time.
    removed: Ints
    marks: Records  # By activity.


def new_ruin(tables: Tables) -> Ruin:
    movable = np.flatnonzero(~tables.activities["ended"]).astype(np.int32)
    return Ruin(movable, np.zeros(tuning.MOST_REMOVED, np.int32), np.zeros(len(tables.activities), MARK))


@inline
def _remove(tables: Tables, ruin: Ruin, count: int, index: int) -> int:
    if ruin.marks[index].removed or tables.activities[index].ended or count == tuning.MOST_REMOVED:
        return count
    ruin.marks[index].removed, ruin.removed[count] = True, index
    return count + 1


@inline
def _closest_linked(tables: Tables, layout: Layout, index: int, rng: Rng) -> int:
    """The nearer of two predecessors or successors drawn at random, or else the activity itself."""
    activity, span = tables.activities[index], layout.spans[index]
    forward = uniform(rng) < 0.5
    links = tables.successors if forward else tables.predecessors
    first = activity.first_successor if forward else activity.first_predecessor
    end = activity.end_successor if forward else activity.end_predecessor
    closest, least = index, 1 << 30
    for _ in range(2 if end > first else 0):
        other = links[between(rng, first, end)].other
        slack = layout.spans[other].start - span.finish if forward else span.start - layout.spans[other].finish
        if slack < least:
            closest, least = other, slack
    return closest


@inline
def _competes(tables: Tables, layout: Layout, index: int, other: int) -> bool:
    """Whether the two are close in time and need some resource in common."""
    span, other_span = layout.spans[index], layout.spans[other]
    if other_span.runs == 0 or other_span.start > span.finish + 2 or span.start > other_span.finish + 2:
        return False
    activity, other_activity = tables.activities[index], tables.activities[other]
    return bool(span.runs == 0 or activity.resource_bits & other_activity.resource_bits or len(tables.holds))


@inner
def choose_removed(tables: Tables, layout: Layout, ruin: Ruin, rng: Rng) -> int:
    """Marks a few related activities, and returns how many."""
    wanted = between(rng, 1, tuning.MOST_CHOSEN + 1)
    place = between(rng, 0, len(ruin.by_time))
    count = _remove(tables, ruin, 0, ruin.by_time[place])
    first, end = max(0, place - tuning.NEIGHBOURS), min(len(ruin.by_time), place + tuning.NEIGHBOURS + 1)
    for _ in range(6 * wanted):
        if count >= wanted:
            break
        index = ruin.removed[between(rng, 0, count)]
        if uniform(rng) < tuning.LINKED_CHANCE:
            count = _remove(tables, ruin, count, _closest_linked(tables, layout, index, rng))
        else:
            other = ruin.by_time[between(rng, first, end)]
            if _competes(tables, layout, index, other) or uniform(rng) < tuning.UNRELATED_CHANCE:
                count = _remove(tables, ruin, count, other)

    # A milestone holds no resources, and left in place it would only pin its predecessors.
    turn = 0
    while turn < count:
        activity = tables.activities[ruin.removed[turn]]
        for link in tables.successors[activity.first_successor : activity.end_successor]:
            if tables.activities[link.other].milestone:
                count = _remove(tables, ruin, count, link.other)
        turn += 1
    return count


@inline
def _count_successors(tables: Tables, ruin: Ruin, activity: Record, change: int) -> None:
    for link in tables.successors[activity.first_successor : activity.end_successor]:
        ruin.marks[link.other].waiting_for += change


@inner
def order_removed(tables: Tables, layout: Layout, ruin: Ruin, count: int, rng: Rng) -> None:
    """Sorts them by start, give or take some days, with predecessors first."""
    removed, marks, shuffle = ruin.removed, ruin.marks, tuning.SHUFFLE_DAYS * uniform(rng)
    for index in removed[:count]:
        marks[index].key = layout.spans[index].start + shuffle * uniform(rng)
        _count_successors(tables, ruin, tables.activities[index], 1)
    for turn in range(count):
        best = -1
        for place in range(turn, count):
            mark = marks[removed[place]]
            if mark.waiting_for == 0 and (best < 0 or mark.key < marks[removed[best]].key):
                best = place
        removed[turn], removed[best] = removed[best], removed[turn]
        _count_successors(tables, ruin, tables.activities[removed[turn]], -1)
