"""Reads and writes the terms of the whole project that are more than one field's value."""

import re
from dataclasses import dataclass

from paysched.v1.instance_pb2 import Instance
from paysched_plans.findings import quoted
from paysched_plans.tables.cells import Cell, Value
from paysched_plans.tables.columns import Column
from paysched_plans.tables.quoting import folded
from paysched_plans.terms.calendars import project_calendar

MONTHLY, ON_COMPLETION = "monthly", "on completion"
_INTERVALS = {"weekly": 7, "fortnightly": 14, ON_COMPLETION: 0}


@dataclass(frozen=True)
class BillingColumn(Column):
    def read(self, message: Instance, cell: Cell, start_date: str) -> None:
        word = ON_COMPLETION if cell.says_none else folded(cell.spelling().replace("_", " "))
        if word == MONTHLY and not start_date:
            raise ValueError("Monthly billing needs the project's start date. Give start_date, or a number of days.")
        if word == MONTHLY or word in _INTERVALS:
            days = _INTERVALS.get(word, 0)
        elif re.search(r"\d", word):
            days = Cell(word.removeprefix("every "), cell.place).whole_days()
        else:
            raise ValueError(f"{quoted(cell.spelling())} is not {MONTHLY}, {ON_COMPLETION} or a number of days.")
        message.contract.bill_at_month_end = word == MONTHLY
        message.contract.payment_interval_days = days

    def write(self, message: Instance, start_date: str) -> Value:
        return (
            MONTHLY if message.contract.bill_at_month_end else message.contract.payment_interval_days or ON_COMPLETION
        )

    def is_set(self, message: Instance) -> bool:
        return True


@dataclass(frozen=True)
class DaysOffColumn(Column):
    def read(self, message: Instance, cell: Cell, start_date: str) -> None:
        days = [] if cell.says_none else self.unit.read(cell, start_date)
        if days or message.calendar_id:
            project_calendar(message).rest_days[:] = days

    def write(self, message: Instance, start_date: str) -> Value:
        days = project_calendar(message).rest_days if message.calendar_id else []
        return self.unit.write(days, start_date) or "none"

    def is_set(self, message: Instance) -> bool:
        return bool(message.calendar_id)


@dataclass(frozen=True)
class EmployerColumn(Column):
    """Its zeros count once the employer's side is there at all."""

    def write(self, message: Instance, start_date: str) -> Value:
        return super().write(message, start_date) if self.is_set(message) else None

    def is_set(self, message: Instance) -> bool:
        return message.HasField("employer")


def whole_weeks(cell: Cell, _: str) -> int:
    if not (weeks := re.fullmatch(r"(\d{1,4})(?: ?(?:w|wks?|weeks?))?", folded(cell.spelling()))):
        raise ValueError(f"{quoted(cell.spelling())} is not a whole number of weeks, such as 4.")
    return int(weeks[1])
