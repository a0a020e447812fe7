import base64
import json
import subprocess
import sys
from pathlib import Path

import pytest
from google.protobuf import json_format
from google.rpc.error_details_pb2 import BadRequest

from paysched.v1.job_service_pb2 import WatchJobRequest
from tests.support.calls import (
    SCHEDULER,
    STREAM_JSON,
    endless_request,
    envelope,
    metric,
    quick_request,
    read_envelopes,
)
from tests.support.server import wait_until
from tests.support.shared import ROOT

JSON = {"content-type": "application/json"}


def stream(http, path, content, headers=None):
    response = http.post(path, content=content, headers=STREAM_JSON | (headers or {}))
    assert response.status_code == 200
    return list(read_envelopes([response.content]))


def buf_curl(server, method, request):
    """Buf's own Connect client, which sends binary messages."""
    command = [Path(sys.executable).with_name("buf"), "curl", "--schema", ROOT / "protos", "--data", "@-"]
    url = f"{server.url}{SCHEDULER}/{method}"
    return subprocess.run([*command, url], input=request, capture_output=True, text=True, check=False)


def test_a_stream_gives_what_grpc_gives(http, scheduler):
    *messages, (_, last), end = stream(http, f"{SCHEDULER}/Solve", envelope(quick_request()))
    assert messages[0][1]["progress"] == {"number": "1"}
    assert end == (2, {})
    over_grpc = list(scheduler.Solve(quick_request()))[-1].result
    assert last["result"]["schedule"] == json_format.MessageToDict(over_grpc.schedule)


def test_buf_curl_reads_streams_replies_and_errors(small_server, http):
    solved = buf_curl(small_server, "Solve", json_format.MessageToJson(quick_request()))
    assert (solved.returncode, '"legal": true' in solved.stdout) == (0, True), solved.stderr
    assert json.loads(buf_curl(small_server, "Validate", "{}").stdout)["faults"]
    for method in ("Solve", "Evaluate"):
        error = json.loads(buf_curl(small_server, method, "{}").stderr)
        assert (error["code"], error["details"][0]["type"]) == ("invalid_argument", "google.rpc.BadRequest")


@pytest.mark.parametrize("name_length", [1, 100_000], ids=["on the loop", "in a worker"])
def test_an_unknown_field_is_refused_with_its_path(http, name_length):
    instance = {"name": "x" * name_length, "activities": [{"id": "dig", "wrok": 5}]}
    response = http.post(f"{SCHEDULER}/Validate", json={"instance": instance})
    assert (response.status_code, response.json()["code"]) == (400, "invalid_argument")
    (detail,) = response.json()["details"]
    bad_request = BadRequest.FromString(base64.b64decode(detail["value"] + "=="))
    assert json_format.MessageToDict(bad_request) == detail["debug"]
    assert [(v.field, v.reason) for v in bad_request.field_violations] == [
        ("instance.activities[0].wrok", "UNKNOWN_FIELD")
    ]


@pytest.mark.parametrize(
    ("content", "headers", "status", "words"),
    [
        (b"{", JSON, 400, "line 1, column 2"),
        (b"[" * 100_000, JSON, 400, "nested"),
        (b"\xff\xff", {"content-type": "application/proto"}, 400, "not a protobuf"),
        (b"{}", {"content-type": "text/plain"}, 415, "application/json"),
        (b"{}", STREAM_JSON, 415, "application/json"),
        (b"{}", JSON | {"content-encoding": "gzip"}, 501, "identity"),
        (b"{}", JSON | {"connect-timeout-ms": "soon"}, 400, "whole number"),
        (b"{}", JSON | {"connect-timeout-ms": "0"}, 504, "deadline"),
        (bytes(1_000_001), JSON, 429, "1,000,000 bytes"),
        ([bytes(600_000)] * 2, JSON, 429, "1,000,000 bytes"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_request_is_refused_in_words(http, content, headers, status, words):
    response = http.post(f"{SCHEDULER}/Validate", content=content, headers=headers)
    assert (response.status_code, words in response.json()["message"]) == (status, True), response.text
    assert http.post(f"{SCHEDULER}/Validate", json={}).status_code == 200


@pytest.mark.parametrize("content", [b"", b'{"instance": {}}', b"\0\0\0\0\x09{}"])
def test_a_streams_error_comes_in_its_last_envelope(http, content):
    ((flags, end),) = stream(http, f"{SCHEDULER}/Solve", content)
    assert (flags, end["error"]["code"]) == (2, "invalid_argument")


def test_the_timeout_header_is_a_deadline_for_the_search(http):
    *_, (_, last), _ = stream(http, f"{SCHEDULER}/Solve", envelope(endless_request()), {"connect-timeout-ms": "3000"})
    assert last["result"]["stopReason"] == "STOP_REASON_TIME_LIMIT"


def test_hanging_up_frees_the_worker(http):
    with http.stream("POST", f"{SCHEDULER}/Solve", content=envelope(endless_request()), headers=STREAM_JSON) as answer:
        messages = read_envelopes(answer.iter_bytes())
        next(message for _, message in messages if "bestNpv" in message["progress"])
        assert metric(http, "paysched_busy_workers", pool="solve") == 1
    wait_until(lambda: metric(http, "paysched_busy_workers", pool="solve") == 0)


def test_a_file_goes_through_a_job_and_comes_back_as_a_file(http):
    def call(method, **request):
        response = http.post(f"/paysched.v1.{method}", json=request)
        assert response.status_code == 200, response.text
        return response.json()

    content = base64.b64encode(json_format.MessageToJson(quick_request().instance).encode()).decode()
    instance = call("PlanService/ImportPlan", source={"file": {"name": "a.json", "content": content}})["instance"]
    job = call("JobService/CreateJob", instance=instance, settings={"max_evaluations": 2000})
    *_, (_, last), _ = stream(http, "/paysched.v1.JobService/WatchJob", envelope(WatchJobRequest(id=job["id"])))
    result = last["job"]["result"]
    written = call("PlanService/ExportPlan", instance=instance, result=result, name="b.json")["file"]["content"]
    assert json.loads(base64.b64decode(written))["evaluation"]["npv"] == result["evaluation"]["npv"]


def test_an_unknown_method_is_not_found_and_makes_no_label(http):
    assert http.post(f"{SCHEDULER}/Guess", json={}).status_code == 404
    assert http.get(f"{SCHEDULER}/Validate").status_code == 405
    assert "Guess" not in http.get("/metrics").text


@pytest.mark.parametrize("headers", [{"host": "other.example"}, {"origin": "http://other.example"}])
def test_a_server_without_keys_refuses_other_sites(http, headers):
    assert http.post(f"{SCHEDULER}/Validate", json={}, headers=headers).json()["code"] == "permission_denied"
    assert http.get("/", headers=headers).status_code == 403
    assert http.get("/healthz", headers=headers).status_code == 200
