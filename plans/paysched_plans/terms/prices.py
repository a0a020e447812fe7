"""Values for the activities whose price does not follow from their cost."""

from paysched.v1.contract_pb2 import PRICING_COST_PLUS
from paysched.v1.instance_pb2 import Instance
from paysched_plans.findings import Warnings
from paysched_plans.plan import Draft
from paysched_plans.terms import keys
from paysched_plans.terms.accrual import add_cost_milestones
from paysched_solver.model.money import day_cost, fixed_values, unit_costs_of
from paysched_solver.model.work import days_needed


def value_unpriced_work(plan: Draft, value_per_day: float | None, warnings: Warnings) -> None:
    """With no money on any activity, every schedule would be worth the same."""
    instance = plan.instance
    if any(fixed_values(instance)) or instance.contract.pricing == PRICING_COST_PLUS:
        return
    worked = [(a, days_needed(a.work, a.modes[0].rate)) for a in instance.activities if a.work]
    if not value_per_day and worked:
        share_of_price = instance.contract.price / sum(days for _, days in worked)
        value_per_day = share_of_price or keys.DEFAULT_VALUE_PER_DAY
        plan.assume(keys.VALUE_PER_DAY.key, round(value_per_day, 2))
        message = "The plan has no costs, so activities are valued by their durations. Give rates for a true NPV."
        warnings.add("NO_COSTS", message)
    for activity, days in worked:
        activity.value = days * (value_per_day or 0)


def keep_values(instance: Instance, values: list[float]) -> None:
    """Takes the `fixed_values` from before a change of modes. The estimate goes by the cheapest, but a price stays."""
    if instance.contract.pricing != PRICING_COST_PLUS:
        for activity, before, after in zip(instance.activities, values, fixed_values(instance), strict=True):
            if after != before:
                activity.value = before


def price_noted_costs(plan: Draft, warnings: Warnings) -> None:
    """Unbilled costs, and those at an activity's start or finish, need values that cost-plus pricing does not allow."""
    if plan.instance.contract.pricing == PRICING_COST_PLUS:
        for key in (key for key, notes in plan.notes.items() if notes.start_cost or notes.finish_cost):
            message = "Under cost-plus pricing, a cost at the start or end of an activity is spread over it."
            warnings.add("COST_SPREAD", message, key)
        return
    _carry_prices(plan, warnings)
    add_cost_milestones(plan)


def _carry_prices(plan: Draft, warnings: Warnings) -> None:
    """Such an activity is worth what its own dates cost, less what an export noted as unbilled, with the margin."""
    instance = plan.instance
    unit_costs = unit_costs_of(instance)
    entries = {entry.activity_id: entry for entry in plan.baseline.activities} if plan.baseline else {}
    for activity in instance.activities:
        notes = plan.notes.get(activity.id)
        has_earlier_crew = notes and notes.keeps_crew and len(activity.modes) > 1
        if notes and (notes.unbilled_cost or has_earlier_crew) and not activity.HasField("value"):
            costs = {mode.id: day_cost(mode, unit_costs) for mode in activity.modes}
            cost = activity.fixed_cost + sum(
                costs[part.mode_id] * (part.last_day - part.first_day + 1) for part in entries[activity.id].segments
            )
            activity.value = max(0.0, (1 + instance.contract.margin) * (cost - notes.unbilled_cost))
            message = "An activity keeps the price that it had before an export changed its cost."
            warnings.add("PRICE_CARRIED", message, activity.id)
