"""Measures advice and comparisons of terms on real plans. Each part prints a Markdown table.

    python -m tests.benchmarks.advice [speed] [adoption] [seeds] [--case NAME] [--solve-seconds 10]

- speed: the whole `paysched advise` command, with its defaults.
- adoption: each option's gain, against the difference between two solves of the file, with its lines and without.
- seeds: how far five seeds differ on the effect of each of four offers, as a share of the price.
"""

import argparse
import json
import subprocess
import tempfile
import time
from pathlib import Path
from statistics import mean

import paysched_plans
import paysched_solver
from paysched.v1.analysis_service_pb2 import CandidateTerms, CompareTermsRequest
from paysched.v1.settings_pb2 import Settings
from paysched_plans.api import read_source
from paysched_plans.terms.toml_writer import terms_file
from tests.support.cli import COMMAND, GARAGE
from tests.support.shared import SHARED

PLANS = SHARED / "data" / "plans"
CARE_HOME = PLANS / "harbour-pointe-baseline.xer"
CONTRACT = {"yearly_interest_percent": 9, "retention_percent": 10, "days_to_pay": 45, "margin_percent": 12}
CREWS = {**CONTRACT, "overhead_per_day": 200, "crew": [{"size": 1.5, "efficiency_percent": 90}]}
CASES = {
    "hotel": (PLANS / "hotel.xer", {}),
    "care home": (CARE_HOME, {}),
    "care home, overhead": (CARE_HOME, {**CONTRACT, "overhead_per_day": 200}),
    "workshop": (PLANS / "ozbuild-workshops.xer", {}),
    "building, credit": (SHARED / "real" / "building-credit.json", {}),
    "garage": (GARAGE, {}),
}
EMPLOYER = {"employer_yearly_interest_percent": 4, "employer_benefit": 7_000_000}
COMPARED = {
    "care home": {},
    "care home, crews": CREWS,
    "care home, crews and interruptions": {**CREWS, "interruptible": True},
}


def speed(arguments):
    print("| Plan | Activities | Seconds | Options priced |\n|---|--:|--:|--:|")
    for name in arguments.case or ("hotel", "care home"):
        path, terms = CASES[name]
        with tempfile.NamedTemporaryFile(suffix=".toml") as file:
            Path(file.name).write_bytes(terms_file(terms).content)
            command = [*COMMAND, "advise", path, "--json", *(["--terms", file.name] if terms else [])]
            began = time.perf_counter()
            printed = subprocess.run(command, capture_output=True, check=True, text=True).stdout
            seconds = time.perf_counter() - began
        activities = len(paysched_plans.read(path).instance.activities)
        print(f"| {name} | {activities:,} | {seconds:.1f} | {len(json.loads(printed)['options'])} |", flush=True)


def solved_npv(plan, seconds):
    settings = Settings(time_limit_seconds=seconds)
    hints = {"baseline_schedule": plan.baseline_schedule, "provenance": plan.provenance}
    return paysched_solver.solve(plan.instance, settings, **hints).evaluation.npv


def adoption(arguments):
    """An error is a share of the gain, or of the least gain worth having if that is larger."""
    print("| Plan | Options | Worth having | Mean error | Worst error | Worst option |\n|---|--:|--:|--:|--:|---|")
    for name in arguments.case or CASES:
        path, terms = CASES[name]
        plan = paysched_plans.read(path, terms=terms)
        advice, today = paysched_plans.advise(plan), solved_npv(plan, arguments.solve_seconds)
        errors = {}
        for option in advice.options:
            plan.source.more_terms.content = option.terms.encode()
            gain = solved_npv(read_source(plan.source), arguments.solve_seconds) - today
            if max(option.gain, gain) > advice.least_gain:
                errors[option.name] = abs(gain - option.gain) / max(option.gain, advice.least_gain)
            if arguments.verbose:
                print(f"    {option.name}: advised {option.gain:,.0f}, solved {gain:,.0f}")
        worst = max(errors, key=errors.get)
        figures = f"{len(advice.options)} | {len(errors)} | {mean(errors.values()):.1%} | {errors[worst]:.1%}"
        print(f"| {name} | {figures} | {worst} |", flush=True)


def offers(terms):
    """Four, each with a cut in the price."""
    today = paysched_plans.read(CARE_HOME, terms=terms)
    contract, price = today.instance.contract, paysched_solver.evaluate(today.instance, today.baseline_schedule).price
    changes = {
        "sooner": {"days_to_pay": contract.payment_lag_days // 2, "price": 0.997 * price},
        "retention": {"retention_percent": 50 * (1 - contract.payment_proportion), "price": 0.995 * price},
        "advance": {"advance_percent": 10, "price": 0.99 * price},
        "fortnightly": {"billing": 14, "price": 0.999 * price},
    }
    plans = {name: paysched_plans.read(CARE_HOME, terms={**terms, **change}) for name, change in changes.items()}
    return today, [CandidateTerms(name=name, contract=plan.instance.contract) for name, plan in plans.items()], price


def seeds(arguments):
    """A spread is the highest of the five less the lowest."""
    print("| Terms | Offer | Contractor | Employer | Employer, on today's schedule |\n|---|---|--:|--:|--:|")
    for name in arguments.case or COMPARED:
        plan, candidates, price = offers({**COMPARED[name], **EMPLOYER})
        request = CompareTermsRequest(
            instance=plan.instance,
            candidates=candidates,
            initial_schedule=plan.baseline_schedule,
            provenance=plan.provenance,
        )
        runs = []
        for request.settings.seed in range(0, 500, 100):
            runs.append(paysched_solver.compare_terms(request).candidates)
        for outcomes in zip(*runs, strict=True):
            gains = [(o.contractor_gain, o.employer_gain, o.on_todays_schedule.employer_gain) for o in outcomes]
            spreads = [f"{(max(each) - min(each)) / price:.3%}" for each in zip(*gains, strict=True)]
            print(f"| {name} | {outcomes[0].name} | {' | '.join(spreads)} |", flush=True)
            if arguments.verbose:
                print(
                    "   ",
                    [(round(o.of_replanning.contractor_gain), round(o.of_replanning.employer_gain)) for o in outcomes],
                )


def main():
    parts = {"speed": speed, "adoption": adoption, "seeds": seeds}
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("parts", nargs="*", help="Default: all.")
    parser.add_argument("--case", action="append", help="Only this row. Repeatable.")
    parser.add_argument("--solve-seconds", type=float, default=10)
    parser.add_argument("--verbose", action="store_true")
    arguments = parser.parse_args()
    if not SHARED.is_dir():
        parser.exit(message="Skipped: this needs the real plans in ../shared.\n")
    paysched_solver.warm_up()
    for part in arguments.parts or parts:
        parts[part](arguments)
        print()


if __name__ == "__main__":
    main()
