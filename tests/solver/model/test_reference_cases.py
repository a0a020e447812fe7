"""The evaluator against the referee, on the reference cases."""

import pytest
from google.protobuf import json_format

from paysched.v1.schedule_pb2 import Schedule
from paysched_solver.model import evaluate, find_obstacles, validate
from tests.support.shared import judge, shared, shared_instance, shared_names


@pytest.mark.parametrize("name", shared_names("cases/*.best.json"))
def test_best_schedule_is_legal_and_priced_as_the_referee_does(name):
    instance = shared_instance(name.replace(".best", ""))
    schedule = json_format.Parse(shared(name).read_text(), Schedule())
    evaluation = evaluate(instance, schedule)
    _, figures = judge(instance, schedule)
    assert evaluation.legal
    assert {key: getattr(evaluation, key) for key in figures} == pytest.approx(figures)
    assert find_obstacles(instance) == []


def test_every_reference_instance_is_valid():
    names = [name for name in shared_names("cases/*.json") + shared_names("bench/*.json") if ".best" not in name]
    assert {name: faults for name in names if (faults := validate(shared_instance(name)))} == {}
