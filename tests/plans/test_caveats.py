"""What an import says that its reading rests on, and how that reaches a report."""

import json
import re

import pytest

from paysched.v1.finding_pb2 import Finding
from paysched.v1.plan_service_pb2 import ExportPlanRequest, File, ImportPlanRequest, PlanSource
from paysched.v1.settings_pb2 import Settings
from paysched_plans.caveats import caveats_of, ranked
from paysched_plans.exporting import export_plan
from paysched_plans.field_paths import is_field_path, plain_fault
from paysched_plans.importing import import_plan
from paysched_plans.plan import Draft
from paysched_solver import InvalidInputError, solve
from paysched_solver.model import find_warnings, schedule_warnings
from tests.support.cli import garage
from tests.support.files import codes, read
from tests.support.small import plan, project, task

UNLINKED = "ID,Duration\nframe,2\nroof,3\n"
LATE = b"ID,Duration,Predecessors,Start,Fixed cost\nframe,2,,2027-03-01,900\nroof,3,frame,2027-03-22,900\n"
SOURCE = PlanSource(file=File(name="late.csv", content=LATE), terms=File(content=b"overhead_per_day = 50"))


def caveats(imported):
    return {caveat.code: caveat for caveat in imported.provenance.caveats}


def test_the_ranking_has_headlines_first_unknown_codes_in_the_middle_and_rounding_last():
    order = ["FILE_INCOMPLETE", "FINISH_MOVED", "DATES_MOVED", "CONSTRAINT_NEW", "NEW", "FINISH_ROUNDED", "LAG_ROUNDED"]
    findings = ranked(Finding(code=code) for code in ["ENCODING_GUESSED", *reversed(order)])
    assert [finding.code for finding in findings] == [*order, "ENCODING_GUESSED"]
    assert [finding.headline for finding in findings] == [True] * 2 + [False] * 6


def test_a_guess_at_a_tables_money_or_logic_outranks_one_at_its_layout():
    order = ["COST_UNKNOWN", "LINK_TYPE_ASSUMED", "CALENDAR_ASSUMED", "GAPS", "NEW", "ROW_NUMBERS", "LAG_FITTED"]
    assert [finding.code for finding in ranked(Finding(code=code) for code in reversed(order))] == order


def test_no_more_caveats_are_given_than_a_solve_takes():
    kept = caveats_of([*[Finding(code="NEW")] * 300, Finding(code="NO_COSTS")], [], [])
    assert (len(kept), kept[0].code) == (200, "NO_COSTS")


def test_no_links_and_invented_prices_are_headlines_and_assumed_terms_come_next():
    imported = read(UNLINKED, "plan.csv", terms="days_to_pay = 45\ndue = 9\npenalty_per_day = 5")
    first = [(caveat.code, caveat.headline) for caveat in imported.provenance.caveats[:3]]
    assert first == [("NO_LINKS", True), ("NO_COSTS", True), ("TERMS_ASSUMED", False)]
    assumed = caveats(imported)["TERMS_ASSUMED"].message
    assert ("Retention (%): 5; Margin (%): 10" in assumed, "Days to pay" in assumed) == (True, False)
    assert all(warning in imported.provenance.caveats for warning in imported.warnings)


def test_an_instance_has_checks_but_no_caveats():
    imported = read(project(task("a", 1), task("b", 1)))
    assert (caveats(imported), [check.code for check in imported.checks]) == ({}, ["NO_LINKS"])


def test_more_terms_are_laid_over_the_first():
    first = b'days_to_pay = 45\nretention_percent = 7\n[[activity]]\nid = "*"\nfixed_cost = 1'
    more = b'days_to_pay = 60\n[[activity]]\nid = "roof"\nfixed_cost = 2'
    source = PlanSource(file=SOURCE.file, terms=File(content=first), more_terms=File(content=more))
    imported = import_plan(ImportPlanRequest(source=source))
    contract = imported.instance.contract
    assert (contract.payment_lag_days, contract.payment_proportion) == (60, 0.93)
    assert [activity.fixed_cost for activity in imported.instance.activities] == [1, 2]
    assert not re.search("Days to pay|Retention", caveats(imported)["TERMS_ASSUMED"].message)


def reported(result, source=SOURCE):
    instance = import_plan(ImportPlanRequest(source=SOURCE)).instance
    exported = export_plan(ExportPlanRequest(instance=instance, result=result, source=source, name="report.html"))
    return json.loads(re.search(rb'id="data">(.*)</script>', exported.file.content)[1])["result"], codes(exported)


def test_a_report_takes_the_caveats_that_its_result_lacks_from_the_source():
    imported = import_plan(ImportPlanRequest(source=SOURCE))
    settings = Settings(max_evaluations=300, min_change_gain=0)
    bare, whole = (
        solve(imported.instance, settings, baseline_schedule=imported.baseline_schedule, **more)
        for more in ({}, {"provenance": imported.provenance})
    )
    (taken, _), (own, _) = reported(bare), reported(whole)
    codes = [warning["code"] for warning in taken["warnings"]]
    assert codes == ["GAIN_FROM_GAPS", "TERMS_ASSUMED", "GAPS", "NEGATIVE_NPV"]
    assert (taken["warnings"], taken["gain"]) == (own["warnings"], own["gain"])

    bare.gain.baseline_schedule.CopyFrom(bare.schedule)
    assert [warning["code"] for warning in reported(bare)[0]["warnings"]] == ["TERMS_ASSUMED", "NEGATIVE_NPV"]
    assert reported(bare, PlanSource(file=File(name="x.xer", content=b"?")))[1] == {"CAVEATS_LEFT_OUT"}


def test_each_of_the_solvers_own_warnings_is_at_a_field_path():
    """That is how they are told from caveats."""
    contract = {"discount_rate_per_day": 0.5, "holdback_days": 1, "incentive_rule": "INCENTIVE_RULE_DECAYING_LUMP_SUM"}
    instance = project(task("a", 1, bonus=1, bonus_cap=1), contract=contract, start_date="2027-03-01")
    instance.calendars.add(id="unused")
    instance.resources.add(id="crane", capacity=1)
    instance.activities[0].modes.add(id="big", rate=1, uses={"crane": 2})
    warnings = [*find_warnings(instance), *find_warnings(project(task("a", 1)))]
    warnings += schedule_warnings(instance, plan(gone=1), "initial_schedule")
    assert len({warning.code for warning in warnings}) == 8
    assert [w for w in warnings if not is_field_path(w.field) or re.search(r"_|\bmode", w.message)] == []


@pytest.mark.parametrize(
    ("place", "words"),
    [
        ("instance.activities[4].modes", "crews"),
        ("contract.advance_proportion", "advance proportion"),
        ("activities[0].modes[1].uses['a.b[2]']", "resources"),
        *((place, place) for place in ("Activities!B4", "line 3", "days_to_pay", "activity 'x[1]'", "roof", "")),
    ],
)
def test_only_a_field_path_is_put_into_words(place, words):
    assert plain_fault(Finding(field=place)).field == words


def test_a_plan_that_passed_is_checked_again_once_it_has_changed():
    checked = Draft(garage())
    checked.check()
    checked.instance.activities[4].modes[0].rate = -1
    with pytest.raises(InvalidInputError, match="rate"):
        checked.check()


def test_a_fault_within_a_place_is_told_by_names():
    instance = garage()
    roof = instance.activities[4]
    roof.modes[0].uses["ghost's"] = 1
    roof.predecessors[0].lag_days = 10**6
    roof.modes.append(roof.modes[1])
    with pytest.raises(InvalidInputError) as refused:
        Draft(instance, places={"activities[4]": "row 6"}).check()
    told = [(fault.field, *fault.message.split(": ", 1)) for fault in refused.value.faults]
    assert [(place, within) for place, within, _ in told] == [
        ("row 6", f"crew '{roof.modes[1].id}', id"),
        ("row 6", f"crew '{roof.modes[0].id}', resource \"ghost's\""),
        ("row 6", f"link from '{roof.predecessors[0].activity_id}', lag days"),
    ]
    assert told[0][2].endswith("is used twice")
