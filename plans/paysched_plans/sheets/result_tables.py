"""A result as tables for people to read: summary, schedule, segments, cash flow, resource use and caveats."""

from itertools import accumulate

from paysched.v1.evaluation_pb2 import CashFlow, CashFlowKind, Evaluation
from paysched.v1.instance_pb2 import Instance
from paysched.v1.result_pb2 import Result
from paysched.v1.schedule_pb2 import ActivitySchedule, Schedule
from paysched_plans.findings import Warnings
from paysched_plans.limits import MAX_CELLS
from paysched_plans.resource_use import daily_use
from paysched_plans.sheets.summary import cash_name, caveat_rows, summary_rows
from paysched_plans.tables.cells import Value
from paysched_plans.tables.columns import Column, is_used, to_key
from paysched_plans.tables.grid import Table
from paysched_plans.tables.quoting import protect
from paysched_plans.tables.units import AMOUNT, DAY, MONEY, TEXT, Unit, write_day
from paysched_plans.wbs import WBS_LABEL
from paysched_solver.model import completed
from paysched_solver.model.calendars import date_of
from paysched_solver.model.capacity import daily_capacity, is_limited

_MOST_COLUMNS = 16_000
_LONGEST_HEADING = 200
RESULT_SHEETS = SUMMARY, SCHEDULE, SEGMENTS, CASH_FLOW, RESOURCE_USE, CAVEATS = (
    "Summary",
    "Schedule",
    "Segments",
    "Cash flow",
    "Resource use",
    "Caveats",
)


def result_tables(instance: Instance, result: Result, schedule: Schedule, warnings: Warnings) -> list[Table]:
    """`schedule` is the result's, `completed`."""
    return [
        _table(SUMMARY, {"Item": TEXT, "Value": MONEY}, summary_rows(instance, result)),
        schedule_table(instance, result, schedule),
        _segments(instance, schedule),
        _cash_flow(instance, result),
        _resource_use(instance, result, warnings),
        _table(CAVEATS, {"Caveat": TEXT, "Where": TEXT, "How many": AMOUNT}, caveat_rows(result)),
    ]


def schedule_table(instance: Instance, result: Result, schedule: Schedule, *, with_segments: bool = False) -> Table:
    """A row for each activity. A file of this table alone needs the segments in it too."""
    baseline = {entry.activity_id: entry for entry in completed(instance, result.gain.baseline_schedule).activities}
    columns = {"ID": TEXT, "Name": TEXT, "Start": DAY, "Finish": DAY, "Days worked": AMOUNT, "Crews": TEXT}
    columns |= {
        "Due": DAY,
        "Days late": AMOUNT,
        "Baseline start": DAY,
        "Baseline finish": DAY,
        "Finish moved (days)": AMOUNT,
    }
    rows: list[list[Value]] = []
    for activity, entry in zip(instance.activities, schedule.activities, strict=True):
        crews = {mode.id: mode.name or mode.id for mode in activity.modes}
        row = [protect(activity.id), protect(activity.name), *_dates(instance, entry)]
        row.append(sum(segment.last_day - segment.first_day + 1 for segment in entry.segments))
        row.append(protect(", ".join(dict.fromkeys(crews[segment.mode_id] for segment in entry.segments))))
        due = activity.HasField("due_day")
        row += [_day(instance, activity.due_day), entry.finish_day - activity.due_day] if due else [None, None]
        before = baseline.get(activity.id)
        row += [*_dates(instance, before), entry.finish_day - before.finish_day] if before else [None] * 3
        segments = (
            f"{_day(instance, s.first_day)} to {_day(instance, s.last_day)}: {crews[s.mode_id]}" for s in entry.segments
        )
        rows.append(
            [*row, protect(activity.labels.get(WBS_LABEL, "")), protect("; ".join(segments) if with_segments else "")]
        )
    return _table(SCHEDULE, columns | {"WBS": TEXT, "Segments": TEXT}, rows)


def _segments(instance: Instance, schedule: Schedule) -> Table:
    rows: list[list[Value]] = []
    for activity, entry in zip(instance.activities, schedule.activities, strict=True):
        modes = {mode.id: mode for mode in activity.modes}
        for segment in entry.segments:
            days = [_day(instance, segment.first_day), _day(instance, segment.last_day)]
            mode, count = modes[segment.mode_id], segment.last_day - segment.first_day + 1
            uses = "; ".join(f"{key}: {mode.uses[key]:g}" for key in sorted(mode.uses))
            texts = [protect(text) for text in (activity.id, activity.name, mode.name or mode.id, uses)]
            rows.append([*texts[:2], *days, count, *texts[2:]])
    columns = {"ID": TEXT, "Name": TEXT, "From": DAY, "To": DAY, "Days": AMOUNT, "Crew": TEXT, "Resources": TEXT}
    return _table(SEGMENTS, columns, rows)


def flows_in_order(evaluation: Evaluation) -> list[CashFlow]:
    """Within a day, money in comes first, so that the balance never shows less than the day ends on or began with."""
    return sorted(evaluation.cash_flows, key=lambda flow: (flow.day, flow.amount < 0))


def _cash_flow(instance: Instance, result: Result) -> Table:
    flows = flows_in_order(result.evaluation)
    rows: list[list[Value]] = [
        [
            flow.day,
            date_of(instance, flow.day) if instance.start_date else None,
            cash_name(CashFlowKind.Name(flow.kind)).capitalize(),
            protect(flow.activity_id),
            flow.amount,
            balance,
            flow.present_value,
        ]
        for flow, balance in zip(flows, accumulate(flow.amount for flow in flows), strict=True)
    ]
    columns = {"Day": AMOUNT, "Date": DAY, "For": TEXT, "Activity": TEXT}
    return _table(CASH_FLOW, columns | {"Amount": MONEY, "Balance": MONEY, "Present value": MONEY}, rows)


def _resource_use(instance: Instance, result: Result, warnings: Warnings) -> Table:
    """A row a day. Each resource has a column, and if it is limited another for its capacity."""
    uses, last_day = daily_use(instance, result.schedule), result.evaluation.completion_day
    columns = [Column("day", "Date" if instance.start_date else "Day", DAY)]
    series: list[list[Value]] = [[_day(instance, day) for day in range(1, last_day + 1)]]
    for resource in (resource for resource in instance.resources if resource.id in uses):
        if len(columns) >= min(_MOST_COLUMNS, MAX_CELLS // max(last_day, 1)):
            warnings.add("RESOURCE_LEFT_OUT", "Resource use is too large for a sheet; some were left out.", resource.id)
            continue
        label = protect((resource.name or resource.id)[:_LONGEST_HEADING])
        columns.append(Column(str(len(columns)), label, AMOUNT))
        series.append([units or None for units in uses[resource.id][1:].round(6).tolist()])
        if is_limited(resource):
            columns.append(Column(str(len(columns)), f"{label} available", AMOUNT))
            capacity = daily_capacity(resource, last_day)[1:].tolist()
            series.append([None if units == float("inf") else units for units in capacity])
    keys = [column.key for column in columns]
    return Table(RESOURCE_USE, columns, [dict(zip(keys, row, strict=False)) for row in zip(*series, strict=False)])


def _table(title: str, units_by_label: dict[str, Unit], rows: list[list[Value]]) -> Table:
    """Columns that are empty throughout are left out, unless there are no rows at all."""
    columns = [Column(to_key(label), label, unit) for label, unit in units_by_label.items()]
    keys = [column.key for column in columns]
    cells = [dict(zip(keys, row, strict=True)) for row in rows]
    return Table(title, [column for column in columns if not rows or is_used(column, cells)], cells)


def shown_days(instance: Instance, entry: ActivitySchedule) -> list[int]:
    """Its start and finish. A milestone at the project's start is shown on its first day, not the evening before."""
    return [max(day, 1) if instance.start_date else day for day in (entry.start_day, entry.finish_day)]


def _dates(instance: Instance, entry: ActivitySchedule) -> list[Value]:
    return [_day(instance, day) for day in shown_days(instance, entry)]


def _day(instance: Instance, day: int) -> Value:
    return write_day(day, instance.start_date)
