"""The dashboard's terms form, as far as the job that it makes."""

import pytest
from playwright.sync_api import expect

from paysched.v1.settings_pb2 import Settings
from paysched_client import Client
from tests.support.browser import assert_accessible, button, card, choose, forgive, link
from tests.support.files import read
from tests.support.server import start_server

PLAN = """\
ID,Duration,Predecessors,Resources,Fixed cost
dig,4,,"\"\"crane, <b>large</b>\"\": 1; crane: 1",900
paint,5,dig,painter: 2,700
"""
LARGE = "Standing cost of crane, <b>large</b>"


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    with start_server(tmp_path_factory.mktemp("form"), "--workers", 1) as server:
        yield server


def test_stops_standing_costs_and_recovery_reach_the_job_and_come_back(page, server):
    page.goto(server.url)
    choose(page, "Choose a file", "plan.csv", PLAN)
    for title in ("Standing costs", "More terms"):
        page.locator("summary", has_text=title).click()
    page.get_by_label("May be interrupted").select_option("yes")
    typed = {"Restart cost": "500", "Shortest run": "2", "Advance (%)": "10", "Advance recovery (%)": "25", LARGE: "90"}
    for label, value in (typed | {"Standing cost of painter": "a lot"}).items():
        page.get_by_label(label).fill(value)
    page.get_by_label("Search for").select_option(label="2 s")
    button(page, "Find the best schedule").click()
    expect(page.get_by_label("Standing cost of painter")).to_have_attribute("aria-invalid", "true")
    forgive(page, "status of 400")
    assert_accessible(page)

    page.get_by_label("Standing cost of painter").fill("")
    button(page, "Find the best schedule").click()
    link(page, "Change terms").click()
    for label, value in typed.items():
        expect(page.get_by_label(label)).to_have_value(value)
    with Client(server.address) as client:
        (job,) = client.list_jobs().jobs
        instance = client.get_job(job.id, view="JOB_VIEW_FULL").request.instance
    standing = {resource.id: resource.standing_cost for resource in instance.resources}
    assert standing == {"crane, <b>large</b>": 90, "crane": 0, "painter": 0}
    assert {(a.continuous, a.restart_cost, a.min_run_days) for a in instance.activities} == {(False, 500, 2)}
    assert instance.contract.advance_recovery_rate == 0.25


HALL = """\
ID,Name,Duration,Predecessors,Resources,Start,WBS
frame,Frame,10,,crane: 1; fitter: 3,2027-03-01,Hall / Structure
roof,"Roof, <b>all</b>",10,frame,fitter: 3,2027-03-15,Hall / Structure
yard,Yard,4,,paver: 1,2027-03-01,Outside
gate,Gate,2,yard,paver: 1,2027-03-05,Outside
sign,Sign,2,,paver: 1,2027-03-22,Hall / Finishes
"""


def open_hall(page, server):
    page.goto(server.url)
    choose(page, "Choose a file", "hall.csv", HALL)
    page.get_by_label("Cost per day of fitter").fill("300")
    page.get_by_label("Search for").select_option(label="2 s")


def started_job(page, server):
    """Starts the job, and gives it once it has ended."""
    button(page, "Find the best schedule").click()
    expect(link(page, "Change terms")).to_be_visible()
    with Client(server.address) as client:
        return client.get_job(page.url.rpartition("/")[2], view="JOB_VIEW_FULL")


def locked(job):
    return [activity.id for activity in job.request.instance.activities if activity.own_limits.locked]


def test_locks_crews_rates_and_limits_reach_the_job_and_are_compared(page, server):
    open_hall(page, server)
    typed = {"Another crew size": "1.5", "Least float": "3", "Capacity of fitter": "5", "Most changes": "2"}
    for label, value in (typed | {"Least gain a change": "7.5", "Activity to lock": "hall"}).items():
        page.get_by_label(label).fill(value)
    button(page, "Find the best schedule").click()
    expect(page.get_by_role("alert")).to_contain_text("No activity has that name")
    page.get_by_label("Activity to lock").fill("roof, <b>all</b>")
    page.get_by_label("Activity to lock").press("Enter")
    page.get_by_label("WBS branch to lock").select_option("Outside")
    button(page, "Lock the branch").click()
    assert_accessible(page)
    first = started_job(page, server)
    instance, settings = first.request.instance, first.request.settings
    assert locked(first) == ["roof", "yard", "gate"]
    assert dict(instance.activities[0].modes[1].uses) == {"crane": 1, "fitter": 5}
    assert any(link.keeps_float for activity in instance.activities for link in activity.predecessors)
    assert (settings.max_changes, settings.min_change_gain) == (2, 7.5)

    link(page, "Change terms").click()
    for label, value in typed.items():
        expect(page.get_by_label(label)).to_have_value(value)
    button(page, "Unlock Outside, 2 activities").click()
    page.get_by_label("Deadline", exact=False).first.fill("2027-03-25")
    button(page, "Find the best schedule").click()
    expect(page.get_by_role("list", name="Locked")).to_contain_text("'roof' cannot be locked")
    forgive(page, "status of 400")
    page.get_by_label("Deadline", exact=False).first.fill("2027-04-30")
    page.get_by_label("Whole crews").select_option("no")
    page.get_by_label("May be interrupted").select_option("yes")
    page.get_by_label("Most changes").fill("")
    page.locator("summary", has_text="Rates").click()
    page.get_by_label("Capacity of fitter").fill("")
    second = started_job(page, server)
    assert locked(second) == ["roof"]

    page.goto(f"{server.url}/#/compare/{first.id}/{second.id}")
    rows = card(page, "Terms that differ").locator("table").first.locator("tbody tr")
    expect(rows).to_have_text(
        [
            "Deadline26 Mar 202730 Apr 2027",
            "Most changes2None",
            "Capacity: fitter5No limit",
            "Other crews: Frame1.67x crew: 1 × crane, 5 × fitter, output 1.66667"
            "1.5x crew: 1 × crane, 4.5 × fitter, output 1.5",
            "Other crews: Roof, <b>all</b>1.67x crew: 5 × fitter, output 1.666671.5x crew: 4.5 × fitter, output 1.5",
            "May be interrupted: 5 activitiesNoYes",
            "Locked: YardYesNo",
            "Locked: GateYesNo",
        ]
    )
    assert_accessible(page)


@pytest.mark.slow
def test_adopted_lines_are_shown_kept_with_the_job_and_can_be_removed(page, server):
    lines = 'days_to_pay = 10\n\n[[resource]]\nid = "fitter"\ncapacity = 7\n\n[[crew]]\nname = "big"\nsize = 2\n'
    open_hall(page, server)
    page.get_by_label("Days to pay").first.fill("60")
    page.get_by_label("Capacity of fitter").fill("4")
    job = started_job(page, server)
    adopt = """async ([id, lines]) => {
        const [{ adoptTerms, draftOfJob }, { loadJob }] = await Promise.all(
            ["setup/draft", "app/jobs"].map((name) => import(`/static/js/${name}.js`)));
        await adoptTerms(lines, await draftOfJob(await loadJob(id)));
    }"""
    page.evaluate(adopt, [job.id, lines])
    expect(card(page, "Adopted terms")).to_contain_text('name = "big"')
    expect(page.get_by_label("Days to pay").first).to_have_value("10")
    expect(page.get_by_label("Capacity of fitter")).to_have_value("7")
    page.get_by_label("Days to pay").first.fill("20")
    instance = started_job(page, server).request.instance
    fitter = next(resource for resource in instance.resources if resource.id == "fitter")
    assert (instance.contract.payment_lag_days, fitter.capacity, fitter.unit_cost) == (20, 7, 300)
    assert instance.activities[0].modes[1].id == "big"

    link(page, "Change terms").click()
    button(page, "Remove").click()
    expect(card(page, "Adopted terms")).to_have_count(0)
    instance = started_job(page, server).request.instance
    assert (instance.contract.payment_lag_days, len(instance.activities[0].modes)) == (20, 1)


@pytest.mark.slow
def test_a_job_without_a_file_is_locked_to_its_baseline(page, server):
    plan = read(HALL, "hall.csv")
    with Client(server.address) as client:
        job = client.create_job(plan.instance, Settings(time_limit_seconds=2), baseline_schedule=plan.baseline_schedule)
    page.goto(f"{server.url}/#/jobs/{job.id}/again")
    page.get_by_label("Activity to lock").fill("sign")
    page.get_by_label("Credit limit").fill("1e9")
    instance = started_job(page, server).request.instance
    assert (instance.activities[-1].release_day, instance.deadline_day) == (22, 26)
