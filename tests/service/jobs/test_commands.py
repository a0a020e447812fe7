"""`paysched jobs`, against a real server."""

import shutil

import pytest

from tests.support.cli import GARAGE, paysched
from tests.support.jobs import lasting, wait_for_checkpoint
from tests.support.server import KEYS
from tests.support.shared import shared
from tests.support.yard import yard


@pytest.fixture(scope="module")
def database_url():
    """The commands do not know which database there is, so SQLite will do."""


@pytest.fixture
def jobs(server, alice):
    return lambda *arguments: paysched("jobs", *arguments, "--server", server.address, "--api-key", KEYS["alice"])


def test_submit_watch_get_and_delete(jobs):
    job_id = jobs("submit", GARAGE, "--time-limit", 0.1).out.strip()

    watched, got = jobs("watch", job_id), jobs("get", job_id, "--json")

    assert (watched.code, got.code) == (0, 0)
    assert "succeeded" in watched.out
    assert f"{got.json['result']['evaluation']['npv']:,.2f}" in watched.out
    assert (got.json["id"], got.json["state"], "request" in got.json) == (job_id, "JOB_STATE_SUCCEEDED", False)
    assert jobs("delete", job_id).code == 0
    gone = jobs("get", job_id)
    assert (gone.code, "There is no job" in gone.err) == (2, True)


def test_a_request_id_gives_the_same_job_or_an_error(jobs):
    first, again, other = (
        jobs("submit", GARAGE, "--time-limit", limit, "--request-id", "tender", "--json") for limit in (0.1, 0.1, 0.2)
    )

    assert first.json["id"] == again.json["id"]
    assert (other.code, "different request" in other.err) == (2, True)


def test_list_filters_and_shows_names_as_typed(jobs, alice):
    running = wait_for_checkpoint(alice, alice.create_job(yard(), lasting(120)).id)
    queued = jobs("submit", GARAGE, "--name", "[red]A\x1b[2J", "--label", "site=a=b").out.strip()

    _, newest, oldest = jobs("list").out.splitlines()

    assert (newest.split()[:2], oldest.split()[:2]) == ([queued, "queued"], [running.id, "running"])
    assert newest.endswith(r"[red]A\x1b[2J")
    for options in (["--state", "QUEUED"], ["--label", "site=a=b"], ["--limit", 1]):
        assert [job["id"] for job in jobs("list", *options, "--json").json["jobs"]] == [queued]
    assert "no such jobs" in jobs("list", "--state", "failed").err
    assert jobs("list", "--label", "site").code == 2


def test_stop_saves_the_best_so_far_and_a_cancelled_job_has_no_schedule(jobs, alice, tmp_path):
    running = wait_for_checkpoint(alice, alice.create_job(yard(), lasting(120)).id)
    queued = alice.create_job(yard())

    assert "The best so far" in jobs("get", running.id).out
    assert "cancelled" in jobs("stop", queued.id).out
    assert jobs("watch", queued.id).code == 1
    assert jobs("stop", running.id, "--out", tmp_path / "best.json").code == 0
    assert "STOP_REASON_REQUESTED" in (tmp_path / "best.json").read_text()
    assert jobs("get", running.id, "--out", tmp_path / "best.xlsx").code == 0
    assert jobs("get", running.id, "--out", tmp_path / "best.xer").code == 2


def test_a_job_is_exported_by_patching_its_source_and_never_over_the_original(jobs, tmp_path):
    original = min(shared("data/plans").rglob("*.xer"), key=lambda path: path.stat().st_size)
    plan = shutil.copy(original, tmp_path / "plan.xer")
    job_id = jobs("submit", plan, "--time-limit", 0.3, "--wait", "--json").json["id"]

    assert jobs("get", job_id, "--out", tmp_path / "better.xer").code == 0
    assert jobs("get", job_id, "--out", plan).code == 2
    assert (tmp_path / "better.xer").read_bytes().splitlines()[0] == original.read_bytes().splitlines()[0]
    assert plan.read_bytes() == original.read_bytes()
