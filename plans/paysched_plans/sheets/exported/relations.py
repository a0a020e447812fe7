"""The links of a program's table, from each of the places where it may state them."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from paysched_plans.findings import Faults, Warnings, quoted
from paysched_plans.plans.project import End, Kind
from paysched_plans.sheets.exported import columns
from paysched_plans.sheets.exported.entries import Entry
from paysched_plans.sheets.exported.numbering import has_row_numbers, skips_numbers
from paysched_plans.sheets.exported.vocabulary import LINK_TYPES, meaning
from paysched_plans.sheets.layout import PREDECESSORS
from paysched_plans.sheets.link_notation import LINK_CODES, LinkParser, unknown_link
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
_FORWARD = (columns.SUCCESSORS, columns.SUCCESSOR_DETAILS)
_BACKWARD = (PREDECESSORS, columns.PREDECESSOR_DETAILS, columns.UNIQUE_PREDECESSORS)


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
        return _ends(self.code)


@dataclass(frozen=True)
class HiddenLink:
    """A link between an end of a row and an activity that is not in the table, as when a filter hid it."""

    other: str
    entry: Entry
    end: End
    is_outgoing: bool

    @property
    def place(self) -> str:
        return f"{self.entry.id} → {self.other}" if self.is_outgoing else f"{self.other} → {self.entry.id}"


@dataclass
class Links:
    relations: list[Relation]
    hidden: list[HiddenLink]
    lists_predecessors: bool
    """Whether links from hidden rows would show."""
    lists_successors: bool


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
        self._is_by_p6 = sheet.has_field_names or sheet.uses(columns.PREDECESSOR_DETAILS, columns.SUCCESSOR_DETAILS)
        self._has_row_numbers, self._skips_numbers = has_row_numbers(sheet), skips_numbers(sheet)

    def read(self, link_sheet: Sheet | None) -> Links:
        """Where two places link the same pair of activities, the one that says more about links holds."""
        sources = [
            self._tabled(link_sheet) if link_sheet else (),
            self._listed(columns.PREDECESSOR_DETAILS),
            self._listed(columns.SUCCESSOR_DETAILS),
            self._listed(PREDECESSORS),
            self._listed(columns.SUCCESSORS),
            self._by_unique_id(),
        ]
        links: list[Relation | HiddenLink] = []
        for source in sources:
            taken = set(map(_pair, links))
            links += [link for link in dict.fromkeys(source) if _pair(link) not in taken]
        relations = [link for link in links if isinstance(link, Relation)]
        hidden = [link for link in links if isinstance(link, HiddenLink)]
        hidden += _from_hidden_parts(relations) if self._skips_numbers else ()
        is_tabled = bool(link_sheet and link_sheet.rows)
        return Links(
            relations, hidden, is_tabled or self._sheet.uses(*_BACKWARD), is_tabled or self._sheet.uses(*_FORWARD)
        )

    def _listed(self, column: Column) -> Iterator[Relation | HiddenLink]:
        is_forward = column in _FORWARD
        for entry in self._entries:
            for item in self._items(entry.row, column):
                with self._faults.at(entry.row[column.key].place):
                    if not self._parser.knows(item):
                        other, code = unknown_link(item)
                        if self._may_be_hidden(other, is_forward):
                            yield _hidden(other, entry, code or self._code(entry.row), is_outgoing=is_forward)
                            continue
                    link = self._parser.link(item)
                    pair = (entry, link.other) if is_forward else (link.other, entry)
                    code, lag = link.code or self._code(entry.row), link.lag or self._lag(entry.row)
                    yield Relation(*pair, code, lag, link.calendar)

    def _may_be_hidden(self, other: str, is_forward: bool) -> bool:
        """Whether an unknown id is no typing error but an activity that a filter hid."""
        # Rows hidden after the last leave no break in the numbers.
        return self._is_by_p6 or (other.isdecimal() and (self._skips_numbers or (is_forward and self._has_row_numbers)))

    def _by_unique_id(self) -> Iterator[Relation | HiddenLink]:
        key = columns.UNIQUE_ID.key
        aliases = (_Alias(spelled(entry.row[key].value), entry) for entry in self._entries if key in entry.row)
        parser, has_ids = LinkParser(Names("Unique ID", aliases)), self._sheet.uses(columns.UNIQUE_ID)
        for entry in () if self._sheet.uses(PREDECESSORS) else self._entries:
            for item in self._items(entry.row, columns.UNIQUE_PREDECESSORS):
                with self._faults.at(entry.row[columns.UNIQUE_PREDECESSORS.key].place):
                    other, code = unknown_link(item)
                    if has_ids and other.isdecimal() and not parser.knows(item):
                        yield _hidden(other, entry, code, is_outgoing=False)
                    else:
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

    def _tabled(self, sheet: Sheet) -> Iterator[Relation | HiddenLink]:
        outside = 0
        for row in sheet.rows:
            if not row.has(self._faults, columns.PREDECESSOR, columns.SUCCESSOR):
                continue
            with self._faults.at(row.place):
                words = [row[column.key].text() for column in (columns.PREDECESSOR, columns.SUCCESSOR)]
                find = self._names.get if sheet.has_field_names or self._is_by_p6 else self._names.find
                first, second = map(find, words)
                if first and second:
                    yield Relation(first, second, self._code(row) or "FS", self._lag(row))
                elif first:
                    yield _hidden(words[1], first, self._code(row), is_outgoing=True)
                elif second:
                    yield _hidden(words[0], second, self._code(row), is_outgoing=False)
                else:
                    outside += 1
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


def _ends(code: str) -> tuple[End, End]:
    code = code or "FS"
    return _ENDS[code[0]], _ENDS[code[1]]


def _hidden(other: str, entry: Entry, code: str, *, is_outgoing: bool) -> HiddenLink:
    return HiddenLink(other, entry, _ends(code)[0 if is_outgoing else 1], is_outgoing)


def _pair(link: Relation | HiddenLink) -> tuple[Entry | str, Entry | str]:
    if isinstance(link, Relation):
        return link.predecessor, link.successor
    return (link.entry, link.other) if link.is_outgoing else (link.other, link.entry)


def _from_hidden_parts(relations: list[Relation]) -> Iterator[HiddenLink]:
    """A summary that ends after all the rows under it has more rows, for which its successors wait."""
    for relation in relations:
        summary = relation.predecessor
        if summary.kind is Kind.SUMMARY and summary.finish and relation.ends[0] is End.FINISH:
            last = max((row.finish.day for row in summary.leaves() if row.finish), default=summary.finish.day)
            if last < summary.finish.day:
                yield _hidden(f"a part of {summary.id}", relation.successor, relation.code, is_outgoing=False)
