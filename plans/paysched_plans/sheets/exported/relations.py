"""The links of a program's table, from each of the places where it may state them."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from paysched_plans.findings import Faults, Warnings, quoted
from paysched_plans.plans.project import End
from paysched_plans.sheets.exported import columns
from paysched_plans.sheets.exported.entries import Entry
from paysched_plans.sheets.exported.vocabulary import LINK_TYPES, meaning
from paysched_plans.sheets.layout import PREDECESSORS
from paysched_plans.sheets.link_notation import LINK_CODES, LinkParser, shortest_id
from paysched_plans.tables.cells import spelled
from paysched_plans.tables.columns import Column, Row
from paysched_plans.tables.headings import Sheet
from paysched_plans.tables.lengths import Length
from paysched_plans.tables.names import Names
from paysched_solver.model.limits import MAX_DAYS

_ENDS = {"S": End.START, "F": End.FINISH}
_P6_CUTS_AT = range(253, 257)
"""The lengths that a list of links has once P6 has cut it short."""
_CUT_SHORT = "P6 has cut a long list of links short, so some may be missing. Export Activity Relationships to have all."
_OUTSIDE = "A link to an activity that is not in the table was left out."


@dataclass(frozen=True)
class Relation:
    predecessor: Entry
    successor: Entry
    code: str
    """FS, SS, FF or SF; empty if the table does not say."""
    lag: Length | None = None
    calendar: str = ""

    @property
    def ends(self) -> tuple[End, End]:
        code = self.code or "FS"
        return _ENDS[code[0]], _ENDS[code[1]]


@dataclass
class _Alias:
    """An entry under its Unique ID."""

    id: str
    entry: Entry
    name: str = ""


class RelationReader:
    """`time_unit` is that of a lag that names none."""

    def __init__(self, sheet: Sheet, entries: list[Entry], time_unit: str, faults: Faults, warnings: Warnings) -> None:
        self._sheet, self._entries, self._time_unit = sheet, entries, time_unit
        self._faults, self._warnings = faults, warnings
        self._names = Names("activity", entries)
        self._parser = LinkParser(self._names, time_unit)

    def read(self, link_sheet: Sheet | None) -> list[Relation]:
        """Where two places link the same pair of activities, the one that says more about links holds."""
        sources = [
            self._tabled(link_sheet) if link_sheet else (),
            self._listed(columns.PREDECESSOR_DETAILS),
            self._listed(columns.SUCCESSOR_DETAILS),
            self._listed(PREDECESSORS),
            self._listed(columns.SUCCESSORS),
            self._by_unique_id(),
        ]
        relations: list[Relation] = []
        for source in sources:
            taken = {(relation.predecessor, relation.successor) for relation in relations}
            relations += [one for one in dict.fromkeys(source) if (one.predecessor, one.successor) not in taken]
        return relations

    def _listed(self, column: Column) -> Iterator[Relation]:
        is_forward = column in (columns.SUCCESSORS, columns.SUCCESSOR_DETAILS)
        for entry in self._entries:
            for item in self._items(entry.row, column):
                place = entry.row[column.key].place
                # In a table that P6 wrote, an unknown id is no typing error but an activity that a filter hid.
                if self._sheet.has_field_names and not self._parser.knows(item):
                    self._warnings.add("OUTSIDE_LINK", _OUTSIDE, f"{shortest_id(item)} ({place})")
                    continue
                with self._faults.at(place):
                    link = self._parser.link(item)
                    pair = (entry, link.other) if is_forward else (link.other, entry)
                    code, lag = link.code or self._code(entry.row), link.lag or self._lag(entry.row)
                    yield Relation(*pair, code, lag, link.calendar)

    def _by_unique_id(self) -> Iterator[Relation]:
        key = columns.UNIQUE_ID.key
        aliases = (_Alias(spelled(entry.row[key].value), entry) for entry in self._entries if key in entry.row)
        parser = LinkParser(Names("Unique ID", aliases))
        for entry in () if self._sheet.uses(PREDECESSORS) else self._entries:
            for item in self._items(entry.row, columns.UNIQUE_PREDECESSORS):
                with self._faults.at(entry.row[columns.UNIQUE_PREDECESSORS.key].place):
                    link = parser.link(item)
                    yield Relation(link.other.entry, entry, link.code, link.lag)

    def _items(self, row: Row, column: Column) -> list[str]:
        if cell := row.given(column.key):
            with self._faults.at(cell.place):
                items = self._parser.items(cell.spelling())
                if self._sheet.has_field_names and len(cell.spelling()) in _P6_CUTS_AT:
                    self._warnings.add("LINK_DROPPED", _CUT_SHORT, cell.place)
                    return items[:-1]
                return items
        return []

    def _tabled(self, sheet: Sheet) -> Iterator[Relation]:
        outside = 0
        for row in sheet.rows:
            if not row.has(self._faults, columns.PREDECESSOR, columns.SUCCESSOR):
                continue
            with self._faults.at(row.place):
                words = [row[column.key].text() for column in (columns.PREDECESSOR, columns.SUCCESSOR)]
                if sheet.has_field_names and not all(map(self._names.get, words)):
                    outside += 1
                    self._warnings.add("OUTSIDE_LINK", _OUTSIDE, " → ".join(words))
                    continue
                first, second = map(self._names.find, words)
                yield Relation(first, second, self._code(row) or "FS", self._lag(row))
        if sheet.rows and outside == len(sheet.rows):
            message = "None of these links joins two of the activities. Export both sheets with their Activity IDs."
            self._faults.add("BAD_VALUE", message, sheet.rows[0].place)

    def _code(self, row: Row) -> str:
        if not (cell := row.given(columns.LINK_TYPE.key)):
            return ""
        if not (code := meaning(cell, LINK_TYPES) or LINK_CODES.get(cell.spelling().upper())):
            raise ValueError(f"{quoted(cell.spelling())} is not a type of link: FS, SS, FF or SF.")
        return code

    def _lag(self, row: Row) -> Length | None:
        if not (cell := row.given(columns.LAG.key)):
            return None
        lag = replace(cell, unit=cell.unit or self._time_unit).length()
        if abs(lag.days()) > MAX_DAYS:
            raise ValueError(f"The lag {quoted(cell.spelling())} is more than {MAX_DAYS:,} days.")
        return lag
