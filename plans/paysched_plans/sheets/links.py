"""An activity's links, from and to its cell."""

import math
from collections.abc import Container

from paysched.v1 import instance_pb2
from paysched.v1.calendar_pb2 import Calendar
from paysched.v1.instance_pb2 import Activity, Instance, Link
from paysched_plans.findings import Faults, Warnings
from paysched_plans.sheets.link_notation import LinkParser, TypedLink, readings
from paysched_plans.tables.cells import Cell
from paysched_plans.tables.names import Names
from paysched_plans.tables.quoting import list_item, literal
from paysched_plans.terms.calendars import elapsed_calendar
from paysched_solver.model.limits import MAX_DAYS

_TYPES = {
    "FS": instance_pb2.LINK_TYPE_FINISH_TO_START,
    "SS": instance_pb2.LINK_TYPE_START_TO_START,
    "FF": instance_pb2.LINK_TYPE_FINISH_TO_FINISH,
    "SF": instance_pb2.LINK_TYPE_START_TO_FINISH,
}
_CODES = {link_type: code for code, link_type in _TYPES.items()}


class LinkReader:
    def __init__(self, instance: Instance, calendars: Names[Calendar], faults: Faults, warnings: Warnings) -> None:
        self._instance, self._calendars, self._faults, self._warnings = instance, calendars, faults, warnings
        self._parser = LinkParser(Names("activity", instance.activities))

    def read(self, cell: Cell, activity: Activity) -> None:
        items: list[str] = []
        with self._faults.at(cell.place):
            items = self._parser.items(cell.spelling())
        for item in items:
            with self._faults.at(cell.place):
                activity.predecessors.append(self._link(self._parser.link(item), cell.place))

    def _link(self, typed: TypedLink[Activity], place: str) -> Link:
        link = Link(activity_id=typed.other.id, type=_TYPES.get(typed.code, instance_pb2.LINK_TYPE_UNSPECIFIED))
        if typed.calendar:
            link.lag_calendar_id = self._calendars.find(typed.calendar).id
        if typed.lag:
            days = round(typed.lag.days(whole=_first_duration(typed.other)), 9)
            if abs(days) > MAX_DAYS:
                raise ValueError(f"A lag is more than {MAX_DAYS:,} days.")
            link.lag_days = math.ceil(days)
            if link.lag_days != days:
                self._warnings.add("LAG_ROUNDED", "Lags were rounded up to whole days.", place)
            if typed.lag.is_elapsed and self._instance.calendar_id:
                link.lag_calendar_id = elapsed_calendar(self._instance)
        return link


def write_links(activity: Activity, activity_ids: set[str], elapsed_ids: Container[str] = ()) -> str:
    """A lag in one of the calendars of `elapsed_ids` is written in elapsed days, for a file that holds no calendars."""
    return "; ".join([_write_link(link, activity_ids, elapsed_ids) for link in activity.predecessors[:]])


def _write_link(link: Link, activity_ids: set[str], elapsed_ids: Container[str]) -> str:
    suffix, calendar_id = _CODES.get(link.type, ""), link.lag_calendar_id
    unit = "d" if link.lag_days < 0 and not suffix else ""
    if calendar_id in elapsed_ids:
        unit, calendar_id = "ed", ""
    if link.lag_days:
        suffix += f"{link.lag_days:+}{unit}"
    name = list_item(link.activity_id)
    if suffix and next(word for word, _, _ in readings(name + suffix) if word in activity_ids) != link.activity_id:
        name = literal(link.activity_id)
    return name + suffix + (f"@{list_item(calendar_id)}" if calendar_id else "")


def _first_duration(activity: Activity) -> float:
    return activity.work / activity.modes[0].rate if activity.modes and activity.modes[0].rate else 0
