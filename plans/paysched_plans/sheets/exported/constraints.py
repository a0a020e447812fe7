"""The dates that bind a row of a program's table."""

from collections.abc import Iterator
from datetime import datetime

from paysched_plans.findings import Faults, Warnings, quoted
from paysched_plans.plans import notices
from paysched_plans.plans.project import Constraint, End, Task
from paysched_plans.sheets.exported import columns
from paysched_plans.sheets.exported.entries import Entry, EntryReader
from paysched_plans.sheets.exported.stamps import Stamp
from paysched_plans.sheets.exported.vocabulary import AS_LATE_AS_POSSIBLE, LIMITS, is_manual, meaning
from paysched_plans.sheets.exported.weeks import Clock, office_time
from paysched_plans.terms.rule_keys import ACTIVITY_FIELDS

NOT_BEFORE, DEADLINE = (column for column in ACTIVITY_FIELDS if column.key in ("not_before", "deadline"))
_NO_DATE = "A constraint's date is not in the table, so the activity's own date was taken for it."


class ConstraintReader:
    def __init__(self, entries: EntryReader, clock: Clock, faults: Faults, warnings: Warnings) -> None:
        self._entries, self._clock, self._faults, self._warnings = entries, clock, faults, warnings

    def read(self, entry: Entry, task: Task) -> None:
        found = task.constraints
        found += self._stated(entry, task)
        if any(meaning(entry.row.get(kind.key), AS_LATE_AS_POSSIBLE) for kind, _ in columns.CONSTRAINTS):
            task.is_late_as_possible = True
            self._warnings.add(*notices.AS_LATE_AS_POSSIBLE, entry.id)
        elif not found:
            found += self._starred(entry, task)
        for column, end in ((NOT_BEFORE, End.START), (DEADLINE, End.FINISH)):
            if stamp := self._entries.stamp(entry.row, column):
                found.append(Constraint(end, self._moment(stamp, end, task), is_latest=end is End.FINISH))
        if task.start and not entry.has_begun and is_manual(entry.row.get(columns.TASK_MODE.key)):
            task.overrides_links = True
            found.append(Constraint(End.START, task.start, is_implied=bool(entry.children)))
            self._warnings.add(*notices.MANUAL_TASK, entry.id)

    def _stated(self, entry: Entry, task: Task) -> Iterator[Constraint]:
        for kind, date_column in columns.CONSTRAINTS:
            if not (cell := entry.row.given(kind.key)) or meaning(cell, AS_LATE_AS_POSSIBLE):
                continue
            if (limits := meaning(cell, LIMITS)) is None:
                message = (
                    f"{quoted(str(cell.value))} is not a constraint such as Start No Earlier Than or Finish On. "
                    "Correct it, or map its column to ignore."
                )
                self._faults.add("BAD_VALUE", message, cell.place)
            # A date that is fixed both ways may be mandatory, and then holds against the links.
            task.overrides_links |= len(limits or ()) > 1
            stamp = self._entries.stamp(entry.row, date_column)
            for end, is_latest in limits or ():
                if stamp:
                    yield Constraint(end, self._moment(stamp, end, task), is_latest)
                elif own := _own(task, end):
                    self._warnings.add("CONSTRAINT_ASSUMED", _NO_DATE, entry.id)
                    yield Constraint(end, own, is_latest)

    def _starred(self, entry: Entry, task: Task) -> Iterator[Constraint]:
        """P6's asterisk does not say which constraint it stands for."""
        for stamp, end, words in (
            (entry.start, End.START, "start on or after"),
            (entry.finish, End.FINISH, "finish by"),
        ):
            if stamp and stamp.is_constrained and (own := _own(task, end)):
                self._warnings.add("CONSTRAINT_ASSUMED", f'A date marked * was taken as "{words}".', entry.id)
                yield Constraint(end, own, is_latest=end is End.FINISH)

    def _moment(self, stamp: Stamp, end: End, task: Task) -> datetime:
        """On the activity's own date it is the activity's own time, which a table of dates alone cannot better."""
        if (own := _own(task, end)) and own.date() == stamp.day:
            return own
        part = end is End.FINISH if stamp.minute is None else self._clock.part(stamp.minute)
        return office_time(stamp.day, part, is_start=end is End.START)


def _own(task: Task, end: End) -> datetime | None:
    return task.start if end is End.START else task.finish
