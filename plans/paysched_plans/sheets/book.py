"""Sorts a file's sheets by what they hold, and reads their tables."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from paysched_plans.findings import Faults, Warnings, quoted, refusal, suggestion
from paysched_plans.sheets import layout
from paysched_plans.sheets.exported import columns
from paysched_plans.sheets.unread import report_unread, report_unread_of_activities
from paysched_plans.tables.cells import spelled
from paysched_plans.tables.columns import Column, Row, to_key
from paysched_plans.tables.grid import Grid
from paysched_plans.tables.headings import Sheet, columns_in, find_headings, read_sheet
from paysched_plans.tables.mapping import HeadingMap
from paysched_plans.tables.matching import heading_key
from paysched_plans.terms import rule_keys
from paysched_plans.terms.reading import TERMS_SHEET, read_term_sheet

_TITLES = {to_key(title): title for title in layout.SHEETS} | {
    "tasks": layout.ACTIVITIES,
    "project": TERMS_SHEET,
    "contract": TERMS_SHEET,
}
_P6_SETTINGS = "userdata"
_P6_UNITS = {"QT_Minute": "min", "QT_Hour": "h", "QT_Day": "d", "QT_Week": "w", "QT_Month": "mo"}
_P6_TITLES = {"taskrsrc", "projcost"}
_MOST_FOR_A_TERM_SHEET = 3
"""How many of an activity's columns a sheet of terms may seem to have."""


@dataclass
class Book:
    activities: Sheet = field(default_factory=Sheet)
    terms: Row = field(default_factory=lambda: Row(""))
    rows: dict[str, list[Row]] = field(default_factory=lambda: defaultdict(list))
    """Those of our other sheets, by title."""
    is_own: bool = False
    """Whether it has a sheet of terms, as the workbooks that we write do."""
    links: Sheet | None = None
    resources: Sheet | None = None
    """A program's, like the links and the assignments."""
    assignments: list[Sheet] = field(default_factory=list)
    duration_unit: str = ""
    """P6's unit for the durations whose heading names none, if its settings are there."""
    work_unit: str = "h"


class BookReader:
    def __init__(self, mapping: HeadingMap, faults: Faults, warnings: Warnings) -> None:
        self._mapping, self._faults, self._warnings = mapping, faults, warnings
        self._book = Book()

    def read(self, grids: list[Grid]) -> Book:
        book = self._book
        grids = self._without_p6_settings([grid for grid in grids if grid.title != layout.GUIDE])
        main = self._activity_grids(grids)
        others = []
        for grid in grids:
            title = _TITLES.get(to_key(grid.title))
            if any(grid is one for one in main):
                others += self._read_activities(grid)
            elif title == TERMS_SHEET:
                book.terms.update(read_term_sheet(grid, layout.TERMS, self._faults, self._warnings))
                book.is_own = True
            elif title and not (title == layout.RESOURCES and self._is_programs_resources(grid)):
                book.rows[title] += self._sheet(grid, layout.SHEETS[title], layout.SHEETS[title]).rows
            else:
                others.append(grid)
        absent = set(layout.SHEETS).difference(_TITLES.get(to_key(grid.title)) for grid in grids)
        for grid in others:
            if not self._read_programs(grid):
                hint = suggestion(grid.title, absent - {layout.ACTIVITIES})
                self._warnings.add(
                    "SHEET_IGNORED", f"Sheets with unknown names were ignored.{hint}", quoted(grid.title)
                )
        self._mapping.check_all_were_found(self._faults)
        return book

    def _without_p6_settings(self, grids: list[Grid]) -> list[Grid]:
        kept = [grid for grid in grids if to_key(grid.title) != _P6_SETTINGS]
        cells = (value for grid in grids if to_key(grid.title) == _P6_SETTINGS for _, row in grid.rows for value in row)
        settings = dict(re.findall(r"(\w+)=(\S+)", " ".join(map(spelled, cells))))
        self._book.duration_unit = _P6_UNITS.get(settings.get("DurationQtyType", ""), "")
        self._book.work_unit = _P6_UNITS.get(settings.get("SmallScaleQtyType", ""), "h")
        order = settings.get("DateFormat", "")[:1].lower()
        return [replace(grid, day_first={"d": True, "m": False}.get(order)) for grid in kept]

    def _activity_grids(self, grids: list[Grid]) -> list[Grid]:
        """Those called Activities or, with none, the one that looks most like it."""
        if titled := [grid for grid in grids if _TITLES.get(to_key(grid.title)) == layout.ACTIVITIES]:
            return titled
        wanted = self._mapping.widened(columns.ACTIVITY_TABLE)
        counted = [(find_headings(grid, wanted)[0], grid) for grid in grids]
        # Smartsheet names a sheet as its user has, which may be "Project".
        least = {None: 0, TERMS_SHEET: _MOST_FOR_A_TERM_SHEET + 1}
        likely = [(count, g) for count, g in counted if count >= least.get(_TITLES.get(to_key(g.title)), len(wanted))]
        tables = [(count, grid) for count, grid in likely if not self._is_side_table(grid)]
        if likely and not tables:
            message = (
                "The file holds links or resource assignments, but no activities. Export the activities with them."
            )
            raise refusal("NO_ACTIVITIES", message)
        return [max(tables, key=lambda pair: pair[0])[1]] if tables else []

    def _is_side_table(self, grid: Grid) -> bool:
        """Whether it is P6's, and refers to activities rather than lists them."""
        names = set(map(heading_key, grid.rows[0][1])) if grid.rows else set()
        return "task_code" not in names and bool(names & {"pred_task_id", "rsrc_id", "rsrc_short_name", "cost_name"})

    def _read_activities(self, grid: Grid) -> list[Grid]:
        """Returns GanttProject's table of resources, if that follows them."""
        grid, *below = self._split(grid)
        sheet = read_sheet(grid, columns.ACTIVITY_TABLE, self._mapping, self._faults, self._warnings)
        report_unread_of_activities(sheet, self._faults, self._warnings)
        self._book.activities.rows += sheet.rows
        self._book.activities.headings |= sheet.headings
        return below

    def _split(self, grid: Grid) -> list[Grid]:
        """A second table begins after a blank row, with headings for an ID and a Name but none for a time."""
        wanted = self._mapping.widened(columns.ACTIVITY_TABLE)
        for position in range(find_headings(grid, wanted)[1] + 2, len(grid.rows)):
            line, row = grid.rows[position]
            if line == grid.rows[position - 1][0] + 1 or any(re.search(r"\d", spelled(value)) for value in row):
                continue
            named = columns_in(Grid("", [(line, row)]), wanted)
            if named >= {layout.ID.key, layout.NAME.key} and not named & {layout.DURATION.key, layout.FINISH.key}:
                return [replace(grid, rows=grid.rows[:position]), replace(grid, rows=grid.rows[position:])]
        return [grid]

    def _read_programs(self, grid: Grid) -> bool:
        """Reads a sheet of links, assignments or resources, as its headings show it to be. False for any other."""
        book = self._book
        if self._is_links(grid):
            sheet = self._sheet(grid, columns.LINK_TABLE)
            book.links = replace(sheet, rows=[*(book.links.rows if book.links else []), *sheet.rows])
        elif to_key(grid.title) in _P6_TITLES or self._is_projects_assignments(grid):
            book.assignments.append(self._sheet(grid, columns.ASSIGNMENT_TABLE))
        elif book.resources is None and self._is_programs_resources(grid):
            book.resources = read_sheet(grid, columns.RESOURCE_TABLE, self._mapping, self._faults, self._warnings)
        else:
            return False
        return True

    def _is_links(self, grid: Grid) -> bool:
        has_both_ends = self._has(grid, columns.LINK_TABLE, columns.PREDECESSOR, columns.SUCCESSOR)
        return has_both_ends and not self._has(grid, columns.ACTIVITY_TABLE, layout.DURATION)

    def _is_projects_assignments(self, grid: Grid) -> bool:
        needed = (columns.ACTIVITY_NAME, columns.RESOURCE_NAME, columns.WORK, columns.UNITS)
        return self._has(grid, columns.ASSIGNMENT_TABLE, *needed)

    def _is_programs_resources(self, grid: Grid) -> bool:
        is_rated = self._has(grid, columns.RESOURCE_TABLE, columns.RESOURCE_NAME, columns.STANDARD_RATE)
        is_ours = self._has(grid, layout.RESOURCE_COLUMNS, rule_keys.RESOURCE_FIELDS[1])
        return (is_rated and not is_ours) or to_key(grid.title) == "rsrc" or not grid.title

    def _has(self, grid: Grid, table: Sequence[Column], *needed: Column) -> bool:
        return {column.key for column in needed} <= columns_in(grid, self._mapping.widened(table))

    def _sheet(self, grid: Grid, table: Sequence[Column], own: Sequence[Column] = ()) -> Sheet:
        sheet = read_sheet(grid, table, self._mapping, self._faults, self._warnings)
        report_unread(sheet, own, self._faults, self._warnings)
        return sheet
