import pytest

from paysched_plans.limits import MAX_FILE_BYTES
from tests.support.files import faults
from tests.support.plan_files import Imported, ms_calendar, ms_period, ms_task, project_xml


def lagged(lag, lag_format, kind=1):
    return {"PredecessorUID": 1, "Type": kind, "LinkLag": lag, "LagFormat": lag_format}


def holidays(*exceptions, **elements):
    calendar = ms_calendar(exceptions=exceptions, **elements)
    return Imported(project_xml(ms_task(1, 8), calendars=[calendar])).instance.calendars[0].holidays


def test_the_four_link_types():
    plan = Imported(project_xml(ms_task(1, 40), ms_task(2, 8, *(lagged(4800, 7, kind) for kind in range(4)))))
    assert plan.links("2") == [("1", "FF", 1), ("1", "FS", 1), ("1", "SF", 1), ("1", "SS", 1)]


@pytest.mark.parametrize(
    ("lag", "lag_format", "start_day"),
    [(9600, 7, 10), (28800, 8, 8), (43200, 40, 9), (-9600, 7, 4), (40, 19, 10), (-40, 19, 4), (60, 20, 9)],
    ids=["2 days", "2 elapsed days", "3 elapsed days?", "-2 days", "40%", "-40%", "60% elapsed"],
)
def test_lags_after_a_week_that_ends_on_friday(lag, lag_format, start_day):
    assert Imported(project_xml(ms_task(1, 40), ms_task(2, 8, lagged(lag, lag_format)))).days["2"][0] == start_day


def test_a_lag_is_counted_in_the_successors_calendar():
    calendars = [ms_calendar(), ms_calendar(2, days=range(2, 8))]
    plan = Imported(project_xml(ms_task(1, 40), ms_task(2, 8, lagged(4800, 7), CalendarUID=2), calendars=calendars))
    assert (plan.activities["2"].predecessors[0].lag_calendar_id, plan.days["2"]) == ("Calendar 2", (8, 8))


def test_an_elapsed_duration_runs_through_the_weekend():
    assert Imported(project_xml(ms_task(1, 168, DurationFormat=8), ms_task(2, 8, 1))).days["1"] == (1, 7)


def test_summaries_are_told_by_the_outline_when_the_flags_disagree():
    tasks = [
        ms_task(1, 16, Summary=0, Name="Ground &amp; drains"),
        ms_task(2, 16, level=2, Summary=1),
        {"UID": 3, "OutlineLevel": 1, "Summary": 1},
    ]
    plan = Imported(project_xml(*tasks))
    assert {key: activity.labels["wbs"] for key, activity in plan.activities.items()} == {"2": "Ground & drains"}
    assert set(plan.warnings["SUMMARY_FLAG"].split(", ")) == {"1", "2", "3"}


def test_without_an_outline_the_flags_are_believed():
    assert list(Imported(project_xml(ms_task(1, 16, Summary=1), ms_task(2, 16))).activities) == ["2"]


def test_links_dates_and_costs_of_a_summary_pass_to_its_tasks():
    tasks = [
        ms_task(1, 8),
        ms_task(2, 32, 1, FixedCost=60000, Deadline="2027-03-19T17:00:00"),
        ms_task(3, 8, level=2),
        ms_task(4, 24, 3, level=2),
        ms_task(5, 16, level=2),
        ms_task(6, 8, 2),
    ]
    plan = Imported(project_xml(*tasks))
    assert plan.days == {"1": (1, 1), "3": (2, 2), "4": (3, 5), "5": (2, 3), "6": (8, 8)}
    assert plan.links("6") == [("4", "FS", 0), ("5", "FS", 0)]
    assert [(plan.activities[key].fixed_cost, plan.activities[key].deadline_day) for key in "345"] == [
        (100, 19),
        (300, 19),
        (200, 19),
    ]


def test_a_milestone_is_a_task_of_no_duration_whatever_its_flag():
    plan = Imported(project_xml(ms_task(1, 16, Milestone=1), ms_task(2, 0, 1, Milestone=0)))
    assert [activity.work for activity in plan.instance.activities] == [2, 0]


def test_a_link_from_a_task_that_is_not_in_the_file_holds_its_successor_on_its_own_dates():
    link = {"PredecessorUID": 10, "Type": 3, "CrossProject": 1}
    plan = Imported(project_xml(ms_task(1, 8, link, Start="2027-03-03T08:00:00", Finish="2027-03-03T17:00:00")))
    assert (plan.activities["1"].release_day, plan.warnings["OUTSIDE_LINK"]) == (3, "1")


def test_blank_inactive_and_external_tasks_are_not_work():
    tasks = [
        {"UID": 1, "IsNull": 1},
        ms_task(2, 400, Active=0),
        ms_task(3, 40, ExternalTask=1, Finish="2027-03-09T17:00:00"),
        ms_task(4, 8, 2, 3),
    ]
    plan = Imported(project_xml(*tasks))
    assert (plan.days, plan.activities["4"].release_day) == ({"4": (10, 10)}, 10)
    assert (plan.warnings["TASK_DROPPED"], plan.warnings["OUTSIDE_LINK"]) == ("2", "4")


def test_a_link_to_an_external_task_keeps_its_predecessor_from_ending_later():
    own = ms_task(1, 24, Start="2027-03-01T08:00:00", Finish="2027-03-03T17:00:00")
    assert not Imported(project_xml(own, ms_task(2, 40, ExternalTask=1))).activities["1"].HasField("deadline_day")
    plan = Imported(project_xml(own, ms_task(2, 40, 1, ExternalTask=1)))
    assert (plan.activities["1"].deadline_day, plan.warnings["OUTSIDE_LINK"]) == (3, "1")


@pytest.mark.parametrize(
    ("elements", "release_day", "deadline_day"),
    [
        ({"ConstraintType": 2, "ConstraintDate": "2027-03-08T08:00:00"}, 8, 10),
        ({"ConstraintType": 3, "ConstraintDate": "2027-03-10T17:00:00"}, 8, 10),
        ({"ConstraintType": 4, "ConstraintDate": "2027-03-08T08:00:00"}, 8, 0),
        ({"ConstraintType": 5, "ConstraintDate": "2027-03-08T08:00:00"}, 0, 10),
        ({"ConstraintType": 6, "ConstraintDate": "2027-03-10T17:00:00"}, 8, 0),
        ({"ConstraintType": 7, "ConstraintDate": "2027-03-10"}, 0, 10),
        ({"ConstraintType": 0, "ConstraintDate": "1970-01-01T01:00:00"}, 0, 0),
        ({"Manual": 1, "Start": "2027-03-08T08:00:00"}, 8, 0),
    ],
)
def test_constraints_become_release_and_deadline_days(elements, release_day, deadline_day):
    activity = Imported(project_xml(ms_task(1, 24, **elements))).activities["1"]
    assert (activity.release_day, activity.deadline_day) == (release_day, deadline_day)


@pytest.mark.parametrize(
    ("recurrence", "last", "expected"),
    [
        ({"Type": 1}, "2027-03-03", ["2027-03-01", "2027-03-02", "2027-03-03"]),
        ({"Type": 7, "Period": 2}, "2027-03-04", ["2027-03-01", "2027-03-03"]),
        ({"Type": 6, "Period": 2, "DaysOfWeek": 32}, "2027-03-31", ["2027-03-05", "2027-03-19"]),
        ({"Type": 4, "Period": 1, "MonthDay": 15}, "2027-04-30", ["2027-03-15", "2027-04-15"]),
        ({"Type": 5, "MonthItem": 8, "MonthPosition": 4}, "2027-04-30", ["2027-03-26", "2027-04-30"]),
        ({"Type": 2, "Month": 6, "MonthDay": 14}, "2028-12-31", ["2027-07-14", "2028-07-14"]),
        ({"Type": 3, "Month": 10, "MonthItem": 7, "MonthPosition": 3}, "2028-12-31", ["2027-11-25", "2028-11-23"]),
    ],
    ids=["daily", "second day", "second Friday", "the 15th", "last Friday", "14 July", "fourth Thursday in November"],
)
def test_recurring_exceptions(recurrence, last, expected):
    assert holidays(ms_period("2027-03-01", last) | recurrence | {"DayWorking": 0}) == expected


def test_exceptions_in_the_older_form_and_work_weeks():
    days = [*ms_calendar()["WeekDays"]["WeekDay"], {"DayType": 0, "DayWorking": 0} | ms_period("2027-03-02")]
    no_fridays = ms_period("2027-03-08", "2027-03-21") | {"WeekDays": {"WeekDay": {"DayType": 6, "DayWorking": 0}}}
    found = holidays(WeekDays={"WeekDay": days}, WorkWeeks={"WorkWeek": no_fridays})
    assert found == ["2027-03-02", "2027-03-12", "2027-03-19"]


def test_an_exception_with_a_value_missing_is_reported_and_the_others_kept():
    exceptions = [
        {"DayWorking": 0},
        {"DayWorking": 0, "TimePeriod": {"FromDate": "2027-03-02T00:00:00"}},
        ms_period("2027-03-04"),
        ms_period("2027-03-06") | {"DayWorking": 1},
    ]
    plan = Imported(project_xml(ms_task(1, 8), calendars=[ms_calendar(exceptions=exceptions)]))
    (calendar,) = plan.instance.calendars
    assert (calendar.holidays, calendar.extra_working_dates) == (["2027-03-02", "2027-03-04"], ["2027-03-06"])
    assert {"EXCEPTION_DROPPED", "EXCEPTION_ASSUMED"} <= plan.warnings.keys()


def test_a_task_stops_while_its_one_resource_is_away():
    leave = {"Exceptions": {"Exception": ms_period("2027-03-02", "2027-03-03") | {"DayWorking": 0}}}
    calendars = [ms_calendar(), {"UID": 2, "Name": "Roofer", "BaseCalendarUID": 1} | leave]
    people = {"resources": [{"UID": 1, "CalendarUID": 2}], "assignments": [{"TaskUID": 1, "ResourceUID": 1}]}
    assert Imported(project_xml(ms_task(1, 16), calendars=calendars, **people)).days["1"] == (1, 4)


def test_a_custom_field_called_activity_id_gives_the_ids():
    field = {"FieldID": 188743731}
    task = ms_task(1, 8, ExtendedAttribute=field | {"Value": "A100"})
    content = project_xml(task, ExtendedAttributes={"ExtendedAttribute": field | {"Alias": "Activity ID"}})
    assert list(Imported(content).activities) == ["A100"]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_any_encoding_is_read_whatever_the_declaration_says(encoding):
    assert Imported(project_xml(ms_task(1, 8, Name="Façade")).encode(encoding)).activities["1"].name == "Façade"


def test_other_date_spellings_are_read_or_refused_but_never_dropped():
    assert Imported(project_xml(ms_task(1, 8, Start="Mon 15/03/27"))).days["1"] == (15, 15)
    assert "not a date" in faults(project_xml(ms_task(1, 8, Start="mid March")))["Task with UID 1, Start"]


def test_a_duration_in_other_words_is_refused():
    assert "such as PT8H0M0S" in faults(project_xml(ms_task(1, 8, Duration="3 days")))["Task with UID 1, Duration"]


@pytest.mark.parametrize("root", ["Project", "APIBusinessObjects"])
def test_entities_are_refused(root):
    levels = "".join(f'<!ENTITY e{level} "{f"&e{level - 1};" * 10}">' for level in range(1, 10))
    content = f'<?xml version="1.0"?><!DOCTYPE {root} [<!ENTITY e0 "ha">{levels}]><{root}><Name>&e9;</Name></{root}>'
    assert "entities" in faults(content, "plan.xml")[""]


def test_a_file_with_only_the_projects_own_row_is_refused():
    assert "no tasks" in str(faults(project_xml(ms_task(0, 0, level=0, Summary=0))))


def test_an_oversized_file_is_refused():
    assert "larger than the limit" in faults(project_xml(ms_task(1, 8)).encode().ljust(MAX_FILE_BYTES + 1))[""]


def test_other_xml_is_refused():
    assert "neither Microsoft Project nor Primavera" in faults("<svg></svg>", "plan.xml")[""]
