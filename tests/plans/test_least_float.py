"""A least float holds in whatever the search makes of the instance."""

import pytest

from paysched.v1.plan_service_pb2 import File, ImportPlanRequest, PlanSource
from paysched.v1.settings_pb2 import Settings
from paysched_plans.importing import import_plan
from paysched_plans.protojson import to_json
from paysched_solver import solve
from paysched_solver.model import PlainInstance, PlainSchedule, evaluate
from paysched_solver.model.floats import total_floats
from tests.support.files import codes, read
from tests.support.instances import random_case

# The drive and the gate cost the contractor money on the day that they finish, so it pays to leave them late.
PLAN = """\
ID,Duration,Predecessors,Completion cash,Start
house,30,,,2027-03-01
drive,5,,-9000,2027-03-01
gate,2,drive,-9000,2027-03-08
porch,27,,-9000,2027-03-01
"""


def floats(instance, schedule):
    plain = PlainInstance(instance)
    return dict(zip(plain.ids, total_floats(plain, PlainSchedule(plain, schedule)), strict=True))


def best_floats(imported):
    settings = Settings(max_evaluations=1500)
    return floats(
        imported.instance, solve(imported.instance, settings, baseline_schedule=imported.baseline_schedule).schedule
    )


def test_work_keeps_the_float_asked_or_all_that_it_has():
    assert set(best_floats(read(PLAN, "plan.csv")).values()) == {0}
    imported = read(PLAN, "plan.csv", "least_float_days = 10")
    assert best_floats(imported) == {"house": 0, "drive": 10, "gate": 10, "porch": 3}
    assert "FLOAT_LOOSE" not in codes(imported)
    assert imported.checks == read(PLAN, "plan.csv").checks


def test_a_milestone_is_added_only_if_the_last_work_leads_to_an_open_end():
    imported = read(PLAN.replace("drive,5,,", "drive,5,houseSS,"), "plan.csv", "least_float_days = 10")
    assert "MILESTONE_ADDED" in codes(imported) - codes(read(PLAN, "plan.csv", "least_float_days = 10"))
    assert best_floats(imported)["gate"] == 10


def test_a_later_least_float_replaces_an_earlier():
    instance = read(PLAN, "plan.csv", "least_float_days = 10").instance
    assert read(instance, terms="least_float_days = 0").instance == read(PLAN, "plan.csv").instance


def short_of_float(seed, days=3):
    """For a random plan, the activities that keep too little float in the result, and the result's caveats."""
    instance, schedule = random_case(seed, activities=10)
    if not evaluate(instance, schedule).legal:
        return [], {}
    for activity in instance.activities:
        activity.completion_cash -= 0 if instance.contract.HasField("credit_limit") else 5000
    terms = File(content=f"least_float_days = {days}".encode())
    source = PlanSource(file=File(content=to_json(instance).encode()), terms=terms)
    imported = import_plan(ImportPlanRequest(source=source, baseline_schedule=schedule))
    assert evaluate(imported.instance, imported.baseline_schedule).legal
    found = best_floats(imported)
    short = [key for key, own in floats(instance, schedule).items() if own is not None and found[key] < min(days, own)]
    return short, {caveat.code: caveat.field for caveat in imported.provenance.caveats}


@pytest.mark.parametrize("seed", range(30))
def test_random_plans_stay_legal_and_their_results_keep_their_float(seed):
    short, _ = short_of_float(seed)
    assert short == []


@pytest.mark.parametrize(("seed", "days", "key"), [(224, 5, "a4"), (492, 3, "a1")])
def test_float_that_days_off_can_take_is_a_caveat_of_the_result(seed, days, key):
    short, caveats = short_of_float(seed, days)
    assert caveats["FLOAT_LOOSE"] == key
    assert set(short) <= {key}
