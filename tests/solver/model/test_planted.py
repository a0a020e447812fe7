"""The generator of the cross-check gives what it promises."""

from collections import Counter

import pytest
from google.protobuf.message import Message

from paysched.v1.contract_pb2 import Contract
from paysched.v1.instance_pb2 import Activity, Link, Mode, Resource
from paysched_solver.model import evaluate, find_obstacles
from tests.support.planted import planted
from tests.support.shared import judge

PART_5 = {
    *("restart_cost", "mode_change_cost", "min_run_days", "early_penalty", "standing_cost"),
    *("retention_cap_proportion", "advance_recovery_rate", "advance_recovery_threshold"),
}


@pytest.fixture(scope="module")
def cases():
    return [planted(seed) for seed in range(80)]


def fields_set(message):
    for field, value in message.ListFields():
        yield field
        if field.message_type and not field.message_type.GetOptions().map_entry:
            for part in [value] if isinstance(value, Message) else value:
                yield from fields_set(part)


def test_the_schedule_is_legal_and_no_obstacle_is_found(cases):
    for instance, schedule in cases:
        assert not evaluate(instance, schedule).violations, instance.name
        assert not find_obstacles(instance), instance.name
        assert 6 <= len(instance.activities) <= 40


def test_the_referee_agrees(cases):
    for instance, schedule in cases:
        faults, figures = judge(instance, schedule)
        evaluation = evaluate(instance, schedule)
        assert not faults, instance.name
        assert {key: getattr(evaluation, key) for key in figures} == pytest.approx(figures, abs=1e-7), instance.name


def test_every_field_of_the_model_is_drawn(cases):
    seen = Counter(field for instance, _ in cases for field in set(fields_set(instance)))
    fields = [field for kind in (Activity, Mode, Link, Resource, Contract) for field in kind.DESCRIPTOR.fields]
    no_rules = {"name", "labels", "plant", "own_limits", "keeps_float"}
    assert {field.name for field in fields if seen[field] < 5} <= no_rules


def test_a_seed_repeats_and_part_5_can_be_left_out(cases):
    for seed in range(10):
        assert planted(seed) == cases[seed]
        instance, schedule = planted(seed, part_5=False)
        assert PART_5.isdisjoint(field.name for field in fields_set(instance))
        assert evaluate(instance, schedule).legal
