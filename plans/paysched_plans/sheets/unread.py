"""Columns that were not understood. One that may hold links, costs or progress is a fault: a gain may rest on it."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import islice

from paysched_plans.findings import Faults, Warnings, quoted
from paysched_plans.numbers import has_currency
from paysched_plans.sheets import layout
from paysched_plans.sheets.exported import columns
from paysched_plans.sheets.exported.signs import is_nil
from paysched_plans.sheets.exported.vocabulary import NO_DATE, STAGES, meaning
from paysched_plans.sheets.link_notation import LinkParser
from paysched_plans.tables.cells import Cell, Value, spelled
from paysched_plans.tables.columns import Column
from paysched_plans.tables.headings import Sheet, misspelt, warn_of_ignored
from paysched_plans.tables.mapping import advice
from paysched_plans.tables.matching import Heading
from paysched_plans.tables.names import Names
from paysched_plans.terms import rule_keys

_SAMPLE = 200


@dataclass(frozen=True)
class Subject:
    noun: str
    words: re.Pattern[str]
    """Found in the key of a heading."""
    columns: tuple[Column, ...]
    """Those that state it, the likeliest first."""


LINKS = Subject(
    "links",
    re.compile(
        r"(^|_)(pred(s|_|$|[ie]?c)|succ(s|_|$|essor|esseur)|suces|antec|preced|prereq|depend|vorganger|nachfolger|"
        r"abhangig|(links?|linked|logic|lags?|relationships?|follows|after|blocked_by|blocks|liens?|vinculos?)(_|$))"
    ),
    (layout.PREDECESSORS, *columns.LINKS, columns.PREDECESSOR),
)
COSTS = Subject(
    "costs",
    re.compile(
        r"cost|kosten|preis|budget|(^|_)(couts?|custos?|prices?|precio|prix|preco|amount|importe|montant|betrag|valor|"
        r"presupuesto|orcamento|expenses?|fees?|(hourly|daily|day|pay|std|standard|overtime)_rate)(_|$)"
    ),
    (*rule_keys.MONEY_FIELDS, layout.DAILY_COST, rule_keys.RESOURCE_FIELDS[1], *columns.COSTS, columns.STANDARD_RATE),
)
PROGRESS = Subject(
    "progress",
    re.compile(
        r"progres|fortschritt|abgeschlossen|erledigt|(^|_)(comp(let(e|ed|ion|ado|o))?|done|finished|started|actuals?|"
        r"remaining|avance|avanco|avancement|acheve|concluid[oa]|executado|ejecutado|realizado|realise)(_|$)"
    ),
    (columns.PERCENT_COMPLETE, *columns.PROGRESS),
)
SUBJECTS = (LINKS, COSTS, PROGRESS)
# What the programs work out from other columns, or show only for the eye.
_PROGRAMS_OWN = re.compile(
    r"(baseline|bl|variance|late|early|remaining|actual|at_completion|earned|linea_(de_)?base|linha_(de_)?base|"
    r"variacion|variation|variacao|abweichung|geplante[rs]?|aktuelle|verbleibende|fruhest\w+|spatest\w+|marge|margen|"
    r"demora|folga)\d*_\w+|(unique_id|wbs)_(predecessors|successors)|(predecessor|successor)_(activity_)?names?|"
    r"planned_(start|finish|duration|value_cost)|(planned|budgeted)_\w*units|\w+_percent_complete|"
    r"(duration|percent_complete)_type|fixed_cost_accrual|"
    r"\w+_(variance|slack|float|real|reelle?|restante?|planifiee?|previsto|baseline\d*|pufferzeit)|"
    r"(text|texto|texte|number|flag|date|outline_code)\d+|"
    r"indicators|indikatoren|indicadores|indicateurs|critical|kritisch|critico|critique|priority|prioritat|prioridad|"
    r"priorite|prioridade|work|arbeit|trabajo|travail|trabalho|float|variance|longest_path|estimated|effort_driven|"
    r"rollup|marked|created|modified|created_by|modified_by|hyperlink|web_link|comments|coordinator|task_color|"
    r"at_risk|health|allocation_percent|percent_allocation|attachments|primary_resource|resource_(initials|group|ids)|"
    r"project_(id|name)|delete_this_row|cost_account(_id)?|accrue_at|bcw[ps]|acwp"
)
_USERS_OWN_IN_P6 = re.compile(r"user_field_|actv_code_")
_LINK_TO_THE_WEB = re.compile(r"(https?|file)://|www\.", re.IGNORECASE)


def report_unread_of_activities(sheet: Sheet, faults: Faults, warnings: Warnings) -> None:
    refused = report_unread(sheet, layout.ACTIVITY_COLUMNS, faults, warnings)
    _check_statuses(sheet, faults)
    _check_durations(sheet, refused, faults)


def report_unread(sheet: Sheet, own: Sequence[Column], faults: Faults, warnings: Warnings) -> set[str]:
    """`own` are the sheet's columns in our layout, which a person may have misspelt. Returns the places refused."""
    refused = set()
    for heading, values in sheet.unknown:
        cells = _cells(values)
        subject = _subject(heading, cells) or (LINKS if _names_other_rows(sheet, values) else None)
        stated = [column for column in subject.columns if column.key in sheet.headings] if subject else []
        if _is_programs_own(heading) and (stated or not subject):
            continue
        if not _is_programs_own(heading) and (near := misspelt(heading, sheet, own)):
            message = f"There is no column {quoted(heading.text)}. Did you mean {quoted(near.label)}?"
            faults.add("UNKNOWN_COLUMN", f"{message} {advice(heading.text, near.label)}", heading.place)
        elif subject:
            example = next((column for column in subject.columns if column in own), subject.columns[0])
            _refuse(heading, f"looks like {subject.noun}, but is not understood", example, faults)
        else:
            warn_of_ignored(heading, warnings)
            continue
        refused.add(heading.place)
    for heading in sheet.outranked:
        if not (_is_programs_own(heading) or heading.keys[-1].startswith("percent_")):
            warnings.add("COLUMN_IGNORED", "Columns were ignored for others that say the same.", quoted(heading.text))
    return refused


def _check_statuses(sheet: Sheet, faults: Faults) -> None:
    """A Status in unknown words is the only sign of progress, unless another column gives that."""
    if sheet.uses(columns.PERCENT_COMPLETE, columns.ACTUAL_START, columns.ACTUAL_FINISH):
        return
    cells = filter(None, (row.given(columns.STATUS.key) for row in sheet.rows))
    if odd := next((cell for cell in cells if not meaning(cell, STAGES)), None):
        cause = f"looks like progress, but {quoted(spelled(odd.value))} is not Not started, In progress or Completed"
        _refuse(sheet.headings[columns.STATUS.key], cause, layout.LABEL_COLUMNS[2], faults)


def _check_durations(sheet: Sheet, refused: set[str], faults: Faults) -> None:
    """With nothing to tell how long work takes, the column that does must be among those that are not understood."""
    telling = (layout.DURATION, layout.QUANTITY, columns.REMAINING, layout.FINISH, columns.ACTUAL_FINISH)
    if any(column.key in sheet.headings for column in telling):
        return
    for heading, values in sheet.unknown:
        if _cells(values) and heading.place not in refused:
            cause = "is not understood, and no column is known to be the Duration, or the Start and the Finish"
            faults.add("UNKNOWN_COLUMN", f"{quoted(heading.text)} {cause}. {advice(heading.text)}", heading.place)


def _refuse(heading: Heading, cause: str, example: Column, faults: Faults) -> None:
    message = f"{quoted(heading.text)} {cause}. {advice(heading.text, example.label)}"
    faults.add("UNKNOWN_COLUMN", message, heading.place)


def _cells(values: list[Value]) -> list[Cell]:
    """Some of those that say anything."""
    cells = (Cell(text, "") for text in dict.fromkeys(spelled(value).strip() for value in values) if text)
    telling = (cell for cell in cells if not (is_nil(cell) or meaning(cell, NO_DATE)))
    return list(islice(telling, _SAMPLE))


def _subject(heading: Heading, cells: list[Cell]) -> Subject | None:
    texts, key = [cell.spelling() for cell in cells], heading.keys[-1]
    if not texts:
        return None
    has_numbers = any(re.fullmatch(r"\D{0,4}\d[\d\s.,'’]*[^\d-]{0,8}", text) for text in texts)
    is_a_code = re.search(r"(^|_)(code|account|cent(re|er)|type|id|no)(_|$)|stelle", key)
    if all(map(has_currency, texts)) or (COSTS.words.search(key) and has_numbers and not is_a_code):
        return COSTS
    if LINKS.words.search(key) and not all(map(_LINK_TO_THE_WEB.match, texts)):
        return LINKS
    return PROGRESS if PROGRESS.words.search(key) else None


def _is_programs_own(heading: Heading) -> bool:
    if heading.field_name:
        return not _USERS_OWN_IN_P6.match(heading.field_name)
    return bool(_PROGRAMS_OWN.fullmatch(heading.keys[-1]))


@dataclass
class _Listed:
    id: str
    position: int
    name: str = ""


def _names_other_rows(sheet: Sheet, values: list[Value]) -> bool:
    """Whether a column of a table with no links holds the ids of other rows, under a heading in any language."""
    if layout.ID.key not in sheet.headings or any(column.key in sheet.headings for column in LINKS.columns):
        return False
    ids = [spelled(row[layout.ID.key].value) if layout.ID.key in row else "" for row in sheet.rows]
    parser = LinkParser(Names("activity", (_Listed(key, position) for position, key in enumerate(ids))))
    steps = []
    for position, value in enumerate(values):
        for item in parser.items(spelled(value).strip()):
            try:
                steps.append(position - parser.link(item).other.position)
            except ValueError:
                return False
    if not steps or 0 in steps:
        return False
    # Small numbers may be anything, so they must all lead back, and not all to one row.
    return not ids[-1].isdecimal() or (min(steps) > 0 and len(set(map(spelled, values))) > 2)
