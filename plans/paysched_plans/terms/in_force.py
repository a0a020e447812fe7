"""The terms that an instance stands under, in the keys and words of a terms file."""

from paysched.v1.instance_pb2 import Activity, Instance
from paysched.v1.plan_service_pb2 import TERM_ORIGIN_DEFAULT, TERM_ORIGIN_PLAN, TERM_ORIGIN_TERMS, Term
from paysched_plans.plan import Draft
from paysched_plans.tables.cells import spelled
from paysched_plans.tables.columns import Column, Row
from paysched_plans.terms import keys
from paysched_plans.terms.completion import final_milestone


def terms_in_force(plan: Draft, given: Row) -> list[Term]:
    milestone = final_milestone(plan.instance) or Activity()
    terms = []
    for column in keys.SHOWN:
        origin = TERM_ORIGIN_TERMS if column.key in given else TERM_ORIGIN_PLAN
        terms.append(
            Term(
                key=column.key,
                value=_value(column, plan, milestone),
                label=column.label,
                description=column.description,
                origin=TERM_ORIGIN_DEFAULT if column.key in plan.assumed else origin,
                choices=column.unit.choices,
                reason=plan.reasons.get(column.key, ""),
            )
        )
    return terms


def shown(column: Column, message: Instance | Activity, instance: Instance) -> str:
    """A field's value as text. Percentages are rounded, since a daily rate seldom makes a round yearly one."""
    value = column.write(message, instance.start_date)
    if column.key.endswith("_percent") and isinstance(value, str | float):
        return spelled(float(f"{float(value):.6g}"))
    return spelled(value)


def _common_value(column: Column, instance: Instance) -> str:
    """Empty unless the activities that the term can affect all agree."""
    least_crews = 2 if column is keys.MAY_CHANGE_CREW else 1
    affected = (one for one in instance.activities if len(one.modes) >= least_crews and not one.own_limits.locked)
    values = {getattr(activity, column.path) for activity in affected}
    if len(values) != 1 or not (column in keys.RUN_FLAGS or any(values)):
        return ""
    return spelled(column.unit.write(values.pop(), ""))


def _value(column: Column, plan: Draft, milestone: Activity) -> str:
    instance = plan.instance
    if column in keys.PROJECT_INCENTIVES:
        return shown(column, milestone, instance) if column.is_set(milestone) else ""
    if column in keys.OF_EVERY_ACTIVITY:
        return _common_value(column, instance)
    if column.path:
        said = column.is_set(instance) or column.unit.choices or column.key in plan.terms
        return shown(column, instance, instance) if said else ""
    if cell := plan.terms.given(column.key):
        return spelled(column.unit.read(cell, instance.start_date))
    if column is keys.KEEP_GAPS and plan.baseline:
        return spelled(False)
    return keys.HOLD if column is keys.CAPACITIES else ""
