"""A result's use of resources, by month and by day."""

from collections.abc import Sequence

from paysched.v1.instance_pb2 import Instance, Resource
from paysched.v1.result_pb2 import Result
from paysched_plans.findings import Warnings
from paysched_plans.limits import MAX_CELLS
from paysched_plans.resource_use import daily_use
from paysched_plans.sheets.monthly import peak_rows
from paysched_plans.tables.cells import Value
from paysched_plans.tables.columns import Column
from paysched_plans.tables.grid import Chart, Excerpt, Table
from paysched_plans.tables.quoting import protect
from paysched_plans.tables.units import AMOUNT, DAY, TEXT, write_day
from paysched_solver.model.capacity import daily_capacity, is_limited

MONTHLY_RESOURCES, RESOURCE_USE = "Monthly resources", "Resource use"
_MOST_COLUMNS = 16_000
_LONGEST_HEADING = 200
_PRINTED_COLUMNS, _PRINTED_DAYS = 15, 31


def resource_tables(instance: Instance, result: Result, warnings: Warnings) -> tuple[Table, Table, list[Chart]]:
    """The peaks by month, the use by day, and a chart of each resource's peaks with the costliest first.

    By day, each resource has a column, and if it is limited another for its capacity.
    """
    uses, last_day = daily_use(instance, result.schedule), result.evaluation.completion_day
    columns = [Column("day", "Date" if instance.start_date else "Day", DAY)]
    series: list[list[Value]] = [[write_day(day, instance.start_date) for day in range(1, last_day + 1)]]
    shown: list[tuple[Resource, Column]] = []
    for resource in (resource for resource in instance.resources if resource.id in uses):
        if len(columns) >= min(_MOST_COLUMNS, MAX_CELLS // max(last_day, 1)):
            warnings.add("RESOURCE_LEFT_OUT", "Resource use is too large for a sheet; some were left out.", resource.id)
            continue
        label = protect((resource.name or resource.id)[:_LONGEST_HEADING])
        columns.append(Column(str(len(columns)), label, AMOUNT))
        shown.append((resource, columns[-1]))
        series.append([units or None for units in uses[resource.id][1:].round(6).tolist()])
        if is_limited(resource):
            columns.append(Column(str(len(columns)), f"{label} available", AMOUNT))
            capacity = daily_capacity(resource, last_day)[1:].tolist()
            series.append([None if units == float("inf") else units for units in capacity])
    daily = _table(RESOURCE_USE, columns, list(zip(*series, strict=False)))
    if len(columns) > _PRINTED_COLUMNS or last_day > _PRINTED_DAYS:
        note = f"(only its first days and columns; {MONTHLY_RESOURCES} covers the whole project)"
        daily.printed = Excerpt(note, min(len(columns), _PRINTED_COLUMNS), min(last_day, _PRINTED_DAYS))
    peaks = _table(
        MONTHLY_RESOURCES,
        [Column("month", "Peak in", TEXT), *(column for _, column in shown)],
        peak_rows(instance, {resource.id: uses[resource.id] for resource, _ in shown}, last_day),
    )
    totals = {key: float(use.sum()) for key, use in uses.items()}
    shown.sort(key=lambda pair: (-pair[0].unit_cost * totals[pair[0].id], -totals[pair[0].id]))
    charts = [Chart(f"{column.label}: peak in each month", peaks, [column.key], bars=True) for _, column in shown]
    return peaks, daily, charts


def _table(title: str, columns: list[Column], rows: Sequence[Sequence[Value]]) -> Table:
    keys = [column.key for column in columns]
    return Table(title, columns, [dict(zip(keys, row, strict=True)) for row in rows])
