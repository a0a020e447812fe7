"""Total float."""

import pytest

from paysched_solver.model import PlainInstance, PlainSchedule, completed, evaluate
from paysched_solver.model.calendars import WorkingDayCounts
from paysched_solver.model.floats import total_floats
from paysched_solver.model.waiting import with_waits
from tests.support.instances import random_case
from tests.support.small import FIVE_DAY_WEEK, plan, project, task


def floats(instance, schedule):
    plain = PlainInstance(instance)
    return dict(zip(plain.ids, total_floats(plain, PlainSchedule(plain, schedule)), strict=True))


def test_a_chain_shares_its_float_and_the_projects_spare_time_is_not_float():
    instance = project(task("long", 6), task("a", 1), task("b", 2, "a"), task("end", 0, "long", "b"))
    schedule = plan(long=[(1, 6)], a=[(1, 1)], b=[(2, 3)], end=6)
    assert floats(instance, schedule) == {"long": 0, "a": 3, "b": 3, "end": 0}


@pytest.mark.parametrize(
    ("kind", "expected"),
    [("FINISH_TO_START", 2), ("START_TO_START", 4), ("FINISH_TO_FINISH", 5), ("START_TO_FINISH", 7)],
)
def test_each_type_of_link_holds_its_own_ends(kind, expected):
    """b runs from point 5 to point 8, and a from 0 to 2, with a lag of 1."""
    link = {"activity_id": "a", "type": f"LINK_TYPE_{kind}", "lag_days": 1}
    instance = project(task("a", 2), task("b", 3, link, deadline_day=8), task("long", 15))
    assert floats(instance, plan(a=[(1, 2)], b=[(6, 8)], long=[(1, 15)])) == {"a": expected, "b": 0, "long": 0}


def test_float_is_in_working_days_of_the_activitys_own_calendar():
    site = {**FIVE_DAY_WEEK, "calendars": [*FIVE_DAY_WEEK["calendars"], {"id": "always"}]}
    instance = project(task("week", 5), task("cure", 5, calendar_id="always"), task("b", 1, "week", "cure"), **site)
    assert floats(instance, plan(week=[(1, 5)], cure=[(1, 5)], b=[(8, 8)])) == {"week": 0, "cure": 2, "b": 0}


def test_a_missed_deadline_gives_negative_float_even_back_beyond_the_start():
    instance = project(task("a", 2), task("b", 3, {"activity_id": "a", "lag_days": 1}, deadline_day=1))
    assert floats(instance, plan(a=[(1, 2)], b=[(4, 6)])) == {"a": -5, "b": -5}


def test_finished_work_has_no_float_and_a_start_in_the_past_holds_nothing():
    progress = {"status_day": 2, "activities": plan(done=[(1, 1)], begun=[(2, 2)]).activities}
    link = {"activity_id": "begun", "type": "LINK_TYPE_START_TO_START", "lag_days": 1}
    instance = project(task("done", 1), task("begun", 3, "done"), task("long", 7, link), progress=progress)
    schedule = plan(done=[(1, 1)], begun=[(2, 4)], long=[(3, 9)])
    assert floats(instance, schedule) == {"done": None, "begun": 5, "long": 0}


def test_an_activity_can_slip_by_its_float_and_not_a_day_more():
    checked = 0
    for seed in range(20):
        instance, schedule = random_case(seed)
        schedule, before = completed(instance, schedule), evaluate(instance, schedule)
        if not before.legal:
            continue
        days, counts = floats(instance, schedule), WorkingDayCounts(instance, 1000)
        begun = {entry.activity_id for entry in instance.progress.activities}
        for activity, entry in zip(instance.activities, schedule.activities, strict=True):
            for extra in () if activity.id in begun else (0, 1):
                start = entry.start_day - bool(activity.work)
                point = counts.first_point(activity.calendar_id, start, days[activity.id] + extra)
                after = evaluate(instance, with_waits(instance, schedule, {activity.id: point}))
                late = any(violation.code == "AFTER_DEADLINE" for violation in after.violations)
                assert (late or after.completion_day > before.completion_day) == bool(extra), (seed, activity.id)
                checked += 1
    assert checked > 100
