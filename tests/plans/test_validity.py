"""An instance that was found valid is not validated again, unless it has changed."""

import pytest

from paysched.v1.plan_service_pb2 import ExportPlanRequest
from paysched_plans.exporting import export_plan
from paysched_solver import InvalidInputError
from tests.support.files import read


def refused_fields(instance, schedule):
    with pytest.raises(InvalidInputError) as refusal:
        export_plan(ExportPlanRequest(name="plan.xlsx", instance=instance, baseline_schedule=schedule))
    return [fault.field for fault in refusal.value.faults]


def test_an_export_refuses_what_was_spoilt_after_its_import():
    imported = read("ID,Duration,Start\ndig,2,2027-03-01\n", "plan.csv")
    instance, schedule = imported.instance, imported.baseline_schedule
    schedule.activities[0].segments[0].last_day = -1
    assert refused_fields(instance, schedule) == ["schedule.activities[0].segments[0].last_day"]
    instance.activities[0].modes[0].rate = -1
    for _ in range(2):
        assert refused_fields(instance, schedule) == ["instance.activities[0].modes[0].rate"]
