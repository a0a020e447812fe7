"""Any valid instance goes to a workbook and back with nothing lost."""

import random

import pytest

from paysched.v1.instance_pb2 import Instance
from paysched_service.example import example_instance
from paysched_solver.model import completed, validate
from tests.support.files import read, write
from tests.support.instances import random_case
from tests.support.shared import shared, shared_names

AWKWARD = [
    *("A", "a", "ASS", "AFS", "A-1", "A+1", "A-1d", "A+2SS", "A SS", "A, B", "A;B", "A:1", "A@B", "A[2]", "A (2)"),
    *(" A", "A ", "A\nB", "A\r\nB", "\t", "\0", '"A"', '" A"', '"', "\\", "'A", "'=A", "_x000D_", "A x 2", "2 A", "*"),
    *("=1+1", "+1", "-1", "@A", "#REF!", "1", "01", "1.0", "1,5", "1e3", "TRUE", "2027-03-01", "none", "-", "Total"),
    *("ID", "plan", "---", "é", "e\u0301", "Ａ", "地基", "🏗", "\u00a0", "\ufeff", "x" * 300),
]


def renamed(instance, schedule, rng):
    """Gives everything an awkward id, name and labels."""

    def new_ids(things):
        return {"": ""} | dict(zip([thing.id for thing in things], rng.sample(AWKWARD, len(things)), strict=True))

    def label(thing):
        for key in rng.sample(["", "wbs", *AWKWARD], 2):
            thing.labels[key] = rng.choice(["", *AWKWARD])

    activities, resources, calendars = map(new_ids, (instance.activities, instance.resources, instance.calendars))
    modes = {activity.id: new_ids(activity.modes) for activity in instance.activities}
    for entry in (*instance.progress.activities, *schedule.activities):
        for segment in entry.segments:
            segment.mode_id = modes[entry.activity_id][segment.mode_id]
        entry.activity_id = activities[entry.activity_id]
    for activity in instance.activities:
        label(activity)
        activity.calendar_id = calendars[activity.calendar_id]
        for link in activity.predecessors:
            link.activity_id, link.lag_calendar_id = activities[link.activity_id], calendars[link.lag_calendar_id]
        for mode in activity.modes:
            uses = {resources[key]: units for key, units in mode.uses.items()}
            mode.uses.clear()
            mode.uses.update(uses)
            mode.id, mode.name = modes[activity.id][mode.id], rng.choice(AWKWARD)
    for things, ids in (
        (instance.activities, activities),
        (instance.resources, resources),
        (instance.calendars, calendars),
    ):
        for thing in things:
            thing.id, thing.name = ids[thing.id], rng.choice(AWKWARD)
    instance.calendar_id = calendars[instance.calendar_id]
    instance.name, instance.currency_code = rng.sample(AWKWARD, 2)
    label(instance)
    assert not validate(instance)


def assert_survives(instance, schedule=None):
    back = read(write(instance, "plan.xlsx", baseline_schedule=schedule))
    assert back.instance == instance
    if schedule:
        assert back.baseline_schedule == completed(instance, schedule)
    else:
        assert not back.HasField("baseline_schedule")


@pytest.mark.parametrize("seed", range(15))
def test_random_instances(seed):
    assert_survives(*random_case(seed, parts=seed % 5 + 1))


@pytest.mark.parametrize("seed", range(12))
def test_awkward_ids_names_and_labels(seed):
    instance, schedule = random_case(seed, activities=25, parts=5)
    renamed(instance, schedule, random.Random(seed))
    assert_survives(instance, schedule)


@pytest.mark.parametrize("share", [0, 1, 0.1, 1 / 3, 0.1 + 0.2, 5e-324, 1 - 2**-53, 0.07125])
def test_rates_and_shares_are_exact(share):
    modes = [{"id": "m", "rate": 0.1 + 0.2, "uses": {"r": share}, "daily_cost": 1e15 / 7}]
    instance = Instance(
        deadline_day=36_600,
        resources=[{"id": "r", "capacity_changes": [{"first_day": 25_000, "last_day": 2**31 - 1}]}],
        activities=[{"id": "a", "work": 1 / 3, "modes": modes, "completion_cash": -share}],
        contract={"discount_rate_per_day": share, "payment_proportion": share, "margin": share * 999},
        employer={"discount_rate_per_day": share},
    )
    assert_survives(instance)


@pytest.mark.parametrize("start_date", ["1000-01-01", "1900-02-27", "9000-12-31"])
def test_dates_that_excel_does_not_have(start_date):
    activities = [{"id": "a", "due_day": 0, "release_day": 2, "deadline_day": 2**31 - 1}]
    assert_survives(Instance(start_date=start_date, deadline_day=3, activities=activities, progress={}))


def test_text_longer_than_a_cell():
    activities = [{"id": f"activity {number:040}"} for number in range(700)]
    links = [{"activity_id": activity["id"]} for activity in activities]
    last = {"id": "end", "name": "= 🏗" * 20_000, "predecessors": links}
    assert_survives(Instance(name="n " * 20_000 + ".", deadline_day=1, activities=[*activities, last]))


def test_the_example_project():
    assert_survives(example_instance())


@pytest.mark.parametrize(
    "name",
    [*shared_names("data/psplib/j10.mm/*")[:1], "data/plans/harbour-pointe-progress.xer", "data/plans/ymca-centre.xml"],
)
def test_real_plans(name):
    imported = read(shared(name).read_bytes(), name)
    assert_survives(imported.instance, imported.baseline_schedule if imported.HasField("baseline_schedule") else None)


@pytest.mark.parametrize("seed", range(5))
def test_a_csv_file_keeps_the_activities(seed):
    instance, schedule = random_case(seed, activities=25, parts=1)
    renamed(instance, schedule, random.Random(seed))
    back = read(write(instance, "plan.csv"), "plan.csv", terms='value_per_day = "none"')
    assert back.instance.activities == instance.activities
