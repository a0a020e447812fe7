"""P6's constraints: what each means, and which of them hold an activity at its new dates."""

from datetime import datetime

from paysched_plans.findings import Warnings
from paysched_plans.plans import notices
from paysched_plans.plans.project import Constraint, End, Task
from paysched_plans.plans.xer.tables import Cell, Row

_EARLIEST = {End.START: "CS_MSOA", End.FINISH: "CS_MEOA"}
_LATEST = {End.START: "CS_MSOB", End.FINISH: "CS_MEOB"}
_ON = {End.START: "CS_MSO", End.FINISH: "CS_MEO"}
_MANDATORY = {End.START: "CS_MANDSTART", End.FINISH: "CS_MANDFIN"}
_ENDS = {code: end for codes in (_EARLIEST, _LATEST, _ON, _MANDATORY) for end, code in codes.items()}
_WITH_LATEST = _ENDS.keys() - _EARLIEST.values()
_AS_LATE_AS_POSSIBLE = "CS_ALAP"
_CODES = {code: code for code in (*_ENDS, _AS_LATE_AS_POSSIBLE)}
_SLOTS = (("cstr_type", "cstr_date"), ("cstr_type2", "cstr_date2"))


def read_constraints(row: Row, task: Task, warnings: Warnings) -> None:
    constraints = task.constraints
    for code, moment in _stated(row):
        if code == _AS_LATE_AS_POSSIBLE:
            task.is_late_as_possible = task.trails_successors = True
            if not task.actual_start:
                warnings.add(*notices.AS_LATE_AS_POSSIBLE, task.id)
        elif moment is None:
            warnings.add(*notices.UNDATED_CONSTRAINT, task.id)
        else:
            task.overrides_links |= code in _MANDATORY.values()
            if code not in _LATEST.values():
                constraints.append(Constraint(_ENDS[code], moment))
            if code not in _EARLIEST.values():
                constraints.append(Constraint(_ENDS[code], moment, is_latest=True))
    # P6 notes these when it exports a project without the others that it is linked to.
    if moment := row.start("external_early_start_date"):
        constraints.append(Constraint(End.START, moment, is_implied=True))
    if moment := row.finish("external_late_end_date"):
        constraints.append(Constraint(End.FINISH, moment, is_latest=True))


def pinning_cells(row: Row, task: Task, end: End, moment: datetime, warnings: Warnings) -> dict[str, Cell]:
    """The cells to change so that an end of the activity stays at a moment. Its latest dates are kept."""
    stated = _stated(row)
    wanted = [(_EARLIEST[end], moment)]
    wanted += [(_LATEST[_ENDS[code]], limit) for code, limit in stated if limit and code in _WITH_LATEST]
    warnings.add("CONSTRAINT_ADDED", "An activity got an 'on or after' constraint, to hold its date.", task.id)
    if not set(stated) <= set(wanted):
        warnings.add("CONSTRAINT_REPLACED", "A constraint that would have moved the new date was replaced.", task.id)
    cells: dict[str, Cell] = {}
    for (kind, column), (code, limit) in zip(_SLOTS, [*wanted, ("", None)], strict=False):
        if code or kind in row.values:
            cells |= {kind: code, column: limit or ""}
    return cells


def _stated(row: Row) -> list[tuple[str, datetime | None]]:
    codes = ((row.choice(kind, _CODES, ""), column) for kind, column in _SLOTS if row.text(kind) not in ("", "0"))
    return [
        (code, row.finish(column) if _ENDS.get(code) is End.FINISH else row.start(column)) for code, column in codes
    ]
