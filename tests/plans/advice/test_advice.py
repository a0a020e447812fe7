"""Advice, held to what a user gets by adopting it."""

from copy import deepcopy
from functools import cache

import pytest

import paysched_plans
from paysched.v1 import advice_pb2 as pb
from paysched.v1.analysis_service_pb2 import AdviseRequest
from paysched.v1.instance_pb2 import Instance
from paysched.v1.plan_service_pb2 import File, PlanSource
from paysched.v1.result_pb2 import STOP_REASON_COMPLETED, STOP_REASON_REQUESTED
from paysched.v1.settings_pb2 import Settings
from paysched_plans.advice import give_advice
from paysched_plans.advice.answer import answer
from paysched_plans.advice.option import Option
from paysched_plans.advice.proposal import Lines
from paysched_plans.advice.trials import Trials
from paysched_plans.advice.units import extra_unit
from paysched_plans.advice.variants import Variants
from paysched_plans.api import read_source
from paysched_plans.protojson import to_json
from paysched_solver import InvalidInputError, solve
from paysched_solver.analysis.series import Series
from paysched_solver.model.capacity import daily_capacity
from tests.support.depot import depot
from tests.support.plan_files import p6_link, p6_task, xer

QUICK = Settings(max_evaluations=600)
SHED = xer(
    p6_task("walls", 80, "01 08:00", "12 17:00"),
    p6_task("roof", 80, "18 08:00", "31 17:00"),
    TASKPRED=[p6_link("walls", "roof")],
    RSRC=[{"rsrc_id": 1, "rsrc_short_name": "gang", "rsrc_type": "RT_Labor"}],
    TASKRSRC=[{"task_id": key, "rsrc_id": 1, "target_qty": 160, "remain_qty": 160} for key in ("walls", "roof")],
)
TABLE = "ID,Name,Duration,Predecessors,Resources\nA,Walls,10,,gang: 2\nB,Roof,10,A,gang: 2\n"
RATE = '[[resource]]\nid = "*"\ncost_per_day = 300\n'


def source_of(content, terms="", more=""):
    name = "plan.json" if isinstance(content, Instance) else "plan.xer" if content == SHED else "plan.csv"
    text = to_json(content) if isinstance(content, Instance) else content
    return PlanSource(
        file=File(name=name, content=text.encode()),
        terms=File(content=terms.encode()),
        more_terms=File(content=more.encode()),
    )


def solved(*parts):
    plan = read_source(source_of(*parts))
    return solve(plan.instance, QUICK, baseline_schedule=plan.baseline_schedule, provenance=plan.provenance).evaluation


def advised(*parts):
    return paysched_plans.advise(read_source(source_of(*parts)), QUICK)


@cache
def depot_advice():
    return advised(depot())


def named(advice):
    return {option.name: option for option in (*advice.options, *advice.left_out)}


def test_adopting_each_option_gives_its_figures():
    advice, today = depot_advice(), solved(depot())
    assert advice.stop_reason == STOP_REASON_COMPLETED
    assert advice.today.npv == pytest.approx(today.npv)
    assert {option.kind for option in advice.options} == set(pb.OptionKind.values()) - {0, pb.OPTION_KIND_CREDIT_LINE}
    for option in advice.options:
        adopted = solved(depot(), option.terms)
        assert option.gain == pytest.approx(adopted.npv - today.npv, rel=0.02, abs=advice.least_gain), option.name
        assert option.schedule.completion_day == adopted.completion_day, option.name


def test_a_larger_crew_pays_only_with_the_people_for_it():
    """A second mason lets the walls go up side by side. A third roofer is idle unless the roof's crew may grow."""
    options = named(depot_advice())
    assert options["Larger crews"].gain == pytest.approx(0, abs=1e-6)
    assert options["One more Mason"].schedule.completion_day == 20
    assert "One more Roofer" not in options
    together = options["Best together, on your own"]
    assert "Larger crews" in together.assumptions[0]
    assert "One more Roofer" in together.assumptions[0]
    assert together.gain > options["One more Mason"].gain


def test_a_gain_that_rests_on_plant_keeping_up_says_so():
    instance = depot()
    instance.resources[1].capacity = 3
    instance.resources.add(id="crane", unit_cost=900, plant=True)
    instance.activities[2].modes[0].uses["crane"] = 1
    crews = named(advised(instance))["Larger crews"]
    # The roof takes 9 days, not 12.
    assert any("about 2,700 is saved on crane" in sentence for sentence in crews.assumptions)


def test_a_gain_that_searches_differ_by_is_not_offered():
    """Today's first search is made to miss 40% of the second mason's gain, and then 120%."""
    gain = named(depot_advice())["One more Mason"].gain
    request = AdviseRequest(instance=depot(), settings=QUICK)
    variants = Variants(request)
    trials = Trials(request, Series(QUICK, None), variants.today)
    mason = extra_unit(request.instance, request.instance.resources[0])
    option = Option(mason, trials.run(variants.under(mason.lines)))

    def advice_after_missing(amount):
        trials._first_npv = trials.today.npv - amount
        return answer(request, trials, [option], STOP_REASON_COMPLETED)

    trials.today.result.upper_bound = trials.today.npv
    proved = advice_after_missing(1.2 * gain)
    assert (proved.search_noise, proved.options[0].assumptions) == (0, mason.assumptions)
    trials.today.result.ClearField("upper_bound")
    assert "not proved" in advice_after_missing(0.4 * gain).options[0].assumptions[-1]
    advice = advice_after_missing(1.2 * gain)
    assert (list(advice.options), advice.search_noise) == ([], pytest.approx(1.2 * gain))
    assert "may be luck" in advice.left_out[0].reason
    assert not trials.pays(option)


def test_what_needs_agreement_is_kept_apart():
    options = depot_advice().options
    agreed = [bool(option.needs_agreement_of) for option in options]
    assert agreed == sorted(agreed)
    asked = {option.name for option in options if pb.PARTY_EMPLOYER in option.needs_agreement_of}
    assert asked == {"Sooner payment", "Less retention", "An advance", "Best together, with agreement"}


def test_what_the_terms_allow_is_not_offered_again():
    options = named(depot_advice())
    terms = options["Interruptions"].terms + options["Larger crews"].terms + options["Overtime"].terms
    left_out = {option.name: option.reason for option in advised(depot(), terms).left_out}
    assert {left_out[name] for name in ("Interruptions", "Larger crews", "Overtime")} == {
        "Your terms already allow it."
    }


def test_with_no_schedule_today_the_bank_can_give_one():
    advice = advised(depot(credit_limit=8000))
    credit = named(advice)["A larger credit line"]
    assert (advice.HasField("today"), bool(advice.obstacles)) == (False, True)
    assert (credit.needs_agreement_of, credit.HasField("gain")) == ([pb.PARTY_BANK], False)
    assert solved(depot(credit_limit=8000), credit.terms).legal


def test_overtime_pays_above_its_break_even_overhead_and_not_below():
    overtime = named(advised(depot(overhead_per_day=0)))["Overtime"]
    even = overtime.break_even.overhead_per_day
    assert overtime.gain == pytest.approx(0, abs=1e-6)
    for factor, pays in ((0.8, False), (1.2, True)):
        site = depot(overhead_per_day=factor * even)
        assert (solved(site, overtime.terms).npv > solved(site).npv + 1e-6) == pays
    assert not named(depot_advice())["Overtime"].HasField("break_even")


def test_without_rates_it_says_what_they_would_have_to_be():
    overtime = named(advised(SHED))["Overtime"]
    assert ("no rates" in overtime.reason, overtime.break_even.cost_per_day) == (True, 300)
    terms = f"overhead_per_day = {1.5 * overtime.break_even.overhead_per_day}\n{RATE}"
    assert solved(SHED, terms, named(depot_advice())["Overtime"].terms).npv > solved(SHED, terms).npv


@pytest.mark.parametrize("content", [SHED, TABLE], ids=["xer", "csv"])
def test_a_variant_is_what_reading_the_file_again_would_give(content):
    terms = f"keep_gaps = true\ndue = 30\npenalty_per_day = 50\n{RATE}"
    plan = read_source(source_of(content, terms))
    variants = Variants(AdviseRequest(instance=plan.instance, source=plan.source))
    assert variants.states("penalty_per_day")
    for lines in (Lines({"margin_percent": 20, "whole_crews": True}, [("crew", {"size": 1.7})]), Lines()):
        assert variants.under(lines).instance == read_source(source_of(content, terms, lines.toml())).instance


def test_an_instance_that_was_changed_after_reading_is_advised_on_as_it_stands():
    plan = read_source(source_of(depot()))
    plan.instance.contract.margin = 1
    before = deepcopy(plan.instance)
    sooner = named(paysched_plans.advise(plan, QUICK))["Sooner payment"]
    assert sooner.schedule.npv == pytest.approx(solved(before, sooner.terms).npv)
    assert plan.instance == before


def test_an_extra_unit_follows_the_spells_and_leaves_closures_whatever_the_id():
    instance = depot()
    key = instance.resources[1].id = 'roof*; "a"\n'
    instance.activities[2].modes[0].ClearField("uses")
    for first, last, capacity in ((3, 9, 5), (5, 6, 0)):
        instance.resources[1].capacity_changes.add(first_day=first, last_day=last, capacity=capacity)
    instance.activities[2].modes[0].uses[key] = 2
    mason, roofer = read_source(
        source_of(instance, extra_unit(instance, instance.resources[1]).lines.toml())
    ).instance.resources
    assert (mason.capacity, list(daily_capacity(roofer, 10)[1:])) == (1, [3, 3, 6, 6, 0, 0, 6, 6, 6, 3])


def test_a_project_under_way_gets_no_advance_and_pays_for_no_past_restart():
    instance = depot()
    instance.progress.status_day = 3
    past = [{"first_day": day, "last_day": day, "mode_id": "only"} for day in (1, 3)]
    instance.progress.activities.add(activity_id="east wall", segments=past)
    options = named(advised(instance))
    assert "under way" in options["An advance"].reason
    assert "already paid" in options["Sooner payment"].assumptions[-1]
    assert options["Interruptions"].gain >= 0


def test_stopping_keeps_what_is_priced():
    stages = []
    advice = paysched_plans.advise(
        depot(),
        QUICK,
        on_progress=lambda event: stages.append(event.stage.name),
        should_stop=lambda: "Less retention" in stages,
    )
    assert advice.stop_reason == STOP_REASON_REQUESTED
    assert {option.name for option in advice.options} == {"Sooner payment", "Less retention"}
    assert "ended before" in named(advice)["Overtime"].reason


def test_bad_requests_name_their_faults():
    def faults(**fields):
        with pytest.raises(InvalidInputError) as raised:
            give_advice(AdviseRequest(**fields))
        return [fault.field for fault in raised.value.faults]

    assert faults(settings={"threads": -1}) == ["settings.threads", "instance"]
    assert "instance.deadline_day" in faults(instance={"name": "empty"})
    assert faults(source=source_of(depot(), "days_to_pay = -1")) == ["days_to_pay"]
