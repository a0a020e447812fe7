"""A table's dates are checked against what was read from it. 5 April 2027 is a Monday."""

from tests.support.files import codes, dates, faults, read, warning

SIX_DAYS = "ID,Duration,Start,Finish,Predecessors\nA,{},2027-04-05,2027-04-17,\nB,6,2027-04-19,2027-04-24,A"


def test_a_programs_table_gets_the_week_that_its_dates_show():
    imported = read(SIX_DAYS.format("96 hrs"), "plan.csv")
    assert dates(imported) == {"A": "04-05 04-17", "B": "04-19 04-24"}
    assert next(term.value for term in imported.terms if term.key == "days_off") == "Sun"
    assert not imported.provenance.baseline_adjusted


def test_stated_days_off_hold():
    imported = read(SIX_DAYS.format("96 hrs"), "plan.csv", terms='days_off = "Sat, Sun"')
    assert list(imported.instance.calendars[0].rest_days) == [6, 7]
    assert imported.provenance.baseline_adjusted
    assert "FINISH_MOVED" in codes(imported)


def test_our_own_layout_names_the_week_that_would_fit():
    imported = read(SIX_DAYS.format(12), "plan.csv")
    assert imported.provenance.baseline_adjusted
    assert "DATES_MOVED" in codes(imported)
    assert all(words in warning(imported, "FINISH_MOVED") for words in ("04-24", "04-26", 'days_off = "Sun"'))
    assert not read(SIX_DAYS.format(12), "plan.csv", terms='days_off = "Sun"').provenance.baseline_adjusted


def test_a_day_that_activities_skip_is_a_holiday():
    table = "ID,Duration,Start,Finish\nA,16 hrs,2027-04-06,2027-04-08\nB,32 hrs,2027-04-05,2027-04-09"
    imported = read(table, "plan.csv")
    assert list(imported.instance.calendars[0].holidays) == ["2027-04-07"]
    assert [activity.work for activity in imported.instance.activities] == [2, 4]


def test_a_holiday_that_the_dates_do_not_pin_down_is_a_headline_until_it_is_given():
    table = "ID,Duration,Start,Finish,Predecessors\nA,32 hrs,2027-04-05,2027-04-09,\nB,1 wk,2027-04-12,2027-04-16,A"
    first = read(table, "plan.csv").provenance.caveats[0]
    assert (first.code, first.field, first.headline) == ("CALENDAR_UNCERTAIN", "A", True)
    assert "CALENDAR_UNCERTAIN" not in codes(read(table, "plan.csv", terms='holidays = "2027-04-07"'))


def test_dates_that_break_a_link_are_moved_and_both_finishes_given():
    table = "ID,Duration,Start,Finish,Predecessors\nA,1 wk,2027-04-05,2027-04-09,\nB,1 wk,2027-04-07,2027-04-13,A"
    imported = read(table, "plan.csv")
    assert imported.provenance.baseline_adjusted
    assert all(day in warning(imported, "FINISH_MOVED") for day in ("2027-04-13", "2027-04-16"))


def test_a_scheduled_tables_dates_hold_against_a_calendar_that_is_only_inferred():
    table = """\
task_code,target_drtn_hr_cnt,start_date,end_date,pred_details
Activity ID,Original Duration(d),(*)Start,(*)Finish,(*)Predecessor Details
A,11.5,2027-04-05,2027-04-15,
B,5,2027-04-26,2027-04-30,A: FS 7
C,5,2027-05-03,2027-05-07,B: FS
"""
    imported = read(table, "plan.csv")
    assert dates(imported) == {"A": "04-05 04-15", "B": "04-26 04-30", "C": "05-03 05-07"}
    assert {"DURATION_FROM_DATES", "LAG_FITTED"} <= codes(imported)


def test_a_week_with_no_working_day_is_refused():
    found = faults(SIX_DAYS.format("96 hrs"), "plan.csv", terms='days_off = "Mon-Sun"')
    assert found == {"calendar 'project'": "Every day of the week is a day off."}


def test_durations_settle_the_order_of_day_and_month():
    imported = read("ID,Duration,Start,Finish\nA,5,05/04/27,09/04/27", "plan.csv")
    assert (dates(imported), "DATE_ORDER_ASSUMED" in codes(imported)) == ({"A": "04-05 04-09"}, True)
    assert "could be" in faults("ID,Duration,Start,Finish\nA,1,05/04/27,05/04/27", "plan.csv")["line 2, column C"]
