"""Tells a measure of cost or progress from plant. Planners give both the type nonlabor."""

import re
from collections import Counter

from paysched_plans.plans.project import Supply, Task
from paysched_plans.terms.plant import names_a_machine
from paysched_plans.words import plain

_MEASURE = re.compile(
    r"\b(effort|costs?|budget|boq|price|value|money|cash|revenue|expenses?|overheads?|weight(age|ing)?s?|progress|"
    r"man ?-?(hours?|days?)|sub-?con(tract(or)?)?s?|lump ?sum)\b"
)
_FEWEST_ACTIVITIES = 10
_MOST = 0.8  # Of the activities that have resources.


def measures(tasks: list[Task]) -> set[Supply]:
    """Those typed as plant and not named like a machine, that are named like a measure or are used like one."""
    crews = [{one.supply for one in task.assignments} for task in tasks if task.assignments]
    counts = Counter(supply for crew in crews for supply in crew)
    assignments = [one for task in tasks for one in task.assignments]
    # Money is loaded as units at a price of 1.
    money = {one.supply for one in assignments if one.cost} - {
        one.supply for one in assignments if abs(one.cost - one.quantity) > 1e-3 * one.quantity
    }

    def is_measure(supply: Supply) -> bool:
        name = supply.name or supply.id
        is_everywhere = counts[supply] >= max(_FEWEST_ACTIVITIES, _MOST * len(crews))
        return not names_a_machine(name) and (bool(_MEASURE.search(plain(name))) or is_everywhere or supply in money)

    return {supply for supply in counts if supply.is_plant and is_measure(supply)}
