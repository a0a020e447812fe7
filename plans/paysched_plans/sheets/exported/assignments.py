"""What each row of a program's table holds, from its own cells or from a sheet of assignments."""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace

from paysched_plans.findings import Faults, Warnings
from paysched_plans.numbers import has_currency
from paysched_plans.plans.project import Task
from paysched_plans.sheets.exported import columns
from paysched_plans.sheets.exported.entries import Entry
from paysched_plans.sheets.exported.progress import shares_done
from paysched_plans.sheets.exported.supplies import Priced, Supplies, units_in
from paysched_plans.sheets.layout import USES
from paysched_plans.sheets.pairs import read_uses, use_items
from paysched_plans.tables.cells import Cell, spelled
from paysched_plans.tables.columns import Row
from paysched_plans.tables.headings import Sheet
from paysched_plans.tables.lengths import HOURS_A_DAY
from paysched_plans.tables.names import Names

_BRACKETED = re.compile(r"(.+?)\s*\[([^\[\]]+)\]")
_QUANTITY = re.compile(r"([\d.,]*\d)\s*([^\d%.,].*)?")
_LOADS = re.compile(r"\d+:[\d.]+(;\d+:[\d.]+)*")


def rows_by_entry(
    sheets: list[Sheet], entries: list[Entry], faults: Faults, warnings: Warnings
) -> dict[Entry, list[Row]]:
    """Also gives the assignments' progress to the activities, if these state none."""
    names, found = Names("activity", entries), defaultdict(list)
    is_told = any(entry.has_begun for entry in entries)
    for sheet in sheets:
        shares: dict[Entry, list[float]] = defaultdict(list)
        owners = _owners(sheet, entries, names, faults)
        for row, entry, share in zip(sheet.rows, owners, shares_done(sheet, faults, warnings), strict=True):
            if entry is None:
                message = "An assignment to an activity that is not in the table was left out, with its cost."
                warnings.add("COST_DROPPED", message, row.place)
            else:
                found[entry].append(row)
                shares[entry] += [] if share is None else [share]
        for entry, parts in () if is_told else shares.items():
            entry.share_done = sum(parts) / len(parts) if parts else entry.share_done
    return found


def _owners(sheet: Sheet, entries: list[Entry], names: Names[Entry], faults: Faults) -> Iterator[Entry | None]:
    """Microsoft Project gives only the task's name, which may repeat, but it lists assignments in the tasks' order."""
    namesakes = defaultdict(list)
    for position, entry in enumerate(entries):
        namesakes[entry.name or entry.id].append(position)
    last, taken = 0, set()
    for row in sheet.rows:
        if key := row.value(columns.ACTIVITY_ID, "", faults):
            yield names.get(key)
            continue
        resource = row.value(columns.RESOURCE_NAME, "", faults)
        free = [one for one in namesakes[row.value(columns.ACTIVITY_NAME, "", faults)] if (one, resource) not in taken]
        if free:
            last = min(free, key=lambda one: (bool(entries[one].children), one < last, one))
            taken.add((last, resource))
        yield entries[last] if free else None


class AssignmentReader:
    """`work_unit` is that of P6's quantities, where their heading names none."""

    def __init__(self, supplies: Supplies, work_unit: str, faults: Faults) -> None:
        self._supplies, self._work_unit, self._faults = supplies, work_unit, faults

    def read(self, task: Task, entry: Entry, rows: list[Row], hours_a_day: float) -> None:
        for row in rows:
            with self._faults.at(row.place):
                self._from_row(task, row, hours_a_day)
        if task.assignments:
            return
        days, loads = task.hours / HOURS_A_DAY, entry.row.given(columns.ASSIGNMENTS.key)
        if loads and _LOADS.fullmatch(spelled(loads.value)) and self._has_loads(task, loads, days):
            return
        if cell := entry.row.given(USES.key) or entry.row.given(columns.ASSIGNED_TO.key):
            with self._faults.at(cell.place):
                for item in use_items(cell):
                    self._from_item(task, replace(cell, value=item), days)

    def _from_row(self, task: Task, row: Row, hours_a_day: float) -> None:
        cost = row.value(columns.TOTAL_COST, "", self._faults)
        word = row.value(columns.RESOURCE_ID, "", self._faults) or row.value(columns.RESOURCE_NAME, "", self._faults)
        if word:
            priced = self._supplies.called(word, row)
            task.assignments.append(priced.assignment(self._quantity(task, priced, row, hours_a_day), cost))
        else:
            task.fixed_cost += cost or 0

    def _quantity(self, task: Task, priced: Priced, row: Row, hours_a_day: float) -> float:
        work, units = row.given(columns.WORK.key), row.given(columns.UNITS.key)
        if priced.supply.is_material:
            cell = work or units
            match = _QUANTITY.fullmatch(cell.spelling()) if cell else None
            return cell.number_in(match[1]) if cell and match else 0
        if work:
            return replace(work, unit=work.unit or self._work_unit).length().days(hours_a_day)
        return task.hours / HOURS_A_DAY * (units_in(units) if units else 1)

    def _has_loads(self, task: Task, cell: Cell, days: float) -> bool:
        """Adds GanttProject's "0:100.00;1:50.00", if the file lists those resources."""
        loads = dict(item.split(":") for item in cell.spelling().split(";"))
        if loads.keys() <= self._supplies.by_number.keys():
            with self._faults.at(cell.place):
                task.assignments += [
                    self._supplies.by_number[number].assignment(days * float(load) / 100)
                    for number, load in loads.items()
                ]
        return bool(task.assignments)

    def _from_item(self, task: Task, cell: Cell, days: float) -> None:
        """Microsoft Project writes a cost as "Travel[$500]" and a material as "Concrete[25 m3]"."""
        bracketed = _BRACKETED.fullmatch(cell.spelling())
        quantity = _QUANTITY.fullmatch(bracketed[2]) if bracketed else None
        if bracketed and has_currency(bracketed[2]):
            task.fixed_cost += cell.number_in(bracketed[2])
        elif bracketed and quantity and quantity[2]:
            priced = self._supplies.called(bracketed[1])
            priced.supply.is_material = True
            task.assignments.append(
                priced.assignment(cell.number_in(quantity[1]) * (days if "/" in quantity[2] else 1))
            )
        else:
            for word, units in read_uses(cell, self._supplies.names):
                priced = self._supplies.called(word)
                task.assignments.append(priced.assignment(units * (1 if priced.supply.is_material else days)))
