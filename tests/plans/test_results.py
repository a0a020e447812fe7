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
from tests.support.small import plan, project, task
from tests.support.yard import MARKUP, decided_result, marked_up, yard, yard_result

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
    cash, resources = ["Monthly cash", "Cash flow"], ["Monthly resources", "Resource use"]
    assert list(sheets)[:10] == [
        "Summary",
        "Charts",
        "Schedule",
        "Segments",
        *cash,
        *resources,
        "Caveats",
        "Activities",
    ]
    assert sheets["Schedule"][1] == ("=A1", "+SUM(B1)", march(1), march(9), 7, "plan", march(8), 1)
    assert [row[2:5] for row in sheets["Segments"][1:3]] == [(march(1), march(9), 7), (march(2), march(2), 1)]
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
    _, cash_in, cash_out, closing, lowest = zip(*sheets["Monthly cash"][1:], strict=True)
    total = sum(flow.amount for flow in evaluation.cash_flows)
    assert [sum(cash_in) - sum(cash_out), closing[-1]] == pytest.approx([total, total])
    assert min(0, *lowest) == pytest.approx(-evaluation.peak_financing)


def test_decisions_float_and_months():
    sheets = sheets_of(yard(), decided_result(yard()))
    assert sheets["Decisions"][1:3] == [
        (1, "Dig with the large gang", 650, 565, 50, -2, 1500, 0, 2, "dig"),
        (2, "Pour with the large gang", 400, None, None, 0, 0, 0, 0, "pour"),
    ]
    assert dict(sheets["Summary"])["Given up to keep the changes few"] == 12
    assert [row[-2:] for row in sheets["Schedule"][:3]] == [("Float", "Baseline float"), (0, 0), (4, 9)]
    # March pays 13 labourer-days, 10 days of overhead and the penalty. The baseline has 10 labourer-days by then.
    assert sheets["Monthly cash"][1] == ("Mar 2027", 50, 15_120, -15_070, -15_070, -12_000, -12_000)
    assert sheets["Monthly resources"] == [("Peak in", "Labourers"), ("Mar 2027", 3), ("Apr 2027", 2)]


def test_segments_join_across_days_off_but_not_across_a_stop_or_a_change_of_crew():
    result = yard_result(yard())
    sheets = sheets_of(yard(), result)
    spells = [("dig", 22, 23, 2), ("dig", 24, 30, 4), ("fence", 22, 22, 1), ("fence", 24, 25, 2), ("pour", 31, 1, 2)]
    assert [(key, first.day, last.day, days) for key, _, first, last, days, *_ in sheets["Segments"][1:]] == spells
    assert [(key, first.day, last.day) for key, first, last, *_ in sheets["Planned days"][1:]] == [
        s[:3] for s in spells
    ]
    assert read(write(yard(), "out.xlsx", result=result), "out.xlsx").baseline_schedule == result.schedule


def test_charts_are_drawn_from_the_sheets():
    book = opened(write(marked_up(yard()), "out.xlsx", result=decided_result(yard())))
    charts = book["Charts"]._charts
    assert [[series.val.numRef.f for series in chart.series] for chart in charts] == [
        ["'Monthly cash'!$E$2:$E$3", "'Monthly cash'!$G$2:$G$3"],
        ["'Monthly cash'!$B$2:$B$3", "'Monthly cash'!$C$2:$C$3"],
        ["'Decisions'!$D$2:$D$4"],
        ["'Monthly resources'!$B$2:$B$3"],
    ]
    assert charts[-1].title.tx.rich.p[0].r[0].t.startswith(MARKUP)


def test_paper_is_not_spent_on_what_is_unprinted_or_said_twice():
    keys = [f"a{number}" for number in range(25)]
    instance = project(*(task(key, 2) for key in keys), deadline_day=9)
    instance.activities[0].labels["wbs"] = " / ".join(["A long branch"] * 10)
    whole = {key: [(1, 2)] for key in keys}
    book = opened(write(instance, "out.xlsx", result=Result(schedule=plan(**whole))))
    assert book["Schedule"].row_dimensions[2].height is None
    assert book["Segments"].print_area.endswith("$21")
    split = Result(schedule=plan(**whole | {"a0": [(1, 1), (3, 3)]}))
    assert not opened(write(instance, "out.xlsx", result=split))["Segments"].print_area


def test_a_long_projects_days_are_not_all_printed_and_the_page_says_so():
    result = Result(schedule=plan(a=[(1, 400)]))
    instance = project(task("a", 400, uses={"gang": 1}), resources=[{"id": "gang"}], deadline_day=400)
    book = opened(write(instance, "out.xlsx", result=result))
    daily, monthly = book["Resource use"], book["Monthly resources"]
    assert (daily.max_row, daily.print_area) == (401, "'Resource use'!$A$1:$B$32")
    assert "only its first days" in daily.oddHeader.left.text
    assert (monthly.print_area, monthly.print_title_rows, monthly["A15"].value) == ("", "$1:$1", "Days 391 to 420")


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
