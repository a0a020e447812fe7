"""The Tasks element: the activities under summaries made from their WBS labels."""

from dataclasses import dataclass, field
from itertools import count
from xml.etree.ElementTree import Element

from paysched_plans.findings import Warnings
from paysched_plans.plans.mspdi.building import (
    AS_SOON_AS_POSSIBLE,
    FINISH_NO_EARLIER,
    IN_DAYS,
    IN_ELAPSED_DAYS,
    SPARE_TEXT_FIELDS,
    START_NO_EARLIER,
    Value,
    add,
    duration,
    fill,
    money,
)
from paysched_plans.plans.mspdi.layout import Layout
from paysched_plans.plans.mspdi.reader import ENDS, ID_FIELD, LAG_UNITS_AN_HOUR
from paysched_plans.plans.mspdi.resource_writer import fixed_cost_of, worked_until
from paysched_plans.plans.project import Task
from paysched_plans.plans.worktime import WorkCalendar
from paysched_plans.wbs import MAX_WBS_LEVELS

_TYPES = {ends: code for code, ends in ENDS.items()}
_FIXED_DURATION = 1
NOTE_FIELD_ID = next(iter(SPARE_TEXT_FIELDS))


@dataclass
class _Heading:
    name: str
    rows: list["_Heading | Task"] = field(default_factory=list)
    tasks: list[Task] = field(default_factory=list)
    headings: dict[str, "_Heading"] = field(default_factory=dict)


def task_uids(tasks: list[Task]) -> dict[Task, int]:
    """Ids that are numbers, as those read from Microsoft Project are, stay the tasks' Unique IDs."""
    numeric = all(task.id.isascii() and task.id.isdigit() and task.id[0] != "0" and len(task.id) < 7 for task in tasks)
    return {task: int(task.id) if numeric else row for row, task in enumerate(tasks, 1)}


class TaskWriter:
    def __init__(self, layout: Layout, calendar_uids: dict[WorkCalendar, int], warnings: Warnings) -> None:
        self._layout, self._calendar_uids, self._warnings = layout, calendar_uids, warnings
        self.uids = task_uids(layout.network.tasks)
        self._free_uids, self._rows = count(max(self.uids.values()) + 1), count()

    def write(self, parent: Element) -> None:
        self._heading(parent, _outline(self._layout), level=0)

    def _heading(self, parent: Element, heading: _Heading, level: int) -> None:
        spans = [self._layout.bars[task] for task in heading.tasks]
        start, finish = min(span.start for span in spans), max(span.finish for span in spans)
        add(
            parent,
            "Task",
            UID=next(self._free_uids) if level else 0,
            ID=next(self._rows),
            Name=heading.name,
            Manual=False,
            OutlineLevel=level,
            Start=start,
            Finish=finish,
            Duration=duration(self._layout.calendar.hours_between(start, finish)),
            DurationFormat=IN_DAYS,
            Summary=True,
        )
        for row in heading.rows:
            if isinstance(row, Task):
                self._task(parent, row, level + 1)
            else:
                self._heading(parent, row, level + 1)

    def _task(self, parent: Element, task: Task, level: int) -> None:
        layout, bar = self._layout, self._layout.bars[task]
        activity, is_under_way = layout.activities[task.id], bool(task.actual_start and not task.actual_finish)
        done = task.hours - task.remaining_hours
        fixed_cost, accrual = fixed_cost_of(task)
        kind, constraint_date = self._constraint(task)
        element = add(
            parent,
            "Task",
            UID=self.uids[task],
            ID=next(self._rows),
            Name=task.name,
            Manual=False,
            Type=_FIXED_DURATION,
            OutlineLevel=level,
            Start=bar.start,
            Finish=bar.finish,
            Duration=duration(task.hours),
            DurationFormat=IN_DAYS,
            Stop=worked_until(bar, layout) if is_under_way else None,
            Resume=bar.after(layout.now, task.calendar).start if is_under_way else None,
            EffortDriven=False,
            Estimated=False,
            Milestone=not task.takes_time,
            Summary=False,
            FixedCost=money(fixed_cost),
            FixedCostAccrual=accrual,
            PercentComplete=100 if task.actual_finish else int(100 * done / task.hours) if done else 0,
            ActualStart=task.actual_start,
            ActualFinish=task.actual_finish,
            ActualDuration=duration(done),
            RemainingDuration=duration(task.remaining_hours),
            ConstraintType=kind,
            CalendarUID=-1 if task.calendar is layout.calendar else self._calendar_uids[task.calendar],
            ConstraintDate=constraint_date,
            Deadline=layout.evening(activity.deadline_day) if activity.HasField("deadline_day") else None,
        )
        fill(element, IgnoreResourceCalendar=task.calendar is not layout.calendar)
        for link in layout.network.incoming[task]:
            add(
                element,
                "PredecessorLink",
                PredecessorUID=self.uids[link.predecessor],
                Type=_TYPES[link.ends],
                LinkLag=round(link.lag_hours * LAG_UNITS_AN_HOUR),
                LagFormat=IN_ELAPSED_DAYS if link.lag_calendar is layout.elapsed else IN_DAYS,
            )
        add(element, "ExtendedAttribute", FieldID=ID_FIELD, Value=task.id)
        if task.crew_note:
            add(element, "ExtendedAttribute", FieldID=NOTE_FIELD_ID, Value=task.crew_note.text())

    def _constraint(self, task: Task) -> tuple[int, Value]:
        """A task has room for one: its new date if it needs holding, or else its release day."""
        start, release_day = self._layout.bars[task].start, self._layout.activities[task.id].release_day
        if task in self._layout.pinned:
            self._warnings.add("CONSTRAINT_ADDED", "A task got a 'no earlier than' date, to hold its new one.", task.id)
            in_the_evening = not task.takes_time and task.calendar.resumed(start) != start
            return FINISH_NO_EARLIER if in_the_evening else START_NO_EARLIER, start
        if release_day > 1 and not task.actual_start:
            return START_NO_EARLIER, min(start, self._layout.morning(release_day))
        return AS_SOON_AS_POSSIBLE, None


def _outline(layout: Layout) -> _Heading:
    top = _Heading(layout.instance.name or "Project", tasks=layout.network.tasks)
    for task in layout.network.tasks:
        heading = top
        for name in task.wbs[:MAX_WBS_LEVELS]:
            if name not in heading.headings:
                heading.headings[name] = _Heading(name)
                heading.rows.append(heading.headings[name])
            heading = heading.headings[name]
            heading.tasks.append(task)
        heading.rows.append(task)
    return top
