"""Advice and offers in the dashboard, in Chromium against a real server."""

import pytest
from playwright.sync_api import expect

from paysched.v1.settings_pb2 import Settings
from paysched_client import Client
from tests.support.browser import assert_accessible, button, card, figure, link
from tests.support.depot import depot
from tests.support.server import start_server
from tests.support.yard import MARKUP

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    with start_server(tmp_path_factory.mktemp("advice"), "--workers", 1) as server:
        yield server


@pytest.fixture(scope="module")
def job_id(server):
    """It holds no file."""
    instance = depot()
    instance.resources[0].name = MARKUP
    with Client(server.address) as client:
        job = client.create_job(instance, Settings(max_evaluations=500))
        return client.watch_job(job.id).result().id


def amount(locator):
    return float(locator.first.inner_text().replace(",", "").replace("−", "-"))


def test_an_adopted_option_gives_its_gain(page, server, job_id):
    page.goto(f"{server.url}/#/jobs/{job_id}")
    link(page, "Advice").click()
    name = f"One more {MARKUP}"
    gain = amount(card(page, "You can decide these").get_by_role("region", name=name).locator(".value"))
    today = amount(card(page, "Today").locator(".value"))
    expect(card(page, "These need someone’s agreement")).to_contain_text("Sooner payment")
    assert_accessible(page)
    button(page, f"Adopt: {name}").click()
    button(page, "Find the best schedule").click()
    expect(page.locator(".result")).to_be_visible()
    assert amount(figure(page, "Gain over").locator("b")) == pytest.approx(today + gain, abs=1.5)


def test_a_report_has_the_advice_that_was_asked_for(page, server, job_id, tmp_path):
    page.goto(f"{server.url}/#/advice/{job_id}")
    with page.expect_download() as alone:
        button(page, "Download").click()
    link(page, "Back to the result").click()
    page.locator("summary", has_text="Download").click()
    with page.expect_download() as with_result:
        page.get_by_role("button", name="Report").click()
    for results, download in enumerate((alone, with_result)):
        download.value.save_as(path := tmp_path / download.value.suggested_filename)
        page.goto(path.as_uri())
        expect(card(page, "You can decide these")).to_contain_text(f"One more {MARKUP}")
        expect(page.locator(".result")).to_have_count(results)
        expect(page.get_by_role("button", name="Adopt")).to_have_count(0)
    assert_accessible(page)


def test_suggested_offers_follow_the_employers_rate_unless_they_were_typed(page, server, job_id):
    page.goto(f"{server.url}/#/jobs/{job_id}/trade-offs")
    page.get_by_label("Offer B: Price cut").fill("5")
    # The contractor's money costs 44% a year. Cuts made for an employer who pays none would be too small.
    page.get_by_label("Employer's yearly interest").fill("35")
    expect(page.get_by_label("Offer B: Price cut")).to_have_value("5")
    button(page, "Compare the offers").click()
    rows = page.get_by_label("Outcomes").get_by_role("rowheader")
    expect(rows).to_have_text(["Today", "Offer A Both gain", "Offer B", "Offer C Both gain"])
    expect(page.get_by_label("Effects").get_by_role("rowheader")).to_have_text(["Offer A", "Offer B", "Offer C"])
    page.emulate_media(media="print")
    expect(page.get_by_label("Effects")).to_be_visible()
