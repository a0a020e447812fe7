"""Which column each heading of a table stands for."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

from paysched_plans.findings import Faults, quoted
from paysched_plans.tables.columns import Column, by_name, to_key
from paysched_plans.tables.grid import CONTINUED
from paysched_plans.tables.lengths import unit_of
from paysched_plans.tables.mapping import IGNORE, HeadingMap, advice
from paysched_plans.tables.units import Content

_LONGEST_HEADING = 100
_OTHER_UNIT = re.compile(r"[(\[]\s*(?:in |per |/)?(h|hrs?|hours?|w|wks?|weeks?|months?|k|[$€£]?'?000s?)\s*[)\]]", re.I)
_BRACKETED = re.compile(r"[(\[]\s*(?:in |en |em |per |/)?([^()\[\]]{1,20})[)\]]", re.I)
_MAPPED = -1


@dataclass(frozen=True)
class Heading:
    index: int
    place: str
    text: str
    field_name: str = ""
    """The name that P6 writes above it, which is the same in every language."""

    @property
    def keys(self) -> list[str]:
        return [heading_key(text) for text in (self.field_name, self.text) if text]

    @property
    def time_unit(self) -> str:
        """The "h" of "Duration (h)". Empty if it names none."""
        return next((word for word in _BRACKETED.findall(self.text) if word != "%" and unit_of(word)), "")


@dataclass
class Matching:
    found: list[tuple[Column, list[Heading]]]
    """Each column that is there, with the headings of its cells."""
    unknown: list[Heading]
    outranked: list[Heading]
    """Known headings of columns for which the table has a better one, as Start is better than Planned Start."""


def heading_key(heading: object) -> str:
    return to_key(heading[:_LONGEST_HEADING]) if isinstance(heading, str) else ""


def match(
    headings: Sequence[Heading], columns: Sequence[Column], mapping: HeadingMap | None, faults: Faults
) -> Matching:
    known, labelled = by_name(columns), {column.label: column for column in columns}
    claims: dict[Column, list[tuple[int, Heading]]] = defaultdict(list)
    matching = Matching([], [], [])
    for heading in headings:
        target = mapping.target([text for text in (heading.text, heading.field_name) if text]) if mapping else ""
        key = next((key for key in heading.keys if key in known), "")
        if target in labelled:
            claims[labelled[target]].append((_MAPPED, heading))
        elif key and target != IGNORE:
            claims[known[key]].append((known[key].rank(key), heading))
        elif target != IGNORE:
            matching.unknown.append(heading)
    for column, ranked in claims.items():
        best = min(rank for rank, _ in ranked)
        is_joined = best == _MAPPED and column.is_list
        chosen = [heading for rank, heading in ranked if rank == best or (is_joined and not rank)]
        matching.outranked += [heading for _, heading in ranked if heading not in chosen]
        matching.found.append((column, chosen))
        _check(column, chosen[:1] if is_joined else chosen, faults)
    return matching


def _check(column: Column, headings: list[Heading], faults: Faults) -> None:
    first, *others = headings
    for heading in others:
        if not heading.text.endswith(CONTINUED):
            message = f"{quoted(heading.text)} is a second column for {column.label}. {advice(heading.text, 'Notes')}"
            faults.add("DUPLICATE_COLUMN", message, heading.place)
    unit = _OTHER_UNIT.search(first.text)
    if unit and not (column.unit.content is Content.LENGTH and first.time_unit):
        message = f"{column.label} cannot be in {quoted(unit[1])}: use days and plain sums."
        faults.add("BAD_UNIT", message, first.place)
