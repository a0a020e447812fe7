"""`paysched advise`."""

import re
from pathlib import Path

import pytest

from paysched_plans.protojson import to_json
from tests.support.cli import paysched
from tests.support.depot import depot

SEARCH = "--max-evaluations", 300


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("depot.json").write_text(to_json(depot()))
    Path("terms.toml").write_text('days_to_pay = 60\n[[resource]]\nid = "roofer"\ncost_per_day = 90\n')


def test_the_printed_lines_adopt_an_option_over_the_users_terms():
    run = paysched("advise", "depot.json", "--terms", "terms.toml", *SEARCH)
    assert "--more-terms option.toml" in run.out
    assert run.out.index("You can decide") < run.out.index("One more Mason") < run.out.index("someone's agreement")
    name = "Best together, with agreement"
    gain = float(run.out.partition(name)[2].split()[0].replace(",", ""))
    details = re.search(rf"^{name}\n(.*?)^\S", run.out, re.MULTILINE | re.DOTALL)[1]
    Path("option.toml").write_text("\n".join(line for line in details.splitlines() if line.startswith("    ")))
    today, adopted = (
        paysched("solve", "depot.json", "--terms", "terms.toml", *more, *SEARCH, "--json").json["evaluation"]["npv"]
        for more in ([], ["--more-terms", "option.toml"])
    )
    assert adopted - today == pytest.approx(gain, rel=0.02)


def test_a_plan_that_no_option_gives_a_schedule_says_why():
    Path("terms.toml").write_text("deadline = 2")
    run = paysched("advise", "depot.json", "--terms", "terms.toml", *SEARCH)
    assert (run.code, "cannot finish before" in run.out) == (1, True)


def test_a_bad_time_limit_is_named():
    run = paysched("advise", "depot.json", "--time-limit", 0)
    assert (run.code, "--time-limit" in run.err) == (2, True)


def test_advice_is_saved_only_as_a_report():
    run = paysched("advise", "depot.json", "--out", "advice.xlsx", *SEARCH)
    assert (run.code, "Use .html" in run.err, run.out) == (2, True, "")
    paysched("advise", "depot.json", "--out", "advice.html", *SEARCH)
    assert "One more Mason" in Path("advice.html").read_text(encoding="utf-8")
