"""An export, reopened under the same terms, has the same NPV, or warns of the difference."""

import pytest

from paysched.v1.schedule_pb2 import Schedule
from paysched_plans.plans.crew_note import CrewNote
from tests.support.plan_files import Imported, ms_task, p6_task, places, project_xml, worked, xer, xer_rows

CREW = '[[crew]]\nname = "big"\nsize = 1.5\nefficiency_percent = 90\nextra_cost_percent = 5\n'
RATE = '[[resource]]\nid = "*"\ncost_per_day = 3000\n'
INTEREST = "yearly_interest_percent = 30\n"
BOTH_FORMATS = pytest.mark.parametrize("name", ["better.xer", "better.xml"])


def staffed(*tasks, cost=0, terms=CREW, **tables):
    """Activity A has 160 hours of a mason."""
    amounts = {"target_qty": 160, "remain_qty": 160, "target_cost": cost}
    people = {"RSRC": [{"rsrc_id": 1}], "TASKRSRC": [{"task_id": "A", "rsrc_id": 1} | amounts]}
    return Imported(xer(*tasks, **people, **tables), terms=INTEREST + terms)


def under_way(**options):
    """A has been worked for two weeks, and has two more to go."""
    begun = p6_task("A", 160, act_start_date="2027-03-01 08:00", remain_drtn_hr_cnt=80)
    return staffed(begun, project={"last_recalc_date": "2027-03-15 08:00"}, **options)


def in_turn(*turns):
    """A schedule for A, from each turn's mode, first day and last day."""
    segments = [{"mode_id": mode, "first_day": first, "last_day": last} for mode, first, last in turns]
    return Schedule(activities=[{"activity_id": "A", "segments": segments}])


def assert_same_npv(plan, name, schedule):
    export = plan.export(name, schedule)
    again = plan.reopened(name, schedule)
    assert again.npv() == pytest.approx(plan.npv(schedule), abs=0.005)
    assert not places(export).keys() & {"NPV_DIFFERS", "NPV_UNCHECKED"}
    return again


@pytest.mark.parametrize("hours", [76, 80, 83])
def test_a_rate_in_the_terms_pays_for_all_the_work_however_its_duration_is_rounded(hours):
    follower = {"task_id": "B", "pred_task_id": "A", "pred_type": "PR_FS"}
    plan = staffed(p6_task("A", hours), p6_task("B", 40), TASKPRED=[follower], terms=RATE)
    (mode,) = plan.activities["A"].modes
    assert plan.activities["A"].work == 10
    assert 10 * (mode.daily_cost + 3000 * mode.uses["1"]) == pytest.approx(20 * 3000)


@BOTH_FORMATS
@pytest.mark.parametrize("cost", [0, 8000])
def test_another_crew_on_a_part_day_duration_at_a_rate_from_the_terms(cost, name):
    follower = {"task_id": "B", "pred_task_id": "A", "pred_type": "PR_FS"}
    plan = staffed(p6_task("A", 35), p6_task("B", 40), TASKPRED=[follower], cost=cost, terms=CREW + RATE)
    assert plan.delayed().activities[0].segments[0].mode_id == "big"
    assert_same_npv(plan, name, plan.delayed())


@BOTH_FORMATS
@pytest.mark.parametrize("options", [{"cost": 60000}, {"terms": CREW + RATE}], ids=["file's cost", "terms' rate"])
def test_another_crew_for_the_rest_of_work_under_way(options, name):
    plan = under_way(**options)
    again = assert_same_npv(plan, name, plan.delayed())
    assert [part.mode_id for part in again.baseline.activities[0].segments] == ["earlier crew"] * 2 + ["plan"] * 2
    assert [mode.uses[key] for mode in again.activities["A"].modes for key in mode.uses] == pytest.approx([1.5, 1])


def test_the_earlier_crew_can_come_back_at_its_own_cost():
    plan = under_way(cost=60000)
    export = plan.export("better.xer", plan.delayed()).file.content
    again = Imported(export, terms=f"deadline = 60\n{plan.source.terms.content.decode()}")
    schedule = in_turn(*(("earlier crew", monday, monday + 4) for monday in (1, 8, 15, 22)))
    assert assert_same_npv(again, "better.xer", schedule).npv() == pytest.approx(plan.npv(), abs=0.005)


def test_a_note_that_no_longer_fits_the_duration_keeps_only_the_price():
    plan = under_way(cost=60000)
    content = plan.export("better.xer", plan.delayed()).file.content
    assert xer_rows(content, "TASK")[0]["remain_drtn_hr_cnt"] == "64"
    activity = Imported(content.replace(b"\t64\t", b"\t96\t"), terms=CREW).activities["A"]
    assert (activity.work, len(activity.modes)) == (22, 1)
    assert activity.value == pytest.approx(plan.activities["A"].value or 1.1 * 60000)


def test_a_note_with_only_a_price_days_and_a_premium_is_read():
    assert CrewNote.parse("big; unbilled -12.5; days 2.962963; premium 30") == CrewNote("big", -12.5, 2.962963, 30)


def test_another_crew_keeps_its_share_of_a_summary_cost():
    tasks = [ms_task(9, 200, Summary=1, FixedCost=9000000), ms_task(1, 160, level=2), ms_task(2, 40, 1, level=2)]
    assigned = {"UID": 1, "TaskUID": 1, "ResourceUID": 1, "Cost": 800000, "Work": "PT160H0M0S"}
    content = project_xml(*tasks, resources=[{"UID": 1, "Name": "mason"}], assignments=[assigned])
    plan = Imported(content, terms=INTEREST + CREW)
    assert assert_same_npv(plan, "better.xml", plan.delayed()).activities["2"].fixed_cost == pytest.approx(18000)


def test_another_crew_keeps_its_share_of_a_wbs_summary_cost():
    tasks = [p6_task("A", 160), p6_task("B", 40), p6_task("S", 200, task_type="TT_WBS")]
    plan = staffed(*tasks, cost=8000, PROJCOST=[{"task_id": "S", "target_cost": 90000}])
    assert assert_same_npv(plan, "better.xer", plan.delayed()).activities["B"].fixed_cost == pytest.approx(18000)


@BOTH_FORMATS
def test_a_change_of_crew_that_is_still_to_come_is_spread_and_the_warning_gives_the_amount(name):
    plan = staffed(p6_task("A", 320), cost=600000)
    plan.activities["A"].single_mode = False
    weeks = [("big" if monday < 25 else "plan", monday, monday + 4) for monday in range(1, 40, 7)]
    schedule = in_turn(*weeks, ("plan", 43, 45))
    change = plan.reopened(name, schedule).npv() - plan.npv(schedule)
    (warning,) = (one for one in plan.export(name, schedule).warnings if one.code == "NPV_DIFFERS")
    assert f"{abs(change):,.2f} {'higher' if change > 0 else 'lower'}" in warning.message


def test_a_change_to_the_instance_is_not_blamed_on_the_export():
    plan = staffed(p6_task("A", 8), cost=8000, terms="")
    plan.instance.contract.overhead_per_day = 500
    assert "NPV_DIFFERS" not in places(plan.export("better.xer", worked(A=[3])))


def test_an_export_that_the_terms_no_longer_fit_says_so():
    people = {"RSRC": [{"rsrc_id": 1, "rsrc_short_name": "M", "rsrc_name": "Mason"}]}
    content = xer(p6_task("A", 8), TASKRSRC=[{"task_id": "A", "rsrc_id": 1, "target_qty": 8}], **people)
    plan = Imported(content, terms='[[resource]]\nid = "M"\ncost_per_day = 300')
    assert "NPV_UNCHECKED" in places(plan.export("better.xml", worked(A=[3])))
