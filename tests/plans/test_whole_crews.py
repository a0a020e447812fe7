"""Other crews in whole people, with the plan's own plant."""

import pytest

from paysched_plans.templates import template
from paysched_plans.terms.whole_crews import whole_crew
from tests.support.files import read, warning, workbook, write
from tests.support.plan_files import Imported, p6_task, xer

LIFT = "ID,Duration,Resources,Daily cost\nlift,30,crane: 1; rigger: 3,600\nhoist,5,crane: 1,600\n"
CREW = "[[crew]]\nsize = 1.5\nefficiency_percent = 90\n"
RATES = '[[resource]]\nid = "*"\ncost_per_day = 100\n'
BOTH = "whole_crews = true\nexempt_plant = true\n"


def other_crews(imported):
    return {activity.id: mode for activity in imported.instance.activities for mode in activity.modes[1:]}


@pytest.mark.parametrize(
    ("terms", "cranes", "riggers", "size"),
    [
        ("", 1.5, 4.5, 1.5),
        ("whole_crews = true\n", 2, 5, 7 / 4),
        ("exempt_plant = true\n", 1, 4.5, 1.5),
        (BOTH, 1, 5, 5 / 3),
        (BOTH + '[[resource]]\nid = "crane"\nplant = false\n', 2, 5, 7 / 4),
    ],
)
def test_output_and_cost_follow_the_real_crew(terms, cranes, riggers, size):
    mode = other_crews(read(LIFT, "plan.csv", terms + CREW))["lift"]
    assert dict(mode.uses) == {"crane": cranes, "rigger": riggers}
    assert (mode.rate, mode.daily_cost) == pytest.approx((0.9 * size, 600 * size))
    assert (mode.name or mode.id) == f"{size:.3g}x crew at 90%"


def test_plant_alone_gets_no_larger_crew_but_may_work_overtime():
    imported = read(LIFT, "plan.csv", BOTH + CREW)
    assert "hoist" not in other_crews(imported)
    assert warning(imported, "CREW_NOT_ADDED").endswith("stay as they are. hoist")
    assert warning(imported, "CREW_PLANT").endswith(" crane")
    overtime = other_crews(read(LIFT, "plan.csv", BOTH + "[[crew]]\nefficiency_percent = 120\nextra_cost_percent = 30"))
    assert (dict(overtime["hoist"].uses), overtime["hoist"].rate) == ({"crane": 1}, 1.2)


def test_a_crew_that_rounds_to_the_plans_own_is_not_added():
    imported = read(LIFT, "plan.csv", "whole_crews = true\n[[crew]]\nsize = 1.1")
    assert not other_crews(imported)
    assert "the crew that they have" in warning(imported, "CREW_NOT_ADDED")


@pytest.mark.parametrize(
    ("own", "size", "crew", "real_size"),
    [
        ({"hand": 2, "engineer": 0.1}, 1.4, {"hand": 3, "engineer": 0.15}, 1.5),
        ({"hand": 0.2}, 1.5, {"hand": 0.3}, 1.5),
        ({"hand": 0.8}, 1.5, {"hand": 1}, 1.25),
        ({"hand": 3, "engineer": 1}, 0.3, {"hand": 1, "engineer": 1}, 0.5),
        ({"hand": 2.2}, 1.1, {"hand": 2.2}, 1),
        # A quarter more heads, but only 100 more on 700.
        ({"hand": 3, "engineer": 1}, 1.25, {"hand": 4, "engineer": 1}, 8 / 7),
    ],
)
def test_rounding(own, size, crew, real_size):
    found_size, found_crew = whole_crew(own, size, {"hand": 100, "engineer": 400})
    assert (found_size, found_crew) == (pytest.approx(real_size), pytest.approx(crew))


def test_a_workbook_tells_plant_by_its_column_or_else_by_name():
    names = ["Tower crane 2", "Excavator and driver", "Crane driver", "Pump fitters", "Big Bertha", "Mixer"]
    marks = [None, None, None, None, "yes", "no"]
    content = workbook(
        Activities=[["ID", "Duration", "Resources"], ["all", 9, "; ".join(f"{key}: 2" for key in "abcdef")]],
        Resources=[["ID", "Name", "Plant", "Cost per day"], *zip("abcdef", names, marks, [50] * 6, strict=True)],
    )
    uses = other_crews(read(content, terms=BOTH + CREW))["all"].uses
    assert [uses[key] for key in "abcdef"] == [2, 2, 3, 3, 2, 3]


def test_p6_tells_plant_by_its_type():
    types = {"Excavator": "RT_Labor", "Bertha": "RT_Equip"}
    resources = [{"rsrc_id": key, "rsrc_short_name": key, "rsrc_type": kind} for key, kind in types.items()]
    uses = [{"task_id": "A", "rsrc_id": key, "target_qty": 160, "target_cost": 900} for key in types]
    plan = Imported(xer(p6_task("A", 80), RSRC=resources, TASKRSRC=uses), terms=BOTH + CREW)
    assert dict(other_crews(plan)["A"].uses) == {"Excavator": 3, "Bertha": 2}


@pytest.mark.parametrize(
    ("name", "cost", "activities", "is_plant"),
    [
        ("Civil cost", 900, 1, False),
        ("Kosten", 160, 1, False),
        ("Aufwand", 900, 10, False),
        ("Bagger", 900, 7, True),
        ("Tower crane", 160, 10, True),
    ],
)
def test_a_nonlabor_resource_that_measures_cost_is_not_plant(name, cost, activities, is_plant):
    keys, types = [f"A{number}" for number in range(10)], {"gang": "RT_Labor", name: "RT_Equip"}
    resources = [{"rsrc_id": key, "rsrc_short_name": key, "rsrc_type": kind} for key, kind in types.items()]
    uses = [{"task_id": key, "rsrc_id": "gang", "target_qty": 160, "target_cost": 900} for key in keys]
    uses += [{"task_id": key, "rsrc_id": name, "target_qty": 160, "target_cost": cost} for key in keys[:activities]]
    content = xer(*(p6_task(key, 80) for key in keys), RSRC=resources, TASKRSRC=uses)
    plan = Imported(content, terms=BOTH + CREW)
    assert other_crews(plan)["A0"].uses[name] == (2 if is_plant else 3)
    assert any("seems to measure" in one.message for one in plan.response.warnings) != is_plant
    overruled = Imported(content, terms=f'{BOTH}{CREW}\n[[resource]]\nid = "{name}"\nplant = true')
    assert other_crews(overruled)["A0"].uses[name] == 2


def test_project_tells_plant_by_its_group():
    content = write(read(LIFT.replace("crane", "Bertha"), "plan.csv", RATES).instance, "plan.xml")
    grouped = content.replace(b"<Name>Bertha</Name>", b"<Name>Bertha</Name><Group>Site equipment</Group>")
    modes = [read(one, terms=BOTH + CREW).instance.activities[0].modes[1] for one in (content, grouped)]
    assert [mode.uses["Bertha"] for mode in modes] == [2, 1]


@pytest.mark.parametrize("name", ["terms.toml", "terms.xlsx", "terms.csv"])
def test_new_templates_keep_crews_whole(name):
    more = {"name": "crew.toml", "content": CREW.encode()}
    imported = read(LIFT, "plan.csv", template(name, terms=True), name, more_terms=more)
    assert dict(other_crews(imported)["lift"].uses) == {"crane": 1, "rigger": 5}


def test_a_new_plan_keeps_crews_whole():
    assert dict(other_crews(read(template("plan.xlsx"), terms=CREW))["A20"].uses) == {"labourer": 3, "excavator": 1}
