import pytest

from paysched.v1.calendar_pb2 import WEEKDAY_SATURDAY, WEEKDAY_SUNDAY
from paysched_solver.model import InvalidInputError
from tests.support.files import faults
from tests.support.plan_files import OFFICE, Imported, calendar_data, p6_link, p6_task, xer

DIG, POUR = p6_task("A", 24, "01 08:00", "03 17:00"), p6_task("B", 16, "04 08:00", "05 17:00")
ONE_WORKING_DATE = calendar_data("", exceptions=f"(0||0(d|46448)({OFFICE}))")
CALENDARS = [
    {"clndr_id": 1, "clndr_name": "Week", "clndr_data": calendar_data()},
    {"clndr_id": 2, "clndr_name": "Six days", "clndr_data": calendar_data("234567")},
    {"clndr_id": 3, "clndr_name": "Four days", "clndr_data": calendar_data("2345")},
]


def test_activities_are_continuous_with_one_mode_and_keep_their_dates():
    plan = Imported(xer(DIG, POUR, TASKPRED=[p6_link("A", "B")]))
    dig = plan.activities["A"]
    assert (dig.work, dig.continuous, dig.single_mode, [mode.rate for mode in dig.modes]) == (3, True, True, [1])
    assert plan.days == {"A": (1, 3), "B": (4, 5)}
    assert (plan.instance.start_date, plan.instance.currency_code) == ("2027-03-01", "EUR")
    assert plan.instance.calendars[0].rest_days == [WEEKDAY_SATURDAY, WEEKDAY_SUNDAY]
    assert not {"DATES_MOVED", "DURATION_ROUNDED"} & plan.warnings.keys()


def test_one_pair_may_have_links_of_all_four_types_with_signed_lags():
    links = [p6_link("A", "B", kind, hours) for kind, hours in (("FS", -8), ("SS", 16), ("FF", 0), ("SF", 8))]
    plan = Imported(xer(DIG, POUR, TASKPRED=links))
    assert plan.links("B") == [("A", "FS", -1), ("A", "SS", 2), ("A", "FF", 0), ("A", "SF", 1)]


@pytest.mark.parametrize(
    ("rule", "calendar", "days"),
    [
        ("", "Six days", 6),
        ("rcal_Predecessor", "Six days", 6),
        ("rcal_Successor", "Four days", 6),
        ("rcal_ProjDefault", "", 6),
        ("rcal_24Hour", "Elapsed time", 2),
    ],
)
def test_a_lag_is_counted_in_the_calendar_that_the_project_chooses(rule, calendar, days):
    options = [{"proj_id": 1, "sched_calendar_on_relationship_lag": rule}]
    tables = {"CALENDAR": CALENDARS, "SCHEDOPTIONS": options, "TASKPRED": [p6_link("A", "B", hours=48)]}
    plan = Imported(xer(DIG | {"clndr_id": 2}, POUR | {"clndr_id": 3}, **tables))
    link = plan.activities["B"].predecessors[0]
    assert (link.lag_calendar_id, link.lag_days) == (calendar, days)


def test_days_are_as_long_as_the_shifts_whatever_the_calendar_claims():
    ten_hours = {"clndr_id": 1, "day_hr_cnt": 8, "clndr_data": calendar_data(shifts="(0||0(f|17:00|s|07:00)())")}
    assert Imported(xer(p6_task("A", 40), CALENDAR=[ten_hours])).activities["A"].work == 4


def test_a_short_saturday_does_not_turn_a_lag_of_one_day_into_two():
    short_saturday = calendar_data().replace("(0||7()())", "(0||7()((0||0(s|08:00|f|12:00)())))")
    tables = {"CALENDAR": [{"clndr_id": 1, "clndr_data": short_saturday}], "TASKPRED": [p6_link("A", "B", hours=8)]}
    plan = Imported(xer(DIG, p6_task("B", 8, "15 08:00"), **tables))
    assert (plan.links("B"), plan.activities["A"].work) == ([("A", "FS", 1)], 3)
    assert "UNEVEN_DAYS" in plan.warnings


@pytest.mark.parametrize("data", ["", calendar_data("")], ids=["blank", "no working day"])
def test_a_calendar_without_working_time_gets_the_week_that_its_totals_suggest(data):
    calendar = {"clndr_id": 1, "clndr_data": data, "day_hr_cnt": 10, "week_hr_cnt": 60}
    plan = Imported(xer(p6_task("A", 60), CALENDAR=[calendar]))
    assert (plan.days["A"], plan.warnings["CALENDAR_ASSUMED"]) == ((1, 6), "1")


def test_exceptions_are_holidays_or_extra_days_and_are_inherited():
    tuesday_off, saturday_on = "(0||0(d|46448)())", f"(0||0(d|46452)({OFFICE}))"
    calendars = [
        {"clndr_id": 1, "base_clndr_id": 2, "clndr_data": calendar_data(exceptions=saturday_on)},
        {"clndr_id": 2, "clndr_data": calendar_data(exceptions=tuesday_off)},
    ]
    plan = Imported(xer(p6_task("A", 40), CALENDAR=calendars))
    (calendar,) = plan.instance.calendars
    assert (calendar.holidays, calendar.extra_working_dates) == (["2027-03-02"], ["2027-03-06"])
    assert plan.days["A"] == (1, 6)


def test_an_exception_with_a_value_missing_is_reported_and_the_others_kept():
    exceptions = "(0||0(d|)())(0||1()())(0||2(d|46448)())(0||3(d|46449)((0||0(s|08:00)())))"
    plan = Imported(xer(DIG, CALENDAR=[{"clndr_id": 1, "clndr_data": calendar_data(exceptions=exceptions)}]))
    assert plan.instance.calendars[0].holidays == ["2027-03-02", "2027-03-03"]
    assert {"EXCEPTION_DROPPED", "SHIFT_DROPPED"} <= plan.warnings.keys()


def test_an_export_with_few_columns_and_no_calendar_is_read_with_warnings():
    tasks = [
        {"task_id": 1, "task_code": "A", "target_drtn_hr_cnt": 16, "target_start_date": "2027-03-01"},
        {"task_id": 2, "task_code": "B", "target_start_date": "2027-03-03", "target_end_date": "2027-03-05"},
    ]
    plan = Imported(xer(*tasks, PROJECT=[], CALENDAR=[], TASKPRED=[{"task_id": 2, "pred_task_id": 1}]))
    assert (plan.days, plan.links("B")) == ({"A": (1, 2), "B": (3, 5)}, [("A", "FS", 0)])
    assert plan.warnings["DURATION_ASSUMED"] == "B"
    assert "CALENDAR_ASSUMED" in plan.warnings


def test_blank_dates_give_the_earliest_ones_and_a_warning():
    plan = Imported(xer(p6_task("A", 40), p6_task("B", 8), TASKPRED=[p6_link("A", "B")]))
    assert plan.days == {"A": (1, 5), "B": (8, 8)}
    assert plan.warnings["DATES_MISSING"] == "A, B"


@pytest.mark.parametrize(
    "date", ["15-Mar-27 08:00", "15/03/2027 08:00", "3/15/2027 8:00 AM", "2027/03/15", "15.3.2027"]
)
def test_other_date_spellings_are_read(date):
    assert Imported(xer(p6_task("A", 8, early_start_date=date))).days["A"] == (15, 15)


@pytest.mark.parametrize(("date", "cause"), [("Ides of March", "not a date"), ("04/03/2027", "4 March or 3 April")])
def test_a_date_that_cannot_be_read_is_refused_at_its_place(date, cause):
    assert cause in faults(xer(p6_task("A", 8, early_start_date=date)))["line 10 (TASK), early_start_date"]


def test_one_clear_date_settles_the_order_of_day_and_month_for_the_file():
    task = p6_task("A", 64, early_start_date="04/03/2027", early_end_date="15/03/2027")
    assert Imported(xer(task)).days["A"] == (4, 15)


def test_decimal_commas_are_read():
    currency = [{"curr_short_name": "EUR", "decimal_symbol": ","}]
    plan = Imported(xer(p6_task("A", "16,000"), CURRTYPE=currency, PROJCOST=[{"task_id": "A", "target_cost": "1,500"}]))
    assert (plan.activities["A"].work, plan.activities["A"].fixed_cost) == (2, 1.5)


@pytest.mark.parametrize(
    ("name", "encoding"),
    [
        ("Béton coulé – façade", "cp1252"),
        ("Заливка фундамента здания", "cp1251"),
        ("基礎 🏗", "utf-16"),
        ("ü", "utf-8-sig"),
    ],
)
def test_names_survive_code_pages_and_byte_order_marks(name, encoding):
    assert Imported(xer(DIG | {"task_name": name}).encode(encoding)).activities["A"].name == name


def test_doubled_quotes_and_a_line_break_in_a_cell_are_part_of_the_text():
    plan = Imported(xer(DIG | {"task_name": '6"" pipe\r\nnorth'}, POUR))
    assert (plan.activities["A"].name, plan.activities["A"].work) == ('6" pipe\r\nnorth', 3)


def several_projects(*more_links):
    names = ("EMPTY", "SMALL", "LARGE", "STUB")
    projects = [
        {"proj_id": key, "proj_short_name": name, "plan_start_date": "2027-03-01 08:00", "export_flag": flag}
        for key, (name, flag) in enumerate(zip(names, "YYYN", strict=True))
    ]
    stubs = [p6_task(f"S{number}", 8, "09 08:00", "09 17:00", proj_id=3) for number in range(3)]
    tasks = [p6_task("C", 8), DIG | {"proj_id": 2}, POUR | {"proj_id": 2}, *stubs]
    links = [p6_link("S0", "B", hours=8), p6_link("gone", "A"), *more_links]
    return xer(*tasks, PROJECT=projects, TASKPRED=links)


def test_the_largest_project_is_read_not_an_empty_first_one_or_a_stub():
    plan = Imported(several_projects())
    listed = [(project.id, project.activity_count, project.selected) for project in plan.response.projects]
    assert listed == [("EMPTY", 0, False), ("SMALL", 1, False), ("LARGE", 2, True)]
    assert "PROJECT_CHOSEN" in plan.warnings


def test_a_link_from_a_stub_becomes_an_earliest_date():
    plan = Imported(several_projects())
    assert (plan.links("B"), plan.activities["B"].release_day) == ([], 11)
    assert plan.warnings["OUTSIDE_LINK"] == "B, A"


def test_a_link_to_a_stub_keeps_its_predecessor_from_ending_later():
    assert not Imported(several_projects()).activities["A"].HasField("deadline_day")
    plan = Imported(several_projects(p6_link("A", "S1")))
    (own,) = (entry for entry in plan.response.baseline_schedule.activities if entry.activity_id == "A")
    assert plan.activities["A"].deadline_day == own.finish_day > 0


def test_another_project_can_be_chosen():
    assert list(Imported(several_projects(), "small").activities) == ["C"]
    with pytest.raises(InvalidInputError, match="Did you mean 'SMALL'"):
        Imported(several_projects(), "SMAL")
    with pytest.raises(InvalidInputError, match="'EMPTY' has no activities"):
        Imported(several_projects(), "EMPTY")


def test_level_of_effort_is_left_out_and_its_cost_is_overhead_unless_the_terms_give_that():
    tasks = [p6_task("A", 40), p6_task("L", 40, task_type="TT_LOE")]
    content = xer(*tasks, TASKPRED=[p6_link("A", "L", "SS")], PROJCOST=[{"task_id": "L", "target_cost": 900}])
    plan, told = Imported(content), Imported(content, terms="overhead_per_day = 0")
    assert (list(plan.activities), plan.warnings["LINK_DROPPED"]) == (["A"], "A → L")
    assert (plan.instance.contract.overhead_per_day, told.instance.contract.overhead_per_day) == (180, 0)
    assert ("OVERHEAD_ASSUMED" in plan.warnings, "COST_DROPPED" in told.warnings) == (True, True)


def test_a_wbs_summarys_cost_goes_to_the_work_under_it():
    tasks = [
        p6_task("A", 24, wbs_id=2),
        p6_task("B", 8, wbs_id=2),
        p6_task("C", 8),
        p6_task("W", 8, task_type="TT_WBS", wbs_id=2),
    ]
    plan = Imported(
        xer(*tasks, PROJWBS=[{"wbs_id": 2, "wbs_name": "Roof"}], PROJCOST=[{"task_id": "W", "target_cost": 800}])
    )
    assert [activity.fixed_cost for activity in plan.instance.activities] == [600, 200, 0]
    assert not plan.instance.contract.overhead_per_day


def test_money_is_in_the_headers_currency():
    rates = [{"curr_short_name": "USD", "base_exch_rate": 1}, {"curr_short_name": "EUR", "base_exch_rate": 0.9}]
    assert Imported(xer(DIG, CURRTYPE=rates)).instance.currency_code == "EUR"


@pytest.mark.parametrize(
    ("code", "date", "release_day", "deadline_day"),
    [
        ("CS_MSOA", "08 08:00", 8, 0),
        ("CS_MSOB", "08 08:00", 0, 10),
        ("CS_MSO", "08 08:00", 8, 10),
        ("CS_MANDSTART", "08 08:00", 8, 10),
        ("CS_MEOA", "10 17:00", 8, 0),
        ("CS_MEOB", "10 17:00", 0, 10),
        ("CS_MANDFIN", "10 17:00", 8, 10),
        ("CS_ALAP", "10 17:00", 0, 0),
    ],
)
def test_constraints_become_release_and_deadline_days(code, date, release_day, deadline_day):
    activity = Imported(xer(p6_task("A", 24, cstr_type=code, cstr_date=f"2027-03-{date}"))).activities["A"]
    assert (activity.release_day, activity.deadline_day) == (release_day, deadline_day)


def test_the_must_finish_date_is_the_deadline_of_illegal_dates_unless_the_plan_misses_it():
    content, later = xer(DIG, project={"plan_end_date": "2027-03-12 17:00"}), '[[activity]]\nid = "A"\nnot_before = 2'
    assert [Imported(content, terms=terms).instance.deadline_day for terms in ("", later)] == [3, 12]
    late = Imported(xer(DIG, project={"plan_end_date": "2027-03-02 17:00"}), terms=later)
    assert late.instance.deadline_day > 3
    assert "CONSTRAINT_RELAXED" in late.warnings


def test_the_work_breakdown_becomes_a_label():
    levels = [
        {"wbs_id": 1, "proj_id": 1, "proj_node_flag": "Y", "wbs_name": "The shed"},
        {"wbs_id": 2, "parent_wbs_id": 1, "wbs_name": "Ground"},
        {"wbs_id": 3, "parent_wbs_id": 2, "wbs_name": "Drains"},
    ]
    plan = Imported(xer(DIG | {"wbs_id": 3}, PROJWBS=levels))
    assert (plan.instance.name, plan.activities["A"].labels["wbs"]) == ("The shed", "Ground / Drains")


def test_a_resource_dependent_activity_runs_on_its_resource_calendar():
    tables = {"RSRC": [{"rsrc_id": 1, "clndr_id": 3}], "TASKRSRC": [{"task_id": "A", "rsrc_id": 1, "target_qty": 40}]}
    plan = Imported(xer(p6_task("A", 40, task_type="TT_Rsrc"), CALENDAR=CALENDARS, **tables))
    assert (plan.activities["A"].calendar_id, plan.days["A"]) == ("Four days", (1, 8))


def test_repeated_ids_are_numbered():
    plan = Imported(xer(DIG, POUR | {"task_code": "A"}, TASKPRED=[p6_link("A", "B")]))
    assert plan.links("A (2)") == [("A", "FS", 0)]


def test_a_file_that_was_cut_short_is_reported():
    assert "FILE_INCOMPLETE" in Imported(xer(DIG).removesuffix("%E\r\n")).warnings


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (xer(DIG, POUR, TASKPRED=[p6_link("A", "B"), p6_link("B", "A")]), "'A' → 'B' → 'A'"),
        (xer(DIG, POUR, TASKPRED=[p6_link("A", "B", "XX")]), "'PR_XX' is not one of"),
        (xer(p6_task("A", "soon")), "'soon' is not a number"),
        (xer(p6_task("A", "nan")), "out of range"),
        (xer(p6_task("A", -8)), "cannot be negative"),
        (xer(p6_task("A", "")), "neither a duration nor dates"),
        (xer(p6_task("A", 1e9)), "more than 100 years"),
        (xer(DIG, CALENDAR=[{"clndr_id": 1, "clndr_data": ONE_WORKING_DATE}]), "any working days"),
        (xer(p6_task("A", 8), project={"plan_start_date": ""}), "no date for the project's start"),
        (xer(), "no activities"),
    ],
    ids=lambda value: value[:12],
)
def test_what_cannot_be_read_is_refused_with_its_cause(content, cause):
    assert cause in "".join(faults(content).values())
