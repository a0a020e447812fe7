"""Caveats, checks, code pages and headings in Chromium, against a real server."""

import re
from pathlib import Path

import pytest
from playwright.sync_api import expect

from paysched.v1.gain_pb2 import BASELINE_SOURCE_ADJUSTED
from paysched.v1.job_service_pb2 import JOB_VIEW_FULL
from paysched.v1.plan_service_pb2 import File, PlanSource
from paysched.v1.result_pb2 import OUTCOME_OPTIMAL
from paysched.v1.settings_pb2 import ALGORITHM_EXACT, Settings
from paysched_client import Client
from paysched_plans.report.page import render_report
from tests.support.browser import assert_accessible, button, card, choose, figure, forgive, link
from tests.support.plan_files import p6_task, xer
from tests.support.server import start_server
from tests.support.small import project, task
from tests.support.yard import MARKUP, yard, yard_result

LATE = "ID,Duration,Predecessors,Start,Fixed cost\nframe,2,,2027-03-01,900\nroof,3,frame,2027-03-22,900\n"


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    with start_server(tmp_path_factory.mktemp("caveats"), "--workers", 1) as server:
        yield server


@pytest.fixture
def client(server):
    with Client(server.address) as client:
        yield client


@pytest.fixture
def home(page, server):
    page.goto(server.url)
    return page


def solve(page):
    page.get_by_label("Search for").select_option(label="2 s")
    button(page, "Find the best schedule").click()
    expect(page.locator(".result")).to_be_visible()


def test_the_report_has_headlines_beside_the_figures_and_no_field_path(page, tmp_path):
    result = yard_result(yard())
    result.outcome = OUTCOME_OPTIMAL
    result.gain.baseline_source, result.gain.npv_from_gaps = BASELINE_SOURCE_ADJUSTED, 130
    result.warnings.add(code="FINISH_MOVED", message=MARKUP, headline=True)
    for number in range(3):
        result.warnings.add(code="OTHER", field=f"A{number}", message="Rounded.")
    result.warnings.add(code="UNUSABLE_MODE", field="activities[45].modes[1]", message="crew 'big' can never be used")
    (tmp_path / "report.html").write_text(render_report(yard(), result), encoding="utf-8")
    page.goto((tmp_path / "report.html").as_uri())

    expect(page.locator(".headline + .doubts")).to_contain_text(MARKUP)
    gain = figure(page, "Gain over the adjusted plan")
    expect(gain).to_contain_text(re.compile("€130 of the gain comes from closing gaps.*your plan, with work moved"))
    expect(figure(page, "Gap to")).to_contain_text("Best as readProved only for the plan as read")
    listed = ["A0Rounded.", "A1Rounded.", "A2Rounded.", "Crew 'big' can never be used."]
    expect(card(page, "Worth checking").locator("li")).to_have_text(listed)
    assert not re.search("than your plan|your own plan", page.locator("main").inner_text())
    assert_accessible(page)


def test_caveats_follow_changes_on_top_of_a_terms_file(home, client):
    choose(home, "Choose a file", "late.csv", LATE)
    expect(home.locator(".checks")).to_contain_text("roof (13 working days)")
    choose(home, "Add a terms file", "mine.toml", "overhead_per_day = 50")
    expect(home.get_by_label("Overhead per day")).to_have_value("50")
    home.get_by_label("Retention (%)").fill("3")
    solve(home)
    expect(home.locator(".doubts")).to_contain_text("All of the gain comes from closing gaps")
    expect(card(home, "Worth checking")).to_contain_text("Billing: monthly; Days to pay: 30")
    first = home.url
    link(home, "Jobs").click()
    expect(home.get_by_role("row").nth(1)).to_contain_text(re.compile("from gaps.*In doubt"))

    home.goto(first)
    link(home, "Change terms").click()
    expect(home.get_by_label("Retention (%)")).to_have_value("3")
    home.get_by_label("Days to pay").first.fill("45")
    home.get_by_label("Keep gaps").select_option("yes")
    solve(home)
    expect(figure(home, "Completion")).to_contain_text("24 Mar 2027")
    expect(card(home, "Worth checking")).to_contain_text("Billing: monthly; Margin (%): 10")
    expect(home.locator(".doubts")).to_have_count(0)

    request = client.get_job(home.url.rsplit("/", 1)[1], view=JOB_VIEW_FULL).request
    assert client.import_plan(request.source).instance == request.instance
    home.locator("summary", has_text="Download").click()
    with home.expect_request("**/ExportPlan") as sent, home.expect_download() as saved:
        home.get_by_role("button", name="Microsoft Project").click()
    assert sent.value.post_data_json["source"].keys() == {"file", "terms", "moreTerms"}
    assert b"<Project" in Path(saved.value.path()).read_bytes()


def test_a_job_without_its_file_keeps_the_caveats_that_still_hold(page, server, client):
    plan = client.import_plan(PlanSource(file=File(name="plan.csv", content=b"ID,Duration\na,2\nb,3\n")))
    job = client.create_job(plan.instance, Settings(max_evaluations=200), provenance=plan.provenance)
    client.watch_job(job.id).result()
    page.goto(f"{server.url}/#/jobs/{job.id}/trade-offs")
    expect(page.locator(".doubts")).to_contain_text("no links at all")

    page.goto(f"{server.url}/#/jobs/{job.id}/again")
    page.get_by_label("Retention (%)").fill("3")
    solve(page)
    expect(page.locator(".doubts")).to_contain_text("no links at all")
    expect(card(page, "Worth checking")).to_contain_text("Billing: 30; Days to pay: 30")


def test_a_failed_job_shows_no_field_path(page, server, client):
    instance = project(*(task(f"a{number}", 1) for number in range(151)))
    job = client.create_job(instance, Settings(algorithm=ALGORITHM_EXACT))
    page.goto(f"{server.url}/#/jobs/{job.id}")
    expect(page.get_by_role("alert")).to_contain_text("The search failedEXACT takes up to 150")


def test_a_code_page_is_named_on_the_plan_card(home):
    choose(home, "Choose a file", "plan.xer", xer(p6_task("a", 8, task_name="屋面防水")).encode("gbk"))
    home.locator("summary", has_text="Code page").click()
    home.get_by_label("Code page").fill("Klingon")
    home.keyboard.press("Enter")
    expect(home.get_by_role("alert")).to_contain_text("not a known code page")
    home.get_by_label("Code page").fill("936")
    button(home, "Read it again").click()
    expect(home.locator("h1")).to_be_focused()
    solve(home)
    expect(home.get_by_role("grid")).to_contain_text("屋面防水")
    forgive(home, "status of 400")


def columns_sent(page, meaning):
    page.get_by_label("Heading 1 means").fill(meaning)
    assert_accessible(page)
    with page.expect_response("**/ImportPlan") as answer:
        button(page, "Read it again").click()
    return answer.value.request.post_data_json["source"]["columns"]


def test_the_heading_that_a_file_is_refused_for_can_be_named(home):
    choose(home, "Choose a file", "plan.csv", "ID,Duration,Predecesors\nframe,2,\nroof,3,frame\n")
    expect(home.get_by_role("alert")).to_contain_text("Say which column it is, or ignore it, under Code page")
    assert columns_sent(home, "Predecessors") == {"Predecesors": "Predecessors"}
    forgive(home, "status of 400")


def test_an_ignored_heading_can_be_named_on_the_plan_card(home):
    choose(home, "Choose a file", "plan.csv", "ID,Duration,Gaffer's say\nframe,2,5\n")
    home.get_by_text("Code page and headings").click()
    assert columns_sent(home, "Fixed cost") == {"Gaffer's say": "Fixed cost"}
