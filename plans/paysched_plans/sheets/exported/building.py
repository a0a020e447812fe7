"""Makes a plan of a program's table."""

from datetime import date, datetime, time

from paysched_plans.findings import Faults, Warnings, quoted
from paysched_plans.plan import Draft
from paysched_plans.plans.days.instance import plan_of
from paysched_plans.plans.project import Dependency, Kind, Project, Task
from paysched_plans.sheets import layout
from paysched_plans.sheets.book import Book
from paysched_plans.sheets.exported import columns
from paysched_plans.sheets.exported.assignments import AssignmentReader, rows_by_entry
from paysched_plans.sheets.exported.calendars import Calendars
from paysched_plans.sheets.exported.constraints import ConstraintReader
from paysched_plans.sheets.exported.costs import settle_costs
from paysched_plans.sheets.exported.entries import Entry, EntryReader
from paysched_plans.sheets.exported.finishing import finish_plan
from paysched_plans.sheets.exported.hidden import hold_for_hidden
from paysched_plans.sheets.exported.moments import Moments, Placing
from paysched_plans.sheets.exported.outline import Parents, is_from_p6
from paysched_plans.sheets.exported.p6_unit import p6_time_unit
from paysched_plans.sheets.exported.progress import (
    check_dated,
    find_data_date,
    report_late_starts,
    set_actuals,
    set_shares,
)
from paysched_plans.sheets.exported.relations import Relation, RelationReader
from paysched_plans.sheets.exported.stamps import UNDATED_START
from paysched_plans.sheets.exported.supplies import Supplies
from paysched_plans.sheets.exported.weeks import office_time
from paysched_plans.tables.lengths import HOURS_A_DAY
from paysched_plans.terms import keys


class _Undated(Warnings):
    """Passes warnings on, but for the one that an activity has no dates, in a table where none has."""

    def __init__(self, warnings: Warnings) -> None:
        self._warnings = warnings

    def add(self, code: str, message: str, place: str = "") -> None:
        if code != "DATES_MISSING":
            self._warnings.add(code, message, place)


class Builder:
    """`frame` has the start date, calendars and resources that the terms and our own sheets give."""

    def __init__(self, book: Book, frame: Draft, faults: Faults, warnings: Warnings) -> None:
        self._book, self._sheet, self._frame = book, book.activities, frame
        self._faults, self._warnings = faults, warnings
        self._start_date = frame.instance.start_date or UNDATED_START
        self._time_unit = p6_time_unit(self._sheet, book.duration_unit, warnings)
        self._reader = EntryReader(self._sheet, frame.instance.start_date, self._time_unit, faults)
        self._is_from_p6 = is_from_p6(self._sheet)

    def plan(self, parents: Parents) -> Draft:
        faults, warnings, book = self._faults, self._warnings, self._book
        entries = self._reader.read(parents)
        set_shares(self._sheet, entries, faults, warnings)
        held = rows_by_entry(book.assignments, entries, faults, warnings)
        links = RelationReader(self._sheet, entries, self._time_unit, faults, warnings).read(book.links)
        relations = links.relations
        check_dated(entries, faults)
        self._check_start(entries)
        faults.raise_if_any()
        calendars = self._calendars(entries)
        faults.raise_if_any()

        moments = Moments(entries, relations, calendars, warnings, trusts_dates=self._trusts_dates())
        tasks = {entry: _task(entry, moments.placings[entry], calendars) for entry in entries}
        constraints = ConstraintReader(self._reader, calendars.clock, faults, warnings)
        supplies = Supplies(self._frame.instance, book.resources, faults, warnings)
        assignments = AssignmentReader(supplies, book.work_unit, faults)
        for entry, task in tasks.items():
            task.children = [tasks[child] for child in entry.children]
            if entry.kind is Kind.INACTIVE:
                warnings.add("NOT_WORK", "An inactive or cancelled activity was left out.", entry.id)
                continue
            set_actuals(task, entry, moments.placings[entry], calendars.weeks[entry])
            constraints.read(entry, task)
            task.trails_successors = task.is_late_as_possible and self._is_from_p6
            assignments.read(task, entry, held.get(entry, []), calendars.weeks[entry].hours)
        hold_for_hidden(links, tasks, self._frame, warnings)
        settle_costs(entries, tasks, faults)
        if self._is_from_p6:
            relations = [moments.typed_by_dates(relation) for relation in relations]
        dependencies = [self._dependency(relation, tasks, moments, calendars) for relation in relations]
        project = self._project(list(tasks.values()), dependencies, calendars)
        faults.raise_if_any()
        if self._is_from_p6:
            placed = {task: (entry, moments.placings[entry], calendars.weeks[entry]) for entry, task in tasks.items()}
            find_data_date(project, placed, warnings, is_certain=self._sheet.has_field_names)

        has_dates = any(entry.start or entry.finish for entry in entries)
        plan = plan_of(project, warnings if has_dates else _Undated(warnings))
        plan.baseline = plan.baseline if has_dates else None
        report_late_starts(plan, tasks, warnings)
        finish_plan(plan, self._frame, book, entries, calendars.project, faults, warnings)
        if any(priced.supply.limits for priced in supplies.names.by_id.values()):
            plan.assume(keys.CAPACITIES.key, keys.RAISE)
        return plan

    def _trusts_dates(self) -> bool:
        is_scheduled = self._sheet.has_field_names or self._sheet.uses(columns.TASK_MODE, columns.OUTLINE_LEVEL)
        return is_scheduled and keys.DAYS_OFF.key in self._frame.assumed

    def _check_start(self, entries: list[Entry]) -> None:
        start = date.fromisoformat(self._start_date)
        for entry in entries:
            if entry.start and entry.start.day < start:
                message = f"{entry.start.day} is before the project's start, {start}."
                self._faults.add("BAD_VALUE", message, entry.row.place)

    def _calendars(self, entries: list[Entry]) -> Calendars:
        frame = self._frame
        has_slipped = self._is_from_p6 or self._sheet.uses(columns.ACTUAL_START, columns.ACTUAL_FINISH)
        calendars = Calendars(frame.instance, entries, self._warnings, has_slipped=has_slipped)
        if self._book.rows[layout.CALENDARS]:
            calendars.take_as_listed(self._faults)
        else:
            calendars.infer(self._faults, is_stated=keys.DAYS_OFF.key not in frame.assumed)
        for name in {week.name for week in (calendars.project, *calendars.weeks.values()) if len(week.days_off) == 7}:
            self._faults.add("BAD_VALUE", "Every day of the week is a day off.", f"calendar {quoted(name)}")
        return calendars

    def _dependency(
        self, relation: Relation, tasks: dict[Entry, Task], moments: Moments, calendars: Calendars
    ) -> Dependency:
        """P6 counts a lag in the predecessor's calendar, and the other programs in the successor's."""
        first, second = relation.predecessor, relation.successor
        week = calendars.weeks[first if self._is_from_p6 else second]
        if relation.lag and relation.lag.is_elapsed:
            week = calendars.elapsed
        elif week is calendars.elapsed:
            week = calendars.project
        if relation.calendar:
            with self._faults.at(second.row.place):
                week = calendars.named(relation.calendar)
        hours = moments.fitted_lag_days(relation, week) * HOURS_A_DAY
        return Dependency(tasks[first], tasks[second], relation.ends, hours, week.work_calendar)

    def _project(self, tasks: list[Task], dependencies: list[Dependency], calendars: Calendars) -> Project:
        project = Project("", "", calendars.project.work_calendar, tasks, dependencies, leaves_unfinished_work=True)
        project.start = datetime.combine(date.fromisoformat(self._start_date), time())
        ours = self._reader.stamp(self._frame.terms, layout.STATUS_DATE)
        theirs = (self._reader.stamp(row, columns.STATUS_DATE) for row in self._sheet.rows)
        if stamp := ours or next(filter(None, theirs), None):
            # A status date is the last day that is past. P6's data date is the first that is not.
            is_past = bool(ours) or not self._is_from_p6
            project.data_date = office_time(stamp.day, calendars.clock.part(stamp.minute) if stamp.minute else is_past)
        return project


def _task(entry: Entry, placing: Placing, calendars: Calendars) -> Task:
    return Task(
        entry.id,
        entry.name,
        entry.kind,
        calendars.weeks[entry].work_calendar,
        hours=placing.days * HOURS_A_DAY,
        start=office_time(*placing.start, is_start=not entry.is_milestone) if placing.start else None,
        finish=office_time(*placing.finish) if placing.finish else None,
        wbs=entry.headings(),
    )
