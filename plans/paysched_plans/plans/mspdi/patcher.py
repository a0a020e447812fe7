"""Writes a schedule into the Microsoft Project file that its plan came from, changing only what the new dates touch."""

from xml.etree.ElementTree import Element, tostring

from paysched.v1.plan_service_pb2 import ExportPlanRequest
from paysched_plans.findings import Warnings
from paysched_plans.kinds import OLE_MARK
from paysched_plans.plan import schedule_to_write
from paysched_plans.plans.bars import Bar
from paysched_plans.plans.crew_note import NOTE_FIELD
from paysched_plans.plans.days.network import flatten
from paysched_plans.plans.days.timing import Timetable
from paysched_plans.plans.mspdi.assignment_patcher import AssignmentPatcher
from paysched_plans.plans.mspdi.building import (
    FINISH_NO_EARLIER,
    IN_DAYS,
    IN_ELAPSED_DAYS,
    SPARE_TEXT_FIELDS,
    START_NO_EARLIER,
    UNKNOWN_CURRENCY,
    add,
    duration,
    fill,
    money,
    resource_name,
)
from paysched_plans.plans.mspdi.editing import add_totals, child, insert, put, update
from paysched_plans.plans.mspdi.elements import Node, custom_fields
from paysched_plans.plans.mspdi.reader import LAG_UNITS_AN_HOUR, MspdiProject
from paysched_plans.plans.placement import Placement, Placements
from paysched_plans.plans.project import End, Kind, Task
from paysched_plans.plans.sources import project_root

_LATEST_CONSTRAINTS = ("2", "3", "5", "7")


def patch_project_xml(request: ExportPlanRequest, warnings: Warnings) -> bytes:
    already_reported, content = Warnings(), request.source.file.content
    root = project_root(request.source, already_reported)
    before = tostring(root)
    source = MspdiProject(root, already_reported)
    assignments = AssignmentPatcher(source)
    if schedule := schedule_to_write(request):
        timetable = Timetable(source.project, flatten(source.project, already_reported), already_reported)
        placements = Placements(timetable, request.instance, schedule, warnings)
        if placements.changed:
            _Patcher(source, assignments, placements, warnings).write()
    assignments.add_placeholders()
    if content.startswith(OLE_MARK) or tostring(root) != before:
        _spell_out_durations(source)
    _meet_needs(source, request.instance.currency_code, warnings)
    if content.startswith(OLE_MARK):
        warnings.add("NOT_WRITTEN", "XML has no place for the views, filters and formatting of an MPP file.")
    elif tostring(root) == before:
        return content
    patched: bytes = tostring(root, encoding="UTF-8", xml_declaration=True)
    return patched


def _meet_needs(source: MspdiProject, currency_code: str, warnings: Warnings) -> None:
    """What the program needs in order to open a file, which one that it did not write itself may lack."""
    if not source.root.text("CurrencyCode"):
        put(source.root.element, CurrencyCode=currency_code or UNKNOWN_CURRENCY)
    for resource in source.root.all("Resources/Resource"):
        if (name := resource_name(resource.text("Name"), warnings)) != resource.text("Name"):
            child(resource.element, "Name").text = name


def _spell_out_durations(source: MspdiProject) -> None:
    """MPXJ leaves out a duration of zero when it writes a file, and cannot schedule one without it."""
    for task, node in source.task_nodes.items():
        whole = node.of(node.element).hours("Duration") or task.hours
        done = whole if task.actual_finish else max(0, task.hours - task.remaining_hours) if task.actual_start else 0
        hours = {"Duration": whole, "ActualDuration": done, "RemainingDuration": max(0, whole - done)}
        put(node.element, **{tag: duration(value) for tag, value in hours.items() if not node.element.findtext(tag)})
        for stale, assignment in source.assignments.nodes[task]:
            assigned = node.of(stale.element)
            work = assigned.hours("Work") or (assignment.quantity if assignment else 0)
            done = assigned.hours("ActualWork") or (work if task.actual_finish else 0)
            hours = {"Work": work, "ActualWork": done, "RemainingWork": max(0, work - done)}
            put(assigned.element, **{tag: duration(value) for tag, value in hours.items() if not assigned.text(tag)})


class _Patcher:
    def __init__(
        self, source: MspdiProject, assignments: AssignmentPatcher, placements: Placements, warnings: Warnings
    ) -> None:
        self._source, self._assignments, self._placements, self._warnings = source, assignments, placements, warnings
        self._extra: dict[Task, tuple[float, float]] = {}
        self._resized = {task for task, placement in placements.changed.items() if placement.crew}
        self._note_field = ""

    def write(self) -> None:
        for task, placement in self._placements.changed.items():
            self._task(task, self._source.task_nodes[task], placement)
        self._summaries()
        self._fix_percent_lags()
        root, start = self._source.root, self._source.project.start
        update(root.element, FinishDate=self._placements.finish)
        if start and self._placements.opening < start:
            put(root.element, StartDate=self._placements.opening)
        if not root.flag("ScheduleFromStart", default=True):
            put(root.element, ScheduleFromStart=True)
            self._warnings.add("START_CHANGED", "The project is now scheduled from its start, not from its finish.")
        self._warnings.add("RESCHEDULE", "Late dates and slack are as they were. Calculate (F9), without levelling.")

    def _task(self, task: Task, node: Node, placement: Placement) -> None:
        bar, element = self._placements.bars[task], node.element
        _set_dates(element, bar)
        if task.actual_start and task.resume and task.resume >= placement.old.start:
            put(element, Resume=placement.new.start)
        elif task.actual_start and placement.new.start != placement.old.start:
            put(element, Stop=task.worked_until or placement.old.start, Resume=task.resume or placement.new.start)
        work, cost = self._assignments.write(task, placement, bar)
        if placement.crew:
            self._change_crew(task, node, placement, work, cost)
        is_pinned = placement.is_pinned or task.is_levelled
        if is_pinned and not (task.actual_start or node.flag("Manual")):
            self._pin(task, node, bar)

    def _pin(self, task: Task, node: Node, bar: Bar) -> None:
        """A task has room for one constraint, so a latest date becomes its deadline."""
        if node.text("ConstraintType") in _LATEST_CONSTRAINTS:
            latest = (limit for limit in task.constraints if limit.is_latest)
            finishes = (task.calendar.add_hours(c.moment, task.hours * (c.end is End.START)) for c in latest)
            put(node.element, Deadline=min(finishes, default=None))
        if node.text("ConstraintType") not in ("", "0", str(START_NO_EARLIER)):
            message = "A constraint that would have moved the new date was replaced. A latest date is now the Deadline."
            self._warnings.add("CONSTRAINT_REPLACED", message, task.id)
        in_the_evening = not task.takes_time and task.calendar.resumed(bar.start) != bar.start
        kind = FINISH_NO_EARLIER if in_the_evening else START_NO_EARLIER
        put(node.element, ConstraintType=kind, ConstraintDate=bar.start)
        update(node.element, LevelingDelay=0)
        self._warnings.add("CONSTRAINT_ADDED", "A task got a 'no earlier than' date, to hold its own.", task.id)

    def _change_crew(self, task: Task, node: Node, placement: Placement, work: float, cost: float) -> None:
        if not (crew := placement.crew):
            return
        hours = task.hours + placement.extra_hours
        put(node.element, Duration=duration(hours))
        update(node.element, ManualDuration=duration(hours))
        remaining = max(0, task.remaining_hours + placement.extra_hours)
        (put if task.actual_start else update)(node.element, RemainingDuration=duration(remaining))
        if task.actual_start:
            update(node.element, PercentComplete=min(99, round(100 * (1 - remaining / hours))))
        if crew.premium:
            put(node.element, FixedCost=money(node.money("FixedCost") + crew.premium))
        self._extra[task] = work, cost + crew.premium
        add_totals(node, *self._extra[task])
        self._note(node, crew.note.text())
        crew.warn(task, self._warnings)

    def _note(self, node: Node, text: str) -> None:
        self._note_field = self._note_field or _note_field(self._source.root)
        if not self._note_field:
            message = "No text field is free for noting prices. To reopen this file, give the price in the terms."
            self._warnings.add("PRICE_NOT_NOTED", message)
            return
        for value in node.element.findall("ExtendedAttribute"):
            if value.findtext("FieldID") == self._note_field:
                node.element.remove(value)
        fill(insert(node.element, "ExtendedAttribute"), FieldID=self._note_field, Value=text)

    def _fix_percent_lags(self) -> None:
        """The schedule kept such a lag at its length, and the program would change it with its predecessor's."""
        for link, node in self._source.percent_lags:
            if link.predecessor in self._resized:
                lag_format = IN_ELAPSED_DAYS if link.lag_calendar is self._source.elapsed else IN_DAYS
                update(node.element, LinkLag=round(link.lag_hours * LAG_UNITS_AN_HOUR), LagFormat=lag_format)
                message = (
                    "A lag in percent became the days that it stood for, since its predecessor's duration changed."
                )
                self._warnings.add("LAG_CHANGED", message, f"{link.predecessor.id} → {link.successor.id}")

    def _summaries(self) -> None:
        bars, touched = dict(self._placements.bars), set(self._placements.changed)
        for summary in reversed(self._source.project.tasks):
            under = [bars[task] for task in summary.children if task in bars]
            if summary.kind is not Kind.SUMMARY or not under:
                continue
            bars[summary] = bar = Bar(min(one.start for one in under), max(one.finish for one in under))
            if touched.isdisjoint(summary.children):
                continue
            touched.add(summary)
            node = self._source.task_nodes[summary]
            extras = [self._extra[task] for task in summary.children if task in self._extra]
            if extras:
                self._extra[summary] = sum(work for work, _ in extras), sum(cost for _, cost in extras)
                add_totals(node, *self._extra[summary])
            if not node.flag("Manual"):
                self._resized.add(summary)
                _set_dates(node.element, bar)
                update(node.element, Duration=duration(bar.hours(summary.calendar)))


def _note_field(root: Node) -> str:
    """The id of the custom field for crew notes. A spare one is given that name if none has it."""
    if named := custom_fields(root, NOTE_FIELD):
        return named[0]
    definitions = {node.text("FieldID"): node for node in root.all("ExtendedAttributes/ExtendedAttribute")}
    taken = {key for key, node in definitions.items() if node.text("Alias") or node.text("Formula")}
    taken |= {node.text("FieldID") for node in root.all("Tasks/Task/ExtendedAttribute")}
    if field := next((field for field in SPARE_TEXT_FIELDS if field not in taken), ""):
        parent = child(root.element, "ExtendedAttributes")
        if field in definitions:
            parent.remove(definitions[field].element)
        add(parent, "ExtendedAttribute", FieldID=field, FieldName=SPARE_TEXT_FIELDS[field], Alias=NOTE_FIELD)
    return field


def _set_dates(element: Element, bar: Bar) -> None:
    put(element, Start=bar.start, Finish=bar.finish)
    update(element, EarlyStart=bar.start, EarlyFinish=bar.finish, ManualStart=bar.start, ManualFinish=bar.finish)
