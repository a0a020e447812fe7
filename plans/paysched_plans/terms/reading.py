"""Reads a terms file, in TOML or as sheets, into cells that have yet to meet a plan."""

import re
import tomllib
from collections import defaultdict
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import date, datetime
from typing import Any

from paysched.v1.instance_pb2 import Instance
from paysched.v1.plan_service_pb2 import File
from paysched_plans.dates import detect_day_first
from paysched_plans.findings import Faults, Warnings, quoted, refusal, suggestion
from paysched_plans.limits import MAX_TERMS_BYTES, check_size
from paysched_plans.tables import units
from paysched_plans.tables.cells import Cell, Value, spelled
from paysched_plans.tables.columns import Column, Row, by_name, to_key
from paysched_plans.tables.files import is_workbook, read_grids
from paysched_plans.tables.grid import Grid
from paysched_plans.tables.headings import find_headings, read_rows
from paysched_plans.tables.quoting import list_item
from paysched_plans.terms import keys
from paysched_plans.terms.rule_keys import RULES, SHEETS
from paysched_plans.text import decode

TERMS_SHEET = "Terms"
TERM = Column("term", "Term", aliases=("key", "setting"))
VALUE = Column("value", "Value", units.AMOUNT)
MEANING = Column("meaning", "Meaning", aliases=("description", "notes", "comment"))
TERM_COLUMNS = (TERM, VALUE, MEANING)

_ORIGIN = "terms file: "
# Text pasted from a document has curly quotes and no-break spaces.
_WORD_PROCESSED = str.maketrans("“”\u00a0", '"" ')
_RULE_NAMES = {name: kind for kind, title in SHEETS.items() for name in (kind, title.lower())}
_SECTION_PREFIXES = {"contract": "", "project": "", "terms": "", "employer": "employer_"}


@dataclass
class Terms:
    project: Row = field(default_factory=lambda: Row(""))
    rules: dict[str, list[Row]] = field(default_factory=lambda: defaultdict(list))
    """By kind, in the file's order."""


def read_terms(file: File, warnings: Warnings) -> Terms:
    check_size(len(file.content), MAX_TERMS_BYTES, "terms file")
    faults = Faults()
    if is_workbook(file.content) or file.name.lower().endswith((".csv", ".tsv")):
        columns = [*TERM_COLUMNS, *keys.ALL, *(column for rule in RULES.values() for column in rule)]
        terms = _from_grids(read_grids(file.content, columns, warnings), faults, warnings)
    else:
        terms = _from_toml(_load_toml(decode(file.content, warnings)), faults)
    if faults:
        # The terms will never meet the plan, so the values that need none are checked now.
        terms.project.fill(
            Instance(), [c for c in (*keys.CONTRACT, *keys.EMPLOYER) if c is not keys.BILLING], "", faults
        )
    faults.raise_if_any()
    if file.name and not (terms.project or any(terms.rules.values())):
        warnings.add("NO_TERMS", "The terms file sets no terms.")
    return terms


def read_term_sheet(grid: Grid, known: Sequence[Column], faults: Faults, warnings: Warnings) -> Row:
    """A sheet with a term in one column and its value in the next. It needs no headings."""
    if find_headings(grid, TERM_COLUMNS[:2])[0] < 2:
        grid.rows.insert(0, (0, [column.label for column in TERM_COLUMNS]))
    rows = [
        row for row in read_rows(grid, TERM_COLUMNS, faults, warnings) if VALUE.key in row and row.has(faults, TERM)
    ]
    day_first = detect_day_first(spelled(row[VALUE.key].value) for row in rows)
    terms = Row(grid.title)
    for row in rows:
        cell = Cell(row[VALUE.key].value, row[VALUE.key].place, row[VALUE.key].decimal_mark, day_first)
        _put(terms, spelled(row[TERM.key].value), cell, known, faults, row[TERM.key].place)
    return terms


def term_rows(columns: Sequence[Column], values: Mapping[str, Value]) -> list[dict[str, Value]]:
    """The rows of such a sheet: every term, with its value if it has one."""
    return [{TERM.key: c.label, VALUE.key: values.get(c.key), MEANING.key: c.description} for c in columns]


def _from_grids(grids: list[Grid], faults: Faults, warnings: Warnings) -> Terms:
    terms = Terms()
    for grid in grids:
        grid.origin = _ORIGIN
        title = to_key(grid.title)
        if kind := _RULE_NAMES.get(title) or _rule_by_headings(grid):
            terms.rules[kind] += read_rows(grid, RULES[kind], faults, warnings)
        elif title in _SECTION_PREFIXES or len(grids) == 1 or find_headings(grid, TERM_COLUMNS[:2])[0] == 2:
            terms.project.update(read_term_sheet(grid, keys.ALL, faults, warnings))
        else:
            warnings.add("SHEET_IGNORED", "Sheets with unknown names were ignored.", _ORIGIN + quoted(grid.title))
    return terms


def _rule_by_headings(grid: Grid) -> str:
    """The kind of rule that a sheet with some other name holds, if any."""
    count, kind = max((find_headings(grid, columns)[0], kind) for kind, columns in RULES.items())
    return kind if count >= 2 and find_headings(grid, TERM_COLUMNS[:2])[0] < 2 else ""


def _load_toml(text: str) -> dict[str, Any]:
    text = re.sub(r"\r\n?", "\n", text)
    try:
        with suppress(tomllib.TOMLDecodeError):
            return tomllib.loads(text)
        return tomllib.loads(text.translate(_WORD_PROCESSED))
    except RecursionError:
        raise refusal("BAD_TOML", "The TOML is nested too deeply.", "terms file") from None
    except ValueError as error:
        cause, _, place = str(error).partition(" (at ")
        advice = 'Words, and numbers with commas or % signs, go in quotes: billing = "monthly".'
        raise refusal("BAD_TOML", f"This is not valid TOML: {cause}. {advice}", _ORIGIN + place.rstrip(")")) from None


def _from_toml(document: dict[str, Any], faults: Faults) -> Terms:
    terms = Terms()
    for name, value in document.items():
        key = to_key(name)
        tables = value if isinstance(value, list) else [value]
        if key in _RULE_NAMES and all(isinstance(table, dict) for table in tables):
            kind = _RULE_NAMES[key]
            for table in tables:
                row = Row(f"{kind} {len(terms.rules[kind]) + 1}")
                _put_all(row, table, RULES[kind], faults, f"{row.place}: ")
                terms.rules[kind].append(row)
        elif key in _SECTION_PREFIXES and isinstance(value, dict):
            _put_all(terms.project, {_SECTION_PREFIXES[key] + k: v for k, v in value.items()}, keys.ALL, faults)
        elif any(isinstance(table, dict) for table in tables):
            message = f"There is no section {quoted(name)}.{suggestion(key, [*RULES, *_SECTION_PREFIXES])}"
            faults.add("UNKNOWN_TERM", message, quoted(name))
        else:
            _put_all(terms.project, {name: value}, keys.ALL, faults)
    return terms


def _put_all(row: Row, table: dict[str, Any], known: Sequence[Column], faults: Faults, prefix: str = "") -> None:
    for name, value in table.items():
        place = prefix + (name if name.isidentifier() else quoted(name))
        with faults.at(place):
            _put(row, name, Cell(_toml_value(value), place), known, faults, place)


def _toml_value(value: Any) -> Value:
    if isinstance(value, list) and not any(isinstance(item, list | dict) for item in value):
        return "; ".join(list_item(spelled(_toml_value(item))) for item in value) or "none"
    if isinstance(value, list | dict):
        raise ValueError("Expected a single value or a plain list.")
    if isinstance(value, date):
        return value.date() if isinstance(value, datetime) else value
    return value if isinstance(value, bool | float) else str(value).strip()


def _put(row: Row, name: str, cell: Cell, known: Sequence[Column], faults: Faults, place: str) -> None:
    column = by_name(known).get(to_key(name))
    if column is None:
        faults.add("UNKNOWN_TERM", f"There is no term {quoted(name)} here.{_hint(to_key(name), known)}", place)
    elif column.key in row:
        faults.add("DUPLICATE_TERM", f"{column.key} is given more than once.", place)
    elif cell.value != "":
        row[column.key] = cell


def _hint(key: str, known: Sequence[Column]) -> str:
    """People leave off a key's unit, or use the name of the field behind it."""
    if key in by_name(keys.ALL):
        return " It is a term of the whole project, which goes above the first [[table]]."
    for column in known:
        if key == column.path.rpartition(".")[2] or (len(key) > 3 and f"_{key}_" in f"_{column.key}_"):
            return f" Did you mean {quoted(column.key)}?"
    if kind := next((kind for kind, columns in RULES.items() if key in by_name(columns)), ""):
        return f" It goes in a table [[{kind}]], or on the sheet {SHEETS[kind]}."
    return suggestion(key, [column.key for column in known])
