"""A result as tables for people to read: its sheets and their order, and the schedule, segments and cash flow."""

from functools import cache
from itertools import accumulate

from paysched.v1.evaluation_pb2 import CashFlow, CashFlowKind, Evaluation
from paysched.v1.instance_pb2 import Instance, Mode
from paysched.v1.result_pb2 import Result
from paysched.v1.schedule_pb2 import ActivitySchedule, Schedule
from paysched_plans.findings import Warnings
from paysched_plans.sheets.monthly import CASH_COLUMNS, cash_rows
from paysched_plans.sheets.resource_tables import MONTHLY_RESOURCES, RESOURCE_USE, resource_tables
from paysched_plans.sheets.spells import WorkingDays
from paysched_plans.sheets.summary import DECISION_COLUMNS, cash_name, caveat_rows, decision_rows, summary_rows
from paysched_plans.tables.cells import Value
from paysched_plans.tables.columns import Column, is_used, to_key
from paysched_plans.tables.grid import Chart, ChartSheet, Excerpt, Table
from paysched_plans.tables.quoting import protect
from paysched_plans.tables.units import AMOUNT, DAY, MONEY, TEXT, Unit, write_day
from paysched_plans.wbs import WBS_LABEL
from paysched_solver.model import PlainInstance, completed
from paysched_solver.model.calendars import date_of

_MOST_CHARTS = 6
RESULT_SHEETS = SUMMARY, DECISIONS, CHARTS, SCHEDULE, SEGMENTS, MONTHLY_CASH, CASH_FLOW, CAVEATS, *_ = (
    "Summary",
    "Decisions",
    "Charts",
    "Schedule",
    "Segments",
    "Monthly cash",
    "Cash flow",
    "Caveats",
    MONTHLY_RESOURCES,
    RESOURCE_USE,
)
PRINTED_ROWS = 20
"""Of a sheet that says little more than Schedule."""


def result_sheets(
    plain: PlainInstance, result: Result, schedule: Schedule, warnings: Warnings
) -> list[Table | ChartSheet]:
    """`schedule` is the result's, `completed`."""
    instance = plain.instance
    decisions = _table(DECISIONS, DECISION_COLUMNS, decision_rows(result.gain))
    cash = _table(MONTHLY_CASH, CASH_COLUMNS, cash_rows(instance, result))
    peaks, daily, resource_charts = resource_tables(instance, result, warnings)
    charts = [
        _chart("Lowest balance in each month", cash, "Lowest balance", "Baseline lowest balance"),
        _chart("Cash in and out in each month", cash, "Cash in", "Cash out", bars=True),
        _chart("Gain from the first decisions", decisions, "Running gain", bars=True),
        *resource_charts,
    ]
    return [
        _table(SUMMARY, {"Item": TEXT, "Value": MONEY}, summary_rows(instance, result)),
        *([decisions] if decisions.rows else []),
        ChartSheet(CHARTS, [chart for chart in charts if chart.keys][:_MOST_CHARTS]),
        schedule_table(plain, result, schedule),
        _segments(instance, schedule),
        cash,
        _cash_flow(instance, result),
        *([peaks] if resource_charts else []),
        daily,
        _table(CAVEATS, {"Caveat": TEXT, "Where": TEXT, "How many": AMOUNT}, caveat_rows(result)),
    ]


def _chart(title: str, table: Table, *labels: str, bars: bool = False) -> Chart:
    """Of those columns that the table has."""
    keys = [column.key for column in table.columns if column.label in labels and table.rows]
    return Chart(title, table, keys, bars)


def schedule_table(plain: PlainInstance, result: Result, schedule: Schedule, *, with_segments: bool = False) -> Table:
    """A row for each activity. A file of this table alone needs the segments in it too."""
    instance, start_date = plain.instance, plain.instance.start_date
    baseline = {entry.activity_id: entry for entry in completed(plain, result.gain.baseline_schedule).activities}
    columns = {"ID": TEXT, "Name": TEXT, "Start": DAY, "Finish": DAY, "Days worked": AMOUNT, "Crews": TEXT}
    columns |= {
        "Due": DAY,
        "Days late": AMOUNT,
        "Baseline start": DAY,
        "Baseline finish": DAY,
        "Finish moved (days)": AMOUNT,
        "Float": AMOUNT,
        "Baseline float": AMOUNT,
    }
    floats: dict[str, list[Value]] = {
        one.activity_id: [
            one.days if one.HasField("days") else None,
            one.baseline_days if one.HasField("baseline_days") else None,
        ]
        for one in result.floats[:]
    }
    rows: list[list[Value]] = []
    for activity, entry in zip(instance.activities, schedule.activities, strict=True):
        segments, finish = entry.segments[:], entry.finish_day
        crews = {mode.id: mode.name or mode.id for mode in activity.modes[:]}
        row = [protect(activity.id), protect(activity.name), *_dates(instance, entry)]
        row.append(sum([segment.last_day - segment.first_day + 1 for segment in segments]))
        row.append(protect(", ".join({crews[segment.mode_id]: None for segment in segments})))
        due = activity.HasField("due_day")
        row += [write_day(activity.due_day, start_date), finish - activity.due_day] if due else [None, None]
        before = baseline.get(activity.id)
        row += [*_dates(instance, before), finish - before.finish_day] if before else [None] * 3
        row += floats.get(activity.id, (None, None))
        runs = [
            f"{write_day(s.first_day, start_date)} to {write_day(s.last_day, start_date)}: {crews[s.mode_id]}"
            for s in (segments if with_segments else ())
        ]
        rows.append([*row, protect(activity.labels.get(WBS_LABEL, "")), protect("; ".join(runs))])
    table = _table(SCHEDULE, columns | {"WBS": TEXT, "Segments": TEXT}, rows)
    if table.columns[-1].label == "WBS":
        table.printed = Excerpt("(without its WBS column)", len(table.columns) - 1, len(rows))
    return table


def _segments(instance: Instance, schedule: Schedule) -> Table:
    @cache
    def crew_cells(serialized: bytes) -> list[Value]:
        """Many activities have the same crews."""
        mode = Mode.FromString(serialized)
        uses = "; ".join([f"{key}: {mode.uses[key]:g}" for key in sorted(mode.uses)])
        return [protect(mode.name or mode.id), protect(uses)]

    start_date, working = instance.start_date, WorkingDays(instance)
    rows: list[list[Value]] = []
    for activity, entry in zip(instance.activities, schedule.activities, strict=True):
        modes, names = {mode.id: mode for mode in activity.modes[:]}, [protect(activity.id), protect(activity.name)]
        for first, last, mode_id, days, _ in working.spells(activity, entry):
            crew = crew_cells(modes[mode_id].SerializeToString())
            rows.append([*names, write_day(first, start_date), write_day(last, start_date), days, *crew])
    columns = {"ID": TEXT, "Name": TEXT, "From": DAY, "To": DAY, "Days": AMOUNT, "Crew": TEXT, "Resources": TEXT}
    table = _table(SEGMENTS, columns, rows)
    if PRINTED_ROWS < len(rows) == len({row[0] for row in rows}):
        note = f"(only its first rows; each activity is one segment, and {SCHEDULE} has them all)"
        table.printed = Excerpt(note, len(table.columns), PRINTED_ROWS)
    return table


def flows_in_order(evaluation: Evaluation) -> list[CashFlow]:
    """Within a day, money in comes first, so that the balance never shows less than the day ends on or began with."""
    return sorted(evaluation.cash_flows, key=lambda flow: (flow.day, flow.amount < 0))


def _cash_flow(instance: Instance, result: Result) -> Table:
    flows = flows_in_order(result.evaluation)
    dates = {day: date_of(instance, day) for day in {flow.day for flow in flows} if instance.start_date}
    names = {kind: cash_name(CashFlowKind.Name(kind)).capitalize() for kind in {flow.kind for flow in flows}}
    rows: list[list[Value]] = [
        [
            flow.day,
            dates.get(flow.day),
            names[flow.kind],
            protect(flow.activity_id),
            flow.amount,
            balance,
            flow.present_value,
        ]
        for flow, balance in zip(flows, accumulate(flow.amount for flow in flows), strict=True)
    ]
    columns = {"Day": AMOUNT, "Date": DAY, "For": TEXT, "Activity": TEXT}
    return _table(CASH_FLOW, columns | {"Amount": MONEY, "Balance": MONEY, "Present value": MONEY}, rows)


def _table(title: str, units_by_label: dict[str, Unit], rows: list[list[Value]]) -> Table:
    """Columns that are empty throughout are left out, unless there are no rows at all."""
    columns = [Column(to_key(label), label, unit) for label, unit in units_by_label.items()]
    keys = [column.key for column in columns]
    cells = [dict(zip(keys, row, strict=True)) for row in rows]
    return Table(title, [column for column in columns if not rows or is_used(column, cells)], cells)


def shown_days(instance: Instance, entry: ActivitySchedule) -> list[int]:
    """Its start and finish. A milestone at the project's start is shown on its first day, not the evening before."""
    start, finish = entry.start_day, entry.finish_day
    return [max(start, 1), max(finish, 1)] if instance.start_date else [start, finish]


def _dates(instance: Instance, entry: ActivitySchedule) -> list[Value]:
    start, finish = shown_days(instance, entry)
    return [write_day(start, instance.start_date), write_day(finish, instance.start_date)]
