"""A result's file holds its plan too, with the result's dates as the plan's own, so that it can be opened again."""

import json
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

from paysched.v1.instance_pb2 import Instance
from paysched.v1.schedule_pb2 import Schedule
from paysched.v1.scheduler_service_pb2 import SolveRequest
from paysched_plans.findings import Faults, Warnings, refusal
from paysched_plans.plan import Draft
from paysched_plans.protojson import parse_json, to_object
from paysched_plans.sheets import layout
from paysched_plans.sheets.plan_tables import stated_terms
from paysched_plans.sheets.result_tables import RESULT_SHEETS, shown_days
from paysched_plans.tables.cells import Cell, spelled
from paysched_plans.tables.columns import Column, Row
from paysched_plans.tables.grid import Grid, Table
from paysched_plans.tables.headings import read_rows
from paysched_plans.terms import keys
from paysched_solver.model import InvalidInputError, completed

PLAN_DATA = Column("plan_data", "Plan data")
_RESULT_HEADINGS = {"Days worked", "Crews"}
_CONVERT = "To change the plan, convert the file as it was written to .xlsx."


def with_plan_data(table: Table, instance: Instance, schedule: Schedule) -> Table:
    """Adds to a table of one row an activity a last column, whose cells together are the plan and the schedule.

    The schedule is `completed`.
    """
    cells = (
        json.dumps(to_object(part), ensure_ascii=False, separators=(",", ":")) for part in _parts(instance, schedule)
    )
    rows = [{**row, PLAN_DATA.key: cell} for row, cell in zip(table.rows, cells, strict=True)]
    return Table(table.title, [*table.columns, PLAN_DATA], rows)


def plan_in_table(grids: list[Grid], faults: Faults) -> Draft | None:
    """The plan of a result's CSV file. None for any other file."""
    if len(grids) != 1 or not _is_schedule(grids[0]) or PLAN_DATA.label not in grids[0].rows[0][1]:
        return None
    # The other columns follow from these, and are for people to read.
    rows = read_rows(grids[0], (layout.ID, layout.START, layout.FINISH, PLAN_DATA), faults, Warnings())
    whole = SolveRequest()
    for row in rows:
        if row.has(faults, PLAN_DATA):
            whole.MergeFrom(_part(row[PLAN_DATA.key], faults))
    if not (faults or whole.instance.deadline_day):
        faults.add("BAD_VALUE", f"The row that holds the contract and the resources is missing. {_CONVERT}")
    faults.raise_if_any()
    plan = Draft(whole.instance, places={f"activities[{index}]": row.place for index, row in enumerate(rows)})
    plan.check_soundness()
    plan.baseline = completed(plan.instance, whole.baseline_schedule)
    _check_unchanged(plan.instance, plan.baseline, rows, faults)
    for key, value in stated_terms(plan.instance).items():
        if key in keys.DEFAULTS or key == keys.VALUE_PER_DAY.key:
            plan.terms[key] = Cell(value, PLAN_DATA.label)
    return plan


def without_result_sheets(grids: list[Grid]) -> list[Grid]:
    """Of a result's workbook, the sheets that hold its plan. Any other workbook's are all kept."""
    if not any(map(_is_schedule, grids)):
        return grids
    if not any(grid.title == layout.ACTIVITIES for grid in grids):
        raise refusal("WRONG_FILE", "This file holds a result without its plan. Give the plan that it was made from.")
    return [grid for grid in grids if grid.title not in RESULT_SHEETS]


def _is_schedule(grid: Grid) -> bool:
    headings = set(grid.rows[0][1]) if grid.rows else set()
    return headings >= _RESULT_HEADINGS or headings >= {"Days worked", PLAN_DATA.label}


def _parts(instance: Instance, schedule: Schedule) -> Iterator[SolveRequest]:
    """Each activity with its days. The first also has all that is not an activity."""
    part = SolveRequest(instance=instance)
    part.instance.ClearField("activities")
    for activity, entry in zip(instance.activities, schedule.activities, strict=True):
        part.instance.activities.append(activity)
        part.baseline_schedule.activities.append(entry)
        part.baseline_schedule.activities[0].ClearField("labels")
        yield part
        part = SolveRequest()


def _part(cell: Cell, faults: Faults) -> SolveRequest:
    try:
        return parse_json(spelled(cell.value), SolveRequest)
    except InvalidInputError:
        faults.add("BAD_VALUE", f"{PLAN_DATA.label} is not as it was written. {_CONVERT}", cell.place)
        return SolveRequest()


def _check_unchanged(instance: Instance, schedule: Schedule, rows: list[Row], faults: Faults) -> None:
    """A date that the user has typed over would otherwise have no effect."""
    if not len(rows) == len(instance.activities) == len(schedule.activities):
        raise refusal("BAD_VALUE", f"{PLAN_DATA.label} is not as it was written. {_CONVERT}")
    for entry, row in zip(schedule.activities, rows, strict=True):
        for column, day in zip((layout.START, layout.FINISH), shown_days(instance, entry), strict=True):
            if (cell := row.given(column.key)) and not _may_be(cell, day, instance.start_date):
                faults.add("CONFLICT", f"This date is not the one that was written. {_CONVERT}", cell.place)
    faults.raise_if_any()


def _may_be(cell: Cell, day: int, start_date: str) -> bool:
    """A spreadsheet may have saved the date with day and month in either order."""
    for day_first in (True, False):
        with suppress(ValueError):
            if replace(cell, day_first=day_first).day(start_date) == day:
                return True
    return False
