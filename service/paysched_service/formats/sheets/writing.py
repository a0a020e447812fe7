"""Writes a plan or a result as a workbook, or its main table as CSV."""

from paysched.v1.instance_pb2 import Instance
from paysched.v1.plan_service_pb2 import ExportPlanRequest
from paysched_service.formats.findings import Warnings
from paysched_service.formats.plan import schedule_to_write
from paysched_service.formats.sheets import layout
from paysched_service.formats.sheets.guide import guide
from paysched_service.formats.sheets.plan_tables import activity_rows, plan_rows, to_tables
from paysched_service.formats.sheets.result_tables import result_tables, schedule_table
from paysched_service.formats.tables.columns import is_used
from paysched_service.formats.tables.csv_file import write_csv
from paysched_service.formats.tables.grid import Table
from paysched_service.formats.tables.xlsx_writer import write_xlsx

_NOT_IN_CSV = ("contract", "employer", "deadline_day", "resources", "calendars", "progress")


def write_workbook(request: ExportPlanRequest, warnings: Warnings) -> bytes:
    if request.HasField("result"):
        return write_xlsx(result_tables(request.instance, request.result, warnings))
    return write_xlsx([*to_tables(plan_rows(request.instance, schedule_to_write(request))), guide()])


def write_table(request: ExportPlanRequest, warnings: Warnings) -> bytes:
    if request.HasField("result"):
        return write_csv(schedule_table(request.instance, request.result, with_segments=True))
    left_out = [
        field.name.removesuffix("_day") for field, _ in request.instance.ListFields() if field.name in _NOT_IN_CSV
    ]
    message = f"A CSV file holds only the activities, not the {', '.join(left_out)}. A workbook (.xlsx) holds it all."
    warnings.add("NOT_IN_CSV", message)
    baseline = schedule_to_write(request)
    # Dates can be read back only if the Start column tells when the project starts.
    instance = Instance(
        activities=request.instance.activities, start_date=request.instance.start_date if baseline else ""
    )
    for activity in instance.activities:
        activity.ClearField("calendar_id")
        for link in activity.predecessors:
            link.ClearField("lag_calendar_id")
    rows = activity_rows(instance, baseline)
    return write_csv(Table(layout.ACTIVITIES, [c for c in layout.ACTIVITY_COLUMNS if is_used(c, rows)], rows))
