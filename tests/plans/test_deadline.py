"""The deadline that a planner's file gets when its terms state none."""

import pytest

from paysched.v1.plan_service_pb2 import TERM_ORIGIN_DEFAULT, File, ImportPlanRequest, PlanSource
from paysched.v1.result_pb2 import Result
from paysched.v1.settings_pb2 import Settings
from paysched_plans.importing import import_plan
from paysched_plans.plans.days.earliest import earliest_schedule
from paysched_solver import solve
from paysched_solver.model import evaluate
from tests.support.files import opened, read, saved, write
from tests.support.plan_files import p6_task, xer

# From Monday 1 March 2027 to Friday 19 March, which is day 19.
DATED = """\
ID,Duration,Predecessors,Resources,Fixed cost,Start
frame,10,,fitter: 2,50000,2027-03-01
roof,5,frame,fitter: 2,90000,2027-03-15
yard,5,,fitter: 1,1000,2027-03-01
"""
UNDATED = "\n".join(line.rpartition(",")[0] for line in DATED.splitlines())
TWO_FITTERS = '[[resource]]\nid = "fitter"\ncapacity = 2'


def deadline(*arguments, **options):
    return read(*arguments, **options).instance.deadline_day


def test_a_loss_is_not_put_off_unless_the_planner_leaves_room():
    terms = 'yearly_interest_percent = 30\ndays_to_pay = 120\nmargin_percent = 0\ncosts_due = "daily"\n'
    ends = []
    for more in ("", 'deadline = "none"'):
        plan = read(DATED, "plan.csv", terms + more)
        result = solve(plan.instance, Settings(max_evaluations=3000), baseline_schedule=plan.baseline_schedule)
        ends.append(result.evaluation.completion_day)
    assert ends[0] == 19 < ends[1]


def test_the_planner_is_told():
    imported = read(DATED, "plan.csv")
    (term,) = (term for term in imported.terms if term.key == "deadline")
    assert (term.value, term.origin) == ("2027-03-19", TERM_ORIGIN_DEFAULT)
    assert any("Deadline: 2027-03-19 (the plan's own finish" in one.message for one in imported.provenance.caveats)


@pytest.mark.parametrize("terms", [TWO_FITTERS, 'credit_limit = 10\ncosts_due = "daily"', 'deadline = "none"'])
@pytest.mark.parametrize("content", [DATED, UNDATED])
def test_dates_that_break_a_rule_leave_room(content, terms):
    assert deadline(content, "plan.csv", terms) >= 15 + 30


def test_a_stated_deadline_holds():
    assert [deadline(DATED, "plan.csv", f"deadline = {day}") for day in (12, 90)] == [12, 90]


def test_a_plan_without_dates_finishes_as_its_own_crews_would():
    assert deadline(UNDATED, "plan.csv", '[[resource]]\nid = "*"\ncost_per_day = 9\n[[crew]]\nsize = 2') == 15


def test_only_a_planners_file_is_marked_as_one():
    plans = [read(DATED, "plan.csv"), read(xer(p6_task("A", 8))), read(read(DATED, "plan.csv").instance)]
    assert [plan.provenance.planners_file for plan in plans] == [True, True, False]


def test_a_converted_workbook_does_not_turn_the_assumption_into_a_rule():
    plan = read(DATED, "plan.csv")
    content = write(plan.instance, "plan.xlsx", baseline_schedule=plan.baseline_schedule)
    assert read(content).instance == plan.instance
    assert deadline(content, terms=TWO_FITTERS) > 19
    assert deadline(content, terms=f"deadline = 19\n{TWO_FITTERS}") == 19

    book = opened(content)
    next(row for row in book["Terms"].rows if row[0].value == "Deadline")[1].value = "2027-03-25"
    edited = read(saved(book), terms=TWO_FITTERS).instance
    assert (edited.deadline_day, dict(edited.labels)) == (25, {})


def test_an_instance_that_comes_with_its_dates_has_its_deadline_assumed_afresh():
    plan = read(DATED, "plan.csv")
    source = PlanSource(file=File(content=write(plan.instance, "plan.json")), terms=File(content=TWO_FITTERS.encode()))
    requests = (ImportPlanRequest(source=source, baseline_schedule=dates) for dates in (None, plan.baseline_schedule))
    alone, with_dates = (import_plan(request).instance.deadline_day for request in requests)
    assert alone == 19 < with_dates


def test_a_converted_workbook_keeps_the_must_finish_date():
    plan = read(xer(p6_task("A", 24), project={"plan_end_date": "2027-03-12 17:00"}))
    content = write(plan.instance, "plan.xlsx", baseline_schedule=plan.baseline_schedule)
    assert [deadline(content, terms=terms) for terms in ("", '[[activity]]\nid = "A"\nnot_before = 2')] == [3, 12]


@pytest.mark.parametrize("name", ["better.xlsx", "better.csv", "better.xml"])
def test_a_reopened_result_finishes_no_later_than_it_did(name):
    plan = read(DATED, "plan.csv", '[[resource]]\nid = "*"\ncost_per_day = 9\n[[crew]]\nsize = 2')
    schedule = earliest_schedule(plan.instance)
    finish = evaluate(plan.instance, schedule).completion_day
    assert deadline(write(plan.instance, name, result=Result(schedule=schedule)), name) == finish < 19
