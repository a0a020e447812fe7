"""Tables as Primavera P6 exports them, or as they are pasted from its layouts. 5 April 2027 is a Monday."""

import pytest

from paysched_solver.model import evaluate
from tests.support.files import codes, costs, dates, faults, links, read, warning, workbook

TASK = [
    ["task_code", "status_code", "wbs_id", "task_name", "target_drtn_hr_cnt", "start_date", "end_date"],
    ["Activity ID", "Activity Status", "WBS Code", "Activity Name", "Original Duration(d)", "(*)Start", "(*)Finish"],
    ["P10", "Not Started", "PIER.1", "Piles", "10", "05/04/2027 08:00:00", "16/04/2027 17:00:00"],
    ["P20", "Not Started", "PIER.1", "Caps", "10", "08/04/2027 08:00:00", "21/04/2027 17:00:00"],
    ["P30", "Not Started", "PIER.2", "Deck", "2", "22/04/2027 08:00:00", "23/04/2027 17:00:00"],
]
TASKPRED = [
    ["pred_task_id", "task_id", "pred_type", "TASK__status_code", "lag_hr_cnt"],
    ["Predecessor", "Successor", "Relationship Type", "(*)Successor Activity Status", "Lag(h)"],
    ["P10", "P20", "SS", "Not Started", "24"],
    ["P20", "P30", "FS", "Not Started", "0"],
]
PIER = ["P10>P20 SS+3", "P20>P30 FS"]


def table(fields, headings, *rows):
    lines = [f"task_code,task_name,target_drtn_hr_cnt,start_date,end_date,{fields}"]
    lines += [f"Activity ID,Activity Name,Original Duration(d),(*)Start,(*)Finish,{headings}"]
    lines += [",".join([row[0], *row[3:], rest]) for row, rest in zip(TASK[2:], rows, strict=True)]
    return read("\n".join(lines), "pier.csv")


def is_legal(imported):
    return evaluate(imported.instance, imported.baseline_schedule).legal


def test_sheets_of_activities_links_resources_and_expenses():
    imported = read(
        workbook(
            TASK=TASK,
            TASKPRED=TASKPRED,
            TASKRSRC=[
                ["rsrc_id", "task_id", "rsrc_type", "target_qty", "target_cost"],
                ["Resource ID", "Activity ID", "(*)Resource Type", "Budgeted Units(h)", "Budgeted Cost(£)"],
                ["RIG", "P10", "Nonlabor", 160, 8000],
                ["C40", "P20", "Material", 50, 6000],
            ],
            PROJCOST=[
                ["task_id", "cost_name", "target_cost"],
                ["Activity ID", "Expense Item", "Budgeted Cost"],
                ["P30", "Permit", 700],
            ],
            USERDATA=[["user_data"], ["DurationQtyType=QT_Day"]],
        )
    )
    assert links(imported) == PIER
    assert dates(imported) == {"P10": "04-05 04-16", "P20": "04-08 04-21", "P30": "04-22 04-23"}
    assert costs(imported) == {"P10": 8000, "P20": 6000, "P30": 700}
    assert [dict(a.modes[0].uses) for a in imported.instance.activities] == [{"RIG": 2}, {"C40": 5}, {}]
    assert imported.instance.activities[2].labels["wbs"] == "PIER.2"
    assert codes(imported) == {"RESOURCE_ASSUMED"}


def test_field_names_serve_in_any_language():
    headings = ["作业代码", "状态", "WBS", "作业名称", "原定工期(d)", "(*)开始", "(*)完成"]
    assert dates(read(workbook(TASK=[[name.upper() for name in TASK[0]], headings, *TASK[2:]])))["P30"] == "04-22 04-23"


@pytest.mark.parametrize(("setting", "work"), [("QT_Day", 16), ("QT_Hour", 2)])
def test_with_no_headings_the_settings_give_the_unit(setting, work):
    book = workbook(
        TASK=[["task_code", "target_drtn_hr_cnt"], ["P10", 16]],
        USERDATA=[["user_data"], [f"DurationQtyType={setting}"]],
    )
    assert read(book).instance.activities[0].work == work


@pytest.mark.parametrize(("amount", "unit"), [(5, "days"), (40, "hours")])
def test_with_no_settings_either_the_dates_give_the_unit(amount, unit):
    imported = read(f"task_code,target_drtn_hr_cnt,start_date,end_date\nP10,{amount},2027-04-05,2027-04-09", "pier.csv")
    assert f"read as {unit}" in warning(imported, "UNIT_ASSUMED")
    assert codes(imported) == {"UNIT_ASSUMED", "NO_COSTS"}


def test_the_settings_give_the_order_of_day_and_month():
    rows = [["task_code", "status_code", "start_date", "end_date"], ["P10", "Not Started", "05/04/2027", "09/04/2027"]]
    book = workbook(TASK=rows, USERDATA=[["user_data"], ["DateFormat=dd/mm/yyyy"]])
    assert dates(read(book)) == {"P10": "04-05 04-09"}


@pytest.mark.parametrize(
    ("fields", "headings", "rows"),
    [
        ("pred_list,pred_details", "(*)Predecessors,(*)Predecessor Details", (",", "P10,P10: SS 3", "P20,P20: FS")),
        ("pred_list,succ_details", "(*)Predecessors,(*)Successor Details", (",P20: SS 3", "P10,P30: FS ", "P20,")),
        ("succ_list", "(*)Successors", ("P20", "P30", "")),
    ],
)
def test_links_in_columns(fields, headings, rows):
    imported = table(fields, headings, *rows)
    assert links(imported) == PIER
    assert ("LINK_TYPE_ASSUMED" in codes(imported)) == ("details" not in fields)
    assert not imported.provenance.baseline_adjusted


def test_a_list_that_p6_cut_short_loses_its_last_link():
    cut = ("P20: FS, " * 27 + "P20: FS,   P10: FF 12")[:256]
    imported = table("pred_details", "(*)Predecessor Details", "", "", f'"{cut}"')
    assert (links(imported), "cut" in warning(imported, "LINK_DROPPED")) == (["P20>P30 FS"], True)


@pytest.mark.parametrize(
    ("fields", "headings", "rows"),
    [
        ("target_cost,act_cost", "(*)Budgeted Total Cost($),(*)Actual Total Cost($)", ("900,0", "50,0", "0,0")),
        ("a,b", "Budgeted Labor Cost,Budgeted Material Cost", ("600,300", ",50", "0,0")),
    ],
)
def test_budgeted_costs(fields, headings, rows):
    assert costs(table(fields, headings, *rows)) == {"P10": 900, "P20": 50, "P30": 0}


def test_level_of_effort_is_overhead():
    rows = ("Task Dependent,900", "Task Dependent,50", "Level of Effort,1700")
    imported = table("task_type,target_cost", "(*)Activity Type,(*)Budgeted Total Cost", *rows)
    assert list(dates(imported)) == ["P10", "P20"]
    assert imported.instance.contract.overhead_per_day == 100


def test_constraints_bind():
    rows = (",", "Start On or After,08/04/2027", "Finish On or Before,30/04/2027")
    _, caps, deck = table(
        "cstr_type,cstr_date", "Primary Constraint,Primary Constraint Date", *rows
    ).instance.activities
    assert (caps.release_day, deck.deadline_day) == (4, 26)


def test_status_and_remaining_duration_are_progress():
    imported = read(
        """\
task_code,status_code,target_drtn_hr_cnt,remain_drtn_hr_cnt,target_start_date,start_date,end_date,pred_details
Activity ID,Activity Status,Original Duration(h),Remaining Duration(h),(*)Planned Start,(*)Start,(*)Finish,(*)Details
P10,Completed,24,0,2027-03-01,2027-04-05,2027-04-09,
P20,In Progress,40,32,2027-03-04,2027-04-12,2027-04-22,P10: FS
P30,Not Started,16,16,2027-03-11,2027-04-23,2027-04-26,P20: FS
""",
        "pier.csv",
    )
    assert dates(imported) == {"P10": "04-05 04-09", "P20": "04-12 04-22", "P30": "04-23 04-26"}
    assert [entry.finish_day for entry in imported.instance.progress.activities] == [5, 12]
    assert "2027-04-19" in warning(imported, "DATA_DATE_ASSUMED")
    assert is_legal(imported)


LAYOUT = """\
Activity ID,Activity Name,Original Duration,Start,Finish,Total Float,Budgeted Total Cost
Pier,,12,05-Apr-27 A,20-Apr-27,0,"$7,000.00"
  Substructure,,10,05-Apr-27 A,16-Apr-27,0,"$6,000.00"
    P10,Piles,5,05-Apr-27 A,09-Apr-27 A,,"$4,000.00"
    P20,Caps,5,12-Apr-27,16-Apr-27,0,"$2,000.00"
  Top,,2,19-Apr-27,20-Apr-27,0,"$1,000.00"
    P30,Deck,2,19-Apr-27*,20-Apr-27,0,"$1,000.00"
    P40,Open,0,,20-Apr-27*,0,$0.00
"""


@pytest.mark.parametrize("text", [LAYOUT, LAYOUT.replace("  ", "")], ids=["indented", "flat"])
def test_a_pasted_layout_with_bands_and_marks(text):
    imported = read(text, "pier.csv")
    activities = imported.instance.activities
    assert costs(imported) == {"P10": 4000, "P20": 2000, "P30": 1000, "P40": 0}
    assert [a.labels["wbs"] for a in activities] == ["Pier / Substructure"] * 2 + ["Pier / Top"] * 2
    assert [entry.activity_id for entry in imported.instance.progress.activities] == ["P10"]
    assert (activities[2].release_day, activities[3].deadline_day) == (15, 16)


def test_a_row_with_one_date_is_a_milestone():
    text = (
        "Activity ID,Activity Name,Start,Finish\nM1,Go,2027-04-05,\nP10,Piles,2027-04-05,2027-04-09\nM2,End,,2027-04-09"
    )
    imported = read(text, "pier.csv")
    assert [activity.work for activity in imported.instance.activities] == [0, 5, 0]
    assert [entry.finish_day for entry in imported.baseline_schedule.activities] == [0, 5, 5]


def test_each_named_calendar_has_the_week_that_its_dates_show():
    imported = read(
        """\
task_code,target_drtn_hr_cnt,start_date,end_date,clndr_id
Activity ID,Original Duration(d),(*)Start,(*)Finish,Calendar Name
P10,12,2027-04-05,2027-04-17,Site
P20,6,2027-04-19,2027-04-24,Site
P30,14,2027-04-05,2027-04-18,Curing
""",
        "pier.csv",
    )
    assert {c.id: list(c.rest_days) for c in imported.instance.calendars} == {"Site": [7], "Curing": []}
    assert [activity.work for activity in imported.instance.activities] == [12, 6, 14]
    assert "Sun" in warning(imported, "CALENDAR_ASSUMED")
    assert is_legal(imported)


def test_the_dates_show_the_hours_of_a_day():
    rows = [f"P{n},50,2027-04-{day:02} 07:00,2027-04-{day + 4:02} 17:00" for n, day in enumerate((5, 12, 19))]
    imported = read("\n".join(["task_code,target_drtn_hr_cnt,start_date,end_date", *rows]), "pier.csv")
    assert [activity.work for activity in imported.instance.activities] == [5, 5, 5]
    assert "10 hours" in warning(imported, "CALENDAR_ASSUMED")


def test_links_alone_are_no_plan():
    assert "Export the activities" in faults(workbook(TASKPRED=TASKPRED))[""]


def test_links_that_fit_no_activity_are_refused():
    assert "None of these" in faults(workbook(TASK=TASK, TASKPRED=[*TASKPRED[:2], [1, 2, "FS"]]))["TASKPRED, row 3"]


def test_the_raw_tables_of_an_xer_are_refused_with_advice_to_give_the_xer():
    project = [["%F", "proj_id", "proj_short_name"], ["%R", "1", "PIER"]]
    tasks = [["%F", "task_id", "task_code", "complete_pct_type"], ["%R", "7", "P10", "CP_Drtn"]]
    ((place, message),) = faults(workbook(PROJECT=project, TASK=tasks), "pier.xlsx").items()
    assert (place, "Give the .xer file itself" in message) == ("", True)
