"""Which rows of a table are headings and summaries, and which rows stand under them."""

import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from datetime import date

from paysched_plans.findings import Faults, Warnings
from paysched_plans.sheets.exported import columns
from paysched_plans.sheets.exported.stamps import day_in
from paysched_plans.sheets.exported.vocabulary import answer
from paysched_plans.sheets.layout import DURATION, FINISH, ID, NAME, START
from paysched_plans.tables.cells import Cell, spelled
from paysched_plans.tables.columns import Row
from paysched_plans.tables.headings import Sheet
from paysched_plans.tables.quoting import protect
from paysched_plans.wbs import MAX_WBS_LEVELS, WBS_SEPARATOR

Parents = list[int | None]
"""For each row, the position of the summary that it stands under."""

WBS = "wbs"
_LEAST_INDENT = 2
_MOST_ROWS_TO_FIRST = 50
"""How far below a summary the row that starts with it is looked for."""
_DOTTED = re.compile(r"\d+(\.\d+)*\.?")
_WORDS_ONLY = {
    *(column.key for column in (ID, NAME, columns.ROW_NUMBER, columns.OUTLINE_LEVEL, columns.OUTLINE_NUMBER)),
    *(WBS, "notes"),
}


class Outline:
    """`is_own` is for a workbook in our layout, whose ids and formats never mean an outline."""

    def __init__(self, sheet: Sheet, faults: Faults, *, is_own: bool) -> None:
        self._sheet, self._rows, self._faults, self._is_own = sheet, sheet.rows, faults, is_own
        self._spans: dict[int, tuple[date, date] | None] = {}

    def parents(self) -> Parents | None:
        """By the first sign of an outline that the table has. None if it has none."""
        for stated in (self._stated_levels(), self._dotted_levels(columns.OUTLINE_NUMBER.key)):
            if _has_summaries(parents := _nested(stated)):
                return parents
        for levels, may_be_undated in self._hinted_levels():
            if len(set(levels)) > 1 and self._is_borne_out(parents := _nested(levels), may_be_undated):
                return parents
        return parents if _has_summaries(parents := self._under_marked_rows()) else None

    def unmarked_summaries(self) -> Iterator[Row]:
        """Rows that run from the first start to the last finish of two or more different rows below them."""
        for index, row in enumerate(self._rows):
            if span := self._span(index):
                inner = set(self._spans_within(index, span))
                if len(inner) > 1 and span not in inner and _extent(inner) == span:
                    yield row

    def _stated_levels(self) -> list[float]:
        if columns.OUTLINE_LEVEL.key not in self._sheet.headings:
            return []
        levels = [row.value(columns.OUTLINE_LEVEL, "", self._faults) for row in self._rows]
        return [MAX_WBS_LEVELS if level is None else level for level in levels]

    def _dotted_levels(self, key: str) -> list[float]:
        """From numbers such as 1.2.3, if every row has one."""
        if key not in self._sheet.headings or not all(_DOTTED.fullmatch(_text(row, key)) for row in self._rows):
            return []
        above: list[list[str]] = []
        levels: list[float] = []
        for row in self._rows:
            # Project numbers its own summary 0, and people number a phase 1.0.
            steps = re.sub(r"(\.0|\.|^0)$", "", _text(row, key)).split(".")
            while above and not (above[-1] == [""] or (above[-1] != steps and above[-1] == steps[: len(above[-1])])):
                above.pop()
            levels.append(len(above))
            above.append(steps)
        return levels

    def _hinted_levels(self) -> Iterator[tuple[Sequence[float], bool]]:
        """Levels that may be an accident of typing or formatting, and whether they may count without dates."""
        for key in (ID.key, NAME.key):
            yield self._indents(key, lambda cell: cell.spaces // _LEAST_INDENT), True
        if not self._is_own:
            yield [row.level for row in self._rows], False
            for key in (ID.key, NAME.key):
                yield self._indents(key, lambda cell: cell.indent), False
            for key in (WBS, ID.key):
                yield self._dotted_levels(key), False

    def _indents(self, key: str, depth: Callable[[Cell], int]) -> list[int]:
        return [depth(row[key]) if key in row else 0 for row in self._rows] if key in self._sheet.headings else []

    def _is_borne_out(self, parents: Parents, may_be_undated: bool) -> bool:
        """Whether most of the would-be summaries have the dates or the duration of one."""
        children: dict[int, list[int]] = {}
        for index, parent in enumerate(parents):
            if parent is not None:
                children.setdefault(parent, []).append(index)
        fits = [self._is_summary_of(parent, below, may_be_undated) for parent, below in children.items()]
        return 2 * sum(fits) > len(fits)

    def _is_summary_of(self, parent: int, children: list[int], may_be_undated: bool) -> bool:
        if _is_bare(self._rows[parent]):
            return True
        if span := self._span(parent):
            return span == _extent(set(filter(None, map(self._span, children))))
        days = _days(self._rows[parent])
        return days is None or (may_be_undated and all(days >= (_days(self._rows[i]) or 0) for i in children))

    def _under_marked_rows(self) -> Parents:
        """Rows that say Summary, and P6's bands, which have no name, take the rows below within their dates."""
        has_bands = is_from_p6(self._sheet) and self._sheet.uses(NAME) and not self._is_own
        above: list[int] = []
        parents: Parents = []
        for index, row in enumerate(self._rows if has_bands or self._sheet.uses(columns.SUMMARY) else ()):
            is_summary = answer(row.get(columns.SUMMARY.key)) or (has_bands and self._is_band(index))
            while above and not self._holds(above[-1], index, is_summary=bool(is_summary)):
                above.pop()
            parents.append(above[-1] if above else None)
            above += [index] * bool(is_summary)
        return parents

    def _is_band(self, index: int) -> bool:
        span = None if NAME.key in self._rows[index] else self._span(index)
        return span is not None and _extent(set(self._spans_within(index, span))) == span

    def _holds(self, summary: int, index: int, *, is_summary: bool) -> bool:
        outer, inner = self._span(summary), self._span(index)
        if outer and inner:
            return outer[0] <= inner[0] and inner[1] <= outer[1]
        return not is_summary or index == summary + 1

    def _spans_within(self, index: int, outer: tuple[date, date]) -> Iterator[tuple[date, date]]:
        """Those of the rows below, up to the first that reaches outside, or until they fill it."""
        starts = ends = False
        for count, span in enumerate(map(self._span, range(index + 1, len(self._rows)))):
            is_over = ends if starts else count >= _MOST_ROWS_TO_FIRST
            if is_over or not span or span[0] < outer[0] or span[1] > outer[1]:
                return
            starts, ends = starts or span[0] == outer[0], ends or span[1] == outer[1]
            yield span

    def _span(self, index: int) -> tuple[date, date] | None:
        if index not in self._spans:
            days = [day for column in (START, FINISH) if (day := day_in(self._rows[index], column))]
            self._spans[index] = (days[0], days[-1]) if days else None
        return self._spans[index]


def is_from_p6(sheet: Sheet) -> bool:
    texts = {heading.keys[-1] for heading in sheet.headings.values()}
    return sheet.has_field_names or texts >= {"activity_id", "activity_name"}


def drop_blank_rows(sheet: Sheet) -> None:
    """Microsoft Project numbers its empty rows."""
    numbers = {ID.key, columns.ROW_NUMBER.key, columns.UNIQUE_ID.key}
    if NAME.key in sheet.headings:
        sheet.rows[:] = [r for r in sheet.rows if not (r.keys() <= numbers and all(_text(r, k).isdecimal() for k in r))]


def fold_bands(sheet: Sheet, warnings: Warnings) -> None:
    """Takes out the rows that hold only a heading, and gives it as their WBS to the rows below."""
    rows: list[Row] = []
    path: list[str] = []
    run: list[Row] = []
    for row in sheet.rows:
        if row.keys() <= _WORDS_ONLY and (ID.key in row) != (NAME.key in row) and NAME.key in sheet.headings:
            run.append(row)
            continue
        if run:
            # Headings that follow each other are nested. A single one replaces the innermost.
            path = [*path[: -len(run)], *map(title_of, run)][:MAX_WBS_LEVELS]
            for band in run:
                warnings.add("HEADING_ROW", "A row with only a name was read as a heading, not as work.", band.place)
            run = []
        if path and WBS not in row:
            row[WBS] = Cell(protect(WBS_SEPARATOR.join(path)), row.place)
        rows.append(row)
    sheet.rows[:] = rows + run


def title_of(row: Row) -> str:
    return _text(row, NAME.key) or _text(row, ID.key)


def _nested(levels: Sequence[float]) -> Parents:
    above: list[int] = []
    parents: Parents = []
    for index, level in enumerate(levels):
        while above and levels[above[-1]] >= level:
            above.pop()
        parents.append(above[-1] if above else None)
        above += [index] * (len(above) < MAX_WBS_LEVELS)
    return parents


def _has_summaries(parents: Parents) -> bool:
    return any(parent is not None for parent in parents)


def _extent(spans: set[tuple[date, date]]) -> tuple[date, date] | None:
    return (min(first for first, _ in spans), max(last for _, last in spans)) if spans else None


def _is_bare(row: Row) -> bool:
    return row.keys() <= _WORDS_ONLY


def _days(row: Row) -> float | None:
    with suppress(ValueError):
        return cell.length().days() if (cell := row.given(DURATION.key)) else None
    return None


def _text(row: Row, key: str) -> str:
    return spelled(row[key].value) if key in row else ""
