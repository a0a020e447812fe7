import pytest

from paysched.v1.schedule_pb2 import Schedule
from paysched_solver.model import InvalidInputError
from tests.support.plan_files import Imported, calendar_data, days_of, p6_link, p6_task, places, xer, xer_rows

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
    assert [before.split("\t")[1] for before, after in pairs if before != after] == ["A", "B", "C"]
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


def test_a_duration_or_lag_changes_only_if_it_would_run_over():
    tasks = [p6_task("A", 10, "01 08:00", "02 10:00"), p6_task("B", 14, "02 11:00", "03 17:00")]
    plan = Imported(xer(*tasks, TASKPRED=[p6_link("A", "B", hours=1)]))
    export = plan.export("better.xer", plan.baseline)
    rows = xer_rows(export.file.content, "TASK")
    assert cells(rows, "remain_drtn_hr_cnt", "early_end_date") == [
        ("8", "2027-03-01 17:00"),
        ("14", "2027-03-03 15:00"),
    ]
    assert cells(xer_rows(export.file.content, "TASKPRED"), "lag_hr_cnt") == [("0",)]
    assert (places(export)["DURATION_CHANGED"], places(export)["LAG_CHANGED"]) == ("A", "A → B")


def test_a_start_milestone_on_a_shorter_week_does_not_hold_back_a_saturday_start():
    calendars = [{"clndr_id": 1, "clndr_data": calendar_data()}, {"clndr_id": 2, "clndr_data": calendar_data("234567")}]
    tasks = [p6_task("A", 40), p6_task("M", 0, task_type="TT_Mile"), p6_task("B", 8, clndr_id=2)]
    plan = Imported(xer(*tasks, CALENDAR=calendars, TASKPRED=[p6_link("A", "M"), p6_link("M", "B")]))
    assert cells(written(plan, plan.baseline), "early_start_date")[1:] == [("2027-03-08 08:00",), ("2027-03-06 08:00",)]
    assert cells(written(plan, plan.baseline, "TASKPRED"), "lag_hr_cnt") == [("0",), ("-1",)]


def test_actuals_stay_and_only_the_rest_of_the_work_moves():
    done = p6_task("A", 8, act_start_date="2027-03-01 08:00", act_end_date="2027-03-01 17:00", remain_drtn_hr_cnt=0)
    begun = p6_task("B", 40, act_start_date="2027-03-02 08:00", remain_drtn_hr_cnt=16)
    plan = Imported(xer(done, begun, project={"last_recalc_date": "2027-03-08 08:00"}))
    assert cells(written(plan, plan.baseline), "act_start_date", "early_start_date", "early_end_date") == [
        ("2027-03-01 08:00", "", ""),
        ("2027-03-02 08:00", "2027-03-08 08:00", "2027-03-09 17:00"),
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


def test_an_interruption_is_written_as_a_longer_bar_and_reported():
    plan = Imported(xer(p6_task("A", 16)))
    segments = [{"first_day": day, "last_day": day, "mode_id": "plan"} for day in (1, 4)]
    export = plan.export("better.xer", Schedule(activities=[{"activity_id": "A", "segments": segments}]))
    assert cells(xer_rows(export.file.content, "TASK"), "remain_drtn_hr_cnt") == [("32",)]
    assert places(export)["INTERRUPTION_LOST"] == "A"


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
