"""Gaps, and the term that keeps them. Day 1 is Monday, 1 March 2027."""

import pytest

from paysched.v1.settings_pb2 import Settings
from paysched_plans.findings import Warnings
from paysched_plans.plan import Draft
from paysched_plans.templates import template
from paysched_plans.terms.gaps import settle_gaps
from paysched_solver import solve
from tests.support.files import codes, faults, opened, read, workbook
from tests.support.plan_files import p6_link, p6_task, xer
from tests.support.small import FIVE_DAY_WEEK, plan, project, task

SHED = xer(
    p6_task("walls", 24, "01 08:00", "03 17:00"),
    p6_task("door", 8, "05 08:00", "05 17:00"),
    p6_task("roof", 16, "18 08:00", "19 17:00"),
    TASKPRED=[p6_link("walls", "door"), p6_link("walls", "roof")],
)


def gaps(baseline, *activities, explained=(), **fields):
    instance = project(*activities, **FIVE_DAY_WEEK, **fields)
    planned = [activity.id for activity in instance.activities]
    return settle_gaps(Draft(instance, baseline, explained=set(explained)), planned, Warnings())


@pytest.mark.parametrize(
    ("kind", "lag", "days"),
    [("FINISH_TO_START", 0, 4), ("FINISH_TO_START", 4, 0), ("FINISH_TO_START", -1, 5), ("START_TO_START", 2, 5),
     ("FINISH_TO_FINISH", 3, 3), ("FINISH_TO_FINISH", 6, 0), ("START_TO_FINISH", 8, 1)],
)  # fmt: skip
def test_a_gap_is_the_working_days_that_no_link_explains(kind, lag, days):
    link = {"activity_id": "a", "type": f"LINK_TYPE_{kind}", "lag_days": lag}
    assert gaps(plan(a=[(1, 3)], b=[(10, 11)]), task("a", 3), task("b", 2, link)) == ({"b": days} if days else {})


def test_a_weekend_is_no_gap():
    baseline = plan(a=[(1, 5)], b=[(8, 8)], soon=7, late=8)
    found = gaps(baseline, task("a", 5), task("b", 1, "a"), task("soon", 0, "a"), task("late", 0, "a"))
    assert found == {"late": 1}


def test_a_release_the_status_day_progress_and_levelling_explain_a_wait():
    baseline = plan(released=[(9, 9)], next=[(4, 4)], begun=[(3, 3), (9, 9)], levelled=[(9, 9)], idle=[(9, 9)])
    activities = (
        task("released", 1, release_day=9),
        task("next", 1),
        task("begun", 2),
        task("levelled", 1),
        task("idle", 1),
    )
    progress = {"status_day": 3, "activities": plan(begun=[(3, 3)]).activities}
    assert gaps(baseline, *activities, explained=["levelled"], progress=progress) == {"idle": 3}


@pytest.mark.parametrize(("capacity", "start", "found"), [(1, 8, {}), (2, 8, {"b": 5}), (1, 9, {"b": 6})])
def test_a_resource_that_is_taken_on_the_working_day_before_explains_a_wait(capacity, start, found):
    activities = task("a", 5, uses={"crane": 1}), task("b", 1, uses={"crane": 1})
    baseline = plan(a=[(1, 5)], b=[(start, start)])
    assert gaps(baseline, *activities, resources=[{"id": "crane", "capacity": capacity}]) == found


@pytest.mark.parametrize(("day", "found"), [("04", []), ("05", ["roof"])])
def test_work_that_p6_has_as_late_as_possible_explains_no_wait(day, found):
    eve = f"{int(day) - 1:02}"
    content = xer(
        p6_task("walls", 24, "01 08:00", "03 17:00"),
        p6_task("order", 8, f"{eve} 08:00", f"{eve} 17:00", cstr_type="CS_ALAP"),
        p6_task("roof", 8, f"{day} 08:00", f"{day} 17:00"),
        TASKPRED=[p6_link("walls", "roof"), p6_link("order", "roof")],
    )
    assert read(content).provenance.gap_activity_ids == found


def test_an_import_lists_them_longest_first():
    imported = read(SHED)
    (warning,) = (warning for warning in imported.warnings if warning.code == "GAPS")
    assert (warning.field, warning.count) == ("roof (10 working days), door (1 working day)", 2)
    assert (imported.provenance.gap_activity_ids, warning in imported.checks) == (["roof", "door"], True)
    assert [term.value for term in imported.terms if term.key == "keep_gaps"] == ["no"]


@pytest.mark.parametrize(("keep", "finish"), [("false", "2027-03-05"), ("true", "2027-03-19")])
def test_kept_gaps_give_no_gain(keep, finish):
    imported = read(SHED, terms=f"keep_gaps = {keep}\noverhead_per_day = 100")
    arguments = {"baseline_schedule": imported.baseline_schedule, "provenance": imported.provenance}
    result = solve(imported.instance, Settings(max_evaluations=500), **arguments)
    assert result.evaluation.completion_date == finish
    assert result.gain.npv_from_gaps == pytest.approx(result.gain.npv)
    assert codes(result) & {"GAPS", "GAIN_FROM_GAPS", "GAPS_KEPT"} == (
        {"GAPS_KEPT"} if keep == "true" else {"GAPS", "GAIN_FROM_GAPS"}
    )


def test_a_workbook_keeps_them_by_its_own_terms():
    rows = [["ID", "Duration", "Predecessors", "Start"], ["a", 2, "", "2027-03-01"], ["b", 2, "a", "2027-03-10"]]
    imported = read(workbook(Activities=rows, Terms=[["Term", "Value"], ["Keep gaps", "yes"]]), "plan.xlsx")
    assert [activity.release_day for activity in imported.instance.activities] == [0, 10]


def test_the_term_is_checked_and_is_in_the_templates():
    assert list(faults(SHED, terms='keep_gaps = "perhaps"')) == ["keep_gaps"]
    assert "TERM_WITHOUT_EFFECT" in codes(read("ID,Duration\na,1\n", "plan.csv", terms="keep_gaps = true"))
    assert b'#keep_gaps = "yes"' in template("terms.toml")
    assert "Keep gaps" in [row[0] for row in opened(template("plan.xlsx"))["Terms"].values]
