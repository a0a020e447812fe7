"""From hours to whole days: rounding, costs and progress."""

import pytest

from paysched_solver.model import evaluate
from tests.support.plan_files import Imported, calendar_data, days_of, ms_task, p6_link, p6_task, project_xml, xer

MASON = {"rsrc_id": 1, "rsrc_short_name": "mason", "rsrc_type": "RT_Labor"}
BRICK = {"rsrc_id": 2, "rsrc_short_name": "brick", "rsrc_type": "RT_Mat"}
WEEK_TWO = {"last_recalc_date": "2027-03-08 08:00"}


def assigned(task, resource, quantity, **cells):
    return {"task_id": task, "rsrc_id": resource, "target_qty": quantity} | cells


def cost_of(plan):
    terms_free = type(plan.instance)()
    terms_free.CopyFrom(plan.instance)
    terms_free.ClearField("contract")
    return -evaluate(terms_free, plan.baseline).breakdown.costs


def test_rounding_follows_the_files_dates_so_that_a_chain_ends_on_time():
    # Four activities of 10 hours fill a week. Rounded up they would take 8 days, and to the nearest, 4.
    dates = [("01 08:00", "02 10:00"), ("02 10:00", "03 12:00"), ("03 13:00", "04 15:00"), ("04 15:00", "05 17:00")]
    tasks = [p6_task(code, 10, *span) for code, span in zip("ABCD", dates, strict=True)]
    plan = Imported(xer(*tasks, TASKPRED=[p6_link(*pair) for pair in ("AB", "BC", "CD")]))
    assert plan.days == {"A": (1, 1), "B": (2, 3), "C": (4, 4), "D": (5, 5)}
    assert [warning.count for warning in plan.response.warnings if warning.code == "DURATION_ROUNDED"] == [4]


@pytest.mark.parametrize(
    ("hours", "start", "lag_days"), [(2, "02 10:00", 0), (6, "02 15:00", 1), (2, "03 08:00", 1), (-4, "", 0)]
)
def test_a_fractional_lag_lets_its_successor_move_as_far_as_its_time_of_day_allows(hours, start, lag_days):
    tasks = [p6_task("A", 8, "01 08:00", "01 17:00"), p6_task("B", 8, start), p6_task("C", 8)]
    plan = Imported(xer(*tasks, TASKPRED=[p6_link("A", "B", hours=hours), p6_link("B", "C")]))
    assert (plan.links("B"), plan.warnings["LAG_ROUNDED"]) == ([("A", "FS", lag_days)], "B")


def test_activities_that_share_a_day_in_the_file_share_it_here():
    dates = [("01 08:00", "01 12:00"), ("01 13:00", "01 17:00"), ("02 08:00", "02 12:00"), ("02 13:00", "02 17:00")]
    tasks = [p6_task(code, 4, *span) for code, span in zip("ABCD", dates, strict=True)]
    plan = Imported(xer(*tasks, TASKPRED=[p6_link(*pair) for pair in ("AB", "BC", "CD")]))
    assert plan.days == days_of(plan.delayed()) == {"A": (1, 1), "B": (1, 1), "C": (2, 2), "D": (2, 2)}
    # The pairs stay together over a weekend.
    assert days_of(plan.delayed(A=5)) == {"A": (5, 5), "B": (5, 5), "C": (8, 8), "D": (8, 8)}


def test_a_project_that_ends_on_a_monday_morning_cannot_end_on_the_friday():
    last = p6_task("M", 0, "08 08:00", "08 08:00", task_type="TT_Mile")
    plan = Imported(xer(p6_task("A", 40, "01 08:00", "05 17:00"), last, TASKPRED=[p6_link("A", "M")]))
    assert plan.days["M"] == days_of(plan.delayed())["M"] == (8, 8)


def test_a_monday_milestone_keeps_its_successor_off_the_weekend():
    calendars = [{"clndr_id": 1, "clndr_data": calendar_data()}, {"clndr_id": 2, "clndr_data": calendar_data("234567")}]
    tasks = [p6_task("A", 32), p6_task("M", 0, task_type="TT_Mile"), p6_task("B", 8, clndr_id=2)]
    plan = Imported(xer(*tasks, CALENDAR=calendars, TASKPRED=[p6_link("A", "M"), p6_link("M", "B")]))
    assert (plan.days["B"], days_of(plan.delayed(A=2))["B"]) == ((5, 5), (8, 8))


def test_a_start_to_finish_successor_may_end_on_the_friday_but_no_sooner():
    tasks = [p6_task("A", 40), p6_task("B", 8), p6_task("C", 8, "05 08:00", "08 08:00")]
    plan = Imported(xer(*tasks, TASKPRED=[p6_link("A", "B"), p6_link("B", "C", "SF")]))
    assert plan.days["C"] == days_of(plan.delayed())["C"] == (5, 5)
    assert days_of(plan.delayed(B=10))["C"] == (9, 9)


def test_a_finish_that_differs_from_the_files_comes_with_its_cause():
    tasks = [p6_task("A", 24, "01 08:00", "03 17:00"), p6_task("B", 8, "01 08:00", "01 17:00")]
    plan = Imported(
        xer(*tasks, p6_task("C", 8, "02 08:00", "02 17:00"), TASKPRED=[p6_link("A", "B"), p6_link("B", "C")])
    )
    (message,) = [warning.message for warning in plan.response.warnings if warning.code == "FINISH_MOVED"]
    assert "2027-03-03" in message
    assert "2027-03-05" in message
    assert "'B' starts before its links" in message


def test_dates_that_break_a_link_or_a_constraint_still_give_a_legal_baseline():
    late = p6_task("B", 8, "01 08:00", "01 17:00", cstr_type="CS_MEOB", cstr_date="2027-03-02 17:00")
    plan = Imported(xer(p6_task("A", 24, "01 08:00", "03 17:00"), late, TASKPRED=[p6_link("A", "B")]))
    assert (plan.days["B"], plan.activities["B"].deadline_day) == ((4, 4), 4)
    assert (plan.warnings["DATES_MOVED"], plan.warnings["CONSTRAINT_RELAXED"]) == ("B", "B")
    assert evaluate(plan.instance, plan.baseline).legal


def test_crews_materials_and_expenses_add_up_to_the_files_cost():
    assignments = [
        assigned("A", 1, 64, target_cost=3200),
        assigned("A", 2, 1000, target_cost=500),
        assigned("B", 1, 8, target_cost=480),
    ]
    expenses = [{"task_id": "A", "target_cost": 250}, {"task_id": "B", "target_cost": -70}]
    plan = Imported(
        xer(p6_task("A", 32), p6_task("B", 8), RSRC=[MASON, BRICK], TASKRSRC=assignments, PROJCOST=expenses)
    )
    wall, dearer = plan.activities["A"], plan.activities["B"]
    assert (dict(wall.modes[0].uses), wall.fixed_cost) == ({"mason": 2, "brick": 250}, 250)
    assert (plan.resources["mason"].unit_cost, plan.resources["brick"].unit_cost) == (400, 0.5)
    assert (dearer.modes[0].daily_cost, dearer.completion_cash, plan.warnings["RATES_DIFFER"]) == (80, 70, "mason")
    assert cost_of(plan) == pytest.approx(3200 + 500 + 480 + 250)


def test_a_duration_rounded_down_keeps_its_crew_and_its_cost():
    task, work = p6_task("A", 10, "01 08:00", "02 10:00"), [assigned("A", 1, 10, target_cost=500)]
    plan = Imported(xer(task, p6_task("B", 8), TASKPRED=[p6_link("A", "B")], RSRC=[MASON], TASKRSRC=work))
    assert (plan.activities["A"].modes[0].uses["mason"], cost_of(plan)) == (1, pytest.approx(500))


def test_rates_and_limits_go_by_their_effective_dates():
    rates = [
        {"rsrc_id": 1, "start_date": "2020-01-01 00:00", "cost_per_qty": 40, "max_qty_per_hr": 2},
        {"rsrc_id": 1, "start_date": "2027-03-08 00:00", "cost_per_qty": 50, "max_qty_per_hr": 3},
    ]
    plan = Imported(xer(p6_task("A", 8, "09 08:00"), RSRC=[MASON], RSRCRATE=rates, TASKRSRC=[assigned("A", 1, 8)]))
    mason = plan.resources["mason"]
    changes = [(change.first_day, change.last_day, change.capacity) for change in mason.capacity_changes]
    assert (mason.unit_cost, mason.capacity, changes) == (400, 3, [(1, 7, 2)])


def test_a_role_stands_in_for_a_resource():
    tables = {"ROLES": [{"role_id": 1, "role_short_name": "joiner"}], "TASKRSRC": [assigned("A", "", 16, role_id=1)]}
    assert dict(Imported(xer(p6_task("A", 8), **tables)).activities["A"].modes[0].uses) == {"joiner": 2}


def test_a_limit_that_the_plan_breaks_is_raised_unless_it_is_held():
    tables = {"RSRCRATE": [{"rsrc_id": 1, "max_qty_per_hr": 1}], "TASKRSRC": [assigned(key, 1, 8) for key in "AB"]}
    content = xer(p6_task("A", 8), p6_task("B", 8), RSRC=[MASON], **tables)
    assert Imported(content).resources["mason"].capacity == 2
    assert Imported(content, terms='capacities = "hold"').resources["mason"].capacity == 1


def test_microsoft_project_stores_costs_in_hundredths_and_rates_in_full():
    resources = [
        {"UID": 1, "Name": "mason", "Type": 1, "MaxUnits": 3, "StandardRate": 50, "CostPerUse": 1000},
        {"UID": 2, "Name": "brick", "Type": 0, "StandardRate": 0.5},
    ]
    assignments = [
        {"TaskUID": 1, "ResourceUID": 1, "Units": 2, "Work": "PT32H0M0S"},
        {"TaskUID": 1, "ResourceUID": 2, "Units": 100, "Work": "PT100H0M0S"},
        {"TaskUID": 1, "ResourceUID": -65535, "Units": 1},
    ]
    plan = Imported(project_xml(ms_task(1, 16, FixedCost=12500), resources=resources, assignments=assignments))
    assert (plan.resources["mason"].capacity, plan.instance.labels["materials"]) == (3, "brick")
    assert cost_of(plan) == pytest.approx(32 * 50 + 2 * 10 + 100 * 0.5 + 125)


def test_actuals_up_to_the_data_date_are_progress():
    tasks = [
        p6_task("A", 8, act_start_date="2027-03-01 08:00", act_end_date="2027-03-03 17:00", remain_drtn_hr_cnt=0),
        p6_task("M", 0, task_type="TT_FinMile", act_end_date="2027-03-03 17:00"),
        p6_task("B", 24, act_start_date="2027-03-04 08:00", remain_drtn_hr_cnt=16),
        p6_task("C", 8, "02 08:00", "02 17:00"),
    ]
    plan = Imported(xer(*tasks, project=WEEK_TWO))
    progress = plan.instance.progress
    assert (progress.status_day, [entry.activity_id for entry in progress.activities]) == (7, ["A", "M", "B"])
    assert plan.days == {"A": (1, 3), "M": (3, 3), "B": (4, 9), "C": (8, 8)}
    assert evaluate(plan.instance, plan.baseline).legal


@pytest.mark.parametrize(("override", "finish_day"), [("N", 12), ("Y", 9)])
def test_work_begun_out_of_sequence_waits_under_retained_logic(override, finish_day):
    tasks = [p6_task("A", 24), p6_task("B", 16, act_start_date="2027-03-05 08:00")]
    options = [{"proj_id": 1, "sched_progress_override": override}]
    plan = Imported(xer(*tasks, project=WEEK_TWO, TASKPRED=[p6_link("A", "B")], SCHEDOPTIONS=options))
    origin = plan.days["B"][0] - 5
    assert plan.days["B"][1] - origin == finish_day
    assert evaluate(plan.instance, plan.baseline).legal


def test_actuals_after_the_data_date_are_still_to_do_but_no_earlier():
    plan = Imported(xer(p6_task("A", 16, act_start_date="2027-03-10 08:00"), project=WEEK_TWO))
    assert (plan.instance.start_date, plan.activities["A"].release_day) == ("2027-03-08", 3)
    assert (plan.instance.HasField("progress"), plan.warnings["ACTUALS_IGNORED"]) == (False, "A")


def test_without_a_status_date_the_last_actual_finish_is_taken():
    done = ms_task(1, 16, Start="2027-03-01T08:00:00", Finish="2027-03-02T17:00:00", PercentComplete=100)
    plan = Imported(project_xml(done, ms_task(2, 8, 1)))
    assert plan.instance.progress.status_day == 2
    assert "DATA_DATE_ASSUMED" in plan.warnings


def test_a_status_date_without_actuals_moves_nothing():
    assert Imported(project_xml(ms_task(1, 8), StatusDate="2027-04-01T17:00:00")).instance.start_date == "2027-03-01"
