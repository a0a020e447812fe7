"""Links as planners and their programs write them: A10; A20SS+2; 3FC+1 sem; A30: FF 5; 4-FS=P2D; A50+3@site."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Generic

from paysched_plans.findings import quoted
from paysched_plans.numbers import parse_number
from paysched_plans.tables.lengths import Length, parse_length, unit_of
from paysched_plans.tables.names import Names, T
from paysched_plans.tables.quoting import list_item, split_list, split_literal, unquoted
from paysched_solver.model.limits import MAX_DAYS

# In English, German, Spanish, French and Portuguese.
_SPELLINGS = {"FS": "FS EA FC FD TI", "SS": "SS AA CC DD II", "FF": "FF EE TT", "SF": "SF AE CF DF IT"}
LINK_CODES = {spelling: code for code, spellings in _SPELLINGS.items() for spelling in spellings.split()}
_SUFFIX = re.compile(
    rf"[\s:(]*(?P<type>{'|'.join(LINK_CODES)})?\s*"
    r"(?P<lag>(?(type)[+\-−–]?|[+\-−–])\s*(?:e(?=\d))?\d+(?:[.,]\d+)?\s*"
    r"(?P<unit>(?:[^\W\d_]|[%.?])*(?: [ée]coul\w+| transcurrid\w+| decorrid\w+|(?<=[dw]) \d+[dhm])?))?\)?",
    re.IGNORECASE,
)
_GANTTPROJECT = re.compile(r"(\d+)-(FS|SS|FF|SF)(?:[=>]P(-?\d+)D)?")
_DECIMAL_COMMA = re.compile(r"((?:[+\-−–]\s*|: (?:FS|SS|FF|SF) )\d+),(?=\d+\s*((?:[^\W\d_]|%)*))")
_LONGEST_SUFFIX = 30


@dataclass(frozen=True, slots=True)
class TypedLink(Generic[T]):
    other: T
    code: str = ""
    """FS, SS, FF or SF; empty if it was not given."""
    lag: Length | None = None
    calendar: str = ""


class LinkParser(Generic[T]):
    """`lag_unit` is that of a lag that names none."""

    def __init__(self, activities: Names[T], lag_unit: str = "") -> None:
        self._activities, self._lag_unit = activities, lag_unit

    def items(self, text: str) -> list[str]:
        """A cell's links, one by one."""
        if text in self._activities.by_id and list_item(text) == text:
            return [text]
        items = []
        for item in split_list(_DECIMAL_COMMA.sub(_as_point, text) if "," in text else text):
            words = item.split()
            is_spaced = len(words) > 1 and not self._split(item) and all(map(self._split, words))
            items += words if is_spaced else [item]
        return items

    def knows(self, item: str) -> bool:
        return self._split(item) is not None

    def link(self, item: str) -> TypedLink[T]:
        """Raises ValueError."""
        if item in self._activities.by_id and item.isalnum():
            return TypedLink(self._activities.by_id[item])
        split = self._split(item)
        if split is None:
            self._activities.find(unknown_link(item)[0])
            raise ValueError(f"{quoted(item)} is not a link. Write links such as A10, A10SS+2 or A10FS-1.")
        other, suffix, calendar = split
        lag = None
        if suffix["lag"]:
            lag = parse_length(re.sub(r"^\+\s*", "", suffix["lag"]), _number, self._lag_unit)
            if abs(lag.days()) > MAX_DAYS:
                raise ValueError(f"The lag in {quoted(item)} is more than {MAX_DAYS:,} days.")
        return TypedLink(other, LINK_CODES.get((suffix["type"] or "").upper(), ""), lag, calendar)

    def _split(self, item: str) -> tuple[T, re.Match[str], str] | None:
        """The reading with the longest id that exists, since ids such as BOSS and A-1 end like links."""
        for find in (self._activities.by_id.get, self._activities.get):
            for word, suffix, calendar in readings(item):
                if suffix and (activity := find(word)):
                    return activity, suffix, calendar
        return None


def unknown_link(item: str) -> tuple[str, str]:
    """The id and the type, which may be empty, of a link whose activity is not there to tell where the id ends."""
    *_, (word, suffix, _) = readings(item)
    return word, LINK_CODES.get((suffix["type"] or "").upper(), "") if suffix else ""


def readings(item: str) -> Iterator[tuple[str, re.Match[str] | None, str]]:
    """Each way to cut an item into an id, a type and lag, and a calendar; the longest id first."""
    name, rest = split_literal(item)
    text, _, calendar = rest.partition("@")
    text, calendar = text.rstrip(), unquoted(calendar.strip())
    if name is not None:
        yield name, _SUFFIX.fullmatch(text), calendar
        return
    yield text, _SUFFIX.fullmatch(""), calendar
    for cut in range(len(text) - 1, max(0, len(text) - _LONGEST_SUFFIX), -1):
        suffix = _SUFFIX.fullmatch(text, cut)
        # A-1 with no such activity is more likely a typing error than a lead on A.
        if suffix and (suffix["type"] or suffix["unit"] or (suffix["lag"] or "").startswith("+")):
            yield text[:cut].rstrip(), suffix, calendar
    if text.endswith(".0") and text[:-2].isdecimal():
        yield text[:-2], _SUFFIX.fullmatch(""), calendar
    if match := _GANTTPROJECT.fullmatch(text):
        yield match[1], _SUFFIX.fullmatch(match[2] + (match[3] or "")), calendar


def _as_point(comma: re.Match[str]) -> str:
    """In "3FS+1,5 days" and in P6's "A10: FS 1,5" the comma is a decimal mark. In "3FS+1,5" it parts two links."""
    is_decimal = unit_of(comma[2]) if comma[2] else comma[1].startswith(":")
    return comma[1] + ("." if is_decimal else ",")


def _number(text: str) -> float:
    return parse_number(text.replace(",", "."))
