"""Gives each row of a program's table its calendar, and tells the user what was inferred."""

from collections import defaultdict
from dataclasses import replace

from paysched.v1.instance_pb2 import Instance
from paysched_plans.findings import Faults, Warnings
from paysched_plans.plans.project import Kind
from paysched_plans.sheets.exported.entries import Entry
from paysched_plans.sheets.exported.weeks import Clock, Week
from paysched_plans.sheets.exported.working_time import (
    Bar,
    holidays_in,
    likeliest_week,
    own_days_off,
    with_days_off,
)
from paysched_plans.sheets.layout import CALENDAR
from paysched_plans.tables.lengths import HOURS_A_DAY
from paysched_plans.tables.names import Names
from paysched_plans.terms.calendars import unused_id

_ASSUMED = "CALENDAR_ASSUMED"


class Calendars:
    """`frame` has the calendars that the terms or our own sheets give. `has_slipped` is for a table whose durations
    are as first planned, so that those of begun work say nothing about its dates.
    """

    def __init__(self, frame: Instance, entries: list[Entry], warnings: Warnings, *, has_slipped: bool) -> None:
        self._frame, self._entries, self._warnings = frame, entries, warnings
        self._bars = {
            entry: Bar(entry.start, entry.finish, entry.length if _fills_its_dates(entry, has_slipped) else None)
            for entry in entries
            if entry.kind is Kind.WORK and entry.start and entry.finish and not entry.is_elapsed
        }
        self.clock = Clock.of(
            (bar.start.minute for bar in self._bars.values() if bar.start.minute),
            (bar.finish.minute for bar in self._bars.values() if bar.finish.minute),
        )
        self._stated = {calendar.id: Week.of(calendar) for calendar in frame.calendars}
        self.project = self._stated.get(frame.calendar_id, Week("project", frozenset()))
        self.elapsed = Week(unused_id("elapsed", self._stated), frozenset())
        self.weeks: dict[Entry, Week] = {}

    def named(self, name: str) -> Week:
        """Raises ValueError."""
        return self._stated[Names("calendar", self._frame.calendars).find(name).id]

    def take_as_listed(self, faults: Faults) -> None:
        """For a workbook with a Calendars sheet."""
        for entry in self._entries:
            self.weeks[entry] = self.elapsed if entry.is_elapsed else self.project
            if cell := entry.row.given(CALENDAR.key):
                with faults.at(cell.place):
                    self.weeks[entry] = self.named(cell.text())

    def infer(self, faults: Faults, *, is_stated: bool) -> None:
        """Rows that name the same calendar share one. The commonest is the project's, whose days off may be stated."""
        groups = defaultdict(list)
        for entry in self._entries:
            groups[entry.row.value(CALENDAR, "", faults) or ""].append(entry)
        usual = self.project
        main = "" if "" in groups and self._bars_of(groups[""]) else max(groups, key=lambda name: len(groups[name]))
        for name, group in groups.items():
            week = self._week_of(group, replace(usual, name=name or usual.name), is_stated=is_stated and name == main)
            self.project = week if name == main else self.project
            self.weeks |= {entry: self.elapsed if entry.is_elapsed else week for entry in group}
            if name and not self._bars_of(group):
                message = f"Nothing shows what a calendar is like. Its days off were taken as {week.days_off_text}."
                self._warnings.add(_ASSUMED, message, name)
            if not (name or is_stated):
                self._set_apart(group, week)
        self.weeks |= {entry: self.project for entry in groups.get("", ()) if main}
        self._warn_of_misfits()

    def _warn_of_misfits(self) -> None:
        """Work that moves across a day off which was not found gains a day that its program would not give."""
        message = (
            "The table has no calendar, and some dates span more working days than their durations. Days off may be "
            "missing, so a gain of a few days may not be real. Give holidays in the terms, or open the plan's own file."
        )
        for entry, bar in self._bars.items():
            if not entry.has_begun and (bar.excess(self.weeks[entry], self.clock) or 0) > 0:
                self._warnings.add("CALENDAR_UNCERTAIN", message, entry.id)

    def _week_of(self, group: list[Entry], usual: Week, *, is_stated: bool) -> Week:
        bars, place = self._bars_of(group), "" if usual.name == "project" else usual.name
        week = likeliest_week(bars, usual, self.clock, is_stated=is_stated or not self._frame.start_date)
        if week.days_off != usual.days_off:
            message = f"The table has no calendar. Its dates show these days off: {week.days_off_text}."
            self._warnings.add(_ASSUMED, message, place)
        if week.hours != HOURS_A_DAY:
            self._warnings.add(_ASSUMED, f"The table's dates show a working day of {week.hours:g} hours.", place)
        holidays = holidays_in(bars, week, self.clock) if week.days_off else []
        for day in holidays:
            self._warnings.add(_ASSUMED, "Days that the table's activities skip were taken as holidays.", str(day))
        return week.with_holidays(holidays)

    def _set_apart(self, group: list[Entry], week: Week) -> None:
        """With no column to say so, some activities may still be on another calendar."""
        others: dict[frozenset[int], Week] = {}
        for entry in group:
            if entry in self._bars and (days_off := own_days_off(self._bars[entry], week, self.clock)) is not None:
                other = with_days_off(week, days_off)
                self.weeks[entry] = others.setdefault(days_off, replace(other, name=f"days off: {other.days_off_text}"))
                message = f"An activity's dates show other days off than the rest have: {other.days_off_text}."
                self._warnings.add(_ASSUMED, message, entry.id)

    def _bars_of(self, group: list[Entry]) -> list[Bar]:
        return [self._bars[entry] for entry in group if entry in self._bars]


def _fills_its_dates(entry: Entry, has_slipped: bool) -> bool:
    """Work under way may have paused."""
    return not entry.has_begun or (entry.is_done and not has_slipped)
