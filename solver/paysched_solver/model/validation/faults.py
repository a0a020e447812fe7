"""Collects faults, with the checks that every kind of message shares."""

import datetime
import math
from collections.abc import Container, Iterable
from functools import cache
from types import TracebackType
from typing import Any, Self

import numpy as np
from google.protobuf.message import Message

from paysched.v1.finding_pb2 import Finding
from paysched_solver.model.columns import Columns, where
from paysched_solver.model.limits import FIRST_YEAR, LAST_YEAR, MAX_FINDINGS
from paysched_solver.model.validation.ranges import RANGES, Range
from paysched_solver.model.wording import quoted


class _FullError(Exception):
    """No more faults will be reported, so there is no point in looking."""


class Faults:
    """The faults found so far. As a context manager, it ends its block once the list is full.

    A `path` is a prefix that is empty or ends in a dot; a `field` is a whole path.
    """

    def __init__(self) -> None:
        self.found: list[Finding] = []

    def __enter__(self) -> Self:
        return self

    def __exit__(self, kind: type[BaseException] | None, error: object, trace: TracebackType | None) -> bool:
        return kind is _FullError

    def add(self, code: str, field: str, message: str) -> None:
        self.found.append(Finding(code=code, field=field, message=message))
        if len(self.found) >= MAX_FINDINGS:
            raise _FullError

    def check_fields(self, path: str, message: Message, required: Iterable[str] = ()) -> bool:
        """Checks the message's own numbers and enums, and that some fields are set. True if all is well."""
        before = len(self.found)
        for name in required:
            if not getattr(message, name):
                zero = " and cannot be 0" if getattr(message, name) == 0 else ""
                self.add("REQUIRED", path + name, f"is required{zero}")
        ranges, enums = _rules_for(message.DESCRIPTOR)
        for field, value in message.ListFields():
            if allowed := ranges.get(field):
                if not allowed.low <= value <= allowed.high:
                    self.refuse_number(path + field.name, value, allowed)
            elif field in enums and value not in enums[field]:
                self.add("UNKNOWN_ENUM_VALUE", path + field.name, f"has no value with the number {value}")
        return len(self.found) == before

    def refuse_number(self, field: str, value: float, allowed: Range) -> None:
        if math.isfinite(value):
            self.add("OUT_OF_RANGE", field, allowed.complaint(value))
        else:
            self.add("NOT_FINITE", field, f"must be a finite number, but is {value}")

    def check_ids(self, field: str, ids: Iterable[str], name: str = "id") -> dict[str, int]:
        """Checks that the ids of a repeated field are there and differ. Returns each one's first position."""
        positions: dict[str, int] = {}
        for index, key in enumerate(ids):
            if not key:
                self.add("REQUIRED", f"{field}[{index}].{name}", "is required")
            elif (first := positions.setdefault(key, index)) != index:
                self.add("DUPLICATE_ID", f"{field}[{index}].{name}", f"{quoted(key)} is also used by {field}[{first}]")
        return positions

    def check_known(self, field: str, key: str, known: Container[str], kind: str) -> None:
        if key not in known:
            self.add("UNKNOWN_ID", field, f"there is no {kind} with the id {quoted(key)}")

    def check_date(self, field: str, text: str) -> None:
        try:
            date = datetime.date.fromisoformat(text)
        except ValueError:
            date = None
        # Python also reads week dates and dates without hyphens, which other readers of the file would not.
        if date is None or date.isoformat() != text:
            self.add("INVALID_DATE", field, f"must be a date as YYYY-MM-DD, but is {quoted(text)}")
        elif not FIRST_YEAR <= date.year <= LAST_YEAR:
            self.add("OUT_OF_RANGE", field, f"must be in the years {FIRST_YEAR} to {LAST_YEAR}, but is {text}")

    def check_count(self, field: str, count: int, limit: int, what: str) -> bool:
        """True if a size is within its limit."""
        if count > limit:
            self.add("LIMIT_EXCEEDED", field, f"has {count:,} {what}; the limit is {limit:,}")
        return count <= limit


def doubtful_rows(columns: Columns[Any]) -> list[int]:
    """The rows with a number out of its range or an unknown enum value: those for which to call `check_fields`."""
    sound = np.ones(len(columns), np.bool_)
    if columns.messages:
        ranges, enums = _rules_for(columns.messages[0].DESCRIPTOR)
        for field, allowed in ranges.items():
            sound &= allowed.holds((columns.floats if field.type == field.TYPE_DOUBLE else columns.ints)(field.name))
        for field, known in enums.items():
            sound &= columns.among(field.name, known)
    return where(~sound)


@cache
def _rules_for(descriptor: Any) -> tuple[dict[Any, Range], dict[Any, set[int]]]:
    """By field descriptor, the ranges of a message's numbers and the known values of its enums."""
    fields = descriptor.fields_by_name
    ranges = {fields[name]: allowed for name, allowed in RANGES.get(descriptor.name, {}).items()}
    enums = {field: set(field.enum_type.values_by_number) for field in fields.values() if field.enum_type}
    return ranges, enums
