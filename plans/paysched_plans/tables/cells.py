"""One value that a person typed, and the ways to read it. Each way raises ValueError with a sentence for the user."""

import math
import re
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from decimal import Decimal

from paysched_plans.dates import SERIAL_EPOCH, day_of, parse_date, parse_datetime
from paysched_plans.findings import quoted
from paysched_plans.numbers import format_number, parse_number
from paysched_plans.tables.lengths import Length, parse_length
from paysched_plans.tables.quoting import NOTHING, unprotect
from paysched_plans.words import plain

Value = str | float | bool | date | None

_YES = frozenset(
    {"yes", "y", "true", "1", "x", "✓", "ja", "si", "oui", "sim", "wahr", "verdadero", "vrai", "verdadeiro"}
)
_NO = frozenset({"no", "n", "false", "0", "nein", "non", "nao", "falsch", "falso", "faux"})
_DAYS_UNIT = re.compile(r"(?:d|days?)\??$", re.IGNORECASE)
_DAY_NUMBER = re.compile(r"(?:day\s*)?(\d{1,10})(?:[.,]0+)?", re.IGNORECASE)
_MINUTES_A_DAY = 24 * 60
_LARGEST_WHOLE = 2**31 - 1
# A date that has lost its format shows as the days since the end of 1899. These are the years 1954 to 2173.
_SERIAL = re.compile(r"(\d{5})(?:[.,](\d+))?")
_SERIALS = range(20_000, 100_000)


class Percentage(float):
    """A number that its cell shows as a percentage: 0.08 for 8%."""


class Broken(str):
    """Stands for a formula that has no value. The text says why."""


@dataclass(slots=True)
class Cell:
    value: Value
    place: str
    decimal_mark: str | None = "."
    day_first: bool | None = None
    unit: str = ""
    """The unit of time that its heading names."""
    spaces: int = 0
    """How many stood before its text."""
    indent: int = 0
    """The steps by which a workbook indents it."""

    @property
    def says_none(self) -> bool:
        return type(self.value) is str and self.value.lower() in NOTHING

    def spelling(self) -> str:
        """The value as text, with any quotes still on."""
        if type(self.value) is str:
            return self.value
        if isinstance(self.value, Broken):
            raise ValueError(self.value)
        if isinstance(self.value, Percentage):
            return f"{(Decimal(repr(self.value)) * 100).normalize():f}%"
        return spelled(self.value)

    def text(self) -> str:
        text = self.value if type(self.value) is str else self.spelling()
        return unprotect(text) if text.startswith('"') else text

    def number(self) -> float:
        if type(self.value) is float and math.isfinite(self.value):
            return self.value
        return self.number_in(self.spelling())

    def number_in(self, text: str) -> float:
        """A part of the cell, read as this file writes numbers."""
        return parse_number(text, self.decimal_mark if isinstance(self.value, str) else ".")

    def days(self) -> float:
        """A number of days, with or without its unit."""
        text = self.spelling()
        if re.fullmatch(r"[\d.,]+\s*(e?(h|hrs?|hours?|w|wks?|weeks?|mo|mons?|months?)|ed|edays?)\??", text, re.I):
            raise ValueError(f"{quoted(text)} is not in working days. Write the number of days.")
        return self.number_in(_DAYS_UNIT.sub("", text) or text)

    def length(self) -> Length:
        """A duration or a lag in any unit."""
        if type(self.value) is float and not self.unit:
            return Length(self.number())
        return parse_length(self.spelling(), self.number_in, self.unit)

    def whole_days(self) -> int:
        days = self.days()
        if days != int(days) or not 0 <= days <= _LARGEST_WHOLE:
            raise ValueError(f"{quoted(self.spelling())} is not a whole number of days, from 0 up.")
        return int(days)

    def percent(self) -> Decimal:
        """8 for 8, "8%" and a cell that shows 8%. It is exact, so that a proportion reads back as it was written."""
        text = self.spelling().removesuffix("%").strip() or "%"
        number = self.number_in(text)
        return Decimal(text if re.fullmatch(r"\d+(\.\d+)?", text) and float(text) == number else repr(number))

    def flag(self) -> bool:
        word = plain(self.spelling()).removesuffix(".0")
        if word not in _YES and word not in _NO:
            raise ValueError(f"{quoted(self.spelling())} is neither yes nor no.")
        return word in _YES

    def calendar_date(self) -> date:
        if isinstance(self.value, str) and not _SERIAL.fullmatch(self.value):
            return parse_date(self.spelling(), self.day_first)
        return self.value if type(self.value) is date else self.moment().date()

    def moment(self) -> datetime:
        """Midnight, if it gives no time."""
        if isinstance(self.value, date):
            return self.value if isinstance(self.value, datetime) else datetime.combine(self.value, time())
        text = self.spelling()
        if (serial := _SERIAL.fullmatch(text)) and int(serial[1]) in _SERIALS:
            minutes = min(round(float(f"0.{serial[2] or 0}") * _MINUTES_A_DAY), _MINUTES_A_DAY - 1)
            return datetime.combine(SERIAL_EPOCH, time()) + timedelta(int(serial[1]), minutes=minutes)
        return parse_datetime(text, self.day_first)

    def day_number(self) -> int | None:
        """The number in "12" or "day 12"; None for anything else, such as a date."""
        if isinstance(self.value, date):
            return None
        text = self.spelling()
        match = _DAY_NUMBER.fullmatch(text)
        if match and int(match[1]) <= (_SERIALS.start - 1 if text[0].isdigit() else _LARGEST_WHOLE):
            return int(match[1])
        return None

    def day(self, start_date: str) -> int:
        """The number of the day that a date or a day number means."""
        if (number := self.day_number()) is not None:
            return number
        when = self.calendar_date()
        if not start_date:
            raise ValueError("A date needs the project's start date. Give start_date in the terms, or a day number.")
        if (day := day_of(when, start_date)) < 0:
            raise ValueError(f"{when} is before the project's start, {start_date}.")
        return day


def spelled(value: Value) -> str:
    if isinstance(value, str):
        return str(value)
    if isinstance(value, datetime):
        return str(value.date())
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, int | float):
        return format_number(value)
    return "" if value is None else str(value)


def plain_day(day: int) -> Value:
    """A day number in a form that cannot be taken for a date that has lost its format."""
    return day if day < _SERIALS.start else f"day {day}"
