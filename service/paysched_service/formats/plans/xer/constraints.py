"""P6's constraints: what each means, and which of them an activity keeps at its new dates."""

from datetime import datetime

from paysched_service.formats.findings import Warnings
from paysched_service.formats.plans import notices
from paysched_service.formats.plans.placement import MINUTE, Placement
from paysched_service.formats.plans.project import Constraint, End, Task
from paysched_service.formats.plans.xer.tables import Cell, Row

_EARLIEST = {End.START: "CS_MSOA", End.FINISH: "CS_MEOA"}
_LATEST = {End.START: "CS_MSOB", End.FINISH: "CS_MEOB"}
_ON = {End.START: "CS_MSO", End.FINISH: "CS_MEO"}
_MANDATORY = {End.START: "CS_MANDSTART", End.FINISH: "CS_MANDFIN"}
_ENDS = {code: end for codes in (_EARLIEST, _LATEST, _ON, _MANDATORY) for end, code in codes.items()}
_AS_LATE_AS_POSSIBLE = "CS_ALAP"
_CODES = {code: code for code in (*_ENDS, _AS_LATE_AS_POSSIBLE)}
_SLOTS = (("cstr_type", "cstr_date"), ("cstr_type2", "cstr_date2"))


def read_constraints(row: Row, task_id: str, warnings: Warnings) -> list[Constraint]:
    constraints = []
    for code, moment in _stated(row):
        if code == _AS_LATE_AS_POSSIBLE:
            warnings.add(*notices.AS_LATE_AS_POSSIBLE, task_id)
        elif moment is None:
            warnings.add(*notices.UNDATED_CONSTRAINT, task_id)
        else:
            if code not in _LATEST.values():
                constraints.append(Constraint(_ENDS[code], moment))
            if code not in _EARLIEST.values():
                constraints.append(Constraint(_ENDS[code], moment, is_latest=True))
    # P6 notes these when it exports a project without the others that it is linked to.
    if moment := row.start("external_early_start_date"):
        constraints.append(Constraint(End.START, moment))
    if moment := row.finish("external_late_end_date"):
        constraints.append(Constraint(End.FINISH, moment, is_latest=True))
    return constraints


def constraint_cells(row: Row, task: Task, placement: Placement, warnings: Warnings) -> dict[str, Cell]:
    """The cells to change so that the activity stays at its new dates. Its latest dates are always kept."""
    stated = _stated(row)
    holding: list[tuple[str, datetime | None]] = []
    kept, pinned = [], None if task.actual_start else placement.pinned
    for code, moment in stated:
        if moment is None or code == _AS_LATE_AS_POSSIBLE:
            continue
        end = _ENDS[code]
        delay = task.calendar.hours_between(moment, placement.moment(end))
        if code == _LATEST[end] or (task.actual_start and end is End.START):
            kept.append((code, moment))
        elif abs(delay) < MINUTE or (code == _EARLIEST[end] and delay > 0 and not pinned):
            holding, pinned = [*holding, (code, moment)], pinned if abs(delay) >= MINUTE else None
        elif code == _MANDATORY[end]:
            holding, pinned = [*holding, (code, placement.moment(end))], None
        elif code == _ON[end]:
            kept.append((_LATEST[end], moment))
    if pinned:
        holding = [(_EARLIEST[pinned], placement.moment(pinned))]
        warnings.add("CONSTRAINT_ADDED", "An activity got an 'on or after' constraint, to hold its new date.", task.id)
    wanted = [*holding, *kept]
    if set(wanted) == set(stated):
        return {}
    if not set(stated) <= set(wanted):
        warnings.add("CONSTRAINT_REPLACED", "A constraint that would have moved the new date was replaced.", task.id)
    cells: dict[str, Cell] = {}
    for (kind, column), (code, moment) in zip(_SLOTS, [*wanted, ("", None), ("", None)], strict=False):
        if code or kind in row.values:
            cells |= {kind: code, column: moment or ""}
    return cells


def _stated(row: Row) -> list[tuple[str, datetime | None]]:
    codes = ((row.choice(kind, _CODES, ""), column) for kind, column in _SLOTS if row.text(kind))
    return [
        (code, row.finish(column) if _ENDS.get(code) is End.FINISH else row.start(column)) for code, column in codes
    ]
