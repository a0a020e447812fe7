"""Strict ProtoJSON, and telling one kind of file from another."""

import json

import pytest
from google.protobuf import json_format

from paysched.v1.instance_pb2 import Instance
from paysched.v1.job_service_pb2 import Job
from paysched.v1.plan_service_pb2 import FILE_FORMAT_JSON, File, PlanSource
from paysched.v1.result_pb2 import Result
from paysched.v1.scheduler_service_pb2 import SolveResponse
from paysched.v1.settings_pb2 import Settings
from paysched_plans.exporting import check_export
from paysched_plans.limits import MAX_FILE_BYTES
from paysched_plans.messages import read_schedule
from paysched_plans.protojson import parse_json, to_json
from paysched_solver.model import InvalidInputError
from tests.support.files import faults, read
from tests.support.instances import random_case, random_instance


def refused(text, message_type=Instance):
    with pytest.raises(InvalidInputError) as error:
        parse_json(text, message_type)
    return [(fault.code, fault.field) for fault in error.value.faults]


@pytest.mark.parametrize("seed", range(10))
def test_reads_what_the_library_writes_and_what_we_write(seed):
    instance = random_instance(seed)
    assert parse_json(json_format.MessageToJson(instance), Instance) == instance
    assert "deadline_day" in json.loads(to_json(instance))
    assert read(instance).instance == instance


def test_bytes_large_integers_and_timestamps():
    job = Job(create_time={"seconds": 86_400})
    for message in (File(content=bytes(range(256))), Settings(seed=-(2**63), max_evaluations=2**53 + 1), job):
        assert parse_json(json_format.MessageToJson(message), type(message)) == message


def test_every_fault_is_reported_with_its_path():
    text = """{"deadline_day": 1.5, "nme": "x", "name": 3, "resources": {}, "labels": {"a": "1", "a": "2"},
      "calendarId": "a", "calendar_id": "b", "start_date": "\\ud800",
      "activities": [null, {"work": NaN, "continuous": "yes", "due_day": 3000000000, "bonus": true, "value": "Infinity",
                            "predecessors": [{"type": "SS"}], "modes": [{"uses": {"crew": "two"}}]}]}"""
    assert refused(text) == [
        ("WRONG_TYPE", "deadline_day"),
        ("UNKNOWN_FIELD", "nme"),
        ("WRONG_TYPE", "name"),
        ("WRONG_TYPE", "resources"),
        ("DUPLICATE_FIELD", "labels"),
        ("DUPLICATE_FIELD", "calendar_id"),
        ("WRONG_TYPE", "start_date"),
        ("WRONG_TYPE", "activities[0]"),
        ("NOT_FINITE", "activities[1].work"),
        ("WRONG_TYPE", "activities[1].continuous"),
        ("WRONG_TYPE", "activities[1].due_day"),
        ("WRONG_TYPE", "activities[1].bonus"),
        ("NOT_FINITE", "activities[1].value"),
        ("WRONG_TYPE", "activities[1].predecessors[0].type"),
        ("WRONG_TYPE", 'activities[1].modes[0].uses["crew"]'),
    ]


def test_a_misspelt_field_gets_a_suggestion():
    assert "Did you mean 'deadline_day'?" in faults('{"dedline_day": 3}')["dedline_day"]


def test_only_one_field_of_a_oneof():
    assert refused('{"progress": {}, "result": {}}', SolveResponse) == [("DUPLICATE_FIELD", "result")]


def test_faults_stop_at_a_hundred():
    assert len(refused(json.dumps({"activities": [1] * 500}))) == 100


@pytest.mark.parametrize(
    ("text", "fault"),
    [
        ("[" * 100_000, ("BAD_JSON", "")),
        ('{\n"name": "x"\n"y"}', ("BAD_JSON", "line 3, column 1")),
        ('{"deadline_day": ' + "9" * 5_000 + "}", ("NOT_FINITE", "deadline_day")),
        ("[]", ("WRONG_TYPE", "")),
    ],
    ids=["deep", "broken", "long number", "list"],
)
def test_what_is_no_message(text, fault):
    assert refused(text) == [fault]


def test_a_schedule_is_read_from_a_result_a_job_or_on_its_own():
    instance, schedule = random_case(0)
    result = Result(schedule=schedule)
    for message in (schedule, result, Job(id="1", result=result)):
        assert read_schedule(to_json(message).encode()) == schedule
    for message, words in ((instance, "holds a plan"), (Result(outcome="OUTCOME_INFEASIBLE"), "no schedule")):
        with pytest.raises(InvalidInputError, match=words):
            read_schedule(to_json(message).encode())


@pytest.mark.parametrize("name", ["", "plan.txt", "plan.xer", "PLAN.JSON"])
def test_content_tells_the_format(name):
    assert read(to_json(random_instance(0)).encode("utf-16"), name).format == FILE_FORMAT_JSON


@pytest.mark.parametrize(
    ("content", "name", "words"),
    [
        (b" \n", "plan.csv", "empty"),
        (b"%PDF-1.7", "plan.pdf", "not a kind of file"),
        (b"\xd0\xcf\x11\xe0", "plan.xls", "Save it as .xlsx"),
        (b"\xd0\xcf\x11\xe0", "plan.xlsx", "password"),
        (b'{"outcome": "OUTCOME_OPTIMAL"}', "result.json", "holds a result"),
    ],
)
def test_files_that_hold_no_plan(content, name, words):
    assert words in faults(content, name)[""]


def test_a_file_past_the_limit_is_refused():
    assert "64 MiB" in faults(bytes(MAX_FILE_BYTES + 1))[""]


@pytest.mark.parametrize(
    ("name", "words"),
    [("out.pdf", "Use one of"), ("out.mpp", "Use one of"), ("out.xer", "patching"), ("a.html", "Solve")],
)
def test_an_export_that_cannot_work_is_refused_beforehand(name, words):
    with pytest.raises(InvalidInputError, match=words):
        check_export(name, PlanSource(file=File(content=b"{}")), with_result=False)


def test_the_keys_of_maps_are_sorted():
    keys = [f"key {number:02}" for number in range(30)]
    instance = Instance(labels=dict.fromkeys(keys, ""), activities=[{"modes": [{"uses": dict.fromkeys(keys, 1)}]}])
    written = json.loads(to_json(instance))
    assert list(written["labels"]) == list(written["activities"][0]["modes"][0]["uses"]) == keys
