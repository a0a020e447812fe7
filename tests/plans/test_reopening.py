"""A result's workbook or CSV file, opened again, is the plan on the result's dates."""

import csv
import io
import json

import pytest

from paysched.v1.result_pb2 import Result
from paysched_solver.model import completed, evaluate
from tests.support.cli import paysched
from tests.support.files import codes, faults, opened, read, saved, workbook, write
from tests.support.instances import random_case

NAMES = ["better.xlsx", "better.csv"]
PLAN = "ID,Duration,Start,Fixed cost\nA,2,2027-04-05,100\nB,3,2027-04-13,200"


@pytest.mark.parametrize("name", NAMES)
@pytest.mark.parametrize("seed", range(8))
def test_any_result_comes_back(name, seed):
    instance, schedule = random_case(seed, parts=seed % 4 + 1)
    back = read(write(instance, name, result=Result(schedule=schedule)), name)
    assert (back.instance, back.baseline_schedule) == (instance, completed(instance, schedule))
    assert not back.provenance.baseline_adjusted


@pytest.mark.parametrize("name", NAMES)
def test_it_has_the_solved_npv_under_the_same_terms(name, tmp_path):
    plan, terms = tmp_path / "plan.xlsx", tmp_path / "terms.toml"
    activities = [["ID", "Duration", "Predecessors", "Resources"], ["A", 12, None, "gang"], ["B", 9, "A", "gang: 2"]]
    plan.write_bytes(workbook(Activities=activities, Resources=[["ID", "Cost per day"], ["gang", 300]]))
    terms.write_text(
        "start_date = 2027-04-05\noverhead_per_day = 2000\ninterruptible = true\ndue = 2027-04-20\n"
        "penalty_per_day = 50\n[[crew]]\nsize = 1.5\nefficiency_percent = 90"
    )
    options = ("--terms", terms, "--json")
    solved = json.loads(paysched("solve", plan, *options, "--max-evaluations", 300, "--out", tmp_path / name).out)
    assert "1.5x" in str(solved["schedule"])
    assert json.loads(paysched("evaluate", tmp_path / name, *options).out)["npv"] == solved["evaluation"]["npv"]


def result_file(name):
    imported = read(PLAN, "plan.csv")
    return write(imported.instance, name, result=Result(schedule=imported.baseline_schedule))


def test_the_results_own_sheets_are_passed_over_in_silence():
    assert codes(read(result_file("a.xlsx"))) == {"GAPS"}


def test_a_result_without_its_plan_is_refused():
    book = opened(result_file("a.xlsx"))
    del book["Activities"]
    assert "holds a result" in faults(saved(book))[""]


def edited(change):
    rows = list(csv.reader(io.StringIO(result_file("a.csv").decode("utf-8-sig"))))
    text = io.StringIO()
    csv.writer(text, delimiter=";").writerows(change(rows))
    return text.getvalue()


def test_a_csv_file_may_be_sorted_and_saved_again():
    back = read(edited(lambda rows: [rows[0], rows[2], rows[1]]).replace(";2027-04-05;", ";4/5/2027;"), "a.csv")
    first = read(PLAN, "plan.csv")
    assert evaluate(back.instance, back.baseline_schedule).npv == evaluate(first.instance, first.baseline_schedule).npv


def test_changes_to_a_csv_file_are_refused():
    assert "not the one" in faults(edited(list).replace(";2027-04-13;", ";2027-04-14;"), "a.csv")["line 3, column B"]
    assert "is missing" in faults(edited(lambda rows: [rows[0], rows[2]]), "a.csv")[""]
    assert (
        "not as it was"
        in faults(edited(list).replace("work", "wrk").replace("wrked", "worked"), "a.csv")["line 2, column G"]
    )
