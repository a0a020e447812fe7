"""Faults: each with its place and its code, all at once."""

import math
import pickle
import random

import pytest
from google.protobuf.descriptor import FieldDescriptor

from paysched.v1.instance_pb2 import Instance
from paysched.v1.settings_pb2 import Settings
from paysched_solver.model import (
    InvalidInputError,
    evaluate_valid,
    find_obstacles,
    find_warnings,
    request_faults,
    validate,
)
from tests.support.instances import random_case
from tests.support.small import FIVE_DAY_WEEK, plan, project, task

CRANE = [{"id": "crane", "capacity": 1}]


def places(faults):
    return [(fault.code, fault.field) for fault in faults]


def with_progress(status_day, **done):
    return project(
        task("a", 3), task("m", 0), progress={"status_day": status_day, "activities": plan(**done).activities}
    )


def with_contract(**contract):
    return project(task("a", 1), start_date="2027-03-01", contract=contract)


def with_mode(**mode):
    return project({"id": "a", "work": 1e6, "modes": [{"id": "m", **mode}]}, resources=CRANE)


ONE_FAULT = [
    (project(task("", 1)), "REQUIRED", "activities[0].id"),
    (project(task("a", 1), task("a", 1)), "DUPLICATE_ID", "activities[1].id"),
    (project(task("a", 1, "b")), "UNKNOWN_ID", "activities[0].predecessors[0].activity_id"),
    (project(task("a", 1, "a")), "CYCLE", "activities[0].predecessors"),
    (project(task("a", 1, calendar_id="x")), "UNKNOWN_ID", "activities[0].calendar_id"),
    (project(task("a", 1), calendar_id="x"), "UNKNOWN_ID", "calendar_id"),
    (project(task("a", math.nan)), "NOT_FINITE", "activities[0].work"),
    (project(task("a", -1)), "OUT_OF_RANGE", "activities[0].work"),
    (project(task("a", 1e-300)), "OUT_OF_RANGE", "activities[0].work"),
    (project(task("a", 1, fixed_cost=1e300)), "OUT_OF_RANGE", "activities[0].fixed_cost"),
    (project({"id": "a", "work": 1}), "REQUIRED", "activities[0].modes"),
    (project({**task("a", 1), "work": 0}), "CONFLICT", "activities[0].work"),
    (project(task("a", 1, value=1), contract={"pricing": 2}), "CONFLICT", "activities[0].value"),
    (project(task("a", 1, early_penalty=1), contract={"incentive_rule": 2}), "CONFLICT", "activities[0].early_penalty"),
    (project(task("a", 1, early_penalty=-1)), "OUT_OF_RANGE", "activities[0].early_penalty"),
    (project(task("a", 1, restart_cost=-1)), "OUT_OF_RANGE", "activities[0].restart_cost"),
    (project(task("a", 1, mode_change_cost=math.inf)), "NOT_FINITE", "activities[0].mode_change_cost"),
    (project(task("a", 1, min_run_days=-1)), "OUT_OF_RANGE", "activities[0].min_run_days"),
    (project(task("a", 1), resources=[{"id": "r", "standing_cost": -1}]), "OUT_OF_RANGE", "resources[0].standing_cost"),
    (with_contract(retention_cap_proportion=5), "OUT_OF_RANGE", "contract.retention_cap_proportion"),
    (with_contract(advance_recovery_rate=25), "OUT_OF_RANGE", "contract.advance_recovery_rate"),
    (with_contract(advance_recovery_rate=0.95, payment_proportion=0.9), "CONFLICT", "contract.advance_recovery_rate"),
    (with_contract(advance_recovery_threshold=10), "OUT_OF_RANGE", "contract.advance_recovery_threshold"),
    (project(task("a", 1), deadline_day=2**31 - 1), "OUT_OF_RANGE", "deadline_day"),
    (project(task("a", 1), start_date="20270301"), "INVALID_DATE", "start_date"),
    (project(task("a", 1), start_date="2027-02-30"), "INVALID_DATE", "start_date"),
    (project(task("a", 1), start_date="9999-12-31"), "OUT_OF_RANGE", "start_date"),
    (project(task("a", 1), **{**FIVE_DAY_WEEK, "start_date": ""}), "REQUIRED", "start_date"),
    (project(task("a", 1), employer={"discount_rate_per_day": 5}), "OUT_OF_RANGE", "employer.discount_rate_per_day"),
    (with_mode(), "REQUIRED", "activities[0].modes[0].rate"),
    (with_mode(rate=1e-6), "LIMIT_EXCEEDED", "activities[0].modes[0].rate"),
    (with_mode(rate=1, uses={"x": 1}), "UNKNOWN_ID", "activities[0].modes[0].uses['x']"),
    (with_mode(rate=1, uses={"crane": -1}), "OUT_OF_RANGE", "activities[0].modes[0].uses['crane']"),
    (with_mode(rate=1, uses={"crane": math.inf}), "NOT_FINITE", "activities[0].modes[0].uses['crane']"),
    (with_mode(rate=1, uses={"crane": 2}), "NO_USABLE_MODE", "activities[0].modes"),
    (with_contract(pricing=7), "UNKNOWN_ENUM_VALUE", "contract.pricing"),
    (with_contract(payment_proportion=80), "OUT_OF_RANGE", "contract.payment_proportion"),
    (with_contract(bill_at_month_end=True, payment_interval_days=7), "CONFLICT", "contract.bill_at_month_end"),
    (with_contract(advance_proportion=0.5, payment_proportion=0.4), "CONFLICT", "contract.advance_proportion"),
    (with_contract(advance_proportion=0.5, holdback_proportion=0.6), "CONFLICT", "contract.holdback_proportion"),
    (with_progress(2, a=[(2, 3)]), "INVALID_PROGRESS", "progress.activities[0]"),
    (with_progress(2, m=3), "INVALID_PROGRESS", "progress.activities[0]"),
    (with_progress(5, a=[(1, 2), (2, 2)]), "INVALID_PROGRESS", "progress.activities[0]"),
    (with_progress(5, a=[(1, 4)]), "INVALID_PROGRESS", "progress.activities[0]"),
    (with_progress(5, a=[(1, 1, "x")]), "UNKNOWN_ID", "progress.activities[0].segments[0].mode_id"),
]


@pytest.mark.parametrize(
    ("instance", "code", "field"), ONE_FAULT, ids=[f"{code} {field}" for _, code, field in ONE_FAULT]
)
def test_one_mistake_gives_one_fault(instance, code, field):
    assert places(validate(instance)) == [(code, field)]


def test_every_fault_comes_at_once():
    instance = project(
        task("a", 1, "b", bonus=-1),
        task("b", 1, {"activity_id": "a", "type": 9}, uses={"crane": 2}),
        resources=[{"id": "crane", "capacity": 1, "unit_cost": math.nan}],
        start_date="2027-03-01",
        calendars=[{"id": "c", "rest_days": [0], "holidays": ["Christmas"]}],
    )
    assert places(validate(instance)) == [
        ("NOT_FINITE", "resources[0].unit_cost"),
        ("UNKNOWN_ENUM_VALUE", "calendars[0].rest_days[0]"),
        ("INVALID_DATE", "calendars[0].holidays[0]"),
        ("OUT_OF_RANGE", "activities[0].bonus"),
        ("UNKNOWN_ENUM_VALUE", "activities[1].predecessors[0].type"),
        ("CYCLE", "activities[0].predecessors"),
        ("NO_USABLE_MODE", "activities[1].modes"),
    ]
    assert places(validate(Instance())) == [("REQUIRED", "deadline_day"), ("REQUIRED", "activities")]


def test_each_loop_is_named_without_what_hangs_from_it():
    links = {"tail": "c", "a": "c", "b": "a", "c": "b", "x": "y", "y": "x"}
    messages = [fault.message for fault in validate(project(*(task(name, 1, link) for name, link in links.items())))]
    assert messages == ["the links form a loop: 'a' -> 'b' -> 'c' -> 'a'", "the links form a loop: 'x' -> 'y' -> 'x'"]


def test_a_very_long_loop_gets_a_short_message():
    (fault,) = validate(project(*(task(f"a{index}", 0, f"a{(index - 1) % 3000}") for index in range(3000))))
    assert "(2,989 more)" in fault.message


def test_a_mode_that_no_longer_fits_is_fine_for_finished_work():
    progress = {"status_day": 1, "activities": plan(a=[(1, 1)]).activities}
    assert validate(project(task("a", 1, uses={"crane": 2}), resources=CRANE, progress=progress)) == []


def test_faults_stop_at_a_hundred():
    assert len(validate(project(*(task(f"a{index}", -1) for index in range(500))))) == 100


@pytest.mark.parametrize(
    ("build", "words"),
    [
        (lambda: project(*[{}] * 100_001), "100,001 activities"),
        (lambda: project({"id": "a", "work": 1, "modes": [{}] * 101}), "101 crews"),
        (lambda: project(task("a", 1), resources=CRANE * 1000, deadline_day=30_000), "resources x days"),
        (lambda: project(*(task(f"a{index}", 30_000) for index in range(700)), deadline_day=30_000), "days of work"),
    ],
)
def test_past_a_limit_that_is_the_only_fault(build, words):
    (fault,) = validate(build())
    assert fault.code == "LIMIT_EXCEEDED"
    assert words in fault.message


def test_a_request_has_paths_from_its_top_and_tolerates_a_stale_schedule():
    settings = Settings(algorithm=9, time_limit_seconds=0, ga={"population_size": 1}, sa={"cooling_rate": 1})
    faults = request_faults(project(task("a", -1)), settings, plan(gone=[(1, 2, "old")]), plan(a=[(0, 2)]))
    assert [fault.field for fault in faults] == [
        "settings.algorithm",
        "settings.time_limit_seconds",
        "settings.ga.population_size",
        "settings.sa.cooling_rate",
        "instance.activities[0].work",
        "baseline_schedule.activities[0].segments[0].first_day",
    ]


def test_the_error_lists_its_faults_and_survives_pickling():
    error = pickle.loads(pickle.dumps(InvalidInputError(validate(Instance()))))
    assert str(error) == "deadline_day: is required and cannot be 0\nactivities: is required"
    assert len(error.faults) == 2


def scalar_fields(message):
    for field in message.DESCRIPTOR.fields:
        value = getattr(message, field.name)
        if isinstance(value, int | float | str):
            yield message, field
        elif field.message_type and not field.message_type.GetOptions().map_entry:
            for child in [value] if hasattr(value, "DESCRIPTOR") else value:
                yield from scalar_fields(child)


def test_whatever_passes_validation_can_be_evaluated():
    extremes = {
        FieldDescriptor.TYPE_DOUBLE: [0, -1, 1e-320, 1e-12, 1e12, 1e15, 1e308, math.nan, math.inf],
        FieldDescriptor.TYPE_INT32: [0, -1, 36_600, -36_600, 2**31 - 1, -(2**31)],
        FieldDescriptor.TYPE_STRING: ["", "a0", "m0", "9000-12-31", "\x00"],
        FieldDescriptor.TYPE_ENUM: [-1, 2, 99],
        FieldDescriptor.TYPE_BOOL: [False, True],
    }
    rng, passed = random.Random(0), 0
    for seed in range(700):
        instance, schedule = random_case(seed, activities=2)
        for message, field in rng.sample(list(scalar_fields(instance)), rng.randint(1, 3)):
            setattr(message, field.name, rng.choice(extremes[field.type]))
        if not validate(instance):
            passed += 1
            find_warnings(instance)
            find_obstacles(instance)
            assert math.isfinite(evaluate_valid(instance, schedule).npv), seed
    assert 100 < passed < 600


def test_faults_come_in_the_order_of_their_activities():
    activities = task("a", 1, "gone"), task("b", 1, uses={"gone": 1}), task("c", 1, bonus=-1)
    assert [fault.field[:13] for fault in validate(project(*activities))] == [f"activities[{n}]" for n in range(3)]
