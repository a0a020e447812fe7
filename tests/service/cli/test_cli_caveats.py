"""Caveats, checks, code pages and headings on the command line."""

import json

import pytest

from paysched.v1.gain_pb2 import BASELINE_SOURCE_ADJUSTED
from paysched_service.cli.plans import PlanFile
from paysched_service.cli.summary import print_summary
from tests.support.cli import GARAGE, paysched
from tests.support.plan_files import p6_task, xer
from tests.support.yard import yard, yard_result

QUICK = ("--max-evaluations", 500)
LATE = "ID,Duration,Predecessors,Start,Fixed cost\nframe,2,,2027-03-01,900\nroof,3,frame,2027-03-22,900\n"
UNLINKED = "ID,Duration,Resources\nframe,2,crane: 1\nroof,3,crane: 1\n"


@pytest.fixture
def save(tmp_path):
    def save(name, content):
        (tmp_path / name).write_bytes(content if isinstance(content, bytes) else content.encode())
        return tmp_path / name

    return save


@pytest.fixture
def late(save):
    return save("late.csv", LATE), "--terms", save("terms.toml", "overhead_per_day = 50")


def test_a_gain_from_gaps_is_qualified_right_under_the_gain(late):
    gain, caution, *rest = paysched("solve", *late, *QUICK).out.splitlines()
    assert gain.startswith("Gain of")
    assert caution.startswith("Caution: All of the gain comes from closing gaps")
    assert caution.endswith("set the term keep_gaps to yes. (roof)")
    rest = "\n".join(rest)
    assert f"Of the gain, {gain.split()[2]} comes from closing gaps" in rest
    assert "proved to be the best for the plan as read" in rest
    assert rest.index("These terms were assumed") < rest.index("roof (13 working days)")


def test_a_baseline_of_the_users_own_has_no_gaps(late, save):
    days = {"frame": (2, 3), "roof": (29, 31)}
    mode_id = paysched("solve", *late, *QUICK, "--json").json["schedule"]["activities"][0]["segments"][0]["mode_id"]
    entries = [
        {"activity_id": key, "segments": [{"first_day": first, "last_day": last, "mode_id": mode_id}]}
        for key, (first, last) in days.items()
    ]
    baseline = save("baseline.json", json.dumps({"activities": entries}))
    result = paysched("solve", *late, *QUICK, "--baseline", baseline, "--json").json
    assert (result["gain"]["npv"] > 0, "npv_from_gaps" in result["gain"]) == (True, False)
    assert [warning["code"] for warning in result["warnings"]] == ["TERMS_ASSUMED", "NEGATIVE_NPV"]


def test_an_adjusted_baseline_is_not_called_the_users_own(capsys):
    result = yard_result(yard())
    result.gain.baseline_source = BASELINE_SOURCE_ADJUSTED
    print_summary(yard(), result)
    assert "over your plan, with work moved to fit its links and status date" in capsys.readouterr().out


def test_the_analyses_show_the_headlines(save, tmp_path):
    plan, offer = save("plan.csv", UNLINKED), save("offer.toml", "days_to_pay = 10")
    for command in (("frontier", plan, "--out", tmp_path / "point.html"), ("compare-terms", plan, offer)):
        assert paysched(*command, *QUICK).out.splitlines()[1].startswith("Caution: The plan has no links at all")
        assert paysched(*command, *QUICK, "--json").json["warnings"][0]["code"] == "NO_LINKS"
    assert "NO_LINKS" in (tmp_path / "point-1.html").read_text()


def test_validate_lists_the_checks_and_still_succeeds(save):
    rows = LATE + "porch,1,frame+30,2027-04-14,\nsign,1,,2027-03-01,\n"
    arguments = save("plan.csv", rows), "--terms", save("terms.toml", "deadline = 2027-04-12")
    run = paysched("validate", *arguments)
    assert run.code == 0
    assert [
        words for words in ("Negative float", "no predecessor", "frame → porch", "Gaps") if words not in run.out
    ] == []
    checks = {check["code"]: check["field"] for check in paysched("validate", *arguments, "--json").json["checks"]}
    assert checks == {
        "NEGATIVE_FLOAT": "porch (2 days late)",
        "NO_PREDECESSOR": "sign",
        "NO_SUCCESSOR": "roof, sign",
        "LONG_LAG": "frame → porch (30 days)",
        "GAPS": "roof (13 working days)",
    }
    assert "no open ends" in paysched("validate", GARAGE).out


def test_field_paths_are_shown_only_to_those_who_wrote_json(save, tmp_path):
    plan = save("plan.csv", "ID,Duration,Crew,Resources\nlift,4,small,crane: 1\nlift,2,big,crane: 2\n")
    terms = "--terms", save("terms.toml", '[[resource]]\nid = "crane"\ncapacity = 1')
    paysched("convert", plan, *terms, "--out", tmp_path / "plan.json")
    for command in (("validate",), ("solve", *QUICK)):
        planners, programmers = paysched(*command, plan, *terms), paysched(*command, tmp_path / "plan.json")
        assert "crew 'big' of 'lift' can never be used" in planners.err
        assert "activities[" not in planners.out + planners.err
        assert "activities[0].modes[1]" in programmers.err
    assert paysched("solve", plan, *terms, *QUICK, "--json").json["warnings"][-1]["field"] == "activities[0].modes[1]"


def test_a_refusal_by_the_solver_shows_no_field_path(save):
    plan = save("plan.csv", "ID,Duration\n" + "".join(f"a{number},1\n" for number in range(151)))
    run = paysched("solve", plan, "--algorithm", "exact")
    assert (run.code, "\n  activities: EXACT takes up to 150" in run.err) == (2, True)


def test_a_code_page_can_be_named(save, tmp_path):
    plan = save("plan.xer", xer(p6_task("a", 8, task_name="屋面防水")).encode("gbk"))
    assert paysched("convert", plan, "--code-page", "936", "--out", tmp_path / "plan.json").code == 0
    assert "屋面防水" in (tmp_path / "plan.json").read_text(encoding="utf-8")
    assert "UNKNOWN_CODE_PAGE" in paysched("validate", plan, "--code-page", "Klingon").err


def test_headings_can_be_named():
    source = PlanFile(GARAGE, column=["a=b=Predecessors", "Gaffer's say = ignore"]).source()
    assert dict(source.columns) == {"a=b": "Predecessors", "Gaffer's say": "ignore"}
    refused = paysched("validate", GARAGE, "--column", "a=b", "--column", "Predecessors")
    assert (refused.code, "--column takes HEADING=COLUMN, not 'Predecessors'" in refused.err) == (2, True)
