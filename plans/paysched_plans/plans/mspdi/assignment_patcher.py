"""Changes the assignments of a Microsoft Project file. A task's splits are gaps in their timephased work."""

from collections.abc import Iterator
from itertools import count
from xml.etree.ElementTree import SubElement

from paysched_plans.plans.bars import Bar
from paysched_plans.plans.mspdi.building import duration, fill
from paysched_plans.plans.mspdi.editing import add_totals, child, put, update
from paysched_plans.plans.mspdi.elements import Node
from paysched_plans.plans.mspdi.reader import LAG_UNITS_AN_HOUR, MspdiProject
from paysched_plans.plans.mspdi.resources import REMAINING_WORK, UNASSIGNED, timephased_work
from paysched_plans.plans.mspdi.timephased import CONTOURED, Work, spread, write_timephased
from paysched_plans.plans.placement import Placement
from paysched_plans.plans.project import Assignment, End, Kind, Task


class AssignmentPatcher:
    def __init__(self, source: MspdiProject) -> None:
        self._source, self._nodes = source, source.assignments.nodes
        uids = (int(node.number("UID")) for node in source.root.all("Assignments/Assignment"))
        self._uids = count(max(uids, default=0) + 1)

    def write(self, task: Task, placement: Placement, bar: Bar) -> tuple[float, float]:
        """`bar` is the whole of the task. Returns the hours of work and the cost that its assignments gain."""
        is_split = bool(placement.new.pauses) or (bar.start < placement.old.start < placement.new.start)
        if is_split and not any(_shows_splits(node, assignment) for node, assignment in self._nodes[task]):
            self._add_placeholder(task)
        work = cost = 0.0
        for node, assignment in self._nodes[task]:
            if node.text("ActualFinish"):
                continue
            factor = placement.crew.factor(assignment) if assignment and placement.crew else placement.stretch
            self._move(node, task, placement, factor, is_split and _shows_splits(node, assignment))
            if placement.crew:
                extra_work, extra_cost = self._change_pace(node, assignment, placement)
                work, cost = work + extra_work, cost + extra_cost
        return work, cost

    def add_placeholders(self) -> None:
        """The program takes a task's progress from its assignments, so one that has begun needs at least one."""
        for task in self._source.project.tasks:
            if task.kind is Kind.WORK and task.actual_start and not self._nodes[task]:
                self._add_placeholder(task)

    def _add_placeholder(self, task: Task) -> None:
        node, left = self._source.task_nodes[task], 0 if task.actual_finish else task.remaining_hours
        element = SubElement(child(self._source.root.element, "Assignments"), "Assignment")
        fill(
            element,
            UID=next(self._uids),
            TaskUID=node.text("UID"),
            ResourceUID=UNASSIGNED,
            ActualFinish=task.actual_finish,
            ActualStart=task.actual_start,
            ActualWork=duration(max(0, task.hours - left)),
            Finish=task.finish,
            RemainingWork=duration(left),
            Start=task.start,
            Stop=task.worked_until,
            Resume=task.resume,
            Units=1,
            Work=duration(task.hours),
        )
        self._nodes[task].append((node.of(element), None))

    def _move(self, node: Node, task: Task, placement: Placement, factor: float, is_split: bool) -> None:
        old = timephased_work(node, (REMAINING_WORK,))
        if is_split and not any(hours for _, hours in old):
            old = _evenly(node, task, placement)
        moving = [("Resume", End.START), ("Finish", End.FINISH)]
        for tag, end in moving if node.text("ActualStart") else [("Start", End.START), ("Stop", End.START), *moving]:
            if moment := node.finish(tag) if end is End.FINISH else node.start(tag):
                within = moment if task.actual_start else max(moment, placement.old.start)
                put(node.element, **{tag: placement.carried(within, end)})
        start = node.of(node.element).start("Start")
        if start and (node.number("Delay") or node.number("LevelingDelay")) and not task.actual_start:
            delay = task.calendar.hours_between(placement.new.start, start)
            put(node.element, Delay=round(delay * LAG_UNITS_AN_HOUR), LevelingDelay=0)
        if not old:
            return
        for entry in node.element.findall("TimephasedData"):
            if entry.findtext("Type") == REMAINING_WORK:
                node.element.remove(entry)
        write_timephased(node.element, REMAINING_WORK, list(_carried(old, placement, factor)), task.calendar)
        if is_split:
            put(node.element, WorkContour=CONTOURED)

    def _change_pace(self, node: Node, assignment: Assignment | None, placement: Placement) -> tuple[float, float]:
        if assignment is None or placement.crew is None:
            if node.text("ResourceUID") == UNASSIGNED:
                add_totals(node, placement.extra_hours, 0)
            return 0, 0
        growth, is_material = placement.crew.growth(assignment), assignment.supply.is_material
        pace = 1 + growth if is_material else placement.crew.factor(assignment) / placement.stretch
        if assignment.quantity:
            put(node.element, Units=node.number("Units", default=1) * pace)
            update(node.element, PeakUnits=node.number("PeakUnits") * pace)
        add_totals(node, growth * assignment.quantity, growth * assignment.cost)
        if not node.text("Work"):
            put(node.element, Work=duration((1 + growth) * assignment.quantity))
        return 0 if is_material else growth * assignment.quantity, growth * assignment.cost


def _shows_splits(node: Node, assignment: Assignment | None) -> bool:
    if assignment is None:
        return node.text("ResourceUID") == UNASSIGNED
    return bool(assignment.quantity) and not assignment.supply.is_material


def _evenly(node: Node, task: Task, placement: Placement) -> list[Work]:
    """The work that an assignment has left, over the time that its task has left."""
    hours = node.hours("RemainingWork") or node.hours("Work") or node.number("Units", default=1) * task.remaining_hours
    begins = task.resume or task.worked_until or task.actual_start or task.start or placement.old.start
    return spread(
        Bar(min(begins, placement.old.start), placement.old.finish, placement.old.pauses), hours, task.calendar
    )


def _carried(old: list[Work], placement: Placement, factor: float) -> Iterator[Work]:
    """Work that lies before the part of the task that moves stays where it is."""
    calendar, since = placement.calendar, placement.old.start
    for (first, last), hours in (work for work in old if work[1]):
        whole, before = calendar.hours_between(first, last), max(0, calendar.hours_between(first, min(last, since)))
        kept = hours * before / whole if whole else hours * (last <= since)
        if kept:
            yield (first, min(last, since)), kept
        if hours - kept > 1e-9:
            start, finish = placement.carried(max(first, since), End.START), placement.carried(last, End.FINISH)
            yield from spread(Bar(start, max(start, finish), placement.new.pauses), (hours - kept) * factor, calendar)
