"""Checks activities, their modes and their links."""

import re

import numpy as np

from paysched.v1.contract_pb2 import INCENTIVE_RULE_DECAYING_LUMP_SUM, PRICING_COST_PLUS
from paysched_solver.model import limits
from paysched_solver.model.columns import where
from paysched_solver.model.network import find_cycles
from paysched_solver.model.plain import UNKNOWN, PlainInstance
from paysched_solver.model.validation.faults import Faults, doubtful_rows
from paysched_solver.model.validation.ranges import QUANTITY
from paysched_solver.model.wording import chain, figure, quoted


def check_activities(faults: Faults, path: str, plain: PlainInstance) -> None:
    """Each check runs over all the activities. The faults are then put in the order of their activities."""
    faults.check_ids(f"{path}activities", plain.ids)
    checks, found = _Checks(path, plain), []
    for check in checks.fields, checks.conflicts, checks.work, checks.mode_ids, checks.modes, checks.uses, checks.links:
        with Faults() as own:
            check(own)
        found += own.found
    for fault in sorted(found, key=lambda fault: int(re.findall(r"activities\[(\d+)", fault.field)[0])):
        faults.add(fault.code, fault.field, fault.message)
    checks.cycles(faults)


class _Checks:
    def __init__(self, path: str, plain: PlainInstance) -> None:
        self._path, self._plain = path, plain
        self._activities, self._modes, self._links = plain.activities, plain.modes, plain.links
        self._work = plain.activities.floats("work")
        self._unlinked = (plain.predecessors == UNKNOWN) | plain.links.among("activity_id", {""})
        self._calendar_ids = {"", *(calendar.id for calendar in plain.instance.calendars)}

    def fields(self, faults: Faults) -> None:
        activities = self._activities
        for index in sorted({*doubtful_rows(activities), *where(~activities.among("calendar_id", self._calendar_ids))}):
            place, activity = self._activity(index), activities.messages[index]
            faults.check_fields(place, activity)
            faults.check_known(f"{place}calendar_id", activity.calendar_id, self._calendar_ids, "calendar")

    def conflicts(self, faults: Faults) -> None:
        contract = self._plain.instance.contract
        if contract.pricing == PRICING_COST_PLUS:
            for index in where(self._activities.has("value")):
                faults.add("CONFLICT", f"{self._activity(index)}value", "cannot be used with cost-plus pricing")
        if contract.incentive_rule == INCENTIVE_RULE_DECAYING_LUMP_SUM:
            for index in where(self._activities.floats("early_penalty") != 0):
                message = "can be used only with the per-day incentive rule"
                faults.add("CONFLICT", f"{self._activity(index)}early_penalty", message)

    def work(self, faults: Faults) -> None:
        work, counts, ids = self._work, self._modes.counts, self._plain.ids
        for index in where((work > 0) & (counts == 0)):
            message = f"{quoted(ids[index])} has work, so it needs at least one mode"
            faults.add("REQUIRED", f"{self._activity(index)}modes", message)
        for index in where((work == 0) & (counts > 0)):
            message = f"{quoted(ids[index])} has modes, so it needs work above 0"
            faults.add("CONFLICT", f"{self._activity(index)}work", message)
        for index in where((work > 0) & (work < limits.MIN_QUANTITY)):
            message = f"must be 0 or at least {limits.MIN_QUANTITY}, but is {work[index]}"
            faults.add("OUT_OF_RANGE", f"{self._activity(index)}work", message)
        for index in where(counts > limits.MAX_MODES_PER_ACTIVITY):
            faults.check_count(f"{self._activity(index)}modes", counts[index], limits.MAX_MODES_PER_ACTIVITY, "crews")

    def mode_ids(self, faults: Faults) -> None:
        ids = self._modes.values("id")
        if len(self._plain.mode_rows) < len(ids) or "" in ids:
            for index, own in enumerate(self._modes.by_owner(ids)):
                if len(own) <= limits.MAX_MODES_PER_ACTIVITY:
                    faults.check_ids(f"{self._activity(index)}modes", own)

    def modes(self, faults: Faults) -> None:
        work, rates = self._work[self._modes.owners], self._modes.floats("rate")
        too_slow = (rates < work / limits.MAX_DAYS_IN_MODE) & (work <= limits.MAX_QUANTITY)
        for row in self._within_limit({*doubtful_rows(self._modes), *where(too_slow)}):
            if faults.check_fields(self._mode(row), self._modes.messages[row], required=("rate",)):
                message = f"would take {figure(work[row] / rates[row])} days; the limit is {limits.MAX_DAYS_IN_MODE:,}"
                faults.add("LIMIT_EXCEEDED", f"{self._mode(row)}rate", message)

    def uses(self, faults: Faults) -> None:
        uses, known = self._plain.uses, {resource.id for resource in self._plain.instance.resources}
        faulty = (uses.resource == UNKNOWN) | ~QUANTITY.holds(uses.units)
        for row in self._within_limit(set(uses.mode[faulty].tolist())):
            for key, units in sorted(self._modes.messages[row].uses.items()):
                field = f"{self._mode(row)}uses[{quoted(key)}]"
                faults.check_known(field, key, known, "resource")
                if key in known and not QUANTITY.low <= units <= QUANTITY.high:
                    faults.refuse_number(field, units, QUANTITY)

    def links(self, faults: Faults) -> None:
        links, ids = self._links, self._links.values("activity_id")
        unknown = self._unlinked | ~links.among("lag_calendar_id", self._calendar_ids)
        for row in sorted({*doubtful_rows(links), *where(unknown)}):
            place = f"{self._activity(links.owners[row])}predecessors[{links.position(row)}]."
            link = links.messages[row]
            faults.check_fields(place, link, required=("activity_id",))
            if ids[row]:
                faults.check_known(f"{place}activity_id", ids[row], self._plain.activity_rows, "activity")
            faults.check_known(f"{place}lag_calendar_id", link.lag_calendar_id, self._calendar_ids, "calendar")

    def cycles(self, faults: Faults) -> None:
        lists = self._links.by_owner(np.where(self._unlinked, UNKNOWN, self._plain.predecessors).tolist())
        for cycle in find_cycles([[row for row in rows if row != UNKNOWN] for rows in lists]):
            first = cycle.index(min(cycle))
            ids = [self._plain.ids[index] for index in cycle[first:] + cycle[: first + 1]]
            faults.add("CYCLE", f"{self._activity(cycle[first])}predecessors", f"the links form a loop: {chain(ids)}")

    def _within_limit(self, modes: set[int]) -> list[int]:
        """Of an activity with too many modes, that is all that is said."""
        counts, owners = self._modes.counts, self._modes.owners
        return [row for row in sorted(modes) if counts[owners[row]] <= limits.MAX_MODES_PER_ACTIVITY]

    def _activity(self, index: int) -> str:
        return f"{self._path}activities[{index}]."

    def _mode(self, row: int) -> str:
        return f"{self._activity(self._modes.owners[row])}modes[{self._modes.position(row)}]."
