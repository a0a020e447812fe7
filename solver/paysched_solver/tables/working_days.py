"""Counting in working days. Points past the horizon come out as horizon + 1, and those before the start as -1."""

from paysched_solver.compiled.arrays import Record
from paysched_solver.compiled.jit import inline
from paysched_solver.tables.records import Tables


@inline
def is_working(tables: Tables, calendar: int, day: int) -> bool:
    return bool(tables.worked[calendar, day] != tables.worked[calendar, day - 1])


@inline
def _point_with(tables: Tables, calendar: int, count: int) -> int:
    return int(tables.point_after[calendar, min(max(count, 0), tables.horizon + 1)])


@inline
def point_after_days(tables: Tables, calendar: int, point: int, days: int) -> int:
    """The first point that is at least `days` working days after `point`; `days` may be negative."""
    if days == 0:
        return point
    return _point_with(tables, calendar, tables.worked[calendar, min(point, tables.horizon)] + days)


@inline
def point_before_days(tables: Tables, calendar: int, point: int, days: int) -> int:
    """The last point that is at least `days` working days before `point`; `days` may be negative."""
    if days == 0:
        return point
    return _point_with(tables, calendar, tables.worked[calendar, max(point, 0)] - days + 1) - 1


@inline
def earliest_across(tables: Tables, link: Record, point: int) -> int:
    """The successor's earliest point, given the predecessor's."""
    return point_after_days(tables, link.calendar, point, link.lag)


@inline
def latest_across(tables: Tables, link: Record, point: int) -> int:
    """The predecessor's latest point, given the successor's."""
    return point_before_days(tables, link.calendar, point, link.lag)
