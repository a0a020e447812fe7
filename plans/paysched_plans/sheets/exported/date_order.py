"""Settles whether 01/02/2027 is in January or February by the durations, where no date in the table shows it."""

from dataclasses import replace

from paysched_plans.findings import Warnings
from paysched_plans.sheets.exported.stamps import dated, day_in, stamp_in
from paysched_plans.sheets.exported.weeks import Clock, Week
from paysched_plans.sheets.exported.working_time import WEEKEND, Bar
from paysched_plans.sheets.layout import DURATION, FINISH, START
from paysched_plans.tables.cells import Cell
from paysched_plans.tables.headings import Sheet

_WEEKS = (Week("", WEEKEND), Week("", frozenset({6})), Week("", frozenset()))


def settle_date_order(sheet: Sheet, warnings: Warnings) -> None:
    """Only if one order fits every duration and the other does not. Otherwise the dates are refused later."""
    doubtful = (row for row in sheet.rows for c in (START, FINISH) if (cell := dated(row, c)) and _is_open(cell))
    if not any(day_in(row, START) is None or day_in(row, FINISH) is None for row in doubtful):
        return
    cells = ((dated(row, START), dated(row, FINISH), row.given(DURATION.key)) for row in sheet.rows)
    bars = [(start, finish, duration) for start, finish, duration in cells if start and finish and duration]
    orders = [day_first for day_first in (True, False) if _all_fit(bars, day_first)]
    if len(orders) == 1:
        order = "day/month/year" if orders[0] else "month/day/year"
        warnings.add("DATE_ORDER_ASSUMED", f"Dates were read as {order}, since only that fits the durations.")
        for cell in (cell for row in sheet.rows for cell in row.values()):
            cell.day_first = orders[0]


def _is_open(cell: Cell) -> bool:
    return cell.day_first is None and isinstance(cell.value, str)


def _all_fit(cells: list[tuple[Cell, Cell, Cell]], day_first: bool) -> bool:
    try:
        bars = [
            Bar(
                stamp_in(replace(start, day_first=day_first)),
                stamp_in(replace(end, day_first=day_first)),
                days.length(),
            )
            for start, end, days in cells
        ]
    except ValueError:
        return False
    return all(any(bar.excess(week, Clock()) in (0, 1) for week in _WEEKS) for bar in bars)
