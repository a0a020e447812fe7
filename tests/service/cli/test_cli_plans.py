"""validate, evaluate, convert and template, and what every command shares."""

import json
import os
import subprocess
import sys
import tomllib

import pytest

from paysched_plans.limits import MAX_FILE_BYTES
from paysched_plans.protojson import to_json
from paysched_service.cli.errors import CommandError
from paysched_service.cli.files import write_output
from tests.support.cli import COMMAND, GARAGE, full_disk, garage, paysched

TINY = {
    "deadline_day": 5,
    "resources": [{"id": "crew", "capacity": 1, "unit_cost": 100}],
    "activities": [{"id": name, "work": 1, "modes": [{"id": "m", "rate": 1, "uses": {"crew": 1}}]} for name in "ab"],
    "contract": {"price": 500},
}


@pytest.fixture
def save(tmp_path):
    def save(name, content):
        (tmp_path / name).write_text(content if isinstance(content, str) else json.dumps(content))
        return tmp_path / name

    return save


def on_days(**days):
    entries = [
        {"activity_id": name, "segments": [{"first_day": day, "last_day": day, "mode_id": "m"}]}
        for name, day in days.items()
    ]
    return {"activities": entries}


def test_help_imports_nothing_heavy():
    run = subprocess.run([sys.executable, "-X", "importtime", *COMMAND[1:], "--help"], capture_output=True, text=True)
    imported = {line.rpartition("|")[2].strip() for line in run.stderr.splitlines()}
    assert "typer" in imported
    assert not imported & {"numba", "highspy", "scipy", "dbos", "openpyxl", "starlette", "pydantic_settings"}
    assert all(command in run.stdout for command in ("demo", "solve", "serve", "jobs", "frontier", "study"))


def test_a_valid_plan_is_described():
    run = paysched("validate", GARAGE)
    assert run.code == 0
    assert "6 activities, 1 milestone, 7 links, 3 resources" in run.out


def test_every_fault_is_listed_with_its_place(save):
    broken = garage()
    broken.activities[1].predecessors[0].activity_id = "nothing"
    broken.activities[2].work = -1
    path = save("broken.json", to_json(broken))
    places = {"activities[1].predecessors[0].activity_id", "activities[2].work"}
    words, message = paysched("validate", path), paysched("validate", path, "--json")
    assert (words.code, words.out, message.code) == (2, "", 2)
    assert all(place in words.err for place in places)
    assert {fault["field"] for fault in message.json["faults"]} == places


@pytest.mark.parametrize("command", ["validate", "solve", "evaluate"])
@pytest.mark.parametrize("name", ["missing.json", ".", "empty.json", "cut.json", "huge.json", "n\udce9.json"])
def test_a_file_that_cannot_be_read_is_bad_input(save, tmp_path, command, name):
    save("empty.json", "")
    save("cut.json", '{"activities": [')
    os.truncate(save("huge.json", ""), MAX_FILE_BYTES + 1 if name == "huge.json" else 0)
    run = paysched(command, tmp_path / name)
    assert (run.code, run.out) == (2, "")
    assert run.err.startswith("Error: cannot ")


@pytest.mark.parametrize("wrap", [lambda schedule: schedule, lambda schedule: {"schedule": schedule}])
def test_evaluate_reads_a_bare_schedule_or_a_result(save, wrap):
    """The price is 500 and two crew-days cost 200, with nothing discounted."""
    files = save("plan.json", TINY), save("schedule.json", wrap(on_days(a=1, b=2)))
    assert paysched("evaluate", *files, "--json").json["npv"] == 300
    run = paysched("evaluate", *files)
    assert run.code == 0
    assert all(words in run.out for words in ("keeps every rule", "300.00", "-200.00"))


def test_evaluate_exits_1_for_a_broken_rule_and_2_for_another_plans_schedule(save):
    plan = save("plan.json", TINY)
    clash = paysched("evaluate", plan, save("clash.json", on_days(a=1, b=1)))
    assert clash.code == 1
    assert "'crew'" in clash.out
    assert paysched("evaluate", plan, save("other.json", on_days(a=1, z=2))).code == 2
    assert "no dates of its own" in paysched("evaluate", plan).err


def test_a_plan_converts_to_a_workbook_and_back(tmp_path):
    assert paysched("convert", GARAGE, "--out", tmp_path / "plan.xlsx").code == 0
    assert paysched("convert", tmp_path / "plan.xlsx", "--out", tmp_path / "plan.json").code == 0
    assert (tmp_path / "plan.json").read_text() == to_json(garage())


@pytest.mark.parametrize("link", [None, os.symlink, os.link])
def test_an_input_is_never_overwritten_under_any_name(save, tmp_path, link):
    plan = out = save("plan.json", TINY)
    if link:
        link(plan, out := tmp_path / "alias.json")
    run = paysched("convert", plan, "--out", out)
    assert run.code == 2
    assert "it is an input" in run.err
    assert json.loads(plan.read_text()) == TINY


def test_a_failed_write_leaves_the_old_file_and_no_litter(save, tmp_path, monkeypatch):
    old = save("result.json", "old")
    monkeypatch.setattr(os, "fsync", full_disk)
    with pytest.raises(CommandError, match="No space left"):
        write_output(old, b"new")
    assert (list(tmp_path.iterdir()), old.read_text()) == ([old], "old")


def test_a_replaced_file_keeps_its_permissions(save):
    private = save("result.json", "old")
    private.chmod(0o600)
    write_output(private, b"new")
    assert (private.read_text(), private.stat().st_mode & 0o777) == ("new", 0o600)


@pytest.mark.parametrize("name", ["plan.xlsx", "plan.csv"])
def test_a_template_is_a_valid_plan(tmp_path, name):
    assert paysched("template", tmp_path / name).code == 0
    assert paysched("validate", tmp_path / name).code == 0


def test_a_template_does_not_replace_one_that_was_filled_in(tmp_path):
    terms = tmp_path / "terms.toml"
    assert paysched("template", terms).code == 0
    tomllib.loads(terms.read_text())
    terms.write_text("days_to_pay = 45")
    assert paysched("template", terms).code == 2
    assert "45" in paysched("validate", GARAGE, "--terms", terms).err


@pytest.mark.parametrize("flags", [[], ["--json"]])
def test_a_closed_pipe_is_quiet(flags):
    reading, writing = os.pipe()
    os.close(reading)
    with os.fdopen(writing, "w") as closed:
        run = subprocess.run([*COMMAND, "validate", GARAGE, *flags], stdout=closed, stderr=subprocess.PIPE)
    assert (run.returncode, run.stderr) == (0, b"")
