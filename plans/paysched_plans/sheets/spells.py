"""Days worked, as rows: the progress so far, and the plan's own dates."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from paysched.v1.instance_pb2 import Activity, Instance
from paysched.v1.schedule_pb2 import ActivitySchedule
from paysched_plans.findings import Faults
from paysched_plans.sheets import layout
from paysched_plans.sheets.pairs import read_labels, write_labels
from paysched_plans.tables.cells import Value
from paysched_plans.tables.columns import Row, row_of
from paysched_plans.tables.names import Names
from paysched_plans.tables.quoting import protect
from paysched_plans.tables.units import write_day
from paysched_plans.terms.rule_keys import FROM, TO
from paysched_solver.model.calendars import working_days
from paysched_solver.model.limits import MAX_DAYS
from paysched_solver.model.work import Span

Days = list[int]


class Spell(NamedTuple):
    """Segments in one mode that only days off part."""

    first_day: int
    last_day: int
    mode_id: str
    days: int
    """The days worked."""
    every_day: bool
    """Whether it is worked on days off too. Such a spell is one segment."""


class WorkingDays(dict[str, Days]):
    """By calendar id, the numbers of the working days. Filled on demand."""

    def __init__(self, instance: Instance) -> None:
        self._instance = instance

    def __missing__(self, calendar_id: str) -> Days:
        days: Days = np.flatnonzero(working_days(self._instance, calendar_id, MAX_DAYS)).tolist()
        self[calendar_id] = days
        return days

    def between(self, activity: Activity, first: int, last: int) -> Days:
        days = self[activity.calendar_id]
        return days[bisect_left(days, first) : bisect_right(days, last)]

    def following(self, activity: Activity, first: int, count: int) -> Days:
        """So many from the first on, or fewer if the project's days run out."""
        days = self[activity.calendar_id]
        start = bisect_left(days, first)
        return days[start : start + count]

    def spells(self, activity: Activity, entry: ActivitySchedule) -> list[Spell]:
        """Segments that touch stay apart, so that reading the spells gives the same segments back."""
        working, end_before = self[activity.calendar_id], None
        spells: list[Spell] = []
        for segment in entry.segments[:]:
            first, last, mode_id = segment.first_day, segment.last_day, segment.mode_id
            start, end, days = bisect_left(working, first), bisect_right(working, last), last - first + 1
            every_day = end - start < days
            if (
                start == end_before
                and not every_day
                and spells[-1].mode_id == mode_id
                and spells[-1].last_day < first - 1
            ):
                first, days = spells[-1].first_day, spells.pop().days + days
            spells.append(Spell(first, last, mode_id, days, every_day))
            end_before = None if every_day else end
        return spells


def runs(days: Days, mode_id: str) -> list[Span]:
    """The days as runs of consecutive ones."""
    breaks = [index for index in range(1, len(days)) if days[index] > days[index - 1] + 1]
    return [(days[start], days[end - 1], mode_id) for start, end in pairwise([0, *breaks, len(days)]) if days]


def read_spells(instance: Instance, rows: list[Row], faults: Faults) -> dict[str, tuple[ActivitySchedule, str]]:
    """By activity id, its entry and the place of its first row."""
    names, working = Names("activity", instance.activities), WorkingDays(instance)
    entries: dict[str, tuple[ActivitySchedule, str]] = {}
    for row in rows:
        if row.has(faults, layout.ACTIVITY):
            with faults.at(row.place):
                activity = names.find(row[layout.ACTIVITY.key].text())
                entry, _ = entries.setdefault(activity.id, (ActivitySchedule(activity_id=activity.id), row.place))
                _read_spell(entry, activity, row, instance.start_date, working, faults)
    return entries


def spell_rows(instance: Instance, entries: Iterable[ActivitySchedule]) -> Iterator[dict[str, Value]]:
    activities, working = {activity.id: activity for activity in instance.activities}, WorkingDays(instance)
    start_date = instance.start_date
    for entry in entries:
        activity = activities[entry.activity_id]
        name = protect(activity.id)
        rows: list[dict[str, Value]] = []
        for first, last, mode_id, _, every_day in working.spells(activity, entry):
            row = {
                layout.ACTIVITY.key: name,
                FROM.key: write_day(first, start_date),
                TO.key: write_day(last, start_date),
            }
            if mode_id != activity.modes[0].id:
                row[layout.CREW.key] = protect(mode_id)
            if every_day:
                row[layout.EVERY_DAY.key] = True
            rows.append(row)
        rows = rows or [{layout.ACTIVITY.key: name}]
        rows[0] |= row_of(entry, (layout.START, layout.FINISH), start_date)
        if entry.labels:
            rows[0][layout.LABELS.key] = write_labels(entry.labels)
        yield from rows


def _read_spell(
    entry: ActivitySchedule, activity: Activity, row: Row, start_date: str, working: WorkingDays, faults: Faults
) -> None:
    row.fill(entry, (layout.START, layout.FINISH), start_date, faults)
    if cell := row.given(layout.LABELS.key):
        entry.labels.update(read_labels(cell))
    first, last = (row.value(column, start_date, faults) for column in (FROM, TO))
    if not activity.modes:
        entry.finish_day = next(day for day in (last, first, entry.finish_day) if day is not None)
    elif row.keys() & {FROM.key, TO.key} and row.has(faults, FROM, TO) and None not in (first, last):
        if not 1 <= first <= last <= MAX_DAYS:
            raise ValueError("From and To must be in that order, and within the project.")
        crew = row.given(layout.CREW.key)
        mode = Names("crew", activity.modes).find(crew.text()) if crew else activity.modes[0]
        every_day = row.value(layout.EVERY_DAY, "", faults)
        spans = [(first, last, mode.id)] if every_day else runs(working.between(activity, first, last), mode.id)
        if not spans:
            raise ValueError(f"These are all days off. If they were worked, put yes under {layout.EVERY_DAY.label}.")
        for first_day, last_day, mode_id in spans:
            entry.segments.add(first_day=first_day, last_day=last_day, mode_id=mode_id)
