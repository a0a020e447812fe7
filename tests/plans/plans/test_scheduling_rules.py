"""The programs' own rules. Each plan's dates are those that its program gives, so nothing can be gained on it."""

import pytest

from paysched.v1.settings_pb2 import Settings
from paysched_solver import evaluate, solve
from tests.support.plan_files import (
    Imported,
    days_of,
    days_worked,
    ms_calendar,
    ms_period,
    ms_task,
    p6_link,
    p6_task,
    project_xml,
    xer,
)

WEEK_TWO = {"last_recalc_date": "2027-03-08 08:00"}


def dated(first, last, **elements):
    return {"Start": f"2027-03-{first:02}T08:00:00", "Finish": f"2027-03-{last:02}T17:00:00"} | elements


def best(plan):
    return solve(plan.instance, Settings(max_evaluations=500, threads=1), baseline_schedule=plan.baseline)


def assert_no_gain(plan, last_day):
    result = best(plan)
    assert result.gain.baseline_evaluation.legal
    assert (result.evaluation.completion_day, result.gain.npv) == (last_day, pytest.approx(0, abs=1e-6))
    assert not {"DATES_MOVED", "FINISH_MOVED"} & plan.warnings.keys()


def finished_early(lag_hours, start, finish, override="N"):
    """Roof → wiring → plaster, with the wiring done before the roof."""
    wiring = p6_task("B", 16, act_start_date="2027-03-01 08:00", act_end_date="2027-03-05 17:00", remain_drtn_hr_cnt=0)
    tasks = [p6_task("A", 40, "08 08:00", "12 17:00"), wiring, p6_task("C", 16, start, finish)]
    links = [p6_link("A", "B"), p6_link("B", "C", hours=lag_hours)]
    options = [{"proj_id": 1, "sched_progress_override": override}]
    return Imported(xer(*tasks, project=WEEK_TWO, TASKPRED=links, SCHEDOPTIONS=options))


def test_retained_logic_holds_work_behind_what_precedes_a_finished_activity():
    assert_no_gain(finished_early(0, "15 08:00", "16 17:00"), 16)


def test_and_adds_what_is_left_of_the_finished_activitys_lag():
    assert_no_gain(finished_early(16, "17 08:00", "18 17:00"), 18)


def test_progress_override_does_not():
    assert finished_early(0, "15 08:00", "16 17:00", override="Y").links("C") == [("B", "FS", 0)]


def test_nor_does_a_file_whose_dates_show_that_p6_did_not():
    assert_no_gain(finished_early(0, "08 08:00", "09 17:00"), 12)


def test_work_begun_out_of_sequence_does_nothing_until_its_predecessor_is_done():
    begun = p6_task("B", 24, "11 08:00", "15 17:00", act_start_date="2027-03-01 08:00")
    tasks = [p6_task("A", 24, "08 08:00", "10 17:00"), begun, p6_task("C", 40, "11 08:00", "17 17:00")]
    plan = Imported(xer(*tasks, project=WEEK_TWO, TASKPRED=[p6_link("A", "B"), p6_link("B", "C", "SS")]))
    assert days_worked(plan.delayed(), "B")[-3:] == [11, 12, 15]
    assert_no_gain(plan, 17)


@pytest.mark.parametrize("terms", ["", "interruptible = true"])
@pytest.mark.parametrize("program", ["P6", "Project"])
def test_a_resume_date_binds_and_the_pause_is_not_work(program, terms):
    suspension = {
        "act_start_date": "2027-03-01 08:00",
        "suspend_date": "2027-03-03 17:00",
        "resume_date": "2027-03-15 08:00",
    }
    stop = {"ActualStart": "2027-03-01T08:00:00", "Stop": "2027-03-03T17:00:00", "Resume": "2027-03-15T08:00:00"}
    files = {
        "P6": xer(p6_task("1", 48, remain_drtn_hr_cnt=24, **suspension), project=WEEK_TWO),
        "Project": project_xml(
            ms_task(1, 48, **dated(1, 17, PercentComplete=50, **stop)), StatusDate="2027-03-05T17:00:00"
        ),
    }
    plan = Imported(files[program], terms=terms)
    assert (plan.activities["1"].work, days_worked(plan.instance.progress, "1")) == (6, [1, 2, 3])
    assert_no_gain(plan, 17)


def test_a_mandatory_date_holds_against_a_link():
    closure = p6_task("B", 8, "02 08:00", "02 17:00", cstr_type="CS_MANDSTART", cstr_date="2027-03-02 08:00")
    assert_no_gain(Imported(xer(p6_task("A", 24, "01 08:00", "03 17:00"), closure, TASKPRED=[p6_link("A", "B")])), 3)


def test_a_loop_is_harmless_where_it_runs_through_a_finished_activity():
    done = p6_task("A", 8, act_start_date="2027-03-01 08:00", act_end_date="2027-03-01 17:00")
    plan = Imported(xer(done, p6_task("B", 8), project=WEEK_TWO, TASKPRED=[p6_link("A", "B"), p6_link("B", "A")]))
    assert (plan.links("B"), plan.warnings["LOOP_BROKEN"]) == ([("A", "FS", 0)], "B → A")


@pytest.mark.parametrize("status", [{}, {"StatusDate": "2027-03-12T17:00:00"}])
def test_project_leaves_unfinished_work_where_it_is(status):
    order = ms_task(1, 120, **dated(1, 19, ActualStart="2027-03-01T08:00:00", PercentComplete=0))
    tasks = [order, ms_task(2, 80, **dated(1, 12, PercentComplete=100)), ms_task(3, 16, 1, **dated(22, 23))]
    plan = Imported(project_xml(*tasks, ms_task(4, 8, **dated(2, 2)), **status))
    assert (plan.instance.progress.status_day, plan.warnings["UNFINISHED_WORK"]) == (12, "1, 4")
    assert_no_gain(plan, 23)


def test_a_manual_summary_holds_its_tasks_and_its_successors():
    tasks = [ms_task(1, 40, **dated(8, 12, Summary=1, Manual=1)), ms_task(2, 16, level=2, **dated(8, 9))]
    assert_no_gain(Imported(project_xml(*tasks, ms_task(3, 8, 1, **dated(15, 15)))), 15)


def test_a_manual_task_keeps_its_dates_against_its_links_and_on_a_sunday():
    plan = Imported(project_xml(ms_task(1, 80, **dated(1, 12)), ms_task(2, 16, 1, **dated(7, 8, Manual=1))))
    assert days_worked(plan.baseline, "2") == [7, 8]
    assert_no_gain(plan, 12)


@pytest.mark.parametrize(("first", "links"), [(3, [("1", "FS", 0)]), (1, [])], ids=["since 2013", "in 2010"])
def test_links_run_across_inactive_tasks_if_the_dates_say_so(first, links):
    inactive = [ms_task(2, 8, 1, Active=0), ms_task(3, 8, 2, Active=0)]
    plan = Imported(project_xml(ms_task(1, 16, **dated(1, 2)), *inactive, ms_task(4, 24, 3, **dated(first, first + 2))))
    assert plan.links("4") == links
    assert_no_gain(plan, first + 2)


def split_plan(terms=""):
    def work(first, last, hours):
        return {"Type": 1, **dated(first, last, Value=f"PT{hours}H0M0S")}

    assignment = {
        "TaskUID": 1,
        "ResourceUID": -65535,
        "TimephasedData": [work(1, 2, 16), work(3, 9, 0), work(10, 10, 8)],
    }
    tasks = [ms_task(1, 24, **dated(1, 10)), ms_task(2, 8, 1, **dated(11, 11))]
    return Imported(project_xml(*tasks, assignments=[assignment]), terms="overhead_per_day = 100\n" + terms)


def test_a_split_stays():
    assert days_worked(split_plan().baseline, "1") == [1, 2, 10]
    assert_no_gain(split_plan(), 11)


@pytest.mark.parametrize("terms", ["interruptible = true", '[[activity]]\nid = "1"\ninterruptible = true'])
def test_unless_the_terms_free_its_activity(terms):
    assert best(split_plan(terms)).evaluation.completion_day == 4


def test_a_task_that_is_longer_than_its_duration_stays_so_whatever_the_crew():
    people = {"resources": [{"UID": 1, "StandardRate": 50}], "assignments": [{"TaskUID": 1, "ResourceUID": 1}]}
    plan = Imported(project_xml(ms_task(1, 16, **dated(1, 5)), **people), terms="[[crew]]\nsize = 2")
    assert plan.warnings["DURATION_FROM_DATES"] == plan.warnings["CREW_NOT_ADDED"] == "1"
    assert_no_gain(plan, 5)


def test_a_task_before_the_projects_start_lets_no_other_start_early():
    plan = Imported(project_xml(ms_task(1, 8, **dated(1, 1, Manual=1)), ms_task(2, 8), StartDate="2027-03-08T08:00:00"))
    assert days_of(plan.delayed())["2"] == (8, 8)


def test_a_resources_work_week_leaves_the_base_calendars_holidays_alone():
    early = {
        "DayType": 4,
        "DayWorking": 1,
        "WorkingTimes": {"WorkingTime": {"FromTime": "07:00:00", "ToTime": "15:00:00"}},
    }
    weeks = {"WorkWeek": ms_period("2027-03-01", "2027-03-31") | {"WeekDays": {"WeekDay": early}}}
    calendars = [
        ms_calendar(exceptions=[ms_period("2027-03-03") | {"DayWorking": 0}]),
        {"UID": 2, "BaseCalendarUID": 1, "WorkWeeks": weeks},
    ]
    people = {"resources": [{"UID": 1, "CalendarUID": 2}], "assignments": [{"TaskUID": 1, "ResourceUID": 1}]}
    assert days_worked(Imported(project_xml(ms_task(1, 24), calendars=calendars, **people)).baseline, "1") == [1, 2, 4]


def test_a_task_waits_for_all_its_people():
    away = [
        {
            "UID": uid,
            "Name": f"P{uid}",
            "BaseCalendarUID": 1,
            "Exceptions": {"Exception": ms_period(f"2027-03-0{uid}") | {"DayWorking": 0}},
        }
        for uid in (2, 3)
    ]
    people = {
        "resources": [{"UID": uid, "CalendarUID": uid} for uid in (2, 3)],
        "assignments": [{"TaskUID": 1, "ResourceUID": uid} for uid in (2, 3)],
    }
    plan = Imported(project_xml(ms_task(1, 16), calendars=[ms_calendar(), *away], **people))
    assert days_worked(plan.baseline, "1") == [1, 4]


def costs_by_day(plan, schedule):
    flows = evaluate(plan.instance, schedule).cash_flows
    return {flow.day: round(-flow.amount, 2) for flow in flows if flow.amount < 0}


@pytest.mark.parametrize(("accrual", "load", "day"), [(1, "CL_Start", 8), (2, "CL_End", 12)])
def test_a_cost_falls_at_the_start_or_the_end_and_stays_in_the_price(accrual, load, day):
    files = [
        project_xml(ms_task(1, 40), ms_task(2, 40, 1, FixedCost=700000, FixedCostAccrual=accrual)),
        xer(
            p6_task("1", 40),
            p6_task("2", 40),
            TASKPRED=[p6_link("1", "2")],
            PROJCOST=[{"task_id": 2, "target_cost": 7000, "cost_load_type": load}],
        ),
    ]
    for content in files:
        plan = Imported(content, terms='costs_due = "daily"\nmargin_percent = 10')
        result = best(plan)
        assert costs_by_day(plan, plan.baseline) == costs_by_day(plan, result.schedule) == {day: 7000}
        assert result.evaluation.price == pytest.approx(7700)


def test_an_assignment_with_no_work_costs_nothing():
    resources = [{"UID": 1, "StandardRate": 10}, {"UID": 2, "StandardRate": 400}]
    assignments = [
        {"TaskUID": 1, "ResourceUID": 1, "Work": "PT40H0M0S", "Cost": 40000},
        {"TaskUID": 1, "ResourceUID": 2},
    ]
    plan = Imported(project_xml(ms_task(1, 40), resources=resources, assignments=assignments))
    assert sum(costs_by_day(plan, plan.baseline).values()) == 400


def test_speed_is_never_free():
    labour = {
        "RSRC": [{"rsrc_id": 1}],
        "TASKRSRC": [{"task_id": "A", "rsrc_id": 1, "target_qty": 160, "target_cost": 0}],
    }
    content = xer(p6_task("A", 80), PROJCOST=[{"task_id": "A", "target_cost": 9000}], **labour)
    terms = "overhead_per_day = 200\n[[crew]]\nsize = 2\nextra_cost_percent = 30\n"
    assert Imported(content, terms=terms).warnings["CREW_NOT_ADDED"] == "A"
    assert_no_gain(Imported(content, terms=terms), 12)
    assert len(Imported(content, terms=terms + '[[resource]]\nid = "*"\ncost_per_day = 1').activities["A"].modes) == 2
