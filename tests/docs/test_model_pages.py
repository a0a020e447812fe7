"""The figures and codes in the pages on the model are the program's."""

import re

import pytest
from google.protobuf import json_format

from paysched.v1.contract_pb2 import Contract
from paysched.v1.evaluation_pb2 import CASH_FLOW_KIND_FINAL_PAYMENT, CASH_FLOW_KIND_PROGRESS_PAYMENT
from paysched.v1.instance_pb2 import Instance
from paysched.v1.schedule_pb2 import Schedule
from paysched_solver import evaluate
from paysched_solver.model import limits
from tests.support.shared import ROOT

CONTRACTS = (ROOT / "docs" / "contracts.md").read_text(encoding="utf-8")
MODEL = (ROOT / "docs" / "model.md").read_text(encoding="utf-8")


def number(text):
    return float(text.replace(",", "").replace("−", "-"))


def section(heading):
    """From a heading of the page on contracts to the next, of any level."""
    return CONTRACTS.partition(f"# {heading}\n")[2].partition("\n#")[0]


def example_in(heading):
    instance, schedule = re.findall(r"```json\n(.*?)```", section(heading), re.DOTALL)
    return json_format.Parse(instance, Instance()), json_format.Parse(schedule, Schedule())


def test_the_contract_worked_by_hand():
    evaluation = evaluate(*example_in("A contract worked by hand"))
    rows = re.findall(r"^\| (\d+) \|.*\| (\S+) \| (\S+) \|$", section("A contract worked by hand"), re.MULTILINE)
    flows = [(flow.day, flow.amount, flow.present_value) for flow in evaluation.cash_flows]
    assert flows == [pytest.approx(tuple(map(number, row)), abs=0.005) for row in rows]
    assert f"profit is {sum(amount for _, amount, _ in flows):,.0f} and the NPV is {evaluation.npv:,.2f}." in CONTRACTS
    assert f"financing is {evaluation.peak_financing:,.0f}, on day {evaluation.peak_financing_day}." in CONTRACTS


@pytest.mark.parametrize(
    ("heading", "more_terms"),
    [("Clause 14.2: the advance", {}), ("Clause 14.3: the limit of retention", {"retention_cap_proportion": 0.05})],
)
def test_fidics_clauses(heading, more_terms):
    instance, schedule = example_in("FIDIC's payment clauses")
    instance.contract.MergeFrom(Contract(**more_terms))
    flows, text = evaluate(instance, schedule).cash_flows, section(heading)
    rows = [list(map(number, row.split(" | "))) for row in re.findall(r"^\| (\d.*) \|$", text, re.MULTILINE)]
    assert all(earned - kept - recovered == paid for _, earned, kept, recovered, paid in rows)
    payments = [(flow.day, flow.amount) for flow in flows if flow.kind == CASH_FLOW_KIND_PROGRESS_PAYMENT]
    assert payments == [pytest.approx((row[0], row[-1])) for row in rows]
    (final,) = (flow.amount for flow in flows if flow.kind == CASH_FLOW_KIND_FINAL_PAYMENT)
    assert f"The final payment is {final:,.0f}" in text


def test_every_code_that_a_user_can_meet_is_listed():
    source = "".join(path.read_text() for path in (ROOT / "solver" / "paysched_solver" / "model").rglob("*.py"))
    codes = set(re.findall(r'"([A-Z][A-Z_]{4,})"', source))
    # `evaluate` refuses such schedules as malformed, before these violations could arise.
    assert {code for code in codes if f"`{code}`" not in MODEL} == {
        "DUPLICATE_ACTIVITY",
        "UNKNOWN_ACTIVITY",
        "UNKNOWN_MODE",
    }


@pytest.mark.parametrize(
    ("row", "limit"),
    [
        ("Activities", limits.MAX_ACTIVITIES),
        ("Links", limits.MAX_LINKS),
        ("Modes", limits.MAX_MODES),
        ("The deadline", limits.MAX_DAYS),
        ("Resources with", limits.MAX_RESOURCE_DAYS),
        ("Days of work", limits.MAX_WORKED_DAYS),
    ],
)
def test_the_main_limits_are_as_stated(row, limit):
    assert re.search(rf"^\| {row}[^|]*\| {limit:,}\b", MODEL, re.MULTILINE)
