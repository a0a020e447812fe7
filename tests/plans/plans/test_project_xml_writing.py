from xml.etree import ElementTree

import pytest

from paysched.v1.instance_pb2 import Instance
from paysched.v1.plan_service_pb2 import ExportPlanRequest
from paysched_plans.exporting import export_plan
from tests.support.plan_files import Imported, days_of, ms_calendar, ms_period, ms_task, p6_link, p6_task, places, xer
from tests.support.plan_files import project_xml as xml


def tasks_in(export, *names):
    tasks = ElementTree.fromstring(export.file.content).findall("{*}Tasks/{*}Task")
    return [tuple(task.findtext(f"{{*}}{name}") for name in names) for task in tasks]


def written_anew(plan, schedule):
    """Without its source, a plan cannot be patched."""
    return export_plan(ExportPlanRequest(instance=plan.instance, baseline_schedule=schedule, name="plan.xml"))


def site():
    """Two calendars, a holiday, an elapsed lag, a summary, a deadline, people who come later, and a material."""
    periods = [
        {"AvailableFrom": "1984-01-01T00:00:00", "AvailableTo": "2027-03-09T23:59:00", "AvailableUnits": 2},
        {"AvailableFrom": "2027-03-10T00:00:00", "AvailableTo": "2049-12-31T23:59:00", "AvailableUnits": 4},
    ]
    return xml(
        ms_task(7, 40, Name="Walls & <roof>"),
        ms_task(3, 24, level=2, FixedCost=5000),
        ms_task(4, 16, {"PredecessorUID": 3, "LinkLag": 28800, "LagFormat": 8}, level=2, CalendarUID=2),
        ms_task(5, 0, 4, Deadline="2027-03-31T17:00:00"),
        calendars=[ms_calendar(exceptions=[ms_period("2027-03-02") | {"DayWorking": 0}]), ms_calendar(2, range(2, 8))],
        resources=[
            {"UID": 1, "Name": "mason", "StandardRate": 50, "AvailabilityPeriods": {"AvailabilityPeriod": periods}},
            {"UID": 2, "Name": "brick", "Type": 0, "StandardRate": 0.5},
        ],
        assignments=[{"TaskUID": 3, "ResourceUID": 1, "Units": 2}, {"TaskUID": 3, "ResourceUID": 2, "Units": 900}],
        Title="Shed",
    )


def test_a_plan_comes_back_as_the_same_instance():
    plan = Imported(site())
    again = Imported(written_anew(plan, plan.baseline).file.content)
    assert plan.resources["mason"].capacity_changes
    assert (again.instance, again.baseline) == (plan.instance, plan.baseline)


def test_a_delayed_task_is_held_by_a_constraint_and_its_successors_by_their_links():
    plan = Imported(site())
    export = written_anew(plan, plan.delayed(**{"3": 8}))
    assert tasks_in(export, "UID", "Start", "Finish", "ConstraintType", "ConstraintDate")[2:] == [
        ("3", "2027-03-08T08:00:00", "2027-03-10T17:00:00", "4", "2027-03-08T08:00:00"),
        ("4", "2027-03-13T08:00:00", "2027-03-15T17:00:00", "0", None),
        ("5", "2027-03-15T17:00:00", "2027-03-15T17:00:00", "0", None),
    ]


def test_a_task_on_the_first_day_is_held_against_a_link_that_would_pull_it_earlier():
    plan = Imported(xml(ms_task(1, 8), ms_task(2, 40, {"PredecessorUID": 1, "Type": 0})))
    assert tasks_in(written_anew(plan, plan.baseline), "ConstraintDate")[1:] == [(None,), ("2027-03-01T08:00:00",)]


def test_a_p6_plan_keeps_its_ids_and_progress_but_only_one_link_to_a_pair():
    begun = p6_task("A10", 40, act_start_date="2027-03-02 08:00", remain_drtn_hr_cnt=16, task_name="=1+1\x07")
    links = [p6_link("A10", "B20", "SS", 8), p6_link("A10", "B20", "FF", 8)]
    plan = Imported(xer(begun, p6_task("B20", 8), project={"last_recalc_date": "2027-03-08 08:00"}, TASKPRED=links))
    export = written_anew(plan, plan.baseline)
    again = Imported(export.file.content)
    assert (again.days, again.activities["A10"].name) == (plan.days, "=1+1")
    assert again.instance.progress.activities == plan.instance.progress.activities
    assert (again.links("B20"), places(export)["LINK_DROPPED"]) == ([("A10", "SS", 1)], "A10 → B20")


@pytest.fixture
def dig():
    modes = [{"id": "slow", "rate": 1, "uses": {"crew": 1}}, {"id": "fast", "rate": 2, "uses": {"crew": 3}}]
    activities = [{"id": "dig", "work": 5, "modes": modes}]
    return Instance(deadline_day=9, resources=[{"id": "crew", "unit_cost": 80}], activities=activities)


def test_interruptions_and_changes_of_crew_keep_their_dates_and_work(dig):
    dig.start_date = "2027-03-05"
    request = ExportPlanRequest(instance=dig, name="dig.xml")
    segments = [{"first_day": 1, "last_day": 1, "mode_id": "slow"}, {"first_day": 3, "last_day": 4, "mode_id": "fast"}]
    request.result.schedule.activities.add(activity_id="dig", segments=segments)
    export = export_plan(request)
    assert tasks_in(export, "Start", "Finish", "Duration")[1] == (
        "2027-03-05T08:00:00",
        "2027-03-08T17:00:00",
        "PT24H0M0S",
    )
    assert b"<Work>PT56H0M0S</Work>" in export.file.content
    assert places(export)["CREW_CHANGED"] == "dig"
    segments = Imported(export.file.content).baseline.activities[0].segments
    assert [(part.first_day, part.last_day) for part in segments] == [(1, 1), (3, 4)]


def test_an_instance_with_no_start_date_and_no_schedule_gets_both(dig):
    export = export_plan(ExportPlanRequest(instance=dig, name="dig.xml"))
    assert days_of(Imported(export.file.content).baseline) == {"dig": (1, 3)}
    assert {"START_ASSUMED", "DATES_ASSUMED"} <= places(export).keys()


def test_a_resource_name_loses_what_the_program_refuses():
    tables = {
        "RSRC": [{"rsrc_id": 1, "rsrc_name": "Crane, 50 t [hired]"}],
        "TASKRSRC": [{"task_id": "A", "rsrc_id": 1, "target_qty": 8}],
    }
    plan = Imported(xer(p6_task("A", 8), **tables))
    export = plan.export("plan.xml", plan.baseline)
    assert list(Imported(export.file.content).resources) == ["Crane - 50 t (hired)"]
    assert "NAME_CHANGED" in places(export)


def test_a_begun_task_has_an_assignment_and_the_file_a_currency(dig):
    dig.start_date, dig.progress.status_day = "2027-03-01", 1
    dig.activities[0].modes[0].ClearField("uses")
    dig.progress.activities.add(activity_id="dig", segments=[{"first_day": 1, "last_day": 1, "mode_id": "slow"}])
    schedule = {
        "activities": [{"activity_id": "dig", "segments": [{"first_day": 1, "last_day": 5, "mode_id": "slow"}]}]
    }
    root = ElementTree.fromstring(
        export_plan(ExportPlanRequest(instance=dig, baseline_schedule=schedule, name="a.xml")).file.content
    )
    assert root.findtext("{*}CurrencyCode") == "XXX"
    assert [root.findtext(f".//{{*}}Assignment/{{*}}{tag}") for tag in ("ResourceUID", "ActualWork")] == [
        "-65535",
        "PT8H0M0S",
    ]


@pytest.mark.parametrize("loads", [["CL_Start"], ["CL_End"], ["CL_Start", "CL_End", "CL_Uniform"]])
def test_costs_accrue_as_they_did_in_p6(loads):
    expenses = [{"task_id": "A", "target_cost": 9000, "cost_load_type": load} for load in loads]
    plan = Imported(xer(p6_task("A", 400), PROJCOST=expenses))
    again = Imported(plan.export("plan.xml", plan.baseline).file.content)
    assert (again.days, again.npv()) == (plan.days, pytest.approx(plan.npv()))
