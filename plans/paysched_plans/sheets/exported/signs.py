"""Whether a table holds anything that our own layout has no place for."""

import re
from collections.abc import Iterator

from paysched_plans.dates import marks_of
from paysched_plans.plans.project import Kind
from paysched_plans.sheets.exported import columns
from paysched_plans.sheets.exported.stamps import dated, day_in
from paysched_plans.sheets.exported.vocabulary import (
    AS_LATE_AS_POSSIBLE,
    KINDS,
    LIMITS,
    STAGES,
    Stage,
    answer,
    is_manual,
    meaning,
)
from paysched_plans.sheets.layout import DURATION, FINISH, ID, PREDECESSORS, START
from paysched_plans.tables.cells import Cell, spelled
from paysched_plans.tables.columns import Column, Row
from paysched_plans.tables.headings import Sheet
from paysched_plans.tables.quoting import split_list

_OWN_DURATION = re.compile(r"[\d\s.,]+(d|days?|ed)?\??", re.IGNORECASE)


def telling_columns(sheet: Sheet) -> Iterator[Column]:
    """The columns that say something of the schedule or its costs which only a program's table can say."""
    for column in (*columns.OTHERS, START, FINISH):
        if column.key in sheet.headings and any(_tells(column, row) for row in sheet.rows if column.key in row):
            yield column


def has_programs_notation(sheet: Sheet) -> bool:
    """Whether its rows have dates, and either durations in other units than days or only one date and no duration."""
    if not sheet.uses(START, FINISH):
        return False
    has_both = START.key in sheet.headings and FINISH.key in sheet.headings
    return any(
        bool(cell.unit not in ("", "d", "days") or not _OWN_DURATION.fullmatch(spelled(cell.value)))
        if (cell := row.given(DURATION.key))
        else has_both and (START.key in row) != (FINISH.key in row)
        for row in sheet.rows
    )


def _tells(column: Column, row: Row) -> bool:
    if not (cell := dated(row, column)):
        return False
    if column in (START, FINISH):
        return isinstance(cell.value, str) and any(marks_of(cell.value))
    if column in (columns.PERCENT_COMPLETE, columns.LAG, *columns.COSTS):
        return not is_nil(cell)
    if column in (columns.CONSTRAINT, columns.SECOND_CONSTRAINT):
        return bool(meaning(cell, LIMITS) or meaning(cell, AS_LATE_AS_POSSIBLE))
    return {
        columns.STATUS.key: meaning(cell, STAGES) not in (None, Stage.WAITING),
        columns.ACTIVITY_TYPE.key: meaning(cell, KINDS) is Kind.LEVEL_OF_EFFORT
        or (meaning(cell, KINDS) is not None and DURATION.key not in row),
        columns.MILESTONE.key: bool(answer(cell)) and DURATION.key not in row,
        columns.ACTIVE.key: answer(cell) is False,
        columns.TASK_MODE.key: is_manual(cell),
    }.get(column.key, column in (*columns.LINKS, *columns.PROGRESS, columns.STATUS_DATE))


def is_nil(cell: Cell) -> bool:
    """Whether it is a zero, in any unit or currency."""
    text = spelled(cell.value)
    return cell.says_none or ("0" in text and not re.search("[1-9]", text))


def shares_days(sheet: Sheet) -> bool:
    """Whether a row starts on the day that its predecessor finishes, in a table that counts parts of days."""
    if not (START.key in sheet.headings and FINISH.key in sheet.headings and sheet.uses(PREDECESSORS)):
        return False
    worked = [row for row in sheet.rows if (cell := row.given(DURATION.key)) and not is_nil(cell)]
    if not any(re.search(r"[.,]0*[1-9]", spelled(row[DURATION.key].value)) for row in worked):
        return False
    finishes = {spelled(row[ID.key].value): day_in(row, FINISH) for row in worked if ID.key in row}
    return any(
        (start := day_in(row, START)) and finishes.get(item) == start
        for row in worked
        if PREDECESSORS.key in row
        for item in split_list(spelled(row[PREDECESSORS.key].value))
    )
