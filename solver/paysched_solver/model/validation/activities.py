"""Checks activities, their modes and their links."""

from collections.abc import Container

from paysched.v1.contract_pb2 import INCENTIVE_RULE_DECAYING_LUMP_SUM, PRICING_COST_PLUS
from paysched.v1.instance_pb2 import Activity, Instance, Mode
from paysched_solver.model import limits
from paysched_solver.model.network import find_cycles
from paysched_solver.model.validation.faults import Faults
from paysched_solver.model.validation.ranges import QUANTITY
from paysched_solver.model.wording import chain, figure, quoted


def check_activities(faults: Faults, path: str, instance: Instance) -> None:
    positions = faults.check_ids(f"{path}activities", [activity.id for activity in instance.activities])
    resource_ids = {resource.id for resource in instance.resources}
    calendar_ids = {"", *(calendar.id for calendar in instance.calendars)}
    cost_plus = instance.contract.pricing == PRICING_COST_PLUS
    lump_sum = instance.contract.incentive_rule == INCENTIVE_RULE_DECAYING_LUMP_SUM
    predecessors = []
    for index, activity in enumerate(instance.activities):
        place = f"{path}activities[{index}]."
        faults.check_fields(place, activity)
        faults.check_known(f"{place}calendar_id", activity.calendar_id, calendar_ids, "calendar")
        if cost_plus and activity.HasField("value"):
            faults.add("CONFLICT", f"{place}value", "cannot be used with cost-plus pricing")
        if lump_sum and activity.early_penalty:
            faults.add("CONFLICT", f"{place}early_penalty", "can be used only with the per-day incentive rule")
        _check_work(faults, place, activity, resource_ids)
        predecessors.append(_check_links(faults, place, activity, positions, calendar_ids))
    for cycle in find_cycles(predecessors):
        first = cycle.index(min(cycle))
        ids = [instance.activities[index].id for index in cycle[first:] + cycle[: first + 1]]
        faults.add("CYCLE", f"{path}activities[{cycle[first]}].predecessors", f"the links form a loop: {chain(ids)}")


def _check_work(faults: Faults, path: str, activity: Activity, resource_ids: Container[str]) -> None:
    work, modes = activity.work, activity.modes
    if work > 0 and not modes:
        faults.add("REQUIRED", f"{path}modes", f"{quoted(activity.id)} has work, so it needs at least one mode")
    if work == 0 and modes:
        faults.add("CONFLICT", f"{path}work", f"{quoted(activity.id)} has modes, so it needs work above 0")
    if 0 < work < limits.MIN_QUANTITY:
        faults.add("OUT_OF_RANGE", f"{path}work", f"must be 0 or at least {limits.MIN_QUANTITY}, but is {work}")
    if faults.check_count(f"{path}modes", len(modes), limits.MAX_MODES_PER_ACTIVITY, "crews"):
        faults.check_ids(f"{path}modes", [mode.id for mode in modes])
        for index, mode in enumerate(modes):
            _check_mode(faults, f"{path}modes[{index}].", mode, work, resource_ids)


def _check_mode(faults: Faults, path: str, mode: Mode, work: float, resource_ids: Container[str]) -> None:
    sound = faults.check_fields(path, mode, required=("rate",))
    if sound and mode.rate * limits.MAX_DAYS_IN_MODE < work <= limits.MAX_QUANTITY:
        message = f"would take {figure(work / mode.rate)} days; the limit is {limits.MAX_DAYS_IN_MODE:,}"
        faults.add("LIMIT_EXCEEDED", f"{path}rate", message)
    uses = mode.uses
    for key in sorted([key for key in uses if key not in resource_ids or not 0 <= uses[key] <= QUANTITY.high]):
        field = f"{path}uses[{quoted(key)}]"
        if key in resource_ids:
            faults.refuse_number(field, uses[key], QUANTITY)
        else:
            faults.check_known(field, key, resource_ids, "resource")


def _check_links(
    faults: Faults, path: str, activity: Activity, positions: dict[str, int], calendar_ids: Container[str]
) -> list[int]:
    """Returns the positions of the predecessors that exist."""
    found = []
    for index, link in enumerate(activity.predecessors):
        place = f"{path}predecessors[{index}]."
        faults.check_fields(place, link, required=("activity_id",))
        if link.activity_id in positions:
            found.append(positions[link.activity_id])
        elif link.activity_id:
            faults.check_known(f"{place}activity_id", link.activity_id, positions, "activity")
        if link.lag_calendar_id:
            faults.check_known(f"{place}lag_calendar_id", link.lag_calendar_id, calendar_ids, "calendar")
    return found
