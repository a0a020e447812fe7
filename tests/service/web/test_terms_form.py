"""The dashboard's terms form, as far as the job that it makes."""

import pytest
from playwright.sync_api import expect

from paysched_client import Client
from tests.support.browser import assert_accessible, button, choose, forgive, link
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
