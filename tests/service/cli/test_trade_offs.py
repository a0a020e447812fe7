"""`paysched frontier`, `compare-terms` and `advise`, here and on a server."""

import json
import math
from pathlib import Path

import pytest

from tests.support.cli import paysched
from tests.support.server import start_server

SEARCH = "--max-evaluations", 500
MODES = [{"id": "normal", "rate": 1, "daily_cost": 100}, {"id": "rushed", "rate": 2, "daily_cost": 300}]
WALL = {
    "deadline_day": 9,
    "activities": [{"id": "wall", "work": 4, "modes": MODES}],
    "contract": {"price": 1000, "payment_lag_days": 60, "discount_rate_per_day": 0.002},
    "employer": {"discount_rate_per_day": 0.0005, "completion_benefit": 2000},
}


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("wall.json").write_text(json.dumps(WALL))
    Path("prompt.toml").write_text("days_to_pay = 0\nprice = 930\n")
    Path("[bold]bonus.toml").write_text("due = 6\nbonus_per_day = 5\n")


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    with start_server(tmp_path_factory.mktemp("server"), "--workers", 1) as server:
        yield server


@pytest.fixture(params=["here", "on a server"])
def where(request):
    return [] if request.param == "here" else ["--server", request.getfixturevalue("server").address]


def test_the_frontier_as_json(where):
    results = paysched("frontier", "wall.json", *SEARCH, *where, "--json").json["results"]
    assert [result["evaluation"]["completion_day"] for result in results] == [4, 3, 2]


def test_the_frontier_as_a_table_with_each_point_saved():
    run = paysched("frontier", "wall.json", *SEARCH, "--out", "point.json")
    assert "NPV given up" in run.out
    assert [line.split()[:3] for line in run.out.splitlines()[2:5]] == [[n, "day", d] for n, d in ("14", "23", "32")]
    saved = paysched("evaluate", "wall.json", "point-3.json", "--json").json
    assert (saved["legal"], saved["completion_day"]) == (True, 2)


def test_a_point_never_overwrites_the_plan():
    Path("wall.json").rename("wall-2.json")
    run = paysched("frontier", "wall-2.json", *SEARCH, "--out", "wall.json")
    assert run.code == 2
    assert json.loads(Path("wall-2.json").read_text()) == WALL


def test_a_frontier_with_no_schedule_says_why():
    Path("wall.json").write_text(json.dumps({**WALL, "deadline_day": 1}))
    run = paysched("frontier", "wall.json", "--against", "financing")
    assert run.code == 1
    assert "cannot finish before day 2" in run.out


def test_terms_that_suit_both_sides_are_marked(where):
    run = paysched("compare-terms", "wall.json", "prompt.toml", "[bold]bonus.toml", *SEARCH, *where)
    totals, parts = run.out.split("\n\n")
    rows = {line.split()[0]: line.rstrip() for line in totals.splitlines()}
    assert run.code == 0
    assert rows["prompt"].endswith("*")
    assert not rows["[bold]bonus"].endswith("*")
    _, _, fixed, replanned, *_ = parts.splitlines()
    assert fixed.split() == ["prompt", "on", "today's", "schedule", *rows["prompt"].split()[2:5:2]]
    assert replanned.split() == ["from", "re-planning", "+0.00", "+0.00"]


def test_a_bad_candidate_is_named():
    Path("bad.toml").write_text("days_to_pay = -3\n")
    run = paysched("compare-terms", "wall.json", "prompt.toml", "bad.toml")
    assert run.code == 2
    assert "cannot use bad.toml" in run.err


def test_advice_as_json(where):
    options = paysched("advise", "wall.json", *SEARCH, *where, "--json").json["options"]
    gains = {option["name"]: option["gain"] for option in options}
    assert gains["Sooner payment"] == pytest.approx(1000 * (math.exp(-0.002 * 34) - math.exp(-0.002 * 64)))
