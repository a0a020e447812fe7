"""Links as planners type them: A10; A20SS+2; A30FF-1; A40+7ed; A50+3@site."""

import math
import re
from collections.abc import Iterator

from paysched.v1 import instance_pb2
from paysched.v1.calendar_pb2 import Calendar
from paysched.v1.instance_pb2 import Activity, Instance, Link
from paysched_service.formats.findings import Faults, Warnings, quoted
from paysched_service.formats.numbers import parse_number
from paysched_service.formats.tables.cells import Cell
from paysched_service.formats.tables.names import Names
from paysched_service.formats.tables.quoting import list_item, literal, split_list, split_literal, unquoted
from paysched_service.formats.terms.calendars import unused_id
from paysched_solver.model.limits import MAX_DAYS

_TYPES = {
    "FS": instance_pb2.LINK_TYPE_FINISH_TO_START,
    "SS": instance_pb2.LINK_TYPE_START_TO_START,
    "FF": instance_pb2.LINK_TYPE_FINISH_TO_FINISH,
    "SF": instance_pb2.LINK_TYPE_START_TO_FINISH,
}
_CODES = {link_type: code for code, link_type in _TYPES.items()}
_SUFFIX = re.compile(
    r"[\s:(]*(?P<type>FS|SS|FF|SF)?\s*"
    r"(?:(?P<lag>(?(type)[+\-−–]?|[+\-−–])\s*\d+(?:[.,]\d+)?)\s*(?P<unit>[a-z%]*))?\)?",
    re.IGNORECASE,
)
_LONGEST_SUFFIX = 30
_WORKING, _ELAPSED = ("", "d", "day", "days"), ("ed", "eday", "edays")


class LinkReader:
    def __init__(self, instance: Instance, calendars: Names[Calendar], faults: Faults, warnings: Warnings) -> None:
        self._instance, self._calendars, self._faults, self._warnings = instance, calendars, faults, warnings
        self._activities = Names("activity", instance.activities)

    def read(self, cell: Cell, activity: Activity) -> None:
        items: list[str] = []
        with self._faults.at(cell.place):
            text = cell.spelling()
            items = [text] if text in self._activities.by_id and list_item(text) == text else split_list(text)
        for item in items:
            words = item.split()
            spaced = len(words) > 1 and not self._split(item) and all(map(self._split, words))
            for word in words if spaced else [item]:
                with self._faults.at(cell.place):
                    activity.predecessors.append(self._link(word, cell.place))

    def _link(self, item: str, place: str) -> Link:
        split = self._split(item)
        if split is None:
            *_, (shortest, _, _) = _readings(item)
            self._activities.find(shortest)
            raise ValueError(f"{quoted(item)} is not a link. Write links such as A10, A10SS+2 or A10FS-1.")
        predecessor, suffix, calendar = split
        link = Link(
            activity_id=predecessor.id,
            type=_TYPES.get((suffix["type"] or "").upper(), instance_pb2.LINK_TYPE_UNSPECIFIED),
        )
        if calendar:
            link.lag_calendar_id = self._calendars.find(calendar).id
        if suffix["lag"]:
            lag, unit = parse_number(suffix["lag"].replace("–", "-").replace(",", ".")), suffix["unit"].lower()
            if unit not in _WORKING + _ELAPSED or abs(lag) > MAX_DAYS:
                raise ValueError(f"The lag in {quoted(item)} must be days, up to {MAX_DAYS:,}: +2, or +2ed if elapsed.")
            link.lag_days = math.ceil(lag)
            if link.lag_days != lag:
                self._warnings.add("LAG_ROUNDED", "Lags were rounded up to whole days.", place)
            if unit in _ELAPSED and self._instance.calendar_id:
                link.lag_calendar_id = self._elapsed_calendar()
        return link

    def _split(self, item: str) -> tuple[Activity, re.Match[str], str] | None:
        """The reading with the longest id that exists, since ids such as BOSS and A-1 end like links."""
        for find in (self._activities.by_id.get, self._activities.get):
            for word, suffix, calendar in _readings(item):
                if suffix and (activity := find(word)):
                    return activity, suffix, calendar
        return None

    def _elapsed_calendar(self) -> str:
        calendars = self._instance.calendars
        always = next((calendar for calendar in calendars if not (calendar.rest_days or calendar.holidays)), None)
        return (always or calendars.add(id=unused_id("elapsed", (calendar.id for calendar in calendars)))).id


def write_links(activity: Activity, activity_ids: set[str]) -> str:
    return "; ".join(_write_link(link, activity_ids) for link in activity.predecessors)


def _write_link(link: Link, activity_ids: set[str]) -> str:
    suffix = _CODES.get(link.type, "")
    if link.lag_days:
        suffix += f"{link.lag_days:+}" + ("d" if link.lag_days < 0 and not suffix else "")
    name = list_item(link.activity_id)
    if suffix and next(word for word, _, _ in _readings(name + suffix) if word in activity_ids) != link.activity_id:
        name = literal(link.activity_id)
    return name + suffix + (f"@{list_item(link.lag_calendar_id)}" if link.lag_calendar_id else "")


def _readings(item: str) -> Iterator[tuple[str, re.Match[str] | None, str]]:
    """Each way to cut an item into an id, a type and lag, and a calendar; the longest id first."""
    name, rest = split_literal(item)
    text, _, calendar = rest.partition("@")
    text, calendar = text.rstrip(), unquoted(calendar.strip())
    if name is not None:
        yield name, _SUFFIX.fullmatch(text), calendar
        return
    yield text, _SUFFIX.fullmatch(""), calendar
    for cut in range(len(text) - 1, max(0, len(text) - _LONGEST_SUFFIX), -1):
        suffix = _SUFFIX.fullmatch(text, cut)
        # A-1 with no such activity is more likely a slip than a lead on A.
        if suffix and (suffix["type"] or suffix["unit"] or (suffix["lag"] or "").startswith("+")):
            yield text[:cut].rstrip(), suffix, calendar
