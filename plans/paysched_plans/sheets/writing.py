"""Writes a plan or a result as a workbook, or its main table as CSV."""

from paysched.v1.instance_pb2 import Instance
from paysched.v1.plan_service_pb2 import ExportPlanRequest
from paysched_plans.findings import Warnings
from paysched_plans.plan import schedule_to_write
from paysched_plans.sheets import layout
from paysched_plans.sheets.guide import guide
from paysched_plans.sheets.plan_tables import activity_rows, plan_rows, to_tables
from paysched_plans.sheets.reopening import with_plan_data
from paysched_plans.sheets.result_tables import PRINTED_ROWS, SCHEDULE, result_sheets, schedule_table
from paysched_plans.tables.columns import is_used
from paysched_plans.tables.csv_file import write_csv
from paysched_plans.tables.grid import Excerpt, Table
from paysched_plans.tables.xlsx_writer import write_xlsx
from paysched_plans.terms.calendars import is_elapsed
from paysched_solver.model import PlainInstance, completed

_NOT_IN_CSV = ("contract", "employer", "deadline_day", "resources", "calendars", "progress")


def write_workbook(request: ExportPlanRequest, warnings: Warnings) -> bytes:
    instance, schedule = request.instance, schedule_to_write(request)
    plain = PlainInstance(instance)
    schedule = completed(plain, schedule) if schedule else None
    plan = to_tables(plan_rows(instance, schedule))
    if request.HasField("result") and schedule:
        return write_xlsx(
            [*result_sheets(plain, request.result, schedule, warnings), *(_in_brief(t) for t in plan if t.rows)]
        )
    return write_xlsx([*plan, guide()])


def _in_brief(table: Table) -> Table:
    """The result's sheets have the activities' dates and crews already, so paper gets little of the plan's own."""
    if table.title == layout.ACTIVITIES:
        note = f"(only its first rows and columns; {SCHEDULE} has every activity)"
        table.printed = Excerpt(note, table.columns.index(layout.CREW) + 1, min(len(table.rows), PRINTED_ROWS))
    return table


def write_table(request: ExportPlanRequest, warnings: Warnings) -> bytes:
    plain, schedule = PlainInstance(request.instance), schedule_to_write(request)
    schedule = completed(plain, schedule) if schedule else None
    if request.HasField("result") and schedule:
        table = schedule_table(plain, request.result, schedule, with_segments=True)
        return write_csv(with_plan_data(table, request.instance, schedule))
    left_out = [
        field.name.removesuffix("_day") for field, _ in request.instance.ListFields() if field.name in _NOT_IN_CSV
    ]
    message = f"A CSV file holds only the activities, not the {', '.join(left_out)}. A workbook (.xlsx) holds it all."
    warnings.add("NOT_IN_CSV", message)
    elapsed = {calendar.id for calendar in request.instance.calendars if is_elapsed(calendar)}
    # Dates can be read back only if the Start column tells when the project starts.
    instance = Instance(
        activities=request.instance.activities, start_date=request.instance.start_date if schedule else ""
    )
    for activity in instance.activities:
        activity.calendar_id = activity.calendar_id if activity.calendar_id in elapsed else ""
        for link in activity.predecessors:
            link.lag_calendar_id = link.lag_calendar_id if link.lag_calendar_id in elapsed else ""
    rows = activity_rows(instance, schedule, elapsed)
    return write_csv(Table(layout.ACTIVITIES, [c for c in layout.ACTIVITY_COLUMNS if is_used(c, rows)], rows))
