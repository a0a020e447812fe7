"""Reads a Microsoft Project XML file."""

from xml.etree.ElementTree import Element

from paysched_plans.findings import Warnings, refusal
from paysched_plans.plans import notices
from paysched_plans.plans.crew_calendars import CrewCalendars
from paysched_plans.plans.crew_note import NOTE_FIELD, CrewNote
from paysched_plans.plans.mspdi.building import UNKNOWN_CURRENCY
from paysched_plans.plans.mspdi.calendars import Calendars
from paysched_plans.plans.mspdi.elements import Node, custom_values
from paysched_plans.plans.mspdi.resources import ACCRUALS, Assignments
from paysched_plans.plans.outside import lead_to_outside, wait_for_outside
from paysched_plans.plans.project import Constraint, Dependency, End, Kind, Project, Task
from paysched_plans.plans.worktime import WorkCalendar, round_the_clock
from paysched_plans.wbs import MAX_WBS_LEVELS

ENDS = {
    "0": (End.FINISH, End.FINISH),
    "1": (End.FINISH, End.START),
    "2": (End.START, End.FINISH),
    "3": (End.START, End.START),
}
# The end that a constraint holds, and whether its date is the earliest, the latest or both.
_CONSTRAINTS: dict[str, tuple[End, tuple[bool, ...]]] = {
    "0": (End.START, ()),
    "1": (End.START, ()),
    "2": (End.START, (False, True)),
    "3": (End.FINISH, (False, True)),
    "4": (End.START, (False,)),
    "5": (End.START, (True,)),
    "6": (End.FINISH, (False,)),
    "7": (End.FINISH, (True,)),
}
_AS_LATE_AS_POSSIBLE = "1"
_READ_AS = {Kind.SUMMARY: "a summary", Kind.WORK: "an activity"}
# The codes of units of time. Adding 32 marks a value as estimated.
_ELAPSED_FORMATS, _PERCENT_FORMATS, _ESTIMATED = (4, 6, 8, 10, 12, 20), (19, 20), 32
LAG_UNITS_AN_HOUR = 600
ID_FIELD, ID_ALIAS = "188743731", "Activity ID"


class MspdiProject:
    """The project, and the elements that its tasks and assignments came from."""

    def __init__(self, element: Element, warnings: Warnings) -> None:
        self.root = root = Node.root(element)
        self._warnings = warnings
        self._calendars = Calendars(root, warnings)
        self._calendar = self._project_calendar()
        self.elapsed = round_the_clock()
        rows = [node for node in root.all("Tasks/Task") if not node.flag("IsNull")]
        self._nodes = {node.text("UID"): node for node in rows}
        if len(self._nodes) < len(rows):
            raise refusal("DUPLICATE_ID", "Every task needs a UID of its own.", "Tasks")
        if list(self._nodes) == ["0"] and not rows[0].hours("Duration"):
            # That row stands for the project itself.
            raise refusal("NO_ACTIVITIES", "The file has no tasks. Is it a resource pool?")
        ids = self._ids()
        own = {uid: node for uid, node in self._nodes.items() if not node.flag("ExternalTask")}
        self._tasks = {uid: self._task(node, ids[uid]) for uid, node in own.items()}
        self.task_nodes = {task: own[uid] for uid, task in self._tasks.items()}
        self._read_outline()
        self.assignments = Assignments(root, self._tasks, self._nodes, self._calendars, warnings)
        self._follow_resources()
        for uid, text in custom_values(root, own, NOTE_FIELD).items():
            self._tasks[uid].crew_note = CrewNote.parse(text)
        self.percent_lags: list[tuple[Dependency, Node]] = []
        self.project = self._project()

    def _project(self) -> Project:
        tasks, name = list(self._tasks.values()), self.root.name("Title", "Name")
        # A status date moves no work in Microsoft Project; it only tells how far the actuals go.
        under_way = any(task.actual_start or task.actual_finish for task in tasks)
        return Project(
            id=name,
            name=name,
            calendar=self._calendar,
            tasks=tasks,
            dependencies=self._dependencies(),
            start=self.root.start("StartDate"),
            data_date=self.root.finish("StatusDate") if under_way else None,
            retains_logic=self.root.flag("SplitsInProgressTasks", default=True),
            currency_code=self.root.text("CurrencyCode").replace(UNKNOWN_CURRENCY, ""),
            leaves_unfinished_work=True,
        )

    def _project_calendar(self) -> WorkCalendar:
        calendar = self._calendars.get(self.root.text("CalendarUID") or "1")
        if calendar is None:
            self._warnings.add(*notices.NO_PROJECT_CALENDAR)
        return calendar or WorkCalendar("Standard")

    def _ids(self) -> dict[str, str]:
        """The ids in a custom field called "Activity ID", if no two are the same; otherwise the UIDs."""
        ids, named = {uid: uid for uid in self._nodes}, custom_values(self.root, self._nodes, ID_ALIAS)
        taken = set(named.values())
        return ids | {uid: f"UID {uid}" for uid in taken & ids.keys()} | named if len(taken) == len(named) else ids

    def _task(self, node: Node, task_id: str) -> Task:
        calendar_uid = node.text("CalendarUID")
        calendar = self._calendars.get(calendar_uid)
        if calendar is None and calendar_uid not in ("", "-1", "0"):
            self._warnings.add(*notices.CALENDAR_MISSING, task_id)
        task = Task(
            id=task_id,
            name=node.name("Name"),
            kind=Kind.WORK,
            calendar=self.elapsed if _is_elapsed(node, "DurationFormat") else calendar or self._calendar,
            start=node.start("Start", "ManualStart", "EarlyStart"),
            finish=node.finish("Finish", "ManualFinish", "EarlyFinish"),
            actual_start=node.start("ActualStart"),
            actual_finish=node.finish("ActualFinish"),
            is_levelled=node.number("LevelingDelay") > 0,
        )
        if not node.flag("Active", default=True):
            self._warnings.add(
                "TASK_DROPPED", "An inactive task was left out, and its links joined across it.", task_id
            )
            task.kind = Kind.INACTIVE
            return task
        task.add_cost(node.money("FixedCost"), ACCRUALS.get(node.text("FixedCostAccrual")))
        self._read_constraints(task, node)
        if node.flag("IsSubproject"):
            message = "An inserted project was read as far as it is in this file."
            self._warnings.add("SUBPROJECT", message, task_id)
        return task

    def _read_outline(self) -> None:
        """A task with others indented under it is a summary, whatever its flag says."""
        above: list[tuple[float, Task]] = []
        active = {uid: task for uid, task in self._tasks.items() if task.kind is not Kind.INACTIVE}
        for uid, task in active.items():
            node = self._nodes[uid]
            level = node.number("OutlineLevel", default=0 if uid == "0" else node.text("OutlineNumber").count(".") + 1)
            while above and above[-1][0] >= level:
                above.pop()
            if above:
                above[-1][1].children.append(task)
            task.wbs = tuple(summary.name for summary_level, summary in above[:MAX_WBS_LEVELS] if summary_level > 0)
            above.append((level, task))
        is_flat = not any(task.wbs for task in self._tasks.values())
        for uid, task in active.items():
            self._read_kind(task, self._nodes[uid], trusts_flag=is_flat or uid == "0")
            self._read_manual_start(task, self._nodes[uid])

    def _read_kind(self, task: Task, node: Node, trusts_flag: bool) -> None:
        hours_per_day = task.calendar.hours_per_day
        hours, flagged = node.hours("Duration", hours_per_day), node.flag("Summary")
        if task.children or (flagged and (trusts_flag or not hours)):
            task.kind = Kind.SUMMARY
        if flagged != bool(task.children) and node.text("Summary"):
            message = f"A task's summary flag disagrees with the outline. It was read as {_READ_AS[task.kind]}."
            self._warnings.add("SUMMARY_FLAG", message, task.id)
        if task.kind is Kind.SUMMARY:
            return
        if hours is None and not node.flag("Milestone"):
            hours = max(0, task.calendar.hours_between(task.start, task.finish)) if task.start and task.finish else 0
            message = "An activity has no duration, so it was taken from its dates, or as none."
            self._warnings.add("DURATION_ASSUMED", message, task.id)
        task.hours = hours or 0
        task.kind = Kind.WORK if task.hours else Kind.MILESTONE
        self._read_progress(task, node)

    def _read_progress(self, task: Task, node: Node) -> None:
        done = node.number("PercentComplete") / 100
        if done > 0 and not task.actual_start:
            task.actual_start = task.start
        if done >= 1 and not task.actual_finish:
            task.actual_finish = task.finish
        remaining = node.hours("RemainingDuration", task.calendar.hours_per_day)
        task.remaining_hours = task.hours * max(0, 1 - done) if remaining is None else remaining
        if task.actual_start and not task.actual_finish:
            task.worked_until, task.resume = node.finish("Stop"), node.start("Resume")

    def _read_constraints(self, task: Task, node: Node) -> None:
        end, limits = node.choice("ConstraintType", _CONSTRAINTS, (End.START, ()))
        moment = node.start("ConstraintDate") if end is End.START else node.finish("ConstraintDate")
        if node.text("ConstraintType") == _AS_LATE_AS_POSSIBLE:
            task.is_late_as_possible = True
            self._warnings.add(*notices.AS_LATE_AS_POSSIBLE, task.id)
        if node.flag("Manual"):
            task.overrides_links = True
        elif moment:
            task.overrides_links = True in limits and self.root.flag("HonorConstraints", default=True)
            task.constraints += [Constraint(end, moment, is_latest) for is_latest in limits]
        elif limits:
            self._warnings.add(*notices.UNDATED_CONSTRAINT, task.id)
        if deadline := node.finish("Deadline"):
            task.constraints.append(Constraint(End.FINISH, deadline, is_latest=True))

    def _read_manual_start(self, task: Task, node: Node) -> None:
        if node.flag("Manual") and task.start and not task.actual_finish:
            task.constraints.append(Constraint(End.START, task.start, is_implied=task.kind is Kind.SUMMARY))
            self._warnings.add(*notices.MANUAL_TASK, task.id)

    def _follow_resources(self) -> None:
        """A task is worked when its people are there, within its own calendar if it has one."""
        crew_calendars = CrewCalendars(self._warnings)
        for task, calendars in self.assignments.calendars.items():
            node = self.task_nodes[task]
            own = self._calendars.get(node.text("CalendarUID"))
            if (
                task.takes_time
                and task.calendar is not self.elapsed
                and not (own and node.flag("IgnoreResourceCalendar"))
            ):
                crew_calendars.follow(task, calendars, within=own)
        for task, node in self.task_nodes.items():
            if task.takes_time and node.flag("Manual"):
                crew_calendars.work_end_days(task)
            task.pauses = self.assignments.pauses(task)

    def _dependencies(self) -> list[Dependency]:
        dependencies = []
        for uid, node in self._nodes.items():
            for link in node.all("PredecessorLink"):
                other = link.text("PredecessorUID")
                predecessor, successor = self._tasks.get(other), self._tasks.get(uid)
                ends = link.choice("Type", ENDS, (End.FINISH, End.START))
                calendar = self._calendars.get(node.text("CalendarUID")) or self._calendar
                if predecessor and successor:
                    dependencies.append(self._dependency(link, predecessor, successor, ends, calendar))
                elif successor:
                    self._wait_for(self._nodes.get(other), link, successor, ends)
                elif predecessor and node.flag("ExternalTask"):
                    lead_to_outside(predecessor, ends[0], self._warnings)
        return dependencies

    def _dependency(
        self, link: Node, predecessor: Task, successor: Task, ends: tuple[End, End], calendar: WorkCalendar
    ) -> Dependency:
        """A lag is counted in the successor's own calendar or the project's, never in its resources'."""
        calendar = self.elapsed if _is_elapsed(link, "LagFormat") else calendar
        dependency = Dependency(predecessor, successor, ends, link.number("LinkLag") / LAG_UNITS_AN_HOUR, calendar)
        if link.number("LagFormat") % _ESTIMATED in _PERCENT_FORMATS:
            duration = self._nodes[link.text("PredecessorUID")].hours("Duration") or predecessor.hours
            days = duration / predecessor.calendar.hours_per_day * link.number("LinkLag") / 100
            dependency.lag_hours = days * calendar.hours_per_day
            self.percent_lags.append((dependency, link))
            message = "A lag in percent became days, by its predecessor's planned duration."
            self._warnings.add("PERCENT_LAG", message, successor.id)
        return dependency

    def _wait_for(self, outside: Node | None, link: Node, successor: Task, ends: tuple[End, End]) -> None:
        if successor.kind is Kind.INACTIVE or (outside and not outside.flag("Active", default=True)):
            return
        moment = (outside.start("Start") if ends[0] is End.START else outside.finish("Finish")) if outside else None
        hours = link.number("LinkLag") / LAG_UNITS_AN_HOUR
        wait_for_outside(successor, ends[1], moment, hours, self._warnings)


def _is_elapsed(node: Node, name: str) -> bool:
    return node.number(name) % _ESTIMATED in _ELAPSED_FORMATS
