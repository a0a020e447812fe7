"""P6 calendars. Their working times are one cell of nested brackets: (0||name(key|value|...)(children))."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import timedelta

from paysched_plans.dates import SERIAL_EPOCH
from paysched_plans.findings import Warnings
from paysched_plans.plans import notices
from paysched_plans.plans.worktime import OFFICE_WEEK, Shifts, WorkCalendar, shift
from paysched_plans.plans.xer.tables import Row, Tables

_TOKEN = re.compile(r"\(\s*\d*\|\|([^()]*)\(([^()]*)\)|[()]")
_CLOCK = re.compile(r"(\d\d?):(\d\d)(?::\d\d)?\s*([AP]M)?", re.IGNORECASE)
_MONDAY_TO_SUNDAY = "2345671"


@dataclass
class _Node:
    name: str = ""
    values: dict[str, str] = field(default_factory=dict)
    children: list["_Node"] = field(default_factory=list)


class Calendars:
    """A file's calendars, each read when it is first asked for, so that unused ones raise no warning."""

    def __init__(self, tables: Tables, warnings: Warnings) -> None:
        self._rows = tables.by("CALENDAR", "clndr_id")
        self._warnings = warnings
        self._read: dict[str, WorkCalendar] = {}

    def get(self, key: str) -> WorkCalendar | None:
        if key in self._rows and key not in self._read:
            row = self._rows[key]
            # Entered before it is filled in, which ends any loop among base calendars.
            calendar = self._read[key] = WorkCalendar(row.text("clndr_name") or key)
            self._fill(calendar, row, self.get(row.text("base_clndr_id")))
        return self._read.get(key)

    def default(self) -> WorkCalendar | None:
        return next((self.get(key) for key, row in self._rows.items() if row.text("default_flag") == "Y"), None)

    def _fill(self, calendar: WorkCalendar, row: Row, base: WorkCalendar | None) -> None:
        sections = {node.name: node for node in _parse(row.text("clndr_data"))}
        days = {day.name: day for day in sections.get("DaysOfWeek", _Node()).children}
        calendar.week = tuple(self._shifts(days.get(number, _Node()), calendar) for number in _MONDAY_TO_SUNDAY)
        calendar.dated = dict(base.dated) if base else {}
        for exception in sections.get("Exceptions", _Node()).children:
            serial = exception.values.get("d", "")
            if re.fullmatch(r"[0-9]{1,6}", serial):
                calendar.dated[SERIAL_EPOCH + timedelta(int(serial))] = self._shifts(exception, calendar)
            else:
                self._warnings.add(*notices.UNDATED_EXCEPTION, calendar.name)
        if not (any(calendar.week) or (days and any(calendar.dated.values()))):
            calendar.week = base.week if base else _assumed_week(row)
            message = "A calendar has no working time, so its base calendar's week or an ordinary one was assumed."
            self._warnings.add("CALENDAR_ASSUMED", message, calendar.name)

    def _shifts(self, day: _Node, calendar: WorkCalendar) -> Shifts:
        shifts = []
        for node in day.children:
            start, end = (_minute(node.values.get(key, "")) for key in "sf")
            if start is None or end is None:
                self._warnings.add(*notices.BROKEN_SHIFT, calendar.name)
            else:
                shifts.append(shift(start, end))
        return tuple(sorted(shifts))


def calendar_data(calendar: WorkCalendar) -> str:
    """The cell for a calendar's week and single dates."""

    def node(index: int, name: str, values: str = "", children: Iterable[str] = ()) -> str:
        return f"(0||{name or index}({values})({''.join(children)}))"

    def times(shifts: Shifts) -> list[str]:
        return [node(index, "", f"s|{_clock(start)}|f|{_clock(end)}") for index, (start, end) in enumerate(shifts)]

    week = sorted(zip(_MONDAY_TO_SUNDAY, calendar.week, strict=True))
    days = [node(0, number, "", times(shifts)) for number, shifts in week]
    dated = enumerate(sorted(calendar.dated.items()))
    exceptions = [node(index, "", f"d|{(day - SERIAL_EPOCH).days}", times(shifts)) for index, (day, shifts) in dated]
    return node(0, "CalendarData", "", [node(0, "DaysOfWeek", "", days), node(0, "Exceptions", "", exceptions)])


def _clock(minute: int) -> str:
    return f"{minute // 60 % 24:02}:{minute % 60:02}"


def _parse(text: str) -> list[_Node]:
    """Every node, each with its children. Brackets that do not balance are forgiven."""
    nodes, open_nodes = [], [_Node()]
    for token in _TOKEN.finditer(text):
        if token[1] is not None:
            words = [word.strip() for word in token[2].split("|")]
            nodes.append(_Node(token[1].strip(), dict(zip(words[::2], words[1::2], strict=False))))
            open_nodes[-1].children.append(nodes[-1])
            open_nodes.append(nodes[-1])
        elif token[0] == "(":
            open_nodes.append(open_nodes[-1])
        elif len(open_nodes) > 1:
            open_nodes.pop()
    return nodes


def _minute(text: str) -> int | None:
    clock = _CLOCK.fullmatch(text)
    if not clock:
        return None
    hour = int(clock[1]) % 12 + 12 * (clock[3].upper() == "PM") if clock[3] else int(clock[1])
    return hour * 60 + int(clock[2])


def _assumed_week(row: Row) -> tuple[Shifts, ...]:
    hours = row.number("day_hr_cnt")
    if not 1 <= hours <= 24:
        return OFFICE_WEEK
    days = min(7, max(1, round(row.number("week_hr_cnt") / hours) or 5))
    start = round(min(8, 24 - hours) * 60)
    return (((start, start + round(hours * 60)),),) * days + ((),) * (7 - days)
