"""Reads one project of an XER."""

from paysched_plans.findings import Warnings, refusal
from paysched_plans.plans import notices
from paysched_plans.plans.crew_calendars import CrewCalendars
from paysched_plans.plans.fields import Fields, Spelling
from paysched_plans.plans.outside import lead_to_outside, wait_for_outside
from paysched_plans.plans.project import Dependency, End, Kind, Project, Task, unique_names
from paysched_plans.plans.worktime import WorkCalendar, round_the_clock
from paysched_plans.plans.xer.calendars import Calendars
from paysched_plans.plans.xer.constraints import read_constraints
from paysched_plans.plans.xer.notes import read_crew_notes
from paysched_plans.plans.xer.projects import choose_project, list_projects
from paysched_plans.plans.xer.resources import read_costs
from paysched_plans.plans.xer.tables import Row, Tables
from paysched_plans.wbs import MAX_WBS_LEVELS

_KINDS = {
    "TT_Task": Kind.WORK,
    "TT_Rsrc": Kind.WORK,
    "TT_Mile": Kind.START_MILESTONE,
    "TT_StartMile": Kind.START_MILESTONE,
    "TT_FinMile": Kind.MILESTONE,
    "TT_LOE": Kind.LEVEL_OF_EFFORT,
    "TT_WBS": Kind.LEVEL_OF_EFFORT,
}
_ENDS = {
    f"{prefix}{first.name[0]}{second.name[0]}{suffix}": (first, second)
    for prefix, suffix in (("PR_", ""), ("PR_", "1"), ("", ""))
    for first in End
    for second in End
}
_NO_ROW = Fields({}, "", Spelling(list))


class XerProject:
    """The chosen project, and the rows that its tasks and dependencies came from."""

    def __init__(self, tables: Tables, wanted: str, warnings: Warnings) -> None:
        self._tables, self._warnings = tables, warnings
        self.projects = list_projects(tables)
        key = choose_project(self.projects, wanted, warnings)
        self.row = tables.by("PROJECT", "proj_id").get(key)
        settings, options = self.row or _NO_ROW, tables.by("SCHEDOPTIONS", "proj_id").get(key, _NO_ROW)
        self._calendars = Calendars(tables, warnings)
        self._calendar = self._project_calendar(settings)
        self._elapsed, self._crew_calendars = round_the_clock(), CrewCalendars(warnings)
        self._lag_rule = options.text("sched_calendar_on_relationship_lag").lower()
        self._wbs = tables.by("PROJWBS", "wbs_id")
        self.task_rows = self._read_tasks(tables.grouped("TASK", "proj_id")[key])
        tasks = {row.text("task_id"): task for task, row in self.task_rows.items()}
        self._follow_resource_calendars()
        self.assignment_rows = read_costs(tables, tasks, warnings)
        for task_key, note in read_crew_notes(tables).items():
            if task_key in tasks:
                tasks[task_key].crew_note = note
        self._share_wbs_costs()
        self.dependency_rows = self._read_dependencies(tasks)
        self.project = Project(
            id=self.projects[key].id,
            name=self.projects[key].name or self.projects[key].id,
            calendar=self._calendar,
            tasks=list(self.task_rows),
            dependencies=[dependency for dependency, _ in self.dependency_rows],
            start=settings.start("plan_start_date"),
            data_date=settings.start("last_recalc_date"),
            must_finish=settings.finish("plan_end_date"),
            retains_logic=options.text("sched_progress_override") != "Y",
            currency_code=tables.currency_code,
        )

    def _project_calendar(self, settings: Fields) -> WorkCalendar:
        calendar = self._calendars.get(settings.text("clndr_id")) or self._calendars.default()
        if calendar is None:
            self._warnings.add(*notices.NO_PROJECT_CALENDAR)
        return calendar or WorkCalendar("Standard")

    def _read_tasks(self, rows: list[Row]) -> dict[Task, Row]:
        if len({row.text("task_id") for row in rows}) < len(rows):
            raise refusal("DUPLICATE_ID", "Every activity needs a task_id of its own.", "table TASK")
        codes = [row.text("task_code") or row.text("task_id") for row in rows]
        tasks = {}
        for row, code, task_id in zip(rows, codes, unique_names(codes), strict=True):
            if task_id != code:
                self._warnings.add("ID_CHANGED", "An activity id is used twice, so a number was added.", task_id)
            tasks[self._task(row, task_id)] = row
        return tasks

    def _task(self, row: Row, task_id: str) -> Task:
        calendar = self._calendars.get(row.text("clndr_id"))
        if calendar is None:
            self._warnings.add(*notices.CALENDAR_MISSING, task_id)
        task = Task(
            id=task_id,
            name=row.text("task_name"),
            kind=row.choice("task_type", _KINDS, Kind.WORK),
            calendar=calendar or self._calendar,
            start=row.start("restart_date", "early_start_date", "target_start_date"),
            finish=row.finish("early_end_date", "reend_date", "target_end_date"),
            actual_start=row.start("act_start_date"),
            actual_finish=row.finish("act_end_date"),
            wbs=self._wbs_path(row.text("wbs_id")),
        )
        read_constraints(row, task, self._warnings)
        _read_suspension(task, row)
        self._read_duration(task, row)
        if task.kind is Kind.WORK and not task.hours:
            task.kind = Kind.START_MILESTONE
        if row.text("status_code") == "TK_Complete" and not task.actual_finish:
            task.actual_finish = row.finish("target_end_date", "early_end_date", "act_start_date")
            message = "A completed activity has no actual finish, so its planned one was used."
            self._warnings.add("ACTUAL_ASSUMED", message, task_id)
        if task.actual_finish and task.kind is Kind.WORK:
            task.start, task.finish = task.actual_start or row.start("target_start_date"), task.actual_finish
        return task

    def _read_duration(self, task: Task, row: Row) -> None:
        planned, remaining = row.optional_number("target_drtn_hr_cnt"), row.optional_number("remain_drtn_hr_cnt")
        if planned is None and remaining is None and task.kind is Kind.WORK:
            if not (task.start and task.finish):
                raise row.refusal("target_drtn_hr_cnt", "The activity has neither a duration nor dates.")
            planned = task.calendar.hours_between(task.start, task.finish)
            message = "An activity has no duration, so it was taken from its dates."
            self._warnings.add("DURATION_ASSUMED", message, task.id)
        if min(planned or 0, remaining or 0) < 0:
            raise row.refusal("target_drtn_hr_cnt", "A duration cannot be negative.")
        task.hours = (planned if task.actual_finish else remaining) or planned or 0
        if remaining == 0 and not task.actual_start and task.start and task.finish and task.finish <= task.start:
            task.hours = 0  # P6 schedules what remains, whatever was planned.
        task.remaining_hours = task.hours if remaining is None else remaining

    def _wbs_path(self, key: str) -> tuple[str, ...]:
        names: list[str] = []
        while (row := self._wbs.get(key)) and row.text("proj_node_flag") != "Y" and len(names) < MAX_WBS_LEVELS:
            names.append(row.text("wbs_name") or row.text("wbs_short_name"))
            key = row.text("parent_wbs_id")
        return tuple(reversed(names))

    def _share_wbs_costs(self) -> None:
        """A WBS summary's cost belongs to the work under it, and does not run with time as a level of effort's does."""
        for summary, row in self.task_rows.items():
            if row.text("task_type").lower() != "tt_wbs" or not summary.cost:
                continue
            under = [task for task in self.task_rows if task.takes_time and task.wbs[: len(summary.wbs)] == summary.wbs]
            hours = sum(task.weight for task in under)
            for task in under:
                task.fixed_cost += summary.cost * task.weight / hours
            if under:
                summary.fixed_cost, summary.assignments = 0, []
                self._warnings.add(*notices.SUMMARY_COST, summary.id)

    def _follow_resource_calendars(self) -> None:
        resources, assignments = self._tables.by("RSRC", "rsrc_id"), self._tables.grouped("TASKRSRC", "task_id")
        for task, row in self.task_rows.items():
            if row.text("task_type") != "TT_Rsrc":
                continue
            used = (
                resources.get(assignment.text("rsrc_id"), _NO_ROW) for assignment in assignments[row.text("task_id")]
            )
            calendars = [calendar for resource in used if (calendar := self._calendars.get(resource.text("clndr_id")))]
            if calendars and task.takes_time:
                self._crew_calendars.follow(task, calendars)

    def _read_dependencies(self, tasks: dict[str, Task]) -> list[tuple[Dependency, Row]]:
        everyone, dependencies = self._tables.by("TASK", "task_id"), []
        for row in self._tables["TASKPRED"]:
            if "task_id" not in row.values or "pred_task_id" not in row.values:
                raise refusal("BAD_FILE", "Links need the columns task_id and pred_task_id.", "table TASKPRED")
            predecessor, successor = tasks.get(row.text("pred_task_id")), tasks.get(row.text("task_id"))
            ends, lag = row.choice("pred_type", _ENDS, (End.FINISH, End.START)), row.number("lag_hr_cnt")
            if predecessor and successor:
                calendar = self._lag_calendar(predecessor, successor)
                dependencies.append((Dependency(predecessor, successor, ends, lag, calendar), row))
            elif successor:
                outside = everyone.get(row.text("pred_task_id"), _NO_ROW)
                moment = (
                    outside.start("act_start_date", "early_start_date", "target_start_date")
                    if ends[0] is End.START
                    else outside.finish("act_end_date", "early_end_date", "target_end_date")
                )
                wait_for_outside(successor, ends[1], moment, lag, self._warnings)
            elif predecessor:
                lead_to_outside(predecessor, ends[0], self._warnings)
        return dependencies

    def lag_owner(self, predecessor: Task, successor: Task) -> Task | None:
        """The activity in whose calendar a lag is counted, if it is one of the two."""
        owners = {"rcal_successor": successor, "rcal_projdefault": None, "rcal_24hour": None}
        return owners.get(self._lag_rule, predecessor)

    def _lag_calendar(self, predecessor: Task, successor: Task) -> WorkCalendar:
        owner = self.lag_owner(predecessor, successor)
        return owner.calendar if owner else self._elapsed if self._lag_rule == "rcal_24hour" else self._calendar


def _read_suspension(task: Task, row: Row) -> None:
    if not task.actual_start:
        return
    suspended, resumed = row.finish("suspend_date"), row.start("resume_date")
    restart = row.start("restart_date", "early_start_date")
    task.resume = max(filter(None, (restart, resumed)), default=None)
    if suspended and (until := resumed or (None if task.actual_finish else task.resume or suspended)):
        task.pauses.append((suspended, until))
