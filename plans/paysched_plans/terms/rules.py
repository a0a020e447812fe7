"""Applies the terms for some resources or activities. Rules apply in order, so a later one overrides."""

import re
from typing import TypeVar

from paysched.v1.instance_pb2 import Activity, Resource
from paysched_plans.findings import Faults, quoted
from paysched_plans.plan import MATERIALS_LABEL, Draft
from paysched_plans.tables.cells import Cell
from paysched_plans.tables.columns import Column, Row
from paysched_plans.tables.names import Names, wildcard
from paysched_plans.tables.quoting import folded, split_list, unquoted
from paysched_plans.terms import rule_keys
from paysched_plans.terms.keys import INTERRUPTIBLE
from paysched_plans.terms.rule_keys import CAPACITY, FROM, LOCKED, TO, WBS
from paysched_plans.wbs import WBS_LABEL, WBS_SEPARATOR
from paysched_solver.model.money import unit_costs_of

T = TypeVar("T", Activity, Resource)


def apply_resource_rules(plan: Draft, rules: list[Row], faults: Faults) -> set[str]:
    """Returns the ids of the resources whose capacity the rules state."""
    instance, stated = plan.instance, set()
    names, prices = Names("resource", instance.resources), unit_costs_of(instance)
    for rule in rules:
        is_spell = FROM.key in rule or TO.key in rule
        if not rule.has(faults, rule_keys.RESOURCE, *([FROM, TO, CAPACITY] if is_spell else [])):
            continue
        columns = [column for column in rule_keys.RESOURCE_FIELDS if not (is_spell and column is CAPACITY)]
        for resource in select(names, rule[rule_keys.RESOURCE.key], faults):
            rule.fill(resource, columns, instance.start_date, faults)
            if is_spell:
                rule.fill(resource.capacity_changes.add(), (FROM, TO, CAPACITY), instance.start_date, faults)
            elif CAPACITY.key in rule:
                _keep_only_closures(resource)
            if CAPACITY.key in rule:
                stated.add(resource.id)
    _price_overruns(plan, prices)
    return stated


def apply_activity_rules(plan: Draft, rules: list[Row], names: Names[Activity], faults: Faults) -> set[str]:
    """Returns the ids of the activities of which the rules say whether they may be interrupted."""
    stated = set()
    for rule in rules:
        if WBS.key in rule or rule.has(faults, rule_keys.ACTIVITY):
            is_locked = rule.value(LOCKED, "", faults)
            for activity in select_activities(names, rule, rule_keys.ACTIVITY, faults):
                if LOCKED.key in rule:
                    plan.locks[activity.id] = rule[LOCKED.key].place if is_locked else ""
                rule.fill(activity, rule_keys.ACTIVITY_RULE, plan.instance.start_date, faults)
                if INTERRUPTIBLE.key in rule:
                    stated.add(activity.id)
    return stated


def select_activities(names: Names[Activity], rule: Row, column: Column, faults: Faults) -> list[Activity]:
    """Those that the rule names, or else all; and of those, the ones within its level of the work breakdown."""
    activities = select(names, rule[column.key], faults) if column.key in rule else list(names.by_id.values())
    if not (activities and (cell := rule.given(WBS.key))):
        return activities
    within = []
    with faults.at(cell.place):
        fits = wildcard(cell.text())
        within = [activity for activity in activities if _is_within(activity.labels.get(WBS_LABEL, ""), fits)]
        if not within:
            raise ValueError(f"None of the activities is under {quoted(cell.text())} in the work breakdown.")
    return within


def select(names: Names[T], cell: Cell, faults: Faults) -> list[T]:
    """What a cell names: one thing, or a list of ids, names and patterns."""
    found: dict[str, T] = {}
    words: list[str] = []
    with faults.at(cell.place):
        words = [cell.text()] if names.get(cell.text()) else split_list(cell.spelling())
    for word in words:
        with faults.at(cell.place):
            found |= {thing.id: thing for thing in names.matching(unquoted(word))}
    return list(found.values())


def _price_overruns(plan: Draft, old_prices: dict[str, float]) -> None:
    """Work that rounding leaves out of an activity's days is in its daily cost, and a new price applies to it too."""
    instance = plan.instance
    materials = instance.labels.get(MATERIALS_LABEL, "").splitlines()
    rises = {key: price - old_prices[key] for key, price in unit_costs_of(instance).items() if key not in materials}
    for activity in instance.activities if any(rises.values()) else ():
        if (notes := plan.notes.get(activity.id)) and notes.overrun:
            for mode in activity.modes:
                rise = sum(mode.uses[key] * rises.get(key, 0) for key in sorted(mode.uses))
                mode.daily_cost = max(0.0, mode.daily_cost + notes.overrun * rise)


def _is_within(path: str, fits: re.Pattern[str]) -> bool:
    """A pattern that begins with "/ " matches only from the top level."""
    levels = f"{WBS_SEPARATOR}{folded(path)}".split(WBS_SEPARATOR)
    runs = (levels[first:last] for last in range(2, len(levels) + 1) for first in range(last))
    return any(fits.match(WBS_SEPARATOR.join(run).lstrip()) for run in runs)


def _keep_only_closures(resource: Resource) -> None:
    """A new capacity replaces the plan's own on every day but those when the resource is away."""
    for index in reversed(range(len(resource.capacity_changes))):
        if resource.capacity_changes[index].capacity:
            del resource.capacity_changes[index]
