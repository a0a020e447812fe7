"""Terms in everyday words, over any plan."""

import json
import math
import re
from datetime import date

import pytest

from paysched.v1.contract_pb2 import COST_TIMING_DAILY, Contract
from paysched.v1.instance_pb2 import Instance
from paysched.v1.plan_service_pb2 import TERM_ORIGIN_DEFAULT, TERM_ORIGIN_PLAN, TERM_ORIGIN_TERMS
from paysched_plans.templates import template
from paysched_plans.terms import keys, rule_keys
from paysched_solver.model import evaluate
from paysched_solver.model.money import fixed_values
from tests.support.files import codes, faults, read, workbook
from tests.support.instances import random_instance
from tests.support.shared import ROOT, shared

# Monday 1 March 2027. As planned, A1 and A2 overlap and need five labourers.
PLAN = """\
ID,Name,Duration,Predecessors,Resources,Start,WBS
A1,Dig,4,,labourer: 2; digger: 1,2027-03-01,Site / Ground
A2,Paint [blue],5,,labourer: 3,2027-03-01,Site / Finishes
B1,Cure,2,A1,,2027-03-05,Site / Ground
"""
RATES = '[[resource]]\nid = "labourer"\ncost_per_day = 100\n'


def plan(terms=""):
    return read(PLAN, "plan.csv", terms)


def limited():
    """The plan with three labourers stated, and two in its second week."""
    sheets = {
        "Activities": [line.split(",") for line in PLAN.splitlines()],
        "Resources": [["ID", "Capacity"], ["labourer", 3], ["digger", 1]],
        "Availability": [["Resource", "From", "To", "Capacity"], ["labourer", 5, 12, 2]],
    }
    return workbook(**sheets)


def test_the_contract_in_everyday_words():
    terms = """
        yearly_interest_percent = 10
        billing = "every 14 days"
        retention_percent = "10%"
        Days-To-Pay = 45
        margin_percent = "12,5"
        price = "1,500,000"
        advance_percent = 20
        holdback_percent = 2.5
        holdback_days = 365
        overhead_per_day = 80
        credit_limit = 0
        costs_due = "Daily"
        days_to_pay_costs = "7 days"
        deadline = 2027-03-31
        [employer]
        benefit = 2e6
    """
    instance = plan(terms).instance
    assert math.exp(365 * instance.contract.discount_rate_per_day) == pytest.approx(1.1)
    instance.contract.ClearField("discount_rate_per_day")
    assert instance.contract == Contract(
        payment_interval_days=14,
        payment_proportion=0.9,
        payment_lag_days=45,
        margin=0.125,
        price=1_500_000,
        advance_proportion=0.2,
        holdback_proportion=0.025,
        holdback_days=365,
        overhead_per_day=80,
        credit_limit=0,
        cost_timing=COST_TIMING_DAILY,
        cost_lag_days=7,
    )
    assert (instance.deadline_day, instance.employer.completion_benefit) == (31, 2e6)


def test_defaults_are_shown_as_assumed():
    terms = {term.key: (term.value, term.origin) for term in plan("days_to_pay = 45\n" + RATES).terms}
    assert terms["days_to_pay"] == ("45", TERM_ORIGIN_TERMS)
    assert terms["pricing"] == ("fixed", TERM_ORIGIN_PLAN)
    assert {key: value for key, (value, origin) in terms.items() if origin == TERM_ORIGIN_DEFAULT} == {
        "start_date": "2027-03-01",
        "deadline": "2027-03-08",
        "days_off": "Sat, Sun",
        "yearly_interest_percent": "8",
        "billing": "monthly",
        "retention_percent": "5",
        "margin_percent": "10",
    }


def test_over_an_instance_only_the_given_terms_change():
    instance = random_instance(1)
    instance.contract.credit_limit = 5
    changed = read(instance, terms='days_to_pay = 77\ncredit_limit = "none"\nprice = ""').instance
    instance.contract.payment_lag_days = 77
    instance.contract.ClearField("credit_limit")
    assert changed == instance


@pytest.mark.parametrize("seed", range(12))
def test_the_terms_in_force_can_be_given_back(seed):
    instance = random_instance(seed)
    for name in ("pricing", "cost_timing", "incentive_rule"):  # An enum's default comes back spelt out.
        setattr(instance.contract, name, getattr(instance.contract, name) or 1)
    given = "\n".join(f"{term.key} = {json.dumps(term.value)}" for term in read(instance).terms)
    assert read(instance, terms=given).instance == instance


def test_misspelt_terms_get_suggestions():
    found = faults(
        PLAN, "plan.csv", "retention = 5\ndays_to_pya = 3\npayment_lag_days = 3\n[[crews]]\nprice = 1\n[[resorce]]"
    )
    assert "Did you mean 'retention_percent'?" in found["retention"]
    assert "Did you mean 'days_to_pay'?" in found["days_to_pya"]
    assert "Did you mean 'days_to_pay'?" in found["payment_lag_days"]
    assert "above the first" in found["crew 1: price"]
    assert "Did you mean 'resource'?" in found["'resorce'"]


def test_bad_values_are_all_reported_by_key():
    terms = 'retention_percent = 150\nbilling = "often"\nprice = nan\ndeadline = 2020-01-01\ndays_to_pay = true\n'
    terms += 'capacities = "keep"\nbonus_per_day = 5\n'
    terms += '[[activity]]\nid = "A9*"\n[[resource]]\nid = "laborer"\n[[crew]]\nsize = 0'
    found = faults(read(PLAN).instance, terms=terms)
    assert set(found) == {
        *("retention_percent", "billing", "price", "deadline", "days_to_pay", "capacities", "bonus_per_day"),
        *("activity 1: id", "resource 1: id", "crew 1: size"),
    }
    assert "Did you mean 'labourer'?" in found["resource 1: id"]


def test_a_bad_value_is_reported_with_a_misspelt_key():
    assert set(faults(PLAN, "plan.csv", 'retension = 5\ndays_to_pay = "soon"')) == {"retension", "days_to_pay"}


def test_terms_that_clash_name_a_key():
    assert set(faults(PLAN, "plan.csv", "advance_percent = 99")) == {"advance_percent"}


def test_broken_toml_names_the_line():
    assert "in quotes" in faults(PLAN, "plan.csv", "\nbilling = monthly")["terms file: line 2, column 11"]


@pytest.mark.parametrize(("terms", "code"), [("retention_percent = 0.1", "SMALL_PERCENTAGE"), ("# none", "NO_TERMS")])
def test_likely_slips_are_warned_of(terms, code):
    assert code in codes(plan(terms))


def test_toml_csv_and_workbook_agree():
    expected = plan('retention_percent = 7.5\nbilling = "on completion"\ndeadline = 2027-04-13\n').instance
    pasted = "retention_percent =\u00a07.5\r\nbilling = “on completion”\r\ndeadline = “13 Apr 2027”".encode("utf-16")
    table = "Retention (%);7,5\nBilling;On completion\nDeadline;13.04.2027\n"
    rows = [["Tower"], ["Term", "Value"], ["Retention %", (0.075, "0.0%")], ["billing", 0]]
    book = workbook(Sheet1=[*rows, ["Deadline", date(2027, 4, 13)]])
    for terms, name in ((pasted, "t.toml"), (table, "t.csv"), (book, "t.xlsx")):
        assert read(PLAN, "plan.csv", terms, name).instance == expected


def test_rates_as_a_table():
    assert read(PLAN, "plan.csv", "Resource,Cost per day\nLabourer,100", "rates.csv").instance == plan(RATES).instance


@pytest.mark.parametrize(
    ("selection", "ids"),
    [
        ('id = "a*"', ["A1", "A2"]),
        ('id = ["Dig", "B1"]', ["A1", "B1"]),
        ('id = "*[blue]"', ["A2"]),
        ('wbs = "ground"', ["A1", "B1"]),
        ('wbs = "Site / Ground"\nid = "A?"', ["A1"]),
    ],
)
def test_only_the_chosen_activities_may_be_interrupted(selection, ids):
    instance = plan(f"[[activity]]\n{selection}\ninterruptible = true").instance
    assert [activity.id for activity in instance.activities if not activity.continuous] == ids


def test_a_later_rule_overrides():
    instance = plan('interruptible = true\n[[activity]]\nid = "B1"\ninterruptible = false').instance
    assert [activity.continuous for activity in instance.activities] == [False, False, True]


def test_the_projects_due_date_goes_on_one_final_milestone():
    first = plan("due = 2027-03-05\npenalty_per_day = 100")
    milestone = first.instance.activities[-1]
    assert [link.activity_id for link in milestone.predecessors] == ["A2", "B1"]
    evaluation = evaluate(first.instance, first.baseline_schedule)
    assert evaluation.legal
    assert [flow.amount for flow in evaluation.cash_flows if flow.activity_id] == [-300]  # Friday to Monday.
    again = read(first.instance, terms="penalty_per_day = 7").instance
    assert [activity.penalty for activity in again.activities] == [0, 0, 0, 7]


def test_a_crew_rule_scales_crew_and_output():
    rule = (
        '[[crew]]\nname = "big"\nsize = 1.5\nefficiency_percent = 90\nextra_cost_percent = 10\nresources = "labourer"'
    )
    imported = plan(RATES + rule)
    dig, _, cure = imported.instance.activities
    big = dig.modes[1]
    assert (big.id, big.rate, dict(big.uses)) == ("big", pytest.approx(1.35), {"labourer": 3, "digger": 1})
    assert big.daily_cost == pytest.approx(30)
    assert (len(cure.modes), dig.single_mode, dig.continuous) == (1, True, True)
    assert "CREW_NOT_ADDED" in codes(imported)
    assert evaluate(imported.instance, imported.baseline_schedule).legal
    assert read(imported.instance, terms=rule).instance == imported.instance


def test_materials_go_with_the_output():
    instance = plan().instance
    instance.labels["materials"] = "digger"
    next(resource for resource in instance.resources if resource.id == "labourer").unit_cost = 200
    mode = read(instance, terms="[[crew]]\nsize = 2\nefficiency_percent = 75").instance.activities[0].modes[1]
    assert dict(mode.uses) == {"labourer": 4, "digger": 1.5}


def test_a_cheaper_crew_does_not_lower_the_price():
    cheaper = plan(RATES + "[[crew]]\nsize = 0.5\nefficiency_percent = 120").instance
    assert fixed_values(cheaper) == fixed_values(plan(RATES).instance)


def test_capacities_are_raised_held_or_ignored():
    raised, held, ignored = (read(limited(), terms=f'capacities = "{word}"') for word in ("raise", "hold", "ignore"))
    labourer = raised.instance.resources[0]
    assert (labourer.capacity, labourer.capacity_changes[0].capacity) == (5, 3)
    assert "CAPACITY_RAISED" in codes(raised)
    assert [evaluate(i.instance, i.baseline_schedule).legal for i in (raised, held, ignored)] == [True, False, True]
    assert held.instance.deadline_day > raised.instance.deadline_day
    assert not ignored.instance.resources[0].HasField("capacity")


def test_an_activity_that_cannot_fit_is_named_by_its_row():
    assert "can ever fit" in faults(limited(), terms='[[resource]]\nid = "digger"\ncapacity = 0')["Activities, row 2"]


def test_a_capacity_in_the_terms_is_never_raised():
    rules = 'capacities = "raise"\n[[resource]]\nid = "labourer"\ncapacity = 4\n'
    rules += '[[resource]]\nid = "labourer"\ncapacity = 0\nfrom = 2027-03-20\nto = 2027-03-21'
    labourer = read(limited(), terms=rules).instance.resources[0]
    assert labourer.capacity == 4
    assert [(c.first_day, c.last_day, c.capacity) for c in labourer.capacity_changes] == [(20, 21, 0)]


def test_a_plan_without_costs_is_valued_by_duration():
    assert "NO_COSTS" in codes(plan())
    assert fixed_values(plan().instance) == [4_000, 5_000, 2_000]
    assert fixed_values(plan("price = 110").instance) == [40, 50, 20]
    assert "NO_COSTS" not in codes(plan(RATES))


def test_days_off_and_holidays():
    imported = plan('days_off = "Fri-Sat"\nholidays = [2027-03-02, "Mar 3, 2027"]')
    (calendar,) = imported.instance.calendars
    assert (calendar.rest_days, calendar.holidays) == ([5, 6], ["2027-03-02", "2027-03-03"])
    assert imported.baseline_schedule.activities[0].finish_day == 8


def test_dates_need_a_start_date():
    instance = Instance(deadline_day=5, activities=[{"id": "a"}])
    found = faults(instance, terms='billing = "monthly"\ndeadline = 2027-03-05\ndays_off = "Sun"')
    assert {key for key, message in found.items() if "start_date" in message} == {"billing", "deadline", "days_off"}


def test_every_line_of_the_template_is_a_valid_term():
    terms = re.sub(r"(?m)^#(?=\S)", "", template("terms.toml").decode())
    imported = read("ID,Name,Duration,Resources\nA1200,Repaint,3,Carpenter", "plan.csv", terms)
    assert {term.origin for term in imported.terms} == {TERM_ORIGIN_TERMS}
    assert len(imported.instance.activities[0].own_limits.modes) == 2


@pytest.mark.parametrize("name", ["terms.toml", "terms.xlsx", "terms.csv"])
def test_an_untouched_template_changes_nothing(name):
    assert read(PLAN, "plan.csv", template(name, terms=True), name).instance == plan().instance


def test_the_manual_lists_every_key():
    manual = (ROOT / "docs" / "terms.md").read_text()
    columns = [*keys.ALL, *(column for rule in rule_keys.RULES.values() for column in rule)]
    assert [column.key for column in columns if f"`{column.key}`" not in manual] == []


@pytest.mark.parametrize("name", ["harbour-pointe-progress.xer", "ymca-centre.xml"])
def test_a_real_plans_own_dates_stay_legal(name):
    terms = "due = 300\npenalty_per_day = 500\ninterruptible = true\n[[crew]]\nsize = 1.5\nefficiency_percent = 90"
    imported = read(shared(f"data/plans/{name}").read_bytes(), name, terms)
    evaluation = evaluate(imported.instance, imported.baseline_schedule)
    assert evaluation.legal
    assert evaluation.price > 0
