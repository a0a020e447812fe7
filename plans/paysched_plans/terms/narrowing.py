"""The terms that hold the search close to the plan's own dates. They come last, so that no other term undoes them."""

from paysched_plans.findings import Faults, Warnings
from paysched_plans.plan import Draft
from paysched_plans.terms import keys
from paysched_plans.terms.deadline import own_dates_of
from paysched_plans.terms.least_float import keep_least_float
from paysched_plans.terms.locks import apply_locks
from paysched_plans.terms.own_limits import LEAST_FLOAT_LABEL, LOCK_WEEKS_LABEL, drop_float_links


def narrow(plan: Draft, planned: set[str], warnings: Warnings) -> None:
    """Takes a valid plan, and leaves one. `planned` has the activities that are in its file."""
    faults = Faults()
    weeks, float_days = (plan.terms.value(column, "", faults) or 0 for column in (keys.LOCK_WEEKS, keys.LEAST_FLOAT))
    faults.raise_if_any()
    if keys.LEAST_FLOAT.key in plan.terms:
        drop_float_links(plan.instance)
        plan.instance.labels.pop(LEAST_FLOAT_LABEL, "")
    if not (weeks or float_days or plan.locks):
        return
    own_dates = own_dates_of(plan)
    if plan.baseline is None and (weeks or float_days or any(plan.locks.values())):
        message = "The plan has no dates of its own. Locks and float go by the earliest that its links allow."
        warnings.add("EARLIEST_DATES_KEPT", message)
    if float_days:
        keep_least_float(plan, own_dates, float_days, warnings)
    if weeks or plan.locks:
        apply_locks(plan, own_dates, weeks, planned, warnings)
    asked = {LOCK_WEEKS_LABEL: weeks, LEAST_FLOAT_LABEL: float_days}
    plan.instance.labels.update({label: str(number) for label, number in asked.items() if number})
    plan.check()
