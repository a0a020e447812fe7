"""Lays terms over a plan. For each term the terms file holds, then the plan, then a stated default."""

from dataclasses import replace

from paysched.v1.instance_pb2 import Activity
from paysched_plans.findings import Faults, Warnings
from paysched_plans.kinds import P6_XML, XER, Kind
from paysched_plans.plan import Draft
from paysched_plans.tables.cells import Cell
from paysched_plans.tables.columns import Column, Row
from paysched_plans.tables.names import Names
from paysched_plans.terms import keys
from paysched_plans.terms.calendars import add_holidays
from paysched_plans.terms.capacities import ignore_capacities, raise_capacities
from paysched_plans.terms.completion import add_final_milestone, final_milestone
from paysched_plans.terms.crews import add_crews, read_crew_rule
from paysched_plans.terms.deadline import settle_deadline
from paysched_plans.terms.gaps import settle_gaps
from paysched_plans.terms.in_force import shown
from paysched_plans.terms.narrowing import narrow
from paysched_plans.terms.pauses import keep_pauses
from paysched_plans.terms.plant import find_plant
from paysched_plans.terms.prices import price_noted_costs, value_unpriced_work
from paysched_plans.terms.reading import Terms
from paysched_plans.terms.rules import apply_activity_rules, apply_resource_rules


def apply_terms(plan: Draft, terms: Terms, kind: Kind, warnings: Warnings) -> dict[str, int]:
    """Leaves a valid plan, with the project's terms in `plan.terms` as they were applied. Raises InvalidInputError.

    Returns the working days of each gap that the search may close, longest first.
    """
    planned = {activity.id for activity in plan.instance.activities}
    _state_terms(plan, terms, kind, warnings)
    plan.check()
    gaps = settle_gaps(plan, planned, warnings)
    narrow(plan, planned, warnings)
    locked = {activity.id for activity in plan.instance.activities if activity.own_limits.locked} if gaps else ()
    return {key: days for key, days in gaps.items() if key not in locked}


def _state_terms(plan: Draft, terms: Terms, kind: Kind, warnings: Warnings) -> None:
    instance, faults = plan.instance, Faults()
    plan.terms.update(terms.project)
    _apply_project_terms(plan, kind, faults, warnings)
    names = Names("activity", instance.activities)
    held = apply_resource_rules(plan, terms.rules["resource"], faults)
    ruled = apply_activity_rules(plan, terms.rules["activity"], names, faults)
    freed = set(names.by_id) if plan.terms.given(keys.INTERRUPTIBLE.key) else ruled
    crews = [read_crew_rule(instance, rule, names, faults) for rule in terms.rules["crew"]]
    capacities = plan.terms.value(keys.CAPACITIES, "", faults)
    value_per_day = plan.terms.value(keys.VALUE_PER_DAY, "", faults)
    is_whole, exempts_plant = (bool(plan.terms.value(column, "", faults)) for column in keys.OF_CREWS)
    faults.raise_if_any()
    if not (plan.terms or any(terms.rules.values())):
        return

    plan.check_soundness()
    keep_pauses(plan, {key for key in freed if not names.by_id[key].continuous}, warnings)
    if capacities == keys.RAISE:
        raise_capacities(instance, plan.baseline, held, warnings)
    elif capacities == keys.IGNORE:
        ignore_capacities(instance, held)
    if value_per_day or (kind.needs_terms and keys.VALUE_PER_DAY.key not in plan.terms):
        value_unpriced_work(plan, value_per_day, warnings)
    price_noted_costs(plan, warnings)
    if crews:
        resizes = any(crew.size != 1 for crew in crews)
        # P6 has a type for plant, so there a name such as "Excavator" on labour is a trade.
        plant = find_plant(plan, warnings, by_name=kind not in (XER, P6_XML)) if exempts_plant and resizes else set()
        crews = [replace(crew, is_whole=is_whole, plant_ids=plant) for crew in crews]
        add_crews(instance, crews, {key for key, notes in plan.notes.items() if notes.keeps_crew}, warnings)
        plan.terms.update({c.key: Cell(False, c.key) for c in keys.OF_CREWS if c.key not in plan.terms})
    settle_deadline(plan, kind, warnings, is_in_terms_file=keys.DEADLINE.key in terms.project)


def apply_frame(plan: Draft, faults: Faults) -> None:
    """Applies the terms that dates and durations are read against. Doing so twice changes nothing."""
    _fill(plan, keys.FRAME, faults)
    if cell := plan.terms.given(keys.HOLIDAYS.key):
        with faults.at(cell.place):
            add_holidays(plan.instance, cell)


def _apply_project_terms(plan: Draft, kind: Kind, faults: Faults, warnings: Warnings) -> None:
    instance, start_date = plan.instance, plan.instance.start_date
    apply_frame(plan, faults)
    if start_date and instance.start_date != start_date:
        message = "The start date was moved, and every date of the plan with it. Holidays stay where they are."
        warnings.add("START_MOVED", message)
    if kind.needs_terms:
        if not instance.start_date:
            plan.assume(keys.BILLING.key, keys.DEFAULT_BILLING_WITHOUT_DATES)
        for key, value in keys.DEFAULTS.items():
            plan.assume(key, value)
    if kind.from_planner:
        plan.assume(keys.CAPACITIES.key, keys.RAISE)
    if plan.overhead_per_day:
        _assume_overhead(plan, warnings)
    had_contract = instance.HasField("contract")
    _fill(plan, keys.OF_INSTANCE[len(keys.FRAME) :], faults)
    if not (had_contract or instance.contract.ListFields()):
        instance.ClearField("contract")
    _warn_of_fractions(plan.terms, warnings)
    _apply_to_every_activity(plan, faults, warnings)
    if any(column.key in plan.terms for column in keys.INCENTIVES):
        _apply_incentives(plan, faults, warnings)


def _apply_to_every_activity(plan: Draft, faults: Faults, warnings: Warnings) -> None:
    """A flag that says "none" leaves each activity as it is. An amount that says so is cleared."""
    flags = [column for column in keys.RUN_FLAGS if plan.terms.given(column.key)]
    amounts = [column for column in keys.RUN_AMOUNTS if column.key in plan.terms]
    stated = Activity()
    plan.terms.fill(stated, [*flags, *amounts], "", faults)
    for column in (*flags, *amounts):
        value = getattr(stated, column.path)
        for index, activity in enumerate(plan.instance.activities):
            if not activity.work:
                continue
            if column in amounts:
                plan.places[f"activities[{index}].{column.path}"] = plan.terms[column.key].place
                if value and getattr(activity, column.path) not in (0, value):
                    message = f"The term {column.key} is for every activity, so it replaces the plan's own figures."
                    warnings.add("TERM_REPLACES_PLAN", message, activity.id)
            setattr(activity, column.path, value)


def _assume_overhead(plan: Draft, warnings: Warnings) -> None:
    rate = f"{plan.overhead_per_day:,.2f} a day"
    if "overhead_per_day" in plan.terms:
        warnings.add("COST_DROPPED", f"The terms' overhead replaces the cost of the level of effort, which is {rate}.")
    else:
        plan.assume("overhead_per_day", plan.overhead_per_day)
        message = f"The cost of the level of effort counts as overhead of {rate}, so an earlier finish saves it."
        warnings.add("OVERHEAD_ASSUMED", f"{message} If that is not so, give overhead_per_day.")


def _fill(plan: Draft, columns: tuple[Column, ...], faults: Faults) -> None:
    for column in columns:
        if cell := plan.terms.get(column.key):
            plan.places[column.path] = cell.place
            # A rate is shown rounded. Sent back as it was shown, it stays as it was.
            with faults.at(cell.place):
                if not (column.is_set(plan.instance) and cell.value == shown(column, plan.instance, plan.instance)):
                    column.read(plan.instance, cell, plan.instance.start_date)


def _apply_incentives(plan: Draft, faults: Faults, warnings: Warnings) -> None:
    given = [cell for column in keys.INCENTIVES if (cell := plan.terms.given(column.key))]
    milestone = final_milestone(plan.instance) or (
        add_final_milestone(plan, warnings, "to carry the project's due date") if given else Activity()
    )
    plan.terms.fill(milestone, keys.INCENTIVES, plan.instance.start_date, faults)
    if given:
        index = next(index for index, activity in enumerate(plan.instance.activities) if activity.id == milestone.id)
        plan.places |= {
            f"activities[{index}].{column.path}": cell.place
            for column in keys.INCENTIVES
            if (cell := plan.terms.given(column.key))
        }
    has_incentive = milestone.bonus or milestone.penalty or milestone.early_penalty
    if given and has_incentive and "due" not in plan.terms and not milestone.HasField("due_day"):
        faults.add("REQUIRED", "A bonus or penalty needs the date that it counts from. Give due.", given[0].place)


def _warn_of_fractions(terms: Row, warnings: Warnings) -> None:
    for key, cell in terms.items():
        if key.endswith("_percent") and type(cell.value) is float and 0 < cell.value < 1:
            warnings.add("SMALL_PERCENTAGE", "A percentage is below 1%. For ten percent write 10, not 0.1.", cell.place)
