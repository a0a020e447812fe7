"""The resources of a program's table, with their limits and rates."""

import re
from dataclasses import dataclass
from datetime import datetime

from paysched.v1.instance_pb2 import Instance
from paysched_plans.findings import Faults, Warnings, quoted
from paysched_plans.plans.project import Assignment, Supply
from paysched_plans.sheets.exported import columns
from paysched_plans.sheets.exported.vocabulary import MATERIAL, PLANT, meaning
from paysched_plans.tables.cells import Cell
from paysched_plans.tables.columns import Row
from paysched_plans.tables.headings import Sheet
from paysched_plans.tables.lengths import HOURS_A_DAY, Length, unit_of
from paysched_plans.tables.names import Names
from paysched_plans.words import plain

_YEAR_WORDS = {"y", "yr", "year", "jahr", "a", "ano", "an", "annee"}
_WORKING_DAYS_A_YEAR = 260


@dataclass(eq=False)
class Priced:
    id: str
    name: str
    supply: Supply
    rate: float = 0
    """For a day of one unit, or for a unit of a material."""
    cost_per_use: float = 0

    def assignment(self, quantity: float, cost: float | None = None) -> Assignment:
        """`quantity` is in days of one unit, or in units of a material."""
        cost = self.rate * quantity + self.cost_per_use if cost is None else cost
        return Assignment(self.supply, quantity * (1 if self.supply.is_material else HOURS_A_DAY), cost)


class Supplies:
    """Those of our own Resources sheet, which `frame` has, and those of a program's. Others are added when named."""

    def __init__(self, frame: Instance, sheet: Sheet | None, faults: Faults, warnings: Warnings) -> None:
        self._faults, self._warnings, self._are_listed = faults, warnings, bool(frame.resources)
        own = (Priced(one.id, one.name, Supply(one.id, one.name), one.unit_cost) for one in frame.resources)
        self.names = Names("resource", own)
        self.by_number: dict[str, Priced] = {}
        for row in sheet.rows if sheet and not self._are_listed else ():
            with faults.at(row.place):
                self._add(row, is_from_p6=bool(sheet and sheet.has_field_names))

    def called(self, word: str, row: Row | None = None) -> Priced:
        """Raises ValueError. `row` may say what a new one is like."""
        if not (self._are_listed or self.names.get(word)):
            name = (row and row.value(columns.RESOURCE_NAME, "", self._faults)) or ""
            is_material = bool(row and meaning(row.get(columns.RESOURCE_TYPE.key), MATERIAL))
            is_plant = bool(row and meaning(row.get(columns.RESOURCE_TYPE.key), PLANT))
            self.names.add(Priced(word, "", Supply(word, "" if name == word else name, is_material, is_plant=is_plant)))
            message = "The table gives no limit or rate for a resource. A rate in the terms adds to the table's costs."
            self._warnings.add("RESOURCE_ASSUMED", message, word)
        return self.names.find(word)

    def _add(self, row: Row, *, is_from_p6: bool) -> None:
        """P6 knows a resource by its id, and the other programs by its name."""
        number, name = (row.value(c, "", self._faults) or "" for c in (columns.RESOURCE_ID, columns.RESOURCE_NAME))
        is_numbered = not is_from_p6 and (number.isdecimal() or not number)
        if not (key := name if is_numbered else number) or key in self.names.by_id:
            return
        is_material = bool(meaning(row.get(columns.RESOURCE_TYPE.key), MATERIAL))
        priced = Priced(key, name, Supply(key, "" if is_numbered else name, is_material))
        priced.supply.is_plant = bool(meaning(row.get(columns.RESOURCE_TYPE.key), PLANT))
        if cell := row.given(columns.MAX_UNITS.key):
            priced.supply.limits = [(datetime.min, units)] if (units := units_in(cell)) > 0 else []
        if cell := row.given(columns.STANDARD_RATE.key):
            priced.rate = _rate(cell)
        priced.cost_per_use = row.value(columns.COST_PER_USE, "", self._faults) or 0
        self.names.add(priced)
        self.by_number[number] = priced


def units_in(cell: Cell) -> float:
    """1.5 for "150%" and for 1.5. Raises ValueError."""
    return float(cell.percent()) / 100 if cell.spelling().endswith("%") else cell.number()


def _rate(cell: Cell) -> float:
    """Microsoft Project writes "$40.00/h". A bare number is a material's price, or GanttProject's rate for a day."""
    amount, per = (
        match.groups() if (match := re.fullmatch(r"(.*)/\s*(\D+)", cell.spelling())) else (cell.spelling(), "")
    )
    if (rate := cell.number_in(amount)) < 0:
        raise ValueError(f"{quoted(cell.spelling())} must not be negative.")
    if plain(per).rstrip(".") in _YEAR_WORDS:
        return rate / _WORKING_DAYS_A_YEAR
    unit = unit_of(per or cell.unit or "d")
    if not (unit and (days := Length(1, unit[0]).days())):
        raise ValueError(f"{quoted(cell.spelling())} is not a rate for an hour, a day, a week, a month or a year.")
    return rate / days
