"""A plan from Microsoft Project goes back into its own file."""

from xml.etree import ElementTree

import pytest

from tests.support.plan_files import Imported, days_of, days_worked, ms_task, places, project_xml, worked

MASON = {"UID": 1, "Name": "mason", "Type": 1, "StandardRate": 50}


def dated(first, last, **elements):
    return {"Start": f"2027-03-{first:02}T08:00:00", "Finish": f"2027-03-{last:02}T17:00:00"} | elements


def wall(*assignments, terms="", **first):
    tasks = [
        ms_task(9, 56, Summary=1, **dated(1, 9, Cost=200000)),
        ms_task(1, 40, level=2, **dated(1, 5, Cost=200000, Notes="Use lime mortar") | first),
        ms_task(2, 16, 1, level=2, **dated(8, 9)),
    ]
    assigned = {"UID": 1, "TaskUID": 1, "ResourceUID": 1, "Cost": 200000, "Units": 1, "Work": "PT40H0M0S"} | dated(1, 5)
    content = project_xml(
        *tasks, resources=[MASON], assignments=[assigned | one for one in assignments or [{}]], CurrencyCode="EUR"
    )
    return Imported(content, terms=terms)


def values(plan, schedule, element, *names):
    root = ElementTree.fromstring(plan.export("better.xml", schedule).file.content)
    return [tuple(found.findtext(f"{{*}}{name}") for name in names) for found in root.iterfind(f".//{{*}}{element}")]


def test_a_plan_in_which_nothing_moved_comes_back_byte_for_byte():
    plan = wall()
    assert plan.export("better.xml", plan.baseline).file.content == plan.source.file.content


def test_a_move_changes_dates_and_leaves_the_rest():
    plan = wall()
    assert values(plan, plan.delayed(**{"1": 8}), "Task", "Start", "Finish", "ConstraintType", "Notes") == [
        ("2027-03-08T08:00:00", "2027-03-16T17:00:00", None, None),
        ("2027-03-08T08:00:00", "2027-03-12T17:00:00", "4", "Use lime mortar"),
        ("2027-03-15T08:00:00", "2027-03-16T17:00:00", None, None),
    ]
    assert values(plan, plan.delayed(**{"1": 8}), "Assignment", "Start", "Work") == [
        ("2027-03-08T08:00:00", "PT40H0M0S")
    ]


def test_a_latest_date_that_gives_way_to_the_new_one_becomes_the_deadline():
    plan = wall(ConstraintType=7, ConstraintDate="2027-03-19T17:00:00")
    assert plan.reopened("better.xml", plan.delayed(**{"1": 8})).activities["1"].deadline_day == 19


def test_a_levelling_delay_gives_way_to_a_date():
    plan = Imported(project_xml(ms_task(1, 8, **dated(3, 3, LevelingDelay=28800))))
    assert values(plan, worked(_1=[2]), "Task", "LevelingDelay", "ConstraintDate") == [("0", "2027-03-02T08:00:00")]


def test_an_interruption_is_a_split_with_or_without_resources():
    plan, schedule = wall(terms="interruptible = true\ndeadline = 30"), worked(_1=[1, 2, 8, 9, 10], _2=[11, 15])
    assert values(plan, schedule, "Task", "Duration")[1:] == [("PT40H0M0S",), ("PT16H0M0S",)]
    assert values(plan, schedule, "TimephasedData", "UID", "Value") == [
        (uid, f"PT{hours}H0M0S") for uid, all_hours in (("1", (16, 0, 24)), ("2", (8, 0, 8))) for hours in all_hours
    ]
    again = plan.reopened("better.xml", schedule)
    assert ([days_worked(again.baseline, key) for key in "12"], again.npv()) == (
        [[1, 2, 8, 9, 10], [11, 15]],
        plan.npv(schedule),
    )


def test_a_contour_moves_with_its_task():
    contour = [{"Type": 1, **dated(1, 1, Value="PT16H0M0S")}, {"Type": 1, **dated(2, 5, Value="PT24H0M0S")}]
    plan = wall({"TimephasedData": contour})
    assert values(plan, plan.delayed(**{"1": 5}), "TimephasedData", "Start", "Finish", "Value") == [
        ("2027-03-05T08:00:00", "2027-03-05T17:00:00", "PT16H0M0S"),
        ("2027-03-08T08:00:00", "2027-03-11T17:00:00", "PT24H0M0S"),
    ]


def test_another_crew_changes_the_duration_units_and_costs_but_not_the_price():
    plan = wall(terms="[[crew]]\nsize = 2\nefficiency_percent = 90\nextra_cost_percent = 10")
    schedule = plan.delayed()
    assert values(plan, schedule, "Assignment", "Units", "Work", "Cost") == [("2", "PT48H0M0S", "240000")]
    assert values(plan, schedule, "Task", "Duration", "Cost")[:2] == [("PT40H0M0S", "264000"), ("PT24H0M0S", "264000")]
    again = plan.reopened("better.xml", schedule)
    assert (again.days, again.npv()) == (days_of(schedule), pytest.approx(plan.npv(schedule)))


def test_another_crew_has_its_own_work_where_the_file_gave_only_units():
    assigned = {"UID": 1, "TaskUID": 1, "ResourceUID": 1, "Units": 1}
    content = project_xml(ms_task(1, 40, **dated(1, 5)), resources=[MASON], assignments=[assigned])
    plan = Imported(content, terms="[[crew]]\nsize = 2\nefficiency_percent = 90")
    schedule = plan.delayed()
    assert values(plan, schedule, "Assignment", "Units", "Work") == [("2", "PT48H0M0S")]
    assert plan.reopened("better.xml", schedule).npv() == pytest.approx(plan.npv(schedule))


def test_a_pause_in_work_under_way_moves_its_resume_date():
    progress = {"ActualStart": "2027-03-01T08:00:00", "Stop": "2027-03-02T17:00:00", "Resume": "2027-03-03T08:00:00"}
    plan = wall(terms="interruptible = true", PercentComplete=40, **progress)
    schedule = worked(_1=[1, 2, 8, 9, 10], _2=[11, 12])
    assert values(plan, schedule, "Task", "ActualStart", "Resume")[1] == ("2027-03-01T08:00:00", "2027-03-08T08:00:00")
    assert days_worked(plan.reopened("better.xml", schedule).baseline, "1") == [1, 2, 8, 9, 10]


def test_what_the_program_needs_to_open_the_file_is_added():
    begun = ms_task(1, 16, **dated(1, 2, PercentComplete=50))
    plan = Imported(project_xml(begun, resources=[{"UID": 1, "Name": "Saw [bench]"}]))
    export = plan.export("better.xml", plan.baseline)
    root = ElementTree.fromstring(export.file.content)
    assert [element.tag.partition("}")[2] for element in root][:3] == ["StartDate", "CurrencyCode", "CalendarUID"]
    assert values(plan, plan.baseline, "Assignment", "ResourceUID", "ActualWork") == [("-65535", "PT8H0M0S")]
    assert (values(plan, plan.baseline, "Resource", "Name"), places(export)["NAME_CHANGED"]) == (
        [("Saw (bench)",)],
        "Saw [bench]",
    )


def test_a_lag_in_percent_keeps_its_length_when_its_predecessor_gets_shorter():
    link = {"PredecessorUID": 1, "Type": 1, "LinkLag": -50, "LagFormat": 19}
    people = {"resources": [MASON], "assignments": [{"TaskUID": 1, "ResourceUID": 1, "Work": "PT64H0M0S", "Cost": 0}]}
    plan = Imported(project_xml(ms_task(1, 64), ms_task(2, 40, link), **people), terms="[[crew]]\nsize = 1.6")
    again = plan.reopened("better.xml", plan.delayed())
    assert (again.links("2"), again.npv()) == ([("1", "FS", -4)], pytest.approx(plan.npv(plan.delayed())))
