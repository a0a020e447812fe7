"""Builds a project from a recipe, in time about linear in its size."""

import math
from random import Random

import numpy as np

from paysched.v1.calendar_pb2 import WEEKDAY_SATURDAY, WEEKDAY_SUNDAY
from paysched.v1.instance_pb2 import Instance
from paysched.v1.schedule_pb2 import Schedule
from paysched_solver.generator.activities import activity_id, add_links, add_work, resource_id
from paysched_solver.generator.placing import Place, earliest_places, levelled_places, planned_mode, planned_unit_days
from paysched_solver.generator.recipe import Recipe, Terms, contract_for
from paysched_solver.model.calendars import working_days
from paysched_solver.model.money import day_cost, unit_costs_of
from paysched_solver.model.work import merged

_FIRST_YEAR = 2027
_DEADLINE_SLACK = 1.3


def generate(recipe: Recipe) -> Instance:
    """The recipe's project. It has a legal schedule, and is valid unless the recipe takes it past a size limit."""
    return _build(recipe)[0]


def generate_with_schedule(recipe: Recipe) -> tuple[Instance, Schedule]:
    """The project, and a plain legal schedule for it."""
    instance, places, days = _build(recipe)
    schedule = Schedule()
    for activity in instance.activities:
        entry, mode_id = schedule.activities.add(activity_id=activity.id), planned_mode(activity).id
        start, finish = places[activity.id]
        for first, last, _ in merged((day, day, mode_id) for day in days[start:finish]):
            entry.segments.add(first_day=first, last_day=last, mode_id=mode_id)
    return instance, schedule


def _build(recipe: Recipe) -> tuple[Instance, dict[str, Place], list[int]]:
    """The instance, its plan in working days, and the calendar day of each working day."""
    rng = Random(f"{recipe.activities}/{recipe.seed}")
    instance = Instance(name=f"generated-{recipe.activities}-{recipe.seed}")
    for index in range(recipe.resources):
        instance.resources.add(id=resource_id(index), unit_cost=20 * rng.randint(10, 30))
    for index in range(recipe.activities):
        activity = instance.activities.add(id=activity_id(index))
        add_work(rng, recipe, activity)
        add_links(rng, recipe, activity, index)
    _set_capacities(instance, recipe.tightness)
    places = levelled_places(instance)
    length = max(place.finish for place in places.values())
    if recipe.calendars or recipe.terms is Terms.REALISTIC:
        instance.start_date = f"{_FIRST_YEAR}-01-04"
    if recipe.calendars:
        _add_calendars(instance, years=length // 200 + 2)
    days = np.flatnonzero(working_days(instance, "", 2 * length + 14)).tolist()
    instance.deadline_day = math.ceil(_DEADLINE_SLACK * days[length - 1])
    _add_terms(rng, recipe, instance, places, days)
    return instance, places, days


def _set_capacities(instance: Instance, tightness: float) -> None:
    """Each resource gets its mean use in the unlimited plan, scaled by the tightness, and room for any one crew."""
    length = max(place.finish for place in earliest_places(instance).values())
    unit_days = planned_unit_days(instance)
    largest = dict.fromkeys(unit_costs_of(instance), 1.0)
    for activity in instance.activities:
        for key, units in activity.modes[-1].uses.items():
            largest[key] = max(largest[key], units)
    scale = 2 ** (1 - 2 * tightness)
    for resource in instance.resources:
        resource.capacity = math.ceil(max(largest[resource.id], scale * unit_days[resource.id] / length))


def _add_calendars(instance: Instance, years: int) -> None:
    """A five-day week, and a six-day week for every fifth activity."""
    dates = ["01-01", "05-01", "12-25", "12-26"]
    holidays = [f"{_FIRST_YEAR + year}-{date}" for year in range(min(years, 100)) for date in dates]
    instance.calendars.add(id="five-day", rest_days=[WEEKDAY_SATURDAY, WEEKDAY_SUNDAY], holidays=holidays)
    instance.calendars.add(id="six-day", rest_days=[WEEKDAY_SUNDAY], holidays=holidays)
    instance.calendar_id = "five-day"
    for activity in instance.activities[4::5]:
        activity.calendar_id = "six-day"


def _add_terms(rng: Random, recipe: Recipe, instance: Instance, places: dict[str, Place], days: list[int]) -> None:
    """Due days fall around the plan's finishes. A day's bonus is up to 0.3% of the cost, a day's penalty up to 1%."""
    unit_costs, total_cost = unit_costs_of(instance), 0.0
    for activity in instance.activities:
        start, finish = places[activity.id]
        cost = (finish - start) * day_cost(planned_mode(activity), unit_costs)
        total_cost += cost
        activity.due_day = max(1, days[finish - 1] + round(recipe.duration * rng.uniform(-1, 0.5)))
        activity.bonus = round(cost * rng.uniform(0.0005, 0.003))
        activity.penalty = round(cost * rng.uniform(0.002, 0.01))
    instance.contract.CopyFrom(contract_for(recipe.terms, total_cost * _DEADLINE_SLACK / instance.deadline_day))
