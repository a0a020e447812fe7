"""The published plans, against their stated counts, the referee and MPXJ."""

import random
from collections import Counter
from datetime import date, timedelta
from functools import cache

import pytest

from paysched.v1.settings_pb2 import Settings
from paysched_plans.findings import Warnings
from paysched_plans.plan import COST_OF_LABEL
from paysched_plans.plans import sources
from paysched_plans.plans.days.earliest import earliest_schedule
from paysched_plans.plans.days.network import flatten
from paysched_plans.plans.mspdi.reader import MspdiProject
from paysched_plans.plans.project import LINK_TYPES
from paysched_plans.plans.xer.reader import XerProject
from paysched_solver import solve
from paysched_solver.model.calendars import working_days
from paysched_solver.model.money import day_cost, unit_costs_of
from tests.support.needs import need
from tests.support.plan_files import Imported, days_of
from tests.support.second_opinion import has_mpxj, second_opinion
from tests.support.shared import judge, shared

# Activities, milestones, FS, SS, FF and SF links, lags and leads, and the cost of assignments, over all projects.
COUNTS = {
    "airport-terminal.xer": (63, 3, 66, 18, 0, 0, 28, 0, 0),
    # Four more links join its WBS summary, which is not work.
    "harbour-pointe-baseline.xer": (117, 14, 182 - 4, 25, 8, 1, 28 - 1, 24, 4_550_501),
    "harbour-pointe-progress.xer": (117, 14, 178, 25, 8, 1, 27, 24, 6_097_581),
    "hotel.xer": (3973, 263, 5925, 1083, 577, 1, 1335, 1, 601_875),
    # Three links on summaries become six. It stores no costs, so they come from its rates.
    "new-product.xml": (24, 12, 36 + 3, 0, 1, 0, 0, 1, 38_668),
    "ozbuild-workshops.xer": (145, 24, 165, 0, 0, 0, 0, 0, 214_640),
    "residential-construction.mpp": (83, 6, 118, 0, 0, 0, 0, 0, 0),
    "software-development.mpp": (62, 12, 84, 0, 0, 0, 0, 3, 149_000),
    # Four of its tasks have no duration, which makes them milestones.
    "trial-building.xer": (197 - 4, 1 + 4, 269, 10, 2, 20, 0, 0, 3_700_334),
    "ymca-centre.xml": (144, 19, 109, 20, 4, 0, 20, 0, 0),
}
FINISHES = {
    "airport-terminal.xer": "2013-02-27",
    "harbour-pointe-baseline.xer": "2014-09-12",
    "harbour-pointe-progress.xer": "2014-09-24",
    "hotel.xer": "2014-07-23",
    "new-product.xml": "2001-05-23",
    "ozbuild-workshops.xer": "2024-12-18",
    "residential-construction.mpp": "2014-03-27",
    "software-development.mpp": "2013-05-06",
    "trial-building.xer": "2015-02-19",
    "ymca-centre.xml": "2026-02-23",
}
SLOW = ("hotel.xer", "residential-construction.mpp", "software-development.mpp")
every_plan = pytest.mark.parametrize(
    "name", [pytest.param(name, marks=[pytest.mark.slow] * (name in SLOW)) for name in COUNTS]
)


@cache
def imported(name, project=""):
    need(has_mpxj() or not name.endswith(".mpp"), "MPXJ and Java")
    return Imported(shared(f"data/plans/{name}").read_bytes(), project)


def all_projects(name):
    others = [
        project for project in imported(name).response.projects if project.activity_count and not project.selected
    ]
    return [imported(name), *(imported(name, project.id) for project in others)]


def network_of(plan):
    """The activities and links as the file states them, before any is fitted to whole days."""
    source, warnings = plan.source, Warnings()
    if sources.is_from_project(source):
        return flatten(MspdiProject(sources.project_root(source, warnings), warnings).project, warnings)
    return flatten(XerProject(sources.p6_tables(source, warnings), source.project, warnings).project, warnings)


def date_of(plan, day):
    return str(date.fromisoformat(plan.instance.start_date) + timedelta(day - 1))


@every_plan
def test_counts(name):
    networks = [network_of(plan) for plan in all_projects(name)]
    tasks = [task for network in networks for task in network.tasks]
    links = [link for network in networks for links in network.incoming.values() for link in links]
    types = Counter(LINK_TYPES[link.ends] for link in links)
    signs = Counter(link.lag_hours > 0 for link in links if link.lag_hours)
    cost = sum(
        activity.work * day_cost(activity.modes[0], unit_costs_of(plan.instance))
        for plan in all_projects(name)
        for activity in plan.instance.activities
        if activity.work
    )
    working = sum(task.takes_time for task in tasks)
    counts = (working, len(tasks) - working, *(types[kind] for kind in range(1, 5)), signs[True], signs[False])
    assert (*counts, pytest.approx(cost, abs=1)) == COUNTS[name]


@every_plan
def test_critical_path_finish(name):
    finish_day = max(last for _, last in days_of(earliest_schedule(imported(name).instance)).values())
    assert date_of(imported(name), finish_day) == FINISHES[name]


@every_plan
def test_the_referee_accepts_the_baseline_and_a_solve(name):
    plan = imported(name)
    result = solve(plan.instance, Settings(max_evaluations=200, threads=1), baseline_schedule=plan.baseline)
    assert judge(plan.instance, plan.baseline)[0] == judge(plan.instance, result)[0] == []
    assert result.gain.npv >= 0


@pytest.mark.slow
def test_p6_xml_reads_as_the_xer_of_the_same_projects():
    need(has_mpxj(), "MPXJ and Java")
    assert imported("ozbuild-workshops.xml").instance == imported("ozbuild-workshops.xer").instance
    for plan in all_projects("ozbuild-workshops.xer")[1::3]:
        twin = imported("ozbuild-workshops.xml", plan.instance.labels["project"])
        assert twin.days == plan.days
        assert {key: sorted(twin.links(key)) for key in twin.days} == {
            key: sorted(plan.links(key)) for key in plan.days
        }
        assert twin.resources == plan.resources


EXPORTS = [(name, ".xml") for name in COUNTS] + [(name, ".xer") for name in COUNTS if name.endswith(".xer")]


@pytest.fixture(scope="module")
def opinions(tmp_path_factory):
    """MPXJ's view of each plan, and of its exports with a random seventh of the activities delayed."""
    need(has_mpxj(), "MPXJ and Java")
    folder, files = tmp_path_factory.mktemp("exports"), {}
    for name, extension in EXPORTS:
        plan = imported(name)
        (folder / f"{name}{extension}").write_bytes(exported(name, extension).file.content)
        files[name] = (shared(f"data/plans/{name}"), plan.instance.labels.get("project", ""))
        files[name + extension] = (folder / f"{name}{extension}", files[name][1])
    return second_opinion(files, folder)


@cache
def exported(name, extension):
    return imported(name).export(f"plan{extension}", shuffled(name))


@cache
def shuffled(name):
    rng, plan = random.Random(name), imported(name)
    return plan.delayed(
        **{key: days[0] + rng.randint(1, 14) for key, days in plan.days.items() if rng.random() < 1 / 7}
    )


@pytest.mark.slow
@pytest.mark.parametrize("name", COUNTS)
def test_mpxj_reads_the_same_activities_and_days_off(name, opinions):
    plan, opinion = imported(name), opinions[name]
    assert opinion["stored"].keys() == {key for key, one in plan.activities.items() if COST_OF_LABEL not in one.labels}
    working = working_days(plan.instance, plan.activities[min(plan.activities)].calendar_id, 1000)
    ours = [date_of(plan, day) for day in range(1, 1001) if not working[day]]
    assert [day for day in opinion["days_off"] if date_of(plan, 1) <= day <= date_of(plan, 1000)] == ours


@pytest.mark.slow
@pytest.mark.parametrize(("name", "extension"), EXPORTS)
@pytest.mark.parametrize("view", ["stored", "rescheduled"])
def test_exports_have_our_dates_in_mpxj(name, extension, view, opinions):
    plan, theirs = imported(name), opinions[name + extension][view]
    begun = {entry.activity_id for entry in plan.instance.progress.activities}
    is_patched = extension == ".xer" or not name.endswith(".xer")
    astray = []
    for key, (first, last) in days_of(shuffled(name)).items():
        activity = plan.activities[key]
        # An actual finish after the data date is the activity's deadline, and no export moves it.
        if activity.work and plan.instance.progress.status_day < last <= (activity.deadline_day or last):
            start, finish = theirs[key]
            # In its own file an activity keeps its time of day, which may round to the next working day or the last.
            slack = 4 * (is_patched and (start[11:] > "08:00" or finish[11:] < "16:00"))
            errors = [
                days_apart(finish, date_of(plan, last)),
                (key not in begun) * days_apart(start, date_of(plan, first)),
            ]
            astray += [key] * (max(map(abs, errors)) > slack)
    # The export says how many it had to put later. Only the hotel has any, after a lag that ends in a holiday.
    warned = sum(warning.count for warning in exported(name, extension).warnings if warning.code == "DATES_MOVED")
    assert len(astray) <= warned <= 100 * (name == "hotel.xer"), astray


def days_apart(moment, day):
    return (date.fromisoformat(moment[:10]) - date.fromisoformat(day)).days
