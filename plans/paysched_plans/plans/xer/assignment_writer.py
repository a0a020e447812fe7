"""Changes the dates, units and costs of an activity's assignments and expenses in an XER."""

import re
from collections import defaultdict

from paysched_plans.plans.placement import Placement
from paysched_plans.plans.project import Assignment, End, Task
from paysched_plans.plans.xer.reader import XerProject
from paysched_plans.plans.xer.tables import Row, Tables

_TOTALS = {"RT_Labor": "work", "RT_Equip": "equip"}
_DATES = (("restart_date", "reend_date"), ("target_start_date", "target_end_date"))
_BUCKET = re.compile(r"(-?\d*\.?\d+):(\d*\.?\d+)")


class AssignmentWriter:
    def __init__(self, tables: Tables, source: XerProject) -> None:
        self._tables, self._source = tables, source
        self._rows, self._expenses = tables.grouped("TASKRSRC", "task_id"), tables.grouped("PROJCOST", "task_id")
        self._assignments = {row.record: assignment for assignment, row in source.assignment_rows.items()}

    def write(self, task: Task, placement: Placement) -> None:
        row, crew = self._source.task_rows[task], placement.crew
        for assigned in self._rows[row.text("task_id")]:
            self._move(assigned, task, placement)
            if crew:
                self._change_pace(
                    assigned, task, crew.factor(self._assignments.get(assigned.record)), placement.stretch
                )
        if crew:
            growths = {assignment: crew.growth(assignment) for assignment in task.assignments}
            self._grow(task, growths, 1 if task.actual_start else placement.stretch)
            if crew.premium:
                self._add_expense(row, crew.premium)

    def scale(self, task: Task, growth: float) -> None:
        """Adds a share to all of a task's units and costs."""
        self._grow(task, dict.fromkeys(task.assignments, growth))
        for row in self._expenses[self._source.task_rows[task].text("task_id")]:
            self._add(row, "cost", growth * row.number("target_cost", "remain_cost"))

    def _move(self, row: Row, task: Task, placement: Placement) -> None:
        """An assignment that covers a part of its activity keeps that part."""
        if row.text("act_end_date"):
            return
        start, finish = placement.new.start, placement.new.finish
        first, last = row.start(*(name for name, _ in _DATES)), row.finish(*(name for _, name in _DATES))
        if task.takes_time and first and last and placement.old.start <= first < last <= placement.old.finish:
            start, finish = placement.carried(first, End.START), placement.carried(last, End.FINISH)
        for start_column, finish_column in _DATES[: 1 if task.actual_start else 2]:
            self._tables.update(row, **{start_column: start, finish_column: finish})

    def _change_pace(self, row: Row, task: Task, factor: float, stretch: float) -> None:
        scales = {"remain_qty_per_hr": factor / stretch, "relag_drtn_hr_cnt": stretch}
        if not task.actual_start:
            scales |= {"target_qty_per_hr": factor / stretch, "target_lag_drtn_hr_cnt": stretch}
        self._tables.update(row, **{name: row.number(name) * by for name, by in scales.items() if row.number(name)})
        if row.text("remain_crv"):
            self._tables.put(row, remain_crv=_scaled_curve(row.text("remain_crv"), factor, stretch))

    def _grow(self, task: Task, growths: dict[Assignment, float], stretch: float = 1) -> None:
        """An activity's row repeats the sums of its assignments' hours."""
        totals: dict[str, float] = defaultdict(float)
        for assignment, growth in growths.items():
            row = self._source.assignment_rows[assignment]
            self._add(row, "qty", growth * assignment.quantity)
            self._add(row, "cost", growth * assignment.cost)
            if row.text("target_crv"):
                self._tables.put(row, target_crv=_scaled_curve(row.text("target_crv"), 1 + growth, stretch))
            if total := _TOTALS.get(row.text("rsrc_type")):
                totals[total] += growth * assignment.quantity
        for total, extra in totals.items():
            self._add(self._source.task_rows[task], f"{total}_qty", extra)

    def _add(self, row: Row, what: str, extra: float) -> None:
        names = [name for name in (f"remain_{what}", f"target_{what}") if row.text(name) and abs(extra) > 1e-9]
        self._tables.update(row, **{name: max(0, row.number(name) + extra) for name in names})

    def _add_expense(self, task: Row, cost: float) -> None:
        self._tables.add(
            "PROJCOST",
            cost_item_id=self._tables.unused_key("PROJCOST", "cost_item_id"),
            proj_id=task.text("proj_id"),
            task_id=task.text("task_id"),
            cost_name="Extra cost of the crew",
            cost_load_type="CL_Uniform",
            auto_compute_act_flag="Y",
            target_qty=1,
            cost_per_qty=cost,
            act_cost=0,
            remain_cost=cost,
            target_cost=cost,
        )


def _scaled_curve(curve: str, units: float, hours: float) -> str:
    """A curve is a list of buckets, each of some units over some hours."""
    return _BUCKET.sub(lambda bucket: f"{float(bucket[1]) * units:.10g}:{float(bucket[2]) * hours:.10g}", curve)
