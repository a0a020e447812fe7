"""Pairs of functions between a cell and a field's value. Writing and reading back gives exactly the same value."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import date
from decimal import Decimal, localcontext
from enum import Enum, auto
from functools import lru_cache
from typing import Any

from paysched.v1.instance_pb2 import Instance
from paysched_plans.findings import quoted
from paysched_plans.tables.cells import Cell, Value, plain_day
from paysched_plans.tables.quoting import folded, protect
from paysched_solver.model.calendars import date_of
from paysched_solver.model.limits import FIRST_YEAR, LAST_YEAR, MAX_DAYS

_DAYS_IN_YEAR = 365
# Enough for 1 less the smallest double.
_DIGITS = 400


class Content(Enum):
    """What a column holds. It sets the column's format, and which cells show how the file writes numbers and dates."""

    TEXT = auto()
    NUMBER = auto()
    MONEY = auto()
    LENGTH = auto()
    """Numbers that may have a unit of time, each its own or all in the heading."""
    DAY = auto()


@dataclass(frozen=True)
class Unit:
    """Both functions also take the project's start date, which may be empty."""

    read: Callable[[Cell, str], Any]
    write: Callable[[Any, str], Value] = lambda value, _: value
    content: Content = Content.NUMBER
    choices: tuple[str, ...] = ()


def choice(**values: int) -> Unit:
    """An enum as words. The first stands for the zero value too."""
    words = {name.replace("_", " "): value for name, value in values.items()}

    def write(value: int, _: str) -> str:
        return next((word for word in words if words[word] == value), next(iter(words)))

    return Unit(lambda cell, _: words[one_of(cell, tuple(words))], write, Content.TEXT, tuple(words))


def one_of(cell: Cell, words: tuple[str, ...]) -> str:
    word = folded(cell.spelling().replace("_", " ").replace("-", " "))
    if word not in words:
        raise ValueError(f"{quoted(cell.spelling())} is not one of: {', '.join(words)}.")
    return word


@lru_cache(maxsize=4096)
def write_day(day: int, start_date: str) -> Value:
    return date_of(Instance(start_date=start_date), day) if start_date and 0 <= day <= MAX_DAYS else plain_day(day)


def _amount(cell: Cell, _: str) -> float:
    if (number := cell.number()) < 0:
        raise ValueError(f"{quoted(cell.spelling())} must not be negative.")
    return number


def _iso_date(cell: Cell, _: str) -> str:
    when = cell.calendar_date()
    if not FIRST_YEAR <= when.year <= LAST_YEAR:
        raise ValueError(f"{when} is not in the years {FIRST_YEAR} to {LAST_YEAR}.")
    return when.isoformat()


def _percentage(
    to_field: Callable[[Decimal], Decimal], from_field: Callable[[Decimal], Decimal], most: Decimal
) -> Unit:
    """A percentage for a field that is some function of its share. Decimals keep 10% from becoming 9.999...%."""

    def field_value(percent: Decimal) -> float:
        return float(to_field(percent / 100))

    def read(cell: Cell, _: str) -> float:
        if not 0 <= (percent := cell.percent()) <= most:
            limit = f"from 0 to {most:,}" if most.is_finite() else "of 0 or more"
            raise ValueError(f"{quoted(cell.spelling())} is not a percentage {limit}.")
        with localcontext(prec=_DIGITS):
            return field_value(percent)

    def write(value: float, _: str) -> Value:
        with localcontext(prec=_DIGITS):
            exact = 100 * from_field(Decimal(repr(value)))
            roundings = (Decimal(f"{exact:.{digits}e}") for digits in range(_DIGITS))
            shortest = next((percent for percent in roundings if field_value(percent) == value), exact)
            return float(shortest) if Decimal(repr(float(shortest))) == shortest else f"{shortest:f}"

    return Unit(read, write)


TEXT = Unit(lambda cell, _: cell.text(), lambda text, _: protect(text), Content.TEXT)
AMOUNT = Unit(_amount)
MONEY = Unit(_amount, content=Content.MONEY)
SIGNED_MONEY = Unit(lambda cell, _: cell.number(), content=Content.MONEY)
DAYS = Unit(lambda cell, _: cell.whole_days())
LENGTH = Unit(lambda cell, _: cell.length(), content=Content.LENGTH)
DAY = Unit(Cell.day, write_day, Content.DAY)
DATE = Unit(_iso_date, lambda text, _: date.fromisoformat(text) if text else None, Content.DAY)
FLAG = Unit(lambda cell, _: cell.flag(), content=Content.TEXT, choices=("yes", "no"))
NEGATED_FLAG = Unit(lambda cell, _: not cell.flag(), lambda value, _: not value, Content.TEXT, FLAG.choices)
PERCENT = _percentage(lambda share: share, lambda value: value, most=Decimal("Infinity"))
PERCENT_OF_WHOLE = _percentage(lambda share: share, lambda value: value, most=Decimal(100))
PERCENT_WITHHELD = _percentage(lambda share: 1 - share, lambda value: 1 - value, most=Decimal(100))
YEARLY_PERCENT = _percentage(
    lambda share: (1 + share).ln() / _DAYS_IN_YEAR,
    lambda rate: (rate * _DAYS_IN_YEAR).exp() - 1,
    most=Decimal("Infinity"),
)
