"""Restart, crew-change and standing costs, shortest runs, early penalties and recovery of the advance, in files."""

import pytest

from paysched.v1.contract_pb2 import Contract
from paysched.v1.gain_pb2 import GainBreakdown
from paysched.v1.instance_pb2 import Activity, Resource
from paysched.v1.result_pb2 import Result
from paysched.v1.schedule_pb2 import Schedule
from paysched_plans.sheets import layout
from paysched_plans.terms import keys
from paysched_solver.model import evaluate
from tests.support.files import codes, faults, opened, read, warning, workbook, write

PLAN = """\
ID,Duration,Predecessors,Resources,Crew,WBS,Restart cost
dig,4,,crane,,Ground,
dig,2,,crane: 2,fast,,
paint,5,dig,,,Finishes,70
end,0,paint,,,,
"""
CRANE = '[[resource]]\nid = "crane"\nstanding_cost_per_day = 30\n'


def plan(terms=""):
    return read(PLAN, "plan.csv", terms)


def of_activities(imported, field):
    return [getattr(activity, field) for activity in imported.instance.activities]


def in_force(imported):
    return {term.key: term.value for term in imported.terms}


def test_terms_for_every_activity_leave_milestones_alone():
    imported = plan("may_change_crew = true\nrestart_cost = 500\ncrew_change_cost = 80\nmin_run_days = 3")
    assert of_activities(imported, "single_mode") == [False, False, False]
    assert of_activities(imported, "restart_cost") == [500, 500, 0]
    assert of_activities(imported, "mode_change_cost") == [80, 80, 0]
    assert of_activities(imported, "min_run_days") == [3, 3, 0]
    assert [in_force(imported)[term.key] for term in keys.OF_EVERY_ACTIVITY] == ["no", "yes", "500", "80", "3"]
    assert warning(imported, "TERM_REPLACES_PLAN").endswith(" paint")


def test_rules_make_the_exceptions():
    imported = plan('min_run_days = 2\n[[activity]]\nwbs = "Finishes"\nmin_run_days = "5 days"\nmode_change_cost = 9')
    assert of_activities(imported, "min_run_days") == [2, 5, 0]
    assert of_activities(imported, "mode_change_cost") == [0, 9, 0]
    assert in_force(imported)["min_run_days"] == ""


def test_none_clears_the_plans_own():
    assert of_activities(plan(), "restart_cost") == [0, 70, 0]
    cleared = plan('restart_cost = "none"')
    assert of_activities(cleared, "restart_cost") == [0, 0, 0]
    assert "TERM_REPLACES_PLAN" not in codes(cleared)


def test_the_projects_early_penalty_goes_on_its_last_milestone():
    assert of_activities(plan("due = 20\nearly_penalty_per_day = 15"), "early_penalty") == [0, 0, 15]


def test_recovery_of_the_advance():
    terms = 'advance_percent = 10\nadvance_recovery_percent = "25%"\nadvance_recovery_threshold_percent = 15'
    contract = plan(terms).instance.contract
    assert (contract.advance_recovery_rate, contract.advance_recovery_threshold) == (0.25, 0.15)


def test_no_recovery_rate_differs_from_a_rate_of_zero():
    instance = plan("advance_percent = 10\nadvance_recovery_percent = 0").instance
    assert read(write(instance, "plan.xlsx")).instance.contract.HasField("advance_recovery_rate")
    cleared = read(instance, terms='advance_recovery_percent = "none"').instance
    assert not cleared.contract.HasField("advance_recovery_rate")


@pytest.mark.parametrize(
    ("terms", "place", "cause"),
    [
        ("restart_cost = -1", "restart_cost", "must not be negative"),
        ("crew_change_cost = 1e30", "crew_change_cost", "must be"),
        ("min_run_days = 2.5", "min_run_days", "not a whole number of days"),
        ("early_penalty_per_day = 5", "early_penalty_per_day", "Give due"),
        ('due = 9\nincentives = "lump sum"\nearly_penalty = 5', "early_penalty", "only with the per-day"),
        ("advance_recovery_percent = 96", "advance_recovery_percent", "share of each bill that is paid"),
        ("advance_recovery_rate = 0.25", "advance_recovery_rate", 'Did you mean "advance_recovery_percent"'),
        ("standing_cost = 5", "standing_cost", "[[resource]]"),
        (CRANE.replace("30", "-30"), "resource 1: standing_cost_per_day", "must not be negative"),
    ],
)
def test_a_bad_term_is_named(terms, place, cause):
    found = faults(PLAN, "plan.csv", terms)
    assert list(found) == [place]
    assert cause in found[place].replace("'", '"')


def test_terms_as_sheets():
    terms = workbook(
        Terms=[["Shortest run (days)", 2], ["Advance recovery (%)", (0.2, "0%")]],
        Resources=[["Resource", "Standing cost"], ["crane", 30]],
        Activities=[["Activity", "Crew change cost"], ["dig", 40]],
    )
    instance = read(PLAN, "plan.csv", terms, "terms.xlsx").instance
    dig = instance.activities[0]
    assert (dig.min_run_days, dig.mode_change_cost, instance.resources[0].standing_cost) == (2, 40, 30)
    assert instance.contract.advance_recovery_rate == 0.2


def test_a_csv_file_keeps_them():
    rule = '[[activity]]\nid = "dig"\ncrew_change_cost = 8\nmin_run_days = 2\ndue = 9\nearly_penalty_per_day = 3'
    instance = plan(f'value_per_day = "none"\n{rule}').instance
    assert read(write(instance, "a.csv"), "a.csv", 'value_per_day = "none"').instance.activities == instance.activities


def test_a_results_workbook_names_the_new_costs():
    terms = "interruptible = true\nmay_change_crew = true\nrestart_cost = 500\ncrew_change_cost = 80\n"
    instance = plan(f"yearly_interest_percent = 0\n{terms}{CRANE}").instance
    days = {"dig": [(1, 2, "plan"), (5, 5, "fast")], "paint": [(6, 10, "plan")]}
    schedule = Schedule(activities=[{"activity_id": "end", "start_day": 10, "finish_day": 10}])
    for key, spans in days.items():
        segments = [{"first_day": first, "last_day": last, "mode_id": mode} for first, last, mode in spans]
        schedule.activities.add(activity_id=key, segments=segments)
    every_part = GainBreakdown(**dict.fromkeys(GainBreakdown.DESCRIPTOR.fields_by_name, 1))
    content = write(instance, "out.xlsx", result=Result(schedule=schedule, gain={"breakdown": every_part}))

    summary = {item.strip(): value for item, value in opened(content)["Summary"].values}
    assert [summary[item] for item in ("restarts", "crew changes", "standing cost")] == [-500, -80, -150]
    assert summary["from lower restart costs"] == summary["from lower standing costs"] == 1
    kinds = {cell for row in opened(content)["Cash flow"].values for cell in row}
    assert kinds >= {"Restart", "Crew change", "Standing cost"}
    reopened = read(content)
    assert evaluate(reopened.instance, reopened.baseline_schedule).npv == evaluate(instance, schedule).npv


@pytest.mark.parametrize(
    ("message", "columns", "otherwise_held"),
    [
        (Contract, keys.CONTRACT, {"bill_at_month_end"}),
        (Resource, layout.RESOURCE_COLUMNS, {"capacity_changes"}),
        (Activity, layout.ACTIVITY_FIELDS, {"modes", "predecessors", "calendar_id", "labels", "own_limits"}),
    ],
)
def test_every_field_has_a_term_or_a_column(message, columns, otherwise_held):
    held = {column.path.removeprefix("contract.") for column in columns}
    assert set(message.DESCRIPTOR.fields_by_name) - held == otherwise_held
