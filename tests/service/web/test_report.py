"""The result view, as the report shows it. The yard's figures are worked out in the tests' own words."""

import re

import pytest
from playwright.sync_api import expect

from paysched.v1.finding_pb2 import Finding, Violation
from paysched.v1.instance_pb2 import Activity, Instance, Mode
from paysched.v1.result_pb2 import OUTCOME_INFEASIBLE, OUTCOME_NOT_FOUND, Financing, Result
from paysched.v1.schedule_pb2 import ActivitySchedule, Schedule, Segment
from paysched_plans.report.page import render_report
from tests.support.browser import assert_accessible, button, card, figure, watched_page
from tests.support.instances import random_case
from tests.support.yard import (
    MARKUP,
    decided_result,
    marked_up,
    result_of,
    with_small_print,
    with_wbs,
    yard,
    yard_result,
)


@pytest.fixture
def show(page, tmp_path):
    def show(instance, result=None, on=page):
        path = tmp_path / "report.html"
        path.write_text(render_report(instance, result or yard_result(instance)), encoding="utf-8")
        on.goto(path.as_uri())

    return show


def row(page, name):
    return page.get_by_role("row").filter(has_text=name)


def names(page):
    return page.get_by_role("grid").get_by_role("rowheader")


def queue_of(size):
    """One-day activities, one after another."""
    ids = [f"A{number}" for number in range(1, size + 1)]
    instance = Instance(
        deadline_day=size, activities=[Activity(id=i, work=1, modes=[Mode(id="m", rate=1)]) for i in ids]
    )
    entries = [
        ActivitySchedule(activity_id=name, segments=[Segment(first_day=day, last_day=day, mode_id="m")])
        for day, name in enumerate(ids, 1)
    ]
    return instance, result_of(instance, Schedule(activities=entries))


def test_it_leads_with_gain_gap_completion_and_financing(page, show):
    # Six days less overhead (1,200) and a bonus (50) against a penalty (120). Nothing is discounted.
    instance = yard()
    result = yard_result(instance)
    result.upper_bound, result.gap = 5282.3, 0.01
    show(instance, result)
    expect(page.locator(".headline .value")).to_have_text(["+€1,130", "€52.30", "1 Apr 2027", "€17,270"])
    expect(figure(page, "Gain over your plan")).to_contain_text("€5,230, up 27.6% from €4,100")
    expect(figure(page, "Completion")).to_contain_text("6 days sooner than your plan")
    gain = ["Site overhead+€1,200", "Bonuses+€50", "Penalties−€120", "Gain+€1,130"]
    expect(card(page, "Where the gain comes from").get_by_role("row")).to_have_text(gain)


@pytest.mark.parametrize(
    ("npv", "price", "shares"),
    [
        (5000, 100_000, ": 0.05% of the price, 1% of the net present value"),
        (5000, 1e7, ": under 0.01% of the price"),
        (0, 100_000, ": 0.05% of the price"),
        (-5000, 0, ""),
    ],
)
def test_the_gap_has_only_the_shares_that_mean_something(page, show, npv, price, shares):
    result = yard_result(yard())
    result.evaluation.npv, result.evaluation.price, result.upper_bound = npv, price, npv + 50
    show(yard(), result)
    expect(figure(page, "Gap to")).to_have_text(
        f"Gap to the best possible€50At most this much more is possible{shares}"
    )


@pytest.mark.parametrize(("bound", "limit"), [(23000, "€20,000€3,000 short"), (0, "€20,000")])
def test_it_shows_a_bound_on_the_financing(page, show, bound, limit):
    show(yard(), Result(outcome=OUTCOME_NOT_FOUND, financing_bound=bound))
    expect(figure(page, "Needed at least")).to_contain_text(f"€{bound:,}")
    expect(figure(page, "Credit limit")).to_have_text(f"Credit limit{limit}")


def test_it_asks_for_nothing_but_its_own_file(page, show):
    requests = []
    page.on("request", lambda request: requests.append(request.url))
    show(yard())
    expect(names(page)).to_have_count(4)
    assert [url for url in requests if not url.startswith("data:")] == [page.url]


def test_dates_do_not_depend_on_the_readers_time_zone(browser, show):
    with watched_page(browser, timezone_id="Pacific/Honolulu", locale="de-DE") as page:
        show(yard(), on=page)
        expect(row(page, "Dig").locator(".date")).to_have_text(["22 Mar 2027", "30 Mar 2027"])


def test_a_day_off_is_no_interruption_but_an_idle_working_day_is(page, show):
    show(yard())
    dig, fence = row(page, "Dig"), row(page, "Fence")
    spells = [bar.get_attribute("title") for bar in dig.locator(".work").all()]
    assert spells == ["Large gang: 22 Mar 2027 to 23 Mar 2027", "Small gang: 24 Mar 2027 to 30 Mar 2027"]
    assert (dig.locator(".pause").count(), fence.locator(".pause").count()) == (0, 1)
    assert (dig.locator(".missed").count(), fence.locator(".missed").count()) == (0, 1)


def test_marks_stand_on_their_days(page, show):
    show(yard())
    baseline = row(page, "Dig").locator(".baseline").bounding_box()
    day = baseline["width"] / 11
    pour, billing = (mark.bounding_box() for mark in (row(page, "Pour").locator(".work"), page.locator(".rules i")))
    points = [(x - baseline["x"]) / day for x in (pour["x"], pour["x"] + pour["width"], billing["x"])]
    assert points == pytest.approx([9, 11, 10], abs=0.05)


def test_cash_and_resources_add_up(page, show):
    show(yard())
    page.get_by_text("Cash flow table").click()
    # March pays 13 labourer-days, 10 days of overhead and the penalty; the price is 15 labourer-days plus half.
    months = ["Mar 2027€50€15,120−€15,070", "Apr 2027€22,500€2,200€5,230"]
    expect(card(page, "Cash").locator("tbody tr")).to_have_text(months)
    expect(card(page, "Resources")).to_contain_text("Peak 3 (baseline 2), full on 1 day")


def test_stops_changes_and_standing_costs_are_shown_wherever_money_is(page, show):
    # The fence restarts once, the dig changes crew once and ends a day early, and labourers stay 11 days, not 17.
    show(with_small_print(yard()))
    for title, parts in {
        "Where the gain comes from": ["Restarts−€70", "Changes of crew−€30", "Standing costs+€60", "Gain+€1,070"],
        "Where the value comes from": ["Restarts−€70", "Changes of crew−€30", "Standing costs−€110", "Penalties−€140"],
    }.items():
        expect(card(page, title).get_by_role("row")).to_contain_text(parts)
    page.get_by_text("Cash flow table").click()
    expect(card(page, "Cash").locator("tbody tr").first).to_contain_text("€15,340€70€30€100")
    expect(card(page, "Resources")).to_contain_text("on site for 11 days at €10 a day")
    expect(card(page, "Contract")).to_contain_text("25% of the value earned beyond 20% of the price")
    names(page).first.click()
    expect(page.locator(".activity")).to_contain_text("Restarts1 restart at €70")
    names(page).nth(1).click()
    expect(page.locator(".activity")).to_contain_text("Early penalty1 day at €20Changes of crew1 change at €30")


def test_it_works_by_keyboard(page, show):
    show(yard())
    page.get_by_label("Zoom in").focus()
    for key in ["Tab", "ArrowDown", "ArrowDown"]:
        page.keyboard.press(key)
    expect(page.locator(".activity")).to_contain_text("24 Mar 2027 to 30 Mar 2027, 4 days: Small gang (1 × Labourers)")
    expect(page.locator(".activity")).to_contain_text("31 Mar 2027; 1 day early")
    for key in ["Tab", "Tab", "End"]:  # The first Tab comes to its successor.
        page.keyboard.press(key)
    expect(page.locator(".is-read .reading")).to_contain_text("This schedule€5,230")


def test_search_ignores_case_and_accents_and_joins_with_filters(page, show):
    show(yard())
    page.get_by_label("Search activities").fill("FACADE fence")
    expect(names(page)).to_contain_text(["Fence"])
    page.get_by_label("Search activities").fill("the")
    page.get_by_label("Show", exact=True).select_option("Crew changed")
    expect(names(page)).to_contain_text(["Dig"])
    expect(page.locator(".tally")).to_have_text("1 of 4 activities")


def test_thousands_of_rows_are_drawn_as_they_come_into_view_and_all_are_printed(page, show):
    show(*queue_of(2000))
    assert names(page).count() < 50
    page.get_by_role("grid").press("End")
    expect(page.get_by_role("rowheader", name="A2000")).to_be_in_viewport()
    page.get_by_label("Search activities").fill("a12")
    expect(page.locator(".tally")).to_have_text("111 of 2,000 activities")
    page.evaluate("addEventListener('beforeprint', () => (window.printed = document.querySelectorAll('.work').length))")
    page.pdf()
    assert page.evaluate("printed") == 111 + 1  # One more is in the legend.
    assert names(page).count() < 50


def test_markup_shows_as_typed(page, show):
    instance = marked_up(yard())
    instance.labels["refused_decision_1"] = instance.activities[1].labels["wbs"] = MARKUP
    result = decided_result(instance)
    result.gain.decisions[0].description = MARKUP
    result.warnings.append(Finding(field=MARKUP, message=MARKUP))
    show(instance, result)
    page.locator("tbody .name").first.click()
    places = ["h1", ".name >> nth=1", ".legend >> nth=0", ".about", ".panels h3", ".findings code", ".branch"]
    for place in [*places, ".link-lists", ".what >> nth=0", ".refusals"]:
        expect(page.locator(place)).to_contain_text(MARKUP)
    assert page.title().startswith(MARKUP)
    assert page.locator("img").count() == 0


def test_an_illegal_baseline_or_schedule_is_called_so(page, show):
    instance = yard()
    instance.deadline_day = 12
    show(instance)
    expect(page.get_by_text("The baseline breaks 2 rules")).to_be_visible()
    instance.deadline_day = 10
    show(instance)
    expect(page.get_by_role("alert")).to_contain_text("This schedule breaks")


def test_a_plan_with_nothing_to_choose_says_why_it_gains_so_little(page, show):
    instance, result = queue_of(2)
    for activity in instance.activities:
        activity.continuous = True
    show(instance, result_of(instance, result.schedule, result.schedule))
    expect(page.locator(".notice.info")).to_contain_text(re.compile("Only the dates were free.*paysched advise"))


@pytest.mark.parametrize(
    ("outcome", "title"),
    [(OUTCOME_INFEASIBLE, "No schedule can keep all the rules"), (OUTCOME_NOT_FOUND, "No schedule was found")],
)
def test_without_a_schedule_it_says_what_stands_in_the_way(page, show, outcome, title):
    obstacles = [Violation(message="the balance falls past the credit limit")]
    show(yard(), Result(outcome=outcome, obstacles=obstacles, least_financing=Financing(amount=26000, day=10)))
    expect(card(page, title)).to_contain_text("The balance falls past the credit limit.")
    expect(card(page, title).locator(".remark")).to_have_text(["On 31 Mar 2027", "€6,000 short"])


@pytest.mark.slow
def test_any_result_reads_well(page, show):
    """ProtoJSON leaves out zeros and empty lists, which a script can mistake for anything."""
    lone_milestone = Instance(deadline_day=1, activities=[Activity(id="start")])
    cases = [(lone_milestone, Schedule(activities=[ActivitySchedule(activity_id="start")]))]
    for instance, schedule in cases + [random_case(seed, parts=5) for seed in range(8)]:
        show(instance, result_of(instance, schedule, schedule))
        page.get_by_role("grid").press("End")
        assert not re.search("NaN|undefined|Infinity|∞|Invalid", page.locator("main").inner_html())


@pytest.mark.parametrize("scheme", ["light", pytest.param("dark", marks=pytest.mark.slow)])
def test_it_is_accessible(page, show, scheme):
    page.emulate_media(color_scheme=scheme)
    show(with_wbs(yard()), decided_result(yard()))
    button(page, "Show decision 1").click()
    assert_accessible(page)


def outline(page):
    return page.get_by_role("treegrid").get_by_role("rowheader").locator("span:first-child:not(.unseen)")


def test_wbs_branches_span_their_activities_and_fold_by_pointer_key_or_level(page, show):
    show(with_wbs(yard()))
    everything = ["Handover", "Site", "Fence the façade", "Works", "Ground", "Dig the trench", "Concrete", "Pour"]
    expect(outline(page)).to_have_text(everything)
    works = row(page, "Works")
    expect(works.locator(".date")).to_have_text(["22 Mar 2027", "1 Apr 2027"])
    bar, dig, pour = (
        mark.bounding_box()
        for mark in (works.locator(".summary"), row(page, "Dig").locator(".work").first, page.locator("td .work").last)
    )
    assert [bar["x"], bar["x"] + bar["width"]] == pytest.approx([dig["x"], pour["x"] + pour["width"]], abs=0.1)
    works.click()
    expect(outline(page)).to_have_text(everything[:4])
    # Open it, go to the dig, up to its branch, and close that.
    for key in ["ArrowRight", "ArrowDown", "ArrowDown", "ArrowLeft", "ArrowLeft"]:
        page.keyboard.press(key)
    expect(outline(page)).to_have_text([name for name in everything if name != "Dig the trench"])
    page.get_by_label("WBS levels").select_option("To level 1")
    expect(outline(page)).to_have_text(["Handover", "Site", "Works"])
    page.get_by_label("Search activities").fill("pour")
    expect(outline(page)).to_have_text(["Works", "Concrete", "Pour"])
    page.get_by_label("Search activities").fill("")
    expect(outline(page)).to_have_count(3)


def test_a_large_plan_opens_at_a_level_that_can_be_read(page, show):
    instance, result = queue_of(400)
    for index, activity in enumerate(instance.activities):
        activity.labels["wbs"] = f"Block {index // 100} / Floor {index // 10 % 10}"
    show(instance, result)
    expect(page.get_by_role("treegrid")).to_have_attribute("aria-rowcount", str(1 + 4 + 40))


def test_float_before_and_after_and_the_critical_path(page, show):
    # The fence ends on day 4, not 3, and the project on day 11, not 17.
    show(yard(), decided_result(yard()))
    schedule = card(page, "Schedule")
    expect(row(schedule, "Fence").locator(".float")).to_have_text(["4", "9"])
    assert [row(schedule, name).locator("i.critical").count() for name in ("Fence", "Pour")] == [0, 1]
    page.get_by_label("Show", exact=True).select_option("Critical")
    expect(names(page)).to_contain_text(["Dig", "Pour", "Handover"])
    expect(names(page)).to_have_count(3)


def test_links_are_drawn_and_can_be_followed_into_what_is_hidden(page, show):
    instance = with_wbs(yard())
    instance.activities[2].predecessors.add(activity_id="fence", type="LINK_TYPE_START_TO_START", lag_days=6)
    instance.activities[2].predecessors.add(activity_id="fence", type="LINK_TYPE_FINISH_TO_FINISH", lag_days=-1)
    show(instance, decided_result(instance))
    page.get_by_label("Search activities").fill("handover")
    page.get_by_role("grid").press("End")
    before = page.get_by_role("list", name="Predecessors").get_by_role("listitem")
    expect(before).to_have_text(["FSPour pour, driving, critical", "FSFence the façade fence, critical"])
    for key in ["Tab", "Enter"]:
        page.keyboard.press(key)
    expect(page.get_by_role("treegrid")).to_be_focused()
    expect(before).to_have_text(
        [re.compile(text) for text in ["FSDig.*driving", r"SS \+6.*driving", "FF −1.*fence, c"]]
    )
    expect(page.get_by_role("list", name="Successors")).to_contain_text("Handover")
    expect(page.locator(".arrows i")).to_have_count(4)
    arrow, pour = page.locator(".arrows i").first.bounding_box(), page.locator("td .work").last.bounding_box()
    assert [arrow["x"], arrow["y"] + arrow["height"]] == pytest.approx([pour["x"], pour["y"]], abs=2)


def test_decisions_are_listed_with_what_they_lead_to_and_shown_in_the_schedule(page, show):
    result = decided_result(yard())
    result.gain.decisions[0].description = "Hold 'St. Ann 2027-01-01' back to 2027-03-24. 2 move. It adds 1,500.25 EUR."
    result.gain.step_count = 5
    show(yard(), result)
    decisions = card(page, "Decisions")
    expect(decisions.locator(".what .muted").first).to_have_text("2 move. It adds €1,500.")
    expect(decisions).to_contain_text("The schedule has 2 more changes")
    expect(decisions.get_by_role("listitem")).to_contain_text(
        [
            "Worth€650Running total€565 (50%)",
            "Worth€400Running totalNot known",
            "Pause the fence.WorthNot known",
        ]
    )
    expect(decisions).to_contain_text("€12 was given up to keep the changes few. Each decision had to be worth €20")
    expect(decisions.get_by_role("button")).to_have_text(["Show"] * 3)
    button(page, "Show decision 1").click()
    expect(names(page)).to_contain_text(["Dig", "Pour", "Handover"])
    expect(page.locator(".tally")).to_have_text("3 of 4 activities")
    expect(page.locator(".about")).to_have_text(re.compile("Decision 1Hold 'St. Ann 2027-01-01' back to 24 Mar 2027.$"))


def test_the_first_decisions_share_of_the_gain_leads_the_list(page, show):
    result = decided_result(yard())
    for running_gain in (900, 960.5, 1000):
        result.gain.decisions.add(steps=[{"activity_id": "dig"}], description="More", running_gain=running_gain)
    show(yard(), result)
    expect(card(page, "Decisions")).to_contain_text("The first 5 give 85% of the gain.")
    expect(card(page, "Decisions").get_by_role("listitem")).to_have_count(5)


def test_a_loss_or_a_higher_overdraft_stands_under_the_headline(page, show):
    result = yard_result(yard())
    for code in ("LONG_LAG", "NEGATIVE_NPV", "OVERDRAFT_RISES"):
        result.warnings.add(code=code, message=f"{code}.")
    show(yard(), result)
    expect(page.locator(".headline + .cautions")).to_have_text("NEGATIVE_NPV. OVERDRAFT_RISES.")
    expect(card(page, "Worth checking").get_by_role("listitem")).to_have_text(["LONG_LAG."])
    expect(figure(page, "Peak financing")).to_contain_text("€1,130 less than the €18,400 of your plan")
