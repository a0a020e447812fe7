"""Maps in one cell: an activity's resources, as in "labourer: 3; crane: 1", and labels, as in "zone: north"."""

import re
from collections.abc import Iterator, Mapping

from paysched_plans.findings import quoted
from paysched_plans.numbers import format_number, parse_number
from paysched_plans.tables.cells import Cell
from paysched_plans.tables.names import Names, T
from paysched_plans.tables.quoting import list_item, split_list, split_literal, unquoted

# A comma between digits is part of a number.
_SEPARATOR = r"[;\n]|(?<!\d),|,(?!\d)"
_UNITS = r"(?P<units>[-+]?[\d.,]+(?:e[-+]?\d+)?\s?%?)"
_SPELLINGS = [
    re.compile(spelling, re.IGNORECASE)
    for spelling in (
        rf"(?P<name>.*)[:=×*]\s*{_UNITS}",
        rf"(?P<name>.*)[\[(]{_UNITS}[\])]",
        rf"(?P<name>.*)\sx\s?{_UNITS}",
        rf"{_UNITS}(?:\s?[x×*])?\s(?P<name>.+)",
    )
]


def use_items(cell: Cell) -> list[str]:
    return split_list(cell.spelling(), _SEPARATOR)


def read_uses(cell: Cell, resources: Names[T]) -> Iterator[tuple[str, float]]:
    """Each resource as it was typed, and its units. One that is only named counts once."""
    for item in use_items(cell):
        matches = (spelling.fullmatch(item) for spelling in _SPELLINGS)
        is_name = ":" not in item and resources.get(item)
        match = None if is_name or (item.endswith('"') and item.startswith('"')) else next(filter(None, matches), None)
        if match is None and ":" in split_literal(item)[1]:
            raise ValueError(f"{quoted(item)} is not a resource and a number, such as labourer: 3.")
        yield (unquoted(match["name"].strip()), _units(match["units"], cell)) if match else (unquoted(item), 1)


def write_uses(uses: Mapping[str, float]) -> str:
    return "; ".join([f"{list_item(key)}: {format_number(uses[key])}" for key in sorted(uses)])


def read_labels(cell: Cell) -> dict[str, str]:
    labels = {}
    for item in split_list(cell.spelling(), r"[;\n]"):
        key, rest = split_literal(item)
        before, _, value = rest.partition(":")
        labels[before.strip() if key is None else key] = unquoted(value.strip())
    return labels


def write_labels(labels: Mapping[str, str]) -> str:
    return "; ".join(f"{list_item(key)}: {list_item(labels[key])}" for key in sorted(labels))


def _units(text: str, cell: Cell) -> float:
    number = text.removesuffix("%")
    units = parse_number(number, cell.decimal_mark if "," in number else ".")
    if units < 0:
        raise ValueError(f"{quoted(text)} must not be negative.")
    return units / 100 if text.endswith("%") else units
