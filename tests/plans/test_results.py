"""Results as workbooks and CSV files."""

import csv
from datetime import datetime

import pytest

from paysched.v1.plan_service_pb2 import ExportPlanRequest
from paysched.v1.result_pb2 import Result
from paysched_plans.exporting import export_plan
from paysched_plans.protojson import parse_json
from paysched_solver.model import InvalidInputError, evaluate
from tests.support.files import codes, opened, read, write
from tests.support.instances import random_case

PLAN = """\
ID,Name,Duration,Resources,Start,Due,Penalty per day
=A1,+SUM(B1),7,@crew: 2,2027-03-01,2027-03-08,50
-B,#N/A,1,@crew: 1,2027-03-02,,
"""


@pytest.fixture(scope="module")
def solved():
    imported = read(PLAN, "plan.csv", '[[resource]]\nid = "*"\ncost_per_day = 100\ncapacity = 4')
    return imported.instance, Result(outcome="OUTCOME_FEASIBLE", schedule=imported.baseline_schedule)


def sheets_of(instance, result):
    return {sheet.title: list(sheet.values) for sheet in opened(write(instance, "out.xlsx", result=result))}


def march(day):
    return datetime(2027, 3, day)


def test_the_sheets_of_a_result(solved):
    sheets = sheets_of(*solved)
    assert list(sheets)[:7] == ["Summary", "Schedule", "Segments", "Cash flow", "Resource use", "Caveats", "Activities"]
    assert sheets["Schedule"][1] == ("=A1", "+SUM(B1)", march(1), march(9), 7, "plan", march(8), 1)
    assert [row[2:5] for row in sheets["Segments"][1:3]] == [(march(1), march(5), 5), (march(8), march(9), 2)]
    assert sheets["Resource use"][:3] == [("Date", "@crew", "@crew available"), (march(1), 2, 4), (march(2), 3, 4)]
    assert sheets["Cash flow"][-1][-2] == pytest.approx(1_650 - 1_500 - 50)
    assert dict(sheets["Summary"])["Price"] == pytest.approx(1_650)


@pytest.mark.parametrize("seed", range(6))
def test_the_figures_are_the_evaluations(seed):
    instance, schedule = random_case(seed, parts=seed % 5 + 1)
    evaluation, sheets = evaluate(instance, schedule), sheets_of(instance, Result(schedule=schedule))
    assert dict(sheets["Summary"])["Net present value (NPV)"] == evaluation.npv
    assert sorted(row[-1] for row in sheets["Cash flow"][1:]) == sorted(f.present_value for f in evaluation.cash_flows)
    assert len(sheets["Resource use"]) == 1 + evaluation.completion_day


@pytest.mark.parametrize("with_result", [True, False])
def test_names_like_formulas_stay_text(solved, with_result):
    instance, result = solved
    fields = {"result": result} if with_result else {}
    cells = [cell for sheet in opened(write(instance, "a.xlsx", **fields)) for row in sheet for cell in row]
    assert not [cell for cell in cells if cell.data_type in "fe"]
    assert {cell.quotePrefix for cell in cells if cell.value in ("=A1", "+SUM(B1)", "-B", "@crew")} == {True}
    rows = list(csv.reader(write(instance, "a.csv", **fields).decode("utf-8-sig").splitlines()))
    assert [rows[1][:2], rows[2][0]] == [["'=A1", "'+SUM(B1)"], "'-B"]


def test_a_csv_file_has_the_segments(solved):
    instance, result = solved
    first, _ = csv.DictReader(write(instance, "a.csv", result=result).decode("utf-8-sig").splitlines())
    assert first["Segments"] == "2027-03-01 to 2027-03-05: plan; 2027-03-08 to 2027-03-09: plan"


@pytest.mark.parametrize(
    ("name", "warned"), [("a.json", {"BASELINE_LEFT_OUT"}), ("a.csv", {"NOT_IN_CSV"}), ("a.xlsx", set())]
)
def test_converting_warns_of_what_is_left_out(solved, name, warned):
    instance, result = solved
    assert (
        codes(export_plan(ExportPlanRequest(instance=instance, name=name, baseline_schedule=result.schedule))) == warned
    )


def test_json_is_the_result_and_html_its_report(solved):
    instance, result = solved
    assert parse_json(write(instance, "a.json", result=result), Result).schedule == result.schedule
    assert b"<html" in write(instance, "a.html", result=result)


@pytest.mark.parametrize(("kept", "words"), [(0, "no schedule"), (1, "not whole")])
def test_a_missing_or_partial_schedule_is_refused(solved, kept, words):
    instance, result = solved
    with pytest.raises(InvalidInputError, match=words):
        write(instance, "a.xlsx", result=Result(schedule={"activities": result.schedule.activities[:kept]}))


def test_caveats_have_a_sheet_and_headlines_stand_with_the_gain(solved):
    instance, given = solved
    warnings = [
        {"code": "FINISH_MOVED", "message": "It ends later.", "headline": True},
        {"code": "LAG_ROUNDED", "message": "Lags were rounded.", "field": "A10, A20", "count": 2},
        {"code": "UNUSABLE", "message": "A crew is too large.", "field": "activities[1].modes[0]"},
    ]
    gain = {"npv": 90, "npv_from_gaps": 70, "baseline_source": "BASELINE_SOURCE_ADJUSTED"}
    gain["baseline_evaluation"] = {"legal": True}
    sheets = sheets_of(
        instance, Result(schedule=given.schedule, warnings=warnings, gain=gain, outcome="OUTCOME_OPTIMAL")
    )
    assert sheets["Caveats"][1:] == [
        ("It ends later.", None, None),
        ("Lags were rounded.", "A10, A20", 2),
        ("A crew is too large.", None, None),
    ]
    assert sheets["Summary"][1:3] == [("Gain, subject to the caveats below", 90), ("Caveat", "It ends later.")]
    summary = dict(sheets["Summary"])
    assert summary["Outcome"] == "Proved the best only for the plan as read"
    assert summary["Baseline"] == "Your plan, with work moved to fit its links and status date"
    assert summary["    of which from closing gaps that nothing in the plan explains"] == 70
