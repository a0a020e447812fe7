"""P6 resources and roles, their assignments, and expenses."""

from datetime import datetime

from paysched_plans.findings import Warnings
from paysched_plans.plans import notices
from paysched_plans.plans.project import Assignment, End, Supply, Task, unique_names
from paysched_plans.plans.xer.tables import Row, Tables

_ACCRUALS = {"cl_start": End.START, "cl_end": End.FINISH}
_OWNERS = (("RSRC", "RSRCRATE", "rsrc"), ("ROLES", "ROLERATE", "role"))


class Supplies:
    """Resources, and the roles that stand in for them where none is named yet."""

    def __init__(self, tables: Tables) -> None:
        rows = [(prefix, row) for table, _, prefix in _OWNERS for row in tables[table]]
        ids = unique_names(
            row.text(f"{prefix}_short_name") or row.text(f"{prefix}_name") or row.text(f"{prefix}_id")
            for prefix, row in rows
        )
        rates = {prefix: tables.grouped(table, f"{prefix}_id") for _, table, prefix in _OWNERS}
        self._supplies: dict[tuple[str, str], Supply] = {}
        self._rates: dict[Supply, list[Row]] = {}
        for (prefix, row), supply_id in zip(rows, ids, strict=True):
            key = row.text(f"{prefix}_id")
            supply = Supply(supply_id, row.text(f"{prefix}_name"), is_material=row.text("rsrc_type") == "RT_Mat")
            supply.is_plant = row.text("rsrc_type") == "RT_Equip"
            self._supplies[prefix, key] = supply
            self._rates[supply] = sorted(rates[prefix].get(key, []), key=_effective)
            limits = ((_effective(rate), rate.optional_number("max_qty_per_hr")) for rate in self._rates[supply])
            supply.limits = [(since, units) for since, units in limits if units is not None]

    def of(self, assignment: Row) -> Supply | None:
        named = self._supplies.get(("rsrc", assignment.text("rsrc_id")))
        return named or self._supplies.get(("role", assignment.text("role_id")))

    def price(self, supply: Supply, assignment: Row, when: datetime | None) -> float:
        """The price of an hour or unit: the assignment's own, or else the resource's at the time."""
        rates = self._rates[supply]
        in_force = [rate for rate in rates if when and _effective(rate) <= when] or rates[:1]
        column = assignment.text("rate_type").lower() or "cost_per_qty"
        return assignment.number("cost_per_qty", default=in_force[-1].number(column) if in_force else 0.0)


def read_costs(tables: Tables, tasks: dict[str, Task], warnings: Warnings) -> dict[Assignment, Row]:
    """Gives the tasks, which are by `task_id`, their assignments and expenses. Returns the assignments' rows."""
    supplies, rows = Supplies(tables), {}
    for row in tables["TASKRSRC"]:
        if (task := tasks.get(row.text("task_id"))) and (assignment := _assign(task, row, supplies, warnings)):
            rows[assignment] = row
    for row in tables["PROJCOST"]:
        if task := tasks.get(row.text("task_id")):
            cost = row.number("target_cost", default=row.number("act_cost") + row.number("remain_cost"))
            task.add_cost(cost, _ACCRUALS.get(row.text("cost_load_type").lower()))
    return rows


def _assign(task: Task, row: Row, supplies: Supplies, warnings: Warnings) -> Assignment | None:
    supply, cost = supplies.of(row), row.optional_number("target_cost")
    if supply is None:
        task.fixed_cost += cost or 0
        warnings.add(*notices.RESOURCE_MISSING, task.id)
        return None
    by_rate = row.number("target_qty_per_hr", "remain_qty_per_hr") * task.hours
    quantity = row.number("target_qty", "remain_qty", default=by_rate)
    if cost is None:
        cost = quantity * supplies.price(supply, row, task.start)
        if cost:
            warnings.add(*notices.COST_FROM_RATES, task.id)
    task.assignments.append(Assignment(supply, quantity, cost))
    if task.actual_start:
        forecast = row.number("act_reg_cost") + row.number("act_ot_cost") + row.number("remain_cost", default=cost)
        if abs(forecast - cost) > 1:
            message = "An assignment's actual and remaining costs differ from its budget. The budget was used."
            warnings.add("BUDGET_USED", message, task.id)
    elif row.text("curv_id") or (by_rate and quantity and abs(by_rate / quantity - 1) > 0.01):
        warnings.add(*notices.ASSIGNMENT_SPREAD, task.id)
    return task.assignments[-1]


def _effective(rate: Row) -> datetime:
    return rate.start("start_date") or datetime.min
