"""Makes each row's costs add up to what its table states, and counts no subtotal twice."""

from paysched_plans.findings import Faults
from paysched_plans.plans.project import Kind, Task
from paysched_plans.sheets.exported import columns
from paysched_plans.sheets.exported.entries import Entry
from paysched_plans.sheets.layout import DAILY_COST
from paysched_plans.tables.lengths import HOURS_A_DAY
from paysched_plans.terms.rule_keys import MONEY_FIELDS

FIXED_COST = MONEY_FIELDS[0]
_ROUNDING = 0.51
"""By how much each row may put a subtotal out, since a table may show whole sums only."""


def settle_costs(entries: list[Entry], tasks: dict[Entry, Task], faults: Faults) -> None:
    """Takes tasks that have their assignments. A summary stands before the rows under it."""
    stated_fixed: dict[Entry, float] = {}
    totals: dict[Entry, float] = {}
    for entry in reversed(entries):
        if entry.kind is Kind.INACTIVE:
            continue
        task, below = tasks[entry], [child for child in entry.children if child in totals]
        fixed = entry.row.value(FIXED_COST, "", faults) or 0
        fixed_below, total_below = (sum(sums[child] for child in below) for sums in (stated_fixed, totals))
        # Microsoft Project does not add up fixed costs, but people do.
        own_fixed = 0 if below and abs(fixed - fixed_below) <= _ROUNDING * len(below) else fixed
        stated_fixed[entry] = own_fixed + fixed_below
        task.fixed_cost += own_fixed
        daily = (entry.row.value(DAILY_COST, "", faults) or 0) * task.hours / HOURS_A_DAY
        if (total := _stated_total(entry, fixed, faults)) is not None:
            own = total - total_below - daily
            if total or not task.cost:
                _bring_to(task, 0 if below and own <= _ROUNDING * len(below) else own)
        totals[entry] = total_below + daily + task.cost


def _stated_total(entry: Entry, fixed: float, faults: Faults) -> float | None:
    total: float | None = entry.row.value(columns.TOTAL_COST, "", faults)
    parts = [part for column in columns.COST_PARTS if (part := entry.row.value(column, "", faults)) is not None]
    return sum(parts) + fixed if total is None and parts else total


def _bring_to(task: Task, total: float) -> None:
    """What the resources do not account for is a fixed cost. If they account for more, they are cheaper here."""
    held = sum(assignment.cost for assignment in task.assignments)
    share = min(1, max(0, total) / held) if held > 0 else 1
    for assignment in task.assignments:
        assignment.cost *= share
    task.fixed_cost = total - share * held
