"""The unit of P6's durations. Its field names say hours, but an export is in the unit that its user has chosen."""

from contextlib import suppress
from statistics import median

from paysched_plans.findings import Warnings
from paysched_plans.sheets.exported import columns
from paysched_plans.sheets.exported.stamps import day_in
from paysched_plans.sheets.layout import DURATION, FINISH, START
from paysched_plans.tables.headings import Sheet

_MOST_HOURS_A_DAY = 2
"""Durations of at most this much for each date that they span are in days."""


def p6_time_unit(sheet: Sheet, setting: str, warnings: Warnings) -> str:
    """By the heading, else P6's setting, else the dates, else hours. Empty for a table that P6 did not write."""
    headings = (sheet.headings.get(column.key) for column in (DURATION, columns.REMAINING))
    heading = next((one for one in headings if one and one.field_name.endswith("_hr_cnt")), None)
    if heading is None:
        return setting
    if heading.time_unit or setting:
        return heading.time_unit or setting
    paces = []
    for row in sheet.rows:
        start, finish = day_in(row, START), day_in(row, FINISH)
        with suppress(ValueError):
            if start and finish and start <= finish and (cell := row.given(DURATION.key)) and cell.number():
                paces.append(cell.number() / ((finish - start).days + 1))
    unit = "days" if paces and median(paces) <= _MOST_HOURS_A_DAY else "hours"
    message = f'Durations name no unit, and were read as {unit}. If that is wrong, head them "Duration (d)" or "(h)".'
    warnings.add("UNIT_ASSUMED", message, heading.place)
    return unit
