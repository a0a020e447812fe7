import pytest

from paysched.v1.settings_pb2 import Settings
from paysched_solver import solve
from paysched_solver.model import InvalidInputError
from tests.support.plan_files import Imported, days_of, days_worked, p6_link, p6_task, places, worked, xer, xer_rows

CHAIN = [
    p6_task("A", 16, "01 08:00", "02 17:00", task_name="Béton"),
    p6_task("B", 16, "03 08:00", "04 17:00"),
    p6_task("C", 8, "05 08:00", "05 17:00"),
]
LINKS = [p6_link("A", "B"), p6_link("B", "C")]


def written(plan, schedule, table="TASK"):
    return xer_rows(plan.export("better.xer", schedule).file.content, table)


def cells(rows, *columns):
    return [tuple(row[column] for column in columns) for row in rows]


def test_only_an_activity_that_its_links_do_not_hold_is_pinned():
    plan = Imported(xer(*CHAIN, TASKPRED=LINKS))
    assert cells(written(plan, plan.delayed(B=8)), "early_start_date", "early_end_date", "cstr_type", "cstr_date") == [
        ("2027-03-01 08:00", "2027-03-02 17:00", "", ""),
        ("2027-03-08 08:00", "2027-03-09 17:00", "CS_MSOA", "2027-03-08 08:00"),
        ("2027-03-10 08:00", "2027-03-10 17:00", "", ""),
    ]


@pytest.mark.parametrize("encoding", ["cp1252", "utf-8", "utf-8-sig", "utf-16"])
def test_everything_else_keeps_its_bytes(encoding):
    dated = {"target_start_date": "", "target_end_date": "", "cstr_type": "", "cstr_date": ""}
    other = p6_task("X", 8, "01 08:00", "01 17:00", proj_id=2)
    notes = [{"memo_id": 1, "task_memo": 'Zweite\r\nZeile für ""alle""'}]
    content = xer(*(task | dated for task in CHAIN), other, TASKPRED=LINKS, TASKMEMO=notes).encode(encoding)
    plan = Imported(content)
    patched = plan.export("better.xer", plan.delayed(B=8)).file.content
    pairs = zip(content.decode(encoding).split("\n"), patched.decode(encoding).split("\n"), strict=True)
    assert [before.split("\t")[1] for before, after in pairs if before != after] == ["B", "C"]
    assert patched[:12] == content[:12]
    again = Imported(patched)
    assert (again.activities["A"].name, again.days) == ("Béton", days_of(plan.delayed(B=8)))


@pytest.mark.parametrize(
    ("code", "date", "expected"),
    [
        ("CS_MEOB", "2027-03-19 17:00", ("CS_MSOA", "2027-03-08 08:00", "CS_MEOB", "2027-03-19 17:00")),
        ("CS_MSOA", "2027-03-02 08:00", ("CS_MSOA", "2027-03-08 08:00", "", "")),
        ("CS_MSO", "2027-03-08 08:00", ("CS_MSO", "2027-03-08 08:00", "", "")),
        ("CS_ALAP", "", ("CS_MSOA", "2027-03-08 08:00", "", "")),
    ],
)
def test_a_latest_date_is_kept_beside_the_new_constraint(code, date, expected):
    plan = Imported(xer(p6_task("A", 8, cstr_type=code, cstr_date=date, cstr_type2="", cstr_date2="")))
    assert cells(written(plan, plan.delayed(A=8)), "cstr_type", "cstr_date", "cstr_type2", "cstr_date2") == [expected]


@pytest.mark.parametrize(
    ("second", "link"),
    [
        (p6_task("B", 8, "02 08:00", "02 17:00"), p6_link("A", "B", "FF")),
        (p6_task("B", 8, "03 10:30", "04 10:30"), p6_link("A", "B", hours=2.5)),
        (
            p6_task("B", 8, "02 08:00", "02 17:00", cstr_type="CS_MANDSTART", cstr_date="2027-03-02 08:00"),
            p6_link("A", "B"),
        ),
        (
            p6_task(
                "B", 0, "05 16:00", "05 16:00", task_type="TT_FinMile", cstr_type="CS_MEO", cstr_date="2027-03-05 16:00"
            ),
            p6_link("A", "B"),
        ),
        (p6_task("B", 8, "01 08:00", "01 17:00"), p6_link("A", "B")),
    ],
    ids=["finish to finish", "lag in hours", "mandatory start", "finish on", "not rescheduled"],
)
def test_a_plan_in_which_nothing_moved_comes_back_byte_for_byte(second, link):
    content = xer(CHAIN[0], second, TASKPRED=[link], PROJCOST=[{"task_id": "B", "target_cost": 900}]).encode()
    plan = Imported(content)
    result = solve(plan.instance, Settings(max_evaluations=200), baseline_schedule=plan.baseline)
    assert plan.export("better.xer", result.schedule).file.content == content


def test_an_activity_that_moves_keeps_its_time_of_day_its_duration_and_its_lag():
    tasks = [p6_task("A", 10, "01 08:00", "02 10:00"), p6_task("B", 13, "02 11:00", "03 17:00")]
    plan = Imported(xer(*tasks, TASKPRED=[p6_link("A", "B", hours=1)]))
    assert cells(
        written(plan, plan.delayed(A=5)), "remain_drtn_hr_cnt", "early_start_date", "early_end_date", "cstr_type"
    ) == [
        ("10", "2027-03-05 08:00", "2027-03-08 10:00", "CS_MSOA"),
        ("13", "2027-03-08 11:00", "2027-03-09 17:00", ""),
    ]
    assert cells(written(plan, plan.delayed(A=5), "TASKPRED"), "lag_hr_cnt") == [("1",)]


def test_an_activity_that_stays_is_pinned_only_if_what_held_it_has_gone():
    tasks = [
        p6_task("A", 8, "03 08:00", "03 17:00"),
        p6_task("B", 8, "04 08:00", "04 17:00"),
        p6_task("C", 8, "09 08:00"),
    ]
    plan = Imported(xer(*tasks, TASKPRED=[p6_link("A", "B"), p6_link("A", "C")]))
    assert cells(written(plan, worked(A=[1], B=[4], C=[9])), "cstr_type") == [("",), ("CS_MSOA",), ("",)]


def under_way(**cells):
    done = p6_task("A", 8, act_start_date="2027-03-01 08:00", act_end_date="2027-03-01 17:00", remain_drtn_hr_cnt=0)
    begun = p6_task("B", 40, "08 08:00", "09 17:00", act_start_date="2027-03-02 08:00", remain_drtn_hr_cnt=16, **cells)
    return Imported(xer(done, begun, project={"last_recalc_date": "2027-03-08 08:00"}), terms="interruptible = true")


def test_a_pause_in_work_under_way_is_a_suspension_and_its_actuals_stay():
    plan, schedule = under_way(), worked(A=[1], B=[2, 3, 4, 5, 11, 12])
    assert cells(written(plan, schedule), "act_start_date", "suspend_date", "resume_date", "early_end_date") == [
        ("2027-03-01 08:00", "", "", ""),
        ("2027-03-02 08:00", "2027-03-08 08:00", "2027-03-11 08:00", "2027-03-12 17:00"),
    ]
    assert days_worked(plan.reopened("better.xer", schedule).baseline, "B") == [2, 3, 4, 5, 11, 12]


def test_a_second_suspension_becomes_days_off():
    plan = under_way(suspend_date="2027-03-02 17:00", resume_date="2027-03-04 08:00")
    assert days_worked(plan.reopened("better.xer", worked(A=[1], B=[2, 4, 5, 11, 12])).baseline, "B") == [
        2,
        4,
        5,
        11,
        12,
    ]


def test_another_crew_changes_the_duration_units_and_cost():
    amounts = {"target_qty": 32, "remain_qty": 32, "remain_qty_per_hr": 1, "target_cost": 1600, "remain_cost": 1600}
    assignment = {"task_id": "A", "rsrc_id": 1, "rsrc_type": "RT_Labor", "reend_date": ""} | amounts
    content = xer(p6_task("A", 32, target_work_qty=32), RSRC=[{"rsrc_id": 1}], TASKRSRC=[assignment])
    plan = Imported(content, terms="[[crew]]\nsize = 2.5\nefficiency_percent = 80")
    schedule = plan.delayed()
    assert cells(written(plan, schedule), "target_drtn_hr_cnt", "target_work_qty") == [("16", "40")]
    columns = ("target_qty", "remain_qty_per_hr", "target_cost", "reend_date")
    assert cells(written(plan, schedule, "TASKRSRC"), *columns) == [("40", "2.5", "2000", "2027-03-02 17:00")]


def test_an_interruption_becomes_days_off_and_a_lag_across_it_still_ends_when_it_did():
    content = xer(p6_task("A", 16), p6_task("B", 8), TASKPRED=[p6_link("A", "B", "SS", 16)])
    plan = Imported(content, terms="interruptible = true\ndeadline = 30")
    schedule = worked(A=[1, 4], B=[3])
    assert cells(written(plan, schedule), "remain_drtn_hr_cnt", "clndr_id") == [("16", "2"), ("8", "1")]
    again = plan.reopened("better.xer", schedule)
    assert (days_worked(again.baseline, "A"), again.days["B"], again.npv()) == ([1, 4], (3, 3), plan.npv(schedule))


@pytest.mark.parametrize("name", ["better.xer", "better.xml"])
@pytest.mark.parametrize(
    "crew", ["size = 1.5\nefficiency_percent = 90", "efficiency_percent = 120\nextra_cost_percent = 30"]
)
def test_an_export_with_another_crew_reopens_at_the_same_npv_and_gets_no_second_one(crew, name):
    assignments = [{"task_id": key, "rsrc_id": 1, "target_qty": 640, "target_cost": 16000} for key in "AB"]
    content = xer(p6_task("A", 320), p6_task("B", 136), TASKPRED=LINKS[:1], RSRC=[{"rsrc_id": 1}], TASKRSRC=assignments)
    plan = Imported(content, terms=f"overhead_per_day = 900\n[[crew]]\n{crew}")
    again = plan.reopened(name, plan.delayed())
    assert plan.npv(plan.delayed()) > plan.npv()
    assert again.npv() == pytest.approx(plan.npv(plan.delayed()), abs=0.005)
    assert [len(activity.modes) for activity in again.instance.activities] == [1, 1]


def test_curves_follow_the_units():
    curves = {
        "target_qty": 40,
        "remain_qty": 40,
        "target_cost": 400,
        "target_crv": "16:8;24:24",
        "remain_crv": "16:8;24:24",
    }
    content = xer(p6_task("A", 32), RSRC=[{"rsrc_id": 1}], TASKRSRC=[{"task_id": "A", "rsrc_id": 1} | curves])
    plan = Imported(content, terms="[[crew]]\nsize = 2.5\nefficiency_percent = 80")
    assert cells(written(plan, plan.delayed(), "TASKRSRC"), "target_qty", "target_crv", "remain_crv") == [
        ("50", "20:4;30:12", "20:4;30:12")
    ]


def test_level_of_effort_costs_the_same_each_day_of_a_longer_project():
    expenses = [{"task_id": key, "target_cost": 900} for key in "AL"]
    content = xer(p6_task("A", 24), p6_task("L", 24, task_type="TT_LOE"), PROJCOST=expenses)
    plan = Imported(content, terms="deadline = 30")
    assert plan.reopened("better.xer", plan.delayed(A=8)).npv() == pytest.approx(plan.npv(plan.delayed(A=8)))


def test_a_milestone_that_the_terms_added_stays_out_of_the_file():
    plan = Imported(xer(*CHAIN), terms="due = 4\npenalty_per_day = 100")
    export = plan.export("better.xer", plan.baseline)
    assert (len(xer_rows(export.file.content, "TASK")), places(export)["NOT_WRITTEN"]) == (3, "completion")


def test_an_earlier_start_in_the_terms_moves_the_data_date():
    plan = Imported(xer(p6_task("A", 8)), terms='start_date = "2027-02-22"')
    assert cells(written(plan, plan.baseline), "early_start_date") == [("2027-02-22 08:00",)]
    assert cells(written(plan, plan.baseline, "PROJECT"), "last_recalc_date") == [("2027-02-22 00:00",)]


def test_an_instance_from_another_file_is_refused():
    plan = Imported(xer(*CHAIN))
    plan.source.file.content = xer(*CHAIN[:2]).encode()
    with pytest.raises(InvalidInputError, match="only one has activity 'C'"):
        plan.export("better.xer", plan.baseline)
