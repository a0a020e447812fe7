"""What each row of a program's table says of its activity."""

from dataclasses import dataclass, field

from paysched_plans.findings import Faults, quoted
from paysched_plans.plans.project import Kind, unique_names
from paysched_plans.sheets.activities import NO_DURATION, duration_in
from paysched_plans.sheets.exported import columns
from paysched_plans.sheets.exported.outline import Parents, is_from_p6, title_of
from paysched_plans.sheets.exported.stamps import UNDATED_START, Stamp, dated, stamp_in
from paysched_plans.sheets.exported.vocabulary import KINDS, STAGES, Stage, answer, meaning
from paysched_plans.sheets.layout import DURATION, FINISH, ID, NAME, START
from paysched_plans.tables.columns import Column, Row
from paysched_plans.tables.headings import Sheet
from paysched_plans.tables.lengths import Length
from paysched_solver.model.limits import MAX_DAYS


@dataclass(eq=False)
class Entry:
    row: Row
    id: str
    name: str
    start: Stamp | None
    """Its actual start, if it has one."""
    finish: Stamp | None
    length: Length | None
    remaining: Length | None
    stage: Stage | None
    """As its Status says."""
    kind: Kind = Kind.WORK
    share_done: float = 0
    parent: "Entry | None" = None
    children: list["Entry"] = field(default_factory=list)

    @property
    def is_active(self) -> bool:
        is_off = self.stage is Stage.CANCELLED or answer(self.row.get(columns.ACTIVE.key)) is False
        return not is_off and (self.parent is None or self.parent.is_active)

    @property
    def is_activity(self) -> bool:
        return self.kind is Kind.WORK or self.is_milestone

    @property
    def is_milestone(self) -> bool:
        return self.kind in (Kind.MILESTONE, Kind.START_MILESTONE)

    @property
    def is_elapsed(self) -> bool:
        return self.length is not None and self.length.is_elapsed

    @property
    def is_done(self) -> bool:
        if self.stage is Stage.DONE or (self.finish and self.finish.is_actual):
            return True
        if self.is_milestone and (self.stage is Stage.UNDER_WAY or (self.start and self.start.is_actual)):
            return True
        return self.share_done >= 1 and not (self.remaining and self.remaining.amount)

    @property
    def has_begun(self) -> bool:
        is_marked = self.start is not None and self.start.is_actual
        return is_marked or self.is_done or self.stage is Stage.UNDER_WAY or self.share_done > 0

    def leaves(self) -> list["Entry"]:
        """The rows under it, at any depth, that have none under them. Itself, if it is such a row."""
        return [leaf for child in self.children for leaf in child.leaves()] or [self]

    def headings(self) -> tuple[str, ...]:
        """The names of the summaries above it, the outermost first."""
        if self.parent is None:
            return ()
        title = self.parent.name or title_of(self.parent.row)
        # Microsoft Project's own summary may have only its number.
        return (*self.parent.headings(), title) if title not in ("", "0") else self.parent.headings()


class EntryReader:
    """`start_date` is the project's, if it has one, and `time_unit` that of a P6 duration that names none."""

    def __init__(self, sheet: Sheet, start_date: str, time_unit: str, faults: Faults) -> None:
        self._sheet, self._start_date, self._time_unit, self._faults = sheet, start_date, time_unit, faults
        self._may_have_one_date = FINISH.key in sheet.headings and (is_from_p6(sheet) or not sheet.uses(DURATION))

    def read(self, parents: Parents) -> list[Entry]:
        entries = [self._entry(row) for row in self._sheet.rows]
        for entry, parent in zip(entries, parents, strict=True):
            if parent is not None:
                entry.parent = entries[parent]
                entries[parent].children.append(entry)
        for entry in entries:
            self._set_kind(entry)
        self._settle_ids(entries)
        return entries

    def stamp(self, row: Row, column: Column) -> Stamp | None:
        if cell := dated(row, column):
            with self._faults.at(cell.place):
                if not self._start_date:
                    cell.day("")  # Raises for a date, which then has no day 1 to count from.
                return stamp_in(cell, self._start_date or UNDATED_START)
        return None

    def _entry(self, row: Row) -> Entry:
        start, finish = self._end(row, START, columns.ACTUAL_START), self._end(row, FINISH, columns.ACTUAL_FINISH)
        return Entry(
            row,
            row.value(ID, "", self._faults) or "",
            row.value(NAME, "", self._faults) or "",
            start,
            finish,
            self._length(row, DURATION),
            self._length(row, columns.REMAINING),
            meaning(row.get(columns.STATUS.key), STAGES),
        )

    def _end(self, row: Row, planned: Column, actual: Column) -> Stamp | None:
        stamp = self.stamp(row, actual)
        return Stamp(stamp.day, stamp.minute, is_actual=True) if stamp else self.stamp(row, planned)

    def _length(self, row: Row, column: Column) -> Length | None:
        if cell := row.given(column.key):
            if self._sheet.headings[column.key].field_name.endswith("_hr_cnt"):
                cell.unit = cell.unit or self._time_unit
            with self._faults.at(cell.place):
                if (length := duration_in(cell)).days() > MAX_DAYS:
                    raise ValueError(f"{quoted(cell.spelling())} is more than 100 years.")
                return length
        return None

    def _set_kind(self, entry: Entry) -> None:
        row, start, finish = entry.row, entry.start, entry.finish
        stated = meaning(row.get(columns.ACTIVITY_TYPE.key), KINDS)
        if entry.remaining and not entry.has_begun and (entry.length is None or self._has_stages()):
            # P6 schedules the remaining duration, which may differ from the original before the work begins.
            entry.length = entry.remaining if entry.remaining.amount or entry.length is None else entry.length
        is_flagged = stated is not None or answer(row.get(columns.MILESTONE.key))
        has_one_date = (start is None) != (finish is None) and self._may_have_one_date and not entry.remaining
        if not entry.is_active:
            entry.kind = Kind.INACTIVE
        elif entry.children:
            entry.kind = Kind.SUMMARY
        elif stated is Kind.LEVEL_OF_EFFORT:
            entry.kind = stated
        elif entry.length.amount == 0 if entry.length else is_flagged or has_one_date:
            entry.kind = stated or (Kind.START_MILESTONE if start and not finish else Kind.MILESTONE)
        elif not (entry.length or entry.remaining or (start and finish)):
            if not any(dated(row, column) for column in (DURATION, columns.REMAINING)):
                self._faults.add("REQUIRED", NO_DURATION, row.place)
        elif start and finish and finish.day < start.day and not start.is_actual:
            self._faults.add("BAD_VALUE", f"It finishes on {finish.day}, before its start on {start.day}.", row.place)

    def _has_stages(self) -> bool:
        return columns.STATUS.key in self._sheet.headings

    def _settle_ids(self, entries: list[Entry]) -> None:
        """A summary needs no id of its own. With no ids at all, the names serve."""
        if not any(entry.id for entry in entries):
            for entry, key in zip(entries, unique_names(entry.name for entry in entries), strict=True):
                entry.id, entry.name = key if entry.name else "", "" if key == entry.name else entry.name
        places: dict[str, str] = {}
        for entry in sorted(entries, key=lambda entry: bool(entry.children)):
            if entry.children and (not entry.id or entry.id in places):
                entry.id = f"{title_of(entry.row)} ({entry.row.place})"
            elif not entry.id:
                self._faults.add("REQUIRED", f"{ID.label} is missing.", entry.row.place)
            elif entry.id in places:
                self._faults.add(
                    "DUPLICATE_ID", f"{quoted(entry.id)} is already in {places[entry.id]}.", entry.row.place
                )
            places.setdefault(entry.id, entry.row.place)
