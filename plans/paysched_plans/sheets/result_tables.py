"""A result as tables for people to read: summary, schedule, segments, cash flow, resource use and caveats."""

from functools import cache
from itertools import accumulate

from paysched.v1.evaluation_pb2 import CashFlow, CashFlowKind, Evaluation
from paysched.v1.instance_pb2 import Instance, Mode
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
from paysched_solver.model import PlainInstance, completed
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


def result_tables(plain: PlainInstance, result: Result, schedule: Schedule, warnings: Warnings) -> list[Table]:
    """`schedule` is the result's, `completed`."""
    instance = plain.instance
    return [
        _table(SUMMARY, {"Item": TEXT, "Value": MONEY}, summary_rows(instance, result)),
        schedule_table(plain, result, schedule),
        _segments(instance, schedule),
        _cash_flow(instance, result),
        _resource_use(instance, result, warnings),
        _table(CAVEATS, {"Caveat": TEXT, "Where": TEXT, "How many": AMOUNT}, caveat_rows(result)),
    ]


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
        runs = [
            f"{write_day(s.first_day, start_date)} to {write_day(s.last_day, start_date)}: {crews[s.mode_id]}"
            for s in (segments if with_segments else ())
        ]
        rows.append([*row, protect(activity.labels.get(WBS_LABEL, "")), protect("; ".join(runs))])
    return _table(SCHEDULE, columns | {"WBS": TEXT, "Segments": TEXT}, rows)


def _segments(instance: Instance, schedule: Schedule) -> Table:
    @cache
    def crew_cells(serialized: bytes) -> list[Value]:
        """Many activities have the same crews."""
        mode = Mode.FromString(serialized)
        uses = "; ".join([f"{key}: {mode.uses[key]:g}" for key in sorted(mode.uses)])
        return [protect(mode.name or mode.id), protect(uses)]

    start_date = instance.start_date
    rows: list[list[Value]] = []
    for activity, entry in zip(instance.activities, schedule.activities, strict=True):
        modes, names = {mode.id: mode for mode in activity.modes[:]}, [protect(activity.id), protect(activity.name)]
        for segment in entry.segments[:]:
            first, last = segment.first_day, segment.last_day
            crew = crew_cells(modes[segment.mode_id].SerializeToString())
            rows.append([*names, write_day(first, start_date), write_day(last, start_date), last - first + 1, *crew])
    columns = {"ID": TEXT, "Name": TEXT, "From": DAY, "To": DAY, "Days": AMOUNT, "Crew": TEXT, "Resources": TEXT}
    return _table(SEGMENTS, columns, rows)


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


def _resource_use(instance: Instance, result: Result, warnings: Warnings) -> Table:
    """A row a day. Each resource has a column, and if it is limited another for its capacity."""
    uses, last_day = daily_use(instance, result.schedule), result.evaluation.completion_day
    columns = [Column("day", "Date" if instance.start_date else "Day", DAY)]
    series: list[list[Value]] = [[write_day(day, instance.start_date) for day in range(1, last_day + 1)]]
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
    start, finish = entry.start_day, entry.finish_day
    return [max(start, 1), max(finish, 1)] if instance.start_date else [start, finish]


def _dates(instance: Instance, entry: ActivitySchedule) -> list[Value]:
    start, finish = shown_days(instance, entry)
    return [write_day(start, instance.start_date), write_day(finish, instance.start_date)]
