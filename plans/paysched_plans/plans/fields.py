"""The values of one row or element, read as numbers and dates. What cannot be read is refused, never left blank."""

import math
import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from datetime import datetime
from functools import cached_property
from typing import TypeVar

from paysched_plans.dates import detect_day_first, parse_datetime
from paysched_plans.findings import quoted, refusal
from paysched_plans.numbers import parse_number

_Choice = TypeVar("_Choice")

# Both programs write "no date" in several ways: a word, or day zero of some epoch.
_NO_DATE = ("", "na", "null")
_FIRST_YEAR = 1901
_LAST_MOMENT = datetime(2999, 12, 31)
_DAY_AND_MONTH = re.compile(r"\d\d?[-/ ]\d\d?[-/ ]\d\d")
_LARGEST_NUMBER = 1e15


@dataclass
class Spelling:
    """How one file writes its numbers and dates."""

    values: Callable[[], Iterable[str]]
    """All its values. They are looked through only if a date is not in ISO form."""
    decimal_mark: str | None = None

    @cached_property
    def day_first(self) -> bool | None:
        return detect_day_first(filter(_DAY_AND_MONTH.match, self.values()))


@dataclass
class Fields:
    values: Mapping[str, str]
    place: str
    spelling: Spelling

    def text(self, name: str) -> str:
        return self.values.get(name, "").strip()

    def optional_number(self, name: str) -> float | None:
        text = self.text(name)
        if not text:
            return None
        try:
            number = float(text)
        except ValueError:
            number = self._parsed(name, lambda: parse_number(text, self.spelling.decimal_mark))
        if not math.isfinite(number) or abs(number) > _LARGEST_NUMBER:
            raise self.refusal(name, f"{quoted(text)} is out of range.")
        return number

    def number(self, *names: str, default: float = 0.0) -> float:
        """The first of these values that is not blank."""
        return next((number for name in names if (number := self.optional_number(name)) is not None), default)

    def start(self, *names: str) -> datetime | None:
        """The first of these dates that is not blank. Without a time, it means the start of the day."""
        return next(filter(None, map(self._moment, names)), None)

    def finish(self, *names: str) -> datetime | None:
        """The same, but a date without a time means the end of the day."""
        for name in names:
            if moment := self._moment(name):
                return moment if ":" in self.text(name) else moment.replace(hour=23, minute=59)
        return None

    def choice(self, name: str, choices: Mapping[str, _Choice], default: _Choice) -> _Choice:
        """What a code stands for, in any letter case. An unknown code is refused."""
        text = self.text(name).lower()
        for code, meaning in choices.items():
            if code.lower() == text:
                return meaning
        if text:
            raise self.refusal(name, f"{quoted(self.text(name))} is not one of {', '.join(choices)}.")
        return default

    def refusal(self, name: str, message: str) -> Exception:
        return refusal("BAD_VALUE", message, f"{self.place}, {name}")

    def _moment(self, name: str) -> datetime | None:
        text = self.text(name)
        if text.lower() in _NO_DATE:
            return None
        try:
            moment = datetime.fromisoformat(text).replace(tzinfo=None)
        except ValueError:
            moment = self._parsed(name, lambda: parse_datetime(text, self.spelling.day_first))
        return min(moment, _LAST_MOMENT) if moment.year >= _FIRST_YEAR else None

    def _parsed(self, name: str, parse: Callable[[], _Choice]) -> _Choice:
        try:
            return parse()
        except ValueError as error:
            raise self.refusal(name, str(error)) from None
