"""Reads the table of activities: a row for each, and a further row for each further crew."""

from paysched.v1.instance_pb2 import Activity, Mode
from paysched_plans.findings import Faults, Warnings, quoted
from paysched_plans.plan import Draft
from paysched_plans.sheets import layout
from paysched_plans.sheets.layout import CREW, DURATION, ID, OUTPUT, QUANTITY
from paysched_plans.sheets.links import LinkReader
from paysched_plans.sheets.pairs import read_labels, read_uses
from paysched_plans.sheets.spells import WorkingDays
from paysched_plans.tables.cells import Cell, Value
from paysched_plans.tables.columns import Row
from paysched_plans.tables.lengths import Length, TimeUnit
from paysched_plans.tables.names import Names
from paysched_plans.terms.calendars import elapsed_calendar

_CREW_KEYS = {column.key for column in (*layout.MODE_FIELDS, DURATION, layout.USES)}

NO_DURATION = "Give a Duration (0 for a milestone), or a Quantity and Output per day, or Start and Finish."


def duration_in(cell: Cell) -> Length:
    """Raises ValueError."""
    length = cell.length()
    if length.amount < 0:
        raise ValueError(f"{quoted(cell.spelling())} must not be negative.")
    if length.unit is TimeUnit.PERCENT:
        raise ValueError(f"{quoted(cell.spelling())} is not a length of time.")
    return length


class ActivityReader:
    """Adds activities to a plan that has its calendars and resources."""

    def __init__(self, plan: Draft, faults: Faults, warnings: Warnings) -> None:
        self._plan, self._instance, self._faults, self._warnings = plan, plan.instance, faults, warnings
        self._resources = Names("resource", plan.instance.resources)
        self._calendars = Names("calendar", plan.instance.calendars)
        self._working = WorkingDays(plan.instance)
        self._resources_are_listed = bool(plan.instance.resources)
        self._known_uses: dict[Value, bytes] = {}
        """What each cell of resources says, as a mode that holds them. Most rows repeat another's."""

    def read(self, rows: list[Row], *, calendars_are_listed: bool) -> dict[str, Row]:
        """Returns each activity's own cells, by id."""
        own_rows = {}
        for key, crews in self._grouped(rows).items():
            own = own_rows[key] = self._merged(crews)
            if not calendars_are_listed and (cell := own.pop(layout.CALENDAR.key, None)):
                message = "With no Calendars sheet, all activities work on the project's calendar."
                self._warnings.add("CALENDAR_IGNORED", message, cell.place)
            self._add_activity(own, crews)
        links = LinkReader(self._instance, self._calendars, self._faults, self._warnings)
        for index, (activity, row) in enumerate(zip(self._instance.activities, own_rows.values(), strict=True)):
            if cell := row.given(layout.PREDECESSORS.key):
                self._plan.places[f"activities[{index}].predecessors"] = cell.place
                links.read(cell, activity)
        return own_rows

    def _grouped(self, rows: list[Row]) -> dict[str, list[Row]]:
        """The rows of each activity. A crew's row with no ID belongs to the activity above."""
        if not any(ID.key in row for row in rows):
            for row in rows:
                row.update({ID.key: row.pop(layout.NAME.key)} if layout.NAME.key in row else {})
        groups: dict[str, list[Row]] = {}
        key = None
        for row in rows:
            if ID.key in row or not (key and CREW.key in row):
                key = row.value(ID, "", self._faults)
                if key is None:
                    row.has(self._faults, ID)
            if key:
                groups.setdefault(key, []).append(row)
        for key, group in groups.items():
            first, *repeats = [row for row in group if CREW.key not in row] or group[:1]
            for row in repeats:
                message = f"{quoted(key)} is already in {first.place}. If this is another way to do it, name its Crew."
                self._faults.add("DUPLICATE_ID", message, row[ID.key].place)
            if repeats:
                group[:] = [row for row in group if row is first or CREW.key in row]
        return groups

    def _merged(self, rows: list[Row]) -> Row:
        """The cells about the activity as a whole, from whichever row has them."""
        first, *others = rows
        own = Row(first.place, [pair for pair in first.items() if pair[0] not in _CREW_KEYS])
        for row in others:
            for key, cell in row.items():
                if key not in _CREW_KEYS and own.setdefault(key, cell).value != cell.value:
                    message = f"This is for the whole activity, and {own[key].place} says otherwise."
                    self._faults.add("CONFLICT", message, cell.place)
        return own

    def _add_activity(self, own: Row, crews: list[Row]) -> None:
        path, start_date = f"activities[{len(self._instance.activities)}]", self._instance.start_date
        self._plan.rows[path] = own, layout.ACTIVITY_FIELDS
        activity = self._instance.activities.add()
        if cell := own.given(layout.CALENDAR.key):
            with self._faults.at(cell.place):
                activity.calendar_id = self._calendars.find(cell.text()).id
        durations = [self._duration(activity, row) for row in crews]
        if not own.given(QUANTITY.key):
            durations[0] = durations[0] if crews[0].given(DURATION.key) else self._days_between(activity, own)
        quantity = own.value(QUANTITY, "", self._faults)
        work = (durations[0] if quantity is None else quantity) or 0
        activity.continuous = activity.single_mode = work > 0
        own.fill(activity, layout.ACTIVITY_FIELDS, start_date, self._faults)
        activity.work = work
        fill_labels(activity, own, self._faults)
        for index, (row, duration) in enumerate(zip(crews, durations, strict=True)):
            if work:
                self._plan.rows[f"{path}.modes[{index}]"] = row, layout.MODE_FIELDS
                self._fill_mode(activity.modes.add(id=layout.FIRST_CREW), row, work, duration, quantity is not None)
            elif quantity is None and durations[0] is None:
                self._read_uses(Mode(), row)  # The work is at fault; this only finds the row's other faults.
            elif duration:
                self._faults.add("CONFLICT", "A milestone has no work, so it can have no duration.", row.place)
            elif any(row.given(key) for key in _CREW_KEYS - {DURATION.key}):
                self._warnings.add("CELL_IGNORED", "Milestones take no time, so their crews were ignored.", row.place)

    def _duration(self, activity: Activity, row: Row) -> float | None:
        if cell := row.given(DURATION.key):
            with self._faults.at(cell.place):
                length = duration_in(cell)
                if length.is_elapsed and self._instance.calendar_id:
                    activity.calendar_id = elapsed_calendar(self._instance)
                if (days := length.days()) != int(days):
                    self._warnings.add("DURATION_ROUNDED", "A part of a day takes up the whole day.", cell.place)
                return days
        return None

    def _days_between(self, activity: Activity, row: Row) -> int | None:
        dates = (layout.START, layout.FINISH)
        if not all(row.given(column.key) for column in dates):
            self._faults.add("REQUIRED", NO_DURATION, row.place)
            return None
        start, finish = (row.value(column, self._instance.start_date, self._faults) for column in dates)
        if start is None or finish is None:
            return None
        if not (days := len(self._working.between(activity, start, finish))):
            self._faults.add("BAD_VALUE", "There is no working day from Start to Finish.", row[layout.FINISH.key].place)
        return days

    def _fill_mode(self, mode: Mode, row: Row, work: float, duration: float | None, has_quantity: bool) -> None:
        row.fill(mode, layout.MODE_FIELDS, "", self._faults)
        if cell := row.given(OUTPUT.key):
            if not has_quantity:
                self._faults.add("REQUIRED", "Output per day needs a Quantity.", cell.place)
            elif duration and mode.rate and abs(work / mode.rate - duration) >= 1:
                message = f"At this output the quantity takes {work / mode.rate:.1f} days. Clear it or the Duration."
                self._faults.add("CONFLICT", message, cell.place)
        elif duration:
            mode.rate = work / duration
        elif duration == 0 or not row.given(DURATION.key):
            self._faults.add("REQUIRED", "Give this crew a Duration or an Output per day, above 0.", row.place)
        self._read_uses(mode, row)

    def _read_uses(self, mode: Mode, row: Row) -> None:
        if not (cell := row.given(layout.USES.key)):
            return
        if cell.value not in self._known_uses:
            with self._faults.at(cell.place):
                crew = Mode()
                for word, units in read_uses(cell, self._resources):
                    crew.uses[self._resource_id(word)] += units
                self._known_uses[cell.value] = crew.SerializeToString()
        mode.MergeFromString(self._known_uses.get(cell.value, b""))

    def _resource_id(self, word: str) -> str:
        if word and not (self._resources_are_listed or self._resources.get(word)):
            self._resources.add(self._instance.resources.add(id=word))
            message = "With no Resources sheet, resources are unlimited and free unless the terms say otherwise."
            self._warnings.add("RESOURCE_ASSUMED", message, word)
        return self._resources.find(word).id


def fill_labels(activity: Activity, row: Row, faults: Faults) -> None:
    if cell := row.given(layout.LABELS.key):
        with faults.at(cell.place):
            activity.labels.update(read_labels(cell))
    for column in layout.LABEL_COLUMNS:
        if text := row.value(column, "", faults):
            activity.labels[column.key] = text
