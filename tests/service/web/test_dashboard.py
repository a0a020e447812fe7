"""The dashboard in Chromium, against a real server that asks for keys."""

import json
import re
from pathlib import Path

import httpx
import pytest
from google.protobuf import json_format
from playwright.sync_api import expect

from paysched.v1.job_service_pb2 import CreateJobRequest
from paysched.v1.result_pb2 import Result
from paysched_plans.terms.own_limits import as_planned
from paysched_solver.model import evaluate
from tests.support.browser import assert_accessible, button, card, choose, figure, forgive, link
from tests.support.plan_files import p6_link, p6_task, xer, xer_rows
from tests.support.relay import relay_to
from tests.support.server import KEYS, key_flags, start_server
from tests.support.small import plan, project, task
from tests.support.yard import MARKUP, marked_up, result_of, yard

GA, SA = "Genetic algorithm", "Simulated annealing"


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    folder = tmp_path_factory.mktemp("dashboard")
    with start_server(folder, "--workers", 1, *key_flags(folder)) as server:
        yield server


@pytest.fixture
def home(page, server):
    sign_in(page, server.url)
    return page


def sign_in(page, url):
    page.add_init_script(f"sessionStorage.setItem('paysched-api-key', '{KEYS['alice']}')")
    page.goto(url)


def open_yard(page, instance=None):
    choose(page, "Choose a file", "yard.json", json_format.MessageToJson(instance or yard()))


def start(page, method="Automatic", time="2 s"):
    page.get_by_label("Method").select_option(label=method)
    page.get_by_label("Search for").select_option(label=time)
    button(page, "Find the best schedule").click()


def solve(page, method="Automatic"):
    start(page, method)
    expect(page.locator(".result")).to_be_visible()


def stop(page):
    button(page, "Stop and keep the best").click()
    expect(card(page, "Search")).to_contain_text("It was asked to stop")


def download(page, name):
    page.locator("summary", has_text="Download").click()
    with page.expect_download() as saved:
        page.get_by_role("button", name=name).click()
    return saved.value.suggested_filename, Path(saved.value.path()).read_bytes()


def shed():
    """The roof could follow the walls at once, but the plan leaves it for two weeks."""
    walls = p6_task("walls", 24, "01 08:00", "03 17:00", task_name=MARKUP)
    return xer(walls, p6_task("roof", 16, "18 08:00", "19 17:00"), TASKPRED=[p6_link("walls", "roof")])


def chart(page, name):
    return page.get_by_role("group", name=name)


def test_from_an_xer_through_live_progress_to_every_download(home):
    choose(home, "Choose a file", "shed.xer", shed())
    expect(home.locator("label", has_text="Days to pay").first).to_contain_text("Assumed")
    home.get_by_label("Overhead per day").fill("100")
    home.get_by_label("Another crew size").fill("2")
    start(home, GA, "5 min")
    expect(home.locator(".notice")).to_contain_text("no alternative crew")
    expect(chart(home, "Value by generation").locator(".line")).to_have_count(2)
    expect(figure(home, "so far")).to_contain_text("€")
    stop(home)
    expect(figure(home, "Completion")).to_contain_text("5 Mar 202714 days sooner than your plan")
    expect(home.get_by_role("grid")).to_contain_text(MARKUP)
    expect(home.locator(".doubts")).to_contain_text("The plan has no costs")

    name, content = download(home, "Primavera P6")
    finishes = {row["task_code"]: row["early_end_date"] for row in xer_rows(content, "TASK")}
    assert (name, finishes["roof"]) == ("shed-schedule.xer", "2027-03-05 17:00")
    assert json_format.Parse(download(home, "JSON")[1], Result()).evaluation.completion_date == "2027-03-05"
    marks = {"Report": b"<!doctype html>", "Excel": b"xl/workbook.xml", "Microsoft": b"<Project", "CSV": b"Task roof"}
    assert [name for name, mark in marks.items() if mark not in download(home, name)[1]] == []


def test_a_reload_and_a_lost_connection_pick_up_where_they_were(page, server):
    def points():
        return chart(page, "Best value so far").locator(".line").get_attribute("d").count("V")

    with relay_to(server.url.removeprefix("http://")) as relay:
        sign_in(page, f"http://{relay.address}")
        button(page, "Try the example").click()
        start(page, GA, "5 min")
        expect(chart(page, "Best value so far").locator(".line")).to_have_attribute("d", re.compile("(V.*){4}"))
        before = points()
        page.reload()
        assert points() >= before

        relay.up = False
        relay.cut()
        expect(page.get_by_text("The connection was lost")).to_be_visible()
        relay.up = True
        expect(page.get_by_text("The connection was lost")).to_be_hidden()
        stop(page)
        forgive(page, "net::ERR_")


def test_a_dropped_bad_file_is_refused_with_places_and_causes(home):
    content = json.dumps({"deadline_day": 5, "activities": [{"id": "a", "predecessors": [{"activity_id": "<b>"}]}]})
    drop = """(zone, content) => {
        const dataTransfer = new DataTransfer();
        dataTransfer.items.add(new File([content], "<i>.json"));
        zone.dispatchEvent(new DragEvent("drop", { dataTransfer }));
    }"""
    home.locator(".drop-zone").evaluate(drop, content)
    expect(home.get_by_role("alert")).to_contain_text("<i>.json could not be read")
    expect(home.locator(".findings li")).to_have_text(re.compile(r"activities\[0\].predecessors\[0\].*<b>"))
    choose(home, "Choose a file", "empty.xer", "")
    expect(home.get_by_role("alert")).to_contain_text("The file is empty")
    forgive(home, "status of 400")


@pytest.mark.slow
def test_a_bad_term_is_marked_and_nothing_typed_is_lost(home):
    open_yard(home)
    home.get_by_label("Retention (%)").fill('five "or so"\\')
    home.get_by_label("Overhead per day").fill("321")
    start(home)
    expect(home.get_by_label("Retention (%)")).to_be_focused()
    expect(home.locator(".fault:visible")).to_contain_text("or so")
    choose(home, "Add a terms file", "terms.toml", "days_to_pay = 45")
    expect(home.get_by_label("Days to pay", exact=True)).to_have_value("45")
    expect(home.get_by_label("Overhead per day")).to_have_value("321")
    home.get_by_label("Retention (%)").fill("5")
    solve(home, SA)
    expect(card(home, "Contract")).to_contain_text(re.compile("45 days after billing.*5% of each bill.*€321 a day"))
    forgive(home, "status of 400")


def test_changing_terms_comparing_and_deleting(home):
    open_yard(home, marked_up(yard()))
    home.get_by_label("Another crew size").fill("3")
    solve(home, SA)
    link(home, "Change terms").click()
    expect(home.get_by_label("Another crew size")).to_have_value("3")
    home.get_by_label("Credit limit").fill("")
    solve(home, SA)
    expect(home.locator("h1")).to_have_text(f"{MARKUP} (credit limit: none, another crew size: 3)")

    link(home, "Jobs").click()
    for index in (0, 1):
        home.get_by_role("checkbox").nth(index).check()
    button(home, "Compare").click()
    expect(card(home, "Terms that differ").locator("tbody tr")).to_have_text(["Credit limit€20,000None"])
    home.get_by_role("link", name="B: ").click()
    address = home.url
    home.on("dialog", lambda dialog: dialog.accept())
    button(home, "Delete").click()
    expect(home.locator("h1")).to_have_text("Jobs")
    home.goto(address)
    expect(home.locator("h1")).to_have_text("There is no such job")
    forgive(home, "status of 404")


def request_without(page, instance, schedule, baseline, kind, other=""):
    """The request that refuses a step of activity a."""
    job = {
        "id": "earlier",
        "displayName": "Shed, 1 decision refused",
        "request": json_format.MessageToDict(CreateJobRequest(instance=instance, baseline_schedule=baseline)),
        "result": json_format.MessageToDict(result_of(instance, schedule, baseline)),
    }
    step = {"activityId": "a", "kinds": [f"STEP_KIND_{kind}"], "otherActivityId": other}
    script = """async (given) =>
        JSON.stringify((await import("/static/js/jobs/refusing.js")).requestWithout(...given))"""
    return json_format.Parse(page.evaluate(script, [{"steps": [step], "action": kind}, job]), CreateJobRequest())


def test_a_refusal_rules_out_its_step_and_leaves_the_baseline_as_it_was(home):
    crews = [{"id": "only", "rate": 1, "daily_cost": 90}, {"id": "cheap", "rate": 2, "uses": {"gang": 2}}]
    instance = project(
        task("a", 2, modes=crews, fixed_cost=7),
        task("b", 1),
        task("c", 1, {"activity_id": "b", "lag_days": -9}),
        resources=[{"id": "gang", "unit_cost": 50}],
        contract={"margin": 0.2},
        labels={"refused_decision_1": "Something else"},
    )
    before = {"a": [(3, 4)], "b": [(5, 5)], "c": [(1, 1)]}
    baseline = plan(**before)
    for kind, days, other, rule in [
        ("CREW", [(3, 3, "cheap")], "", None),
        ("PAUSE", [(1, 1), (4, 4)], "", "INTERRUPTED"),
        ("HOLD_BACK", [(4, 5)], "", "AFTER_DEADLINE"),
        ("BRING_FORWARD", [(2, 3)], "", "BEFORE_RELEASE"),
        ("SWAP", [(6, 7)], "b", "LINK_BROKEN"),
    ]:
        schedule = plan(**before | {"a": days})
        request = request_without(home, instance, schedule, baseline, kind, other)
        assert evaluate(request.instance, baseline) == evaluate(instance, baseline)
        if kind not in ("PAUSE", "SWAP"):
            assert as_planned(request.instance).activities == instance.activities
        if rule:
            assert [violation.code for violation in evaluate(request.instance, schedule).violations] == [rule]
        else:
            assert [mode.id for mode in request.instance.activities[0].modes] == ["only"]
        assert request.instance.labels == {"refused_decision_1": "Something else", "refused_decision_2": kind}
        assert request.display_name == "Shed, 2 decisions refused"

    # A link back from b would close a loop, so a keeps its finish instead.
    instance.activities[0].predecessors.add(activity_id="c")
    request = request_without(home, instance, plan(**before | {"a": [(6, 7)]}), baseline, "SWAP", "b")
    assert evaluate(request.instance, baseline).legal
    assert request.instance.activities[0].deadline_day == 4


@pytest.mark.slow
def test_refusals_solve_again_add_up_and_end_in_an_offer_of_advice(home):
    # The overhead makes the large gang pay on both activities, though its days cost a little more.
    rows = [
        "Dig. Deep,8,,,100,2027-03-01",
        "Dig. Deep,4,,large,210,",
        "Pour,4,Dig. Deep,,100,2027-03-09",
        "Pour,2,,large,210,",
    ]
    choose(home, "Choose a file", "shed.csv", "\n".join(["ID,Duration,Predecessors,Crew,Daily cost,Start", *rows]))
    choose(
        home, "Add a terms file", "terms.toml", 'days_off = "none"\nyearly_interest_percent = 0\noverhead_per_day = 100'
    )
    expect(home.get_by_label("Overhead per day")).to_have_value("100")
    solve(home)
    decisions, refused = card(home, "Decisions"), home.get_by_role("list", name="Refused").get_by_role("listitem")
    expect(decisions.locator(".amount b")).to_have_text(["360", "180"])
    button(home, "Refuse decision 1").click()
    expect(refused).to_have_text([re.compile(r"^Work 'Dig. Deep' with 'large'[^.]*\.$")])
    expect(decisions.locator(".amount b")).to_have_text(["180"])
    button(home, "Refuse decision 1").click()
    expect(refused).to_have_count(2)
    expect(home.locator("h1")).to_contain_text("2 decisions refused")
    expect(decisions).to_contain_text("is worth changing")
    assert_accessible(home)
    link(home, "Find where the money is").click()
    expect(home.locator("h1")).to_have_text("Where the money is")
    home.go_back()
    link(home, "Back to the result before the last refusal").click()
    expect(refused).to_have_count(1)


@pytest.mark.slow
def test_an_impossible_deadline_is_explained(home):
    open_yard(home)
    home.get_by_label("Deadline").fill("24 March 2027")
    solve(home)
    expect(card(home, "No schedule can keep all the rules")).to_contain_text("cannot finish before")


def test_the_key_is_asked_for_and_shows_only_its_own_jobs(page, server):
    page.goto(f"{server.url}/#/jobs")
    page.get_by_label("API key").fill("wrong")
    page.keyboard.press("Enter")
    expect(page.get_by_role("alert")).to_have_text("That key was not accepted")
    page.get_by_label("API key").fill(KEYS["bob"])
    page.keyboard.press("Enter")
    expect(page.get_by_text("No jobs yet")).to_be_visible()
    button(page, "Forget key").click()
    expect(page.get_by_role("dialog")).to_be_visible()
    forgive(page, "status of 401")


def test_the_page_allows_nothing_inline_and_nothing_from_elsewhere(server):
    policy = httpx.get(server.url, trust_env=False).headers["content-security-policy"]
    sources = {source for directive in policy.split(";") for source in directive.split()[1:]}
    assert policy.startswith("default-src 'none'")
    assert sources == {"'none'", "'self'", "'script'"}


@pytest.mark.slow
def test_a_file_of_several_projects_offers_each(home):
    tasks = [p6_task("a", 8), p6_task("b", 8), p6_task("c", 8, proj_id=2)]
    common = {"clndr_id": 1, "plan_start_date": "2027-03-01 08:00"}
    projects = [{"proj_id": number, "proj_short_name": name} | common for number, name in [(1, "BIG"), (2, "SMALL")]]
    choose(home, "Choose a file", "two.xer", xer(*tasks, PROJECT=projects))
    expect(card(home, "Plan").get_by_role("status")).to_contain_text("The largest project")
    home.get_by_label("Project", exact=True).select_option(index=1)
    expect(home.locator(".heading")).to_contain_text("SMALL1 activity")


@pytest.mark.slow
def test_the_default_search_shows_its_bound_temperature_and_acceptance(home):
    button(home, "Try the example").click()
    start(home, time="30 s")
    expect(figure(home, "Gap")).to_contain_text(re.compile("At most .* of the price"))
    stop(home)
    home.get_by_text("How the search went").click()
    expect(chart(home, "Best value so far").locator(".line")).to_have_count(2)
    for name in ("Temperature", "Acceptance"):
        expect(chart(home, name)).to_be_visible()


def ask(page, title):
    question = card(page, title)
    question.get_by_label("Time to search").select_option("2")
    question.locator("button.primary").click()
    expect(question.locator(".dot").first).to_be_visible()
    return question


@pytest.mark.slow
def test_trade_offs(home):
    # With no overhead the cheap, slow gang is best, and every day sooner takes the dear one.
    instance = yard()
    instance.contract.overhead_per_day, instance.contract.discount_rate_per_day = 0, 0.001
    instance.activities[0].modes[1].daily_cost = instance.activities[2].modes[1].daily_cost = 500
    open_yard(home, instance)
    solve(home)
    link(home, "Trade-offs").click()

    sooner = ask(home, "What does finishing sooner cost?")
    expect(sooner.locator(".dot")).to_have_count(sooner.locator("tbody tr").count())
    soonest = sooner.locator("tbody tr").last
    date, days, npv, cost = soonest.locator("th, td").all_inner_texts()
    assert re.fullmatch(r"\d+ days? €[\d,.]+", f"{days} {cost}")
    soonest.get_by_role("button").click()
    expect(figure(home, "Completion")).to_contain_text(date)
    expect(figure(home, "Net present value")).to_contain_text(npv)
    button(home, "Back to the trade-offs").click()

    # To an employer who pays no interest, paying sooner is free and any cut is a gain. A tenth off is too much.
    home.get_by_label("Offer B: Price cut").fill("10")
    outcomes = ask(home, "Which terms suit both sides?").get_by_label("Outcomes")
    expect(outcomes.get_by_role("rowheader")).to_have_text(["Today", "Offer A Both gain", "Offer B"])
    expect(outcomes.get_by_role("row").last).to_contain_text("+€2,250")
    expect(home.get_by_text("The employer is taken to pay no interest")).to_be_visible()
    assert_accessible(home)


@pytest.mark.slow
def test_every_page_is_accessible_and_the_way_to_a_result_needs_no_pointer(home):
    def press(target):
        expect(target).to_be_visible()
        assert_accessible(home)
        for _ in range(60):
            if target.evaluate("element => element === document.activeElement"):
                return home.keyboard.press("Enter")
            home.keyboard.press("Tab")
        pytest.fail("Tab does not reach it")

    press(button(home, "Try the example"))
    home.get_by_label("Search for").select_option(label="5 min")
    press(button(home, "Find the best schedule"))
    expect(chart(home, "Best value so far")).to_be_visible()
    press(button(home, "Stop and keep the best"))
    press(home.locator("summary", has_text="Download"))
    assert_accessible(home)
    job = home.url.rsplit("/", 1)[1]
    for address, title in [("jobs", "Jobs"), (f"compare/{job}/{job}", "Two jobs compared")]:
        home.goto(f"{home.url.split('#')[0]}#/{address}")
        expect(home.get_by_role("heading", name=title, exact=True)).to_be_focused()
        assert_accessible(home)
