"""A result's tables and its Gantt chart."""

import re
from xml.etree import ElementTree

import pandas as pd
import pytest

from paysched.v1.instance_pb2 import Instance
from paysched.v1.result_pb2 import Result
from paysched.v1.schedule_pb2 import Schedule
from paysched_plans import Gantt, InvalidInputError, Plan, Tables
from paysched_plans.views.time_axis import ticks
from paysched_solver.model import evaluate
from tests.support.instances import random_case
from tests.support.shared import ROOT
from tests.support.yard import MARKUP, decided_result, marked_up, yard, yard_result

NAMES = ("schedule", "segments", "cash", "resources")
SVG = "{http://www.w3.org/2000/svg}"


def frames(plan, result=None):
    tables = Tables(plan, result)
    return [pd.DataFrame(getattr(tables, name)) for name in NAMES]


def chain(count, wbs=lambda number: ""):
    """One-day activities with a day between each and the next."""
    instance, schedule = Instance(deadline_day=2 * count), Schedule()
    for number in range(count):
        instance.activities.add(id=f"a{number}", work=1, modes=[{"id": "m", "rate": 1}], labels={"wbs": wbs(number)})
        segment = {"first_day": 2 * number + 1, "last_day": 2 * number + 1, "mode_id": "m"}
        schedule.activities.add(activity_id=f"a{number}", segments=[segment])
    return Plan(instance, baseline_schedule=schedule)


def rows(chart):
    """By label, the group that draws the row."""
    groups = ElementTree.fromstring(chart.svg).findall(f"{SVG}g[{SVG}title]")
    return {group.findtext(f"{SVG}text"): group for group in groups}


def test_the_yards_tables():
    schedule, segments, cash, resources = frames(yard(), yard_result(yard()))
    dig = schedule.iloc[0]
    assert (dig.activity, dig.crews, dig.days_worked) == ("Dig the trench", "Large gang, Small gang", 6)
    dates = [dig.start, dig.finish, dig.due, dig.baseline_finish]
    assert dates == list(pd.to_datetime(["2027-03-22", "2027-03-30", "2027-03-31", "2027-04-01"]))
    assert (dig.days_late, dig.finish_moved_days) == (-1, -2)
    assert list(schedule.due.isna()) == list(schedule.days_late.isna()) == [False, False, True, True]
    assert list(segments.start.dt.day[segments.activity_id == "dig"]) == [22, 24, 29]
    assert list(cash.loc[0, ["kind", "activity", "amount"]]) == ["penalty", "Fence the façade", -120]
    # Half of 15,000 in costs, less 11 days of overhead and the penalty, and the bonus.
    assert cash.balance.iloc[-1] == 7_500 - 2_200 - 120 + 50
    assert list(resources.used) == [3, 2, 2, 2, 0, 0, 0, 1, 1, 2, 2]
    assert (set(resources.resource), set(resources.capacity)) == ({"Labourers"}, {3})


def test_floats_and_decisions():
    tables = Tables(yard(), decided_result(yard()))
    schedule, decisions = pd.DataFrame(tables.schedule), pd.DataFrame(tables.decisions)
    assert (list(schedule.float_days), list(schedule.baseline_float_days)) == ([0, 4, 0, 0], [0, 9, 0, 0])
    assert list(decisions.explode("activity_ids").activity_ids) == ["dig", "pour", "fence"]
    assert list(decisions.iloc[0]) == [1, "Dig with the large gang", ("dig",), 650, 565, 2, -2, 1500, 0]
    assert list(decisions.worth.isna()) == [False, False, True]
    # A result that was stored without them.
    tables = Tables(yard(), yard_result(yard()))
    assert pd.DataFrame(tables.decisions).shape == (0, 9)
    assert list(tables.schedule["float_days"]) == [0, 4, 0, 0]


@pytest.mark.parametrize("seed", range(10))
def test_tables_agree_with_the_evaluation_and_keep_their_types(seed):
    instance, given = random_case(seed, parts=seed % 5 + 1)
    instance.contract.ClearField("incentive_rule")
    evaluation = evaluate(instance, given)
    schedule, segments, cash, resources = tables = frames(instance, Result(schedule=given))
    assert cash.present_value.sum() == pytest.approx(evaluation.npv)
    assert schedule.days_worked.sum() == segments.days.sum()
    assert schedule.finish_day.max() == evaluation.completion_day
    assert list(schedule.start.notna().unique()) == [bool(instance.start_date)]
    assert not resources.duplicated(["resource_id", "day"]).any()
    for table, usual in zip(tables, frames(yard(), yard_result(yard())), strict=True):
        assert [(c, t.kind) for c, t in table.dtypes.items()] == [(c, t.kind) for c, t in usual.dtypes.items()]
    assert len(rows(Gantt(instance, Result(schedule=given)))) == len(instance.activities)


def test_a_plan_of_one_milestone():
    instance = Instance(start_date="2027-03-01", deadline_day=1, activities=[{"id": "start"}])
    result = Result(schedule={"activities": [{"activity_id": "start"}]})
    schedule, *others = frames(instance, result)
    assert (schedule.start[0], schedule.start_day[0]) == (pd.Timestamp("2027-03-01"), 0)
    assert [table.shape for table in others] == [(0, 9), (0, 8), (0, 6)]
    assert list(rows(Gantt(instance, result))) == ["start"]


def test_the_manual_lists_every_column():
    manual, tables = (ROOT / "docs" / "python.md").read_text(), Tables(chain(1))
    for name in [*NAMES, "decisions"]:
        line = re.search(rf"^\| `{name}` \|.*\|(.*)\|$", manual, re.MULTILINE)[1]
        assert re.findall(r"\w+", line) == list(getattr(tables, name))


@pytest.mark.parametrize("view", [Tables, Gantt])
def test_a_schedule_of_this_plan_is_needed(view):
    for arguments, cause in [
        ((yard(),), "no dates of its own"),
        ((yard(), Result()), "has no schedule"),
        ((chain(2), yard_result(yard())), "schedule"),
    ]:
        with pytest.raises(InvalidInputError, match=cause):
            view(*arguments)
    with pytest.raises(TypeError, match="not Schedule"):
        view(yard(), Schedule())


def test_the_yards_chart():
    chart = Gantt(yard(), yard_result(yard()))
    assert chart._repr_svg_() == chart.svg
    assert list(rows(chart)) == ["Dig the trench", "Fence the façade", "Pour", "Handover"]
    keys = [text.text for text in ElementTree.fromstring(chart.svg).findall(f"{SVG}g[@transform]/{SVG}text")]
    assert keys == ["Large gang", "Small gang", "Interrupted", "Baseline", "Milestone", "Due date", "Due date missed"]


def test_bars_lie_on_their_days():
    """Three days fill the chart, and the first and third are worked."""
    paths = [row.find(f"{SVG}path").get("d") for row in rows(Gantt(chain(2))).values()]
    (left, first_end), (third_start, right) = (map(float, re.match(r"M(\S+) \d+H([\d.]+)", d).groups()) for d in paths)
    day = (right - left) / 3
    assert (first_end, third_start) == pytest.approx((left + day, right - day), abs=0.1)


def test_names_stay_text():
    instance = marked_up(yard())
    instance.name += '\0\x1b\uffff" onload="x'
    instance.activities[1].name = "&" * 100_000
    chart = Gantt(instance, yard_result(instance))
    elements = list(ElementTree.fromstring(chart.svg).iter())
    assert {element.tag.removeprefix(SVG) for element in elements} == {"svg", "rect", "text", "path", "g", "title"}
    assert not [name for element in elements for name in element.attrib if name.startswith("on")]
    assert any(MARKUP in (element.text or "") for element in elements)
    assert len(chart.svg) < 10_000


def test_activities_are_chosen_by_id():
    assert list(rows(Gantt(chain(5), activities=pd.Series(["a3", "a1"])))) == ["a1", "a3"]
    assert list(rows(Gantt(chain(5), activities="a2"))) == ["a2"]
    assert rows(Gantt(chain(5), activities=[])) == {}
    with pytest.raises(InvalidInputError, match="There is no activity 'b'"):
        Gantt(chain(5), activities=["b"])
    with pytest.raises(InvalidInputError, match="max_rows"):
        Gantt(chain(5), max_rows=0)


def test_many_activities_share_rows_by_work_breakdown():
    plan = chain(200, lambda number: f"Block {number // 100} / Floor {number // 20} / Room {number}")
    assert list(rows(Gantt(plan)))[4:6] == ["Block 0 / Floor 4 (20)", "Block 1 / Floor 5 (20)"]
    assert len(rows(Gantt(plan, max_rows=200))) == 200


def test_a_large_plans_chart_stays_small():
    chart = Gantt(chain(5_000))
    assert list(rows(chart))[:2] == ["From a0 (50)", "From a50 (50)"]
    assert "5,000 activities in 100 rows" in chart.svg
    assert len(chart.svg) < 40_000


@pytest.mark.parametrize("start_date", ["", "2027-03-17", "1000-01-01", "9000-12-31"])
@pytest.mark.parametrize("last_day", [1, 9, 40, 127, 400, 3_000, 45_750])
def test_an_axis_has_a_few_ticks_within_it(start_date, last_day):
    points = [point for point, _ in ticks(Instance(start_date=start_date), last_day, 9)]
    assert min(last_day, 3) <= len(points) <= 10
    assert all(0 <= point < last_day for point in points)
