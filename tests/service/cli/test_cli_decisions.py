"""Decisions and their limits on the command line."""

from datetime import date, timedelta

import pytest

from tests.support.cli import paysched

QUICK = ("--max-evaluations", 2000)
TERMS = "overhead_per_day = 500\nmargin_percent = 100\n[[crew]]\nsize = 2\nefficiency_percent = 90\n"


@pytest.fixture
def row(tmp_path):
    """Ten activities in a row, each longer than the last, and terms under which a double crew pays on each."""
    lines, start = [], date(2027, 3, 1)
    for number in range(10):
        lines.append(f"A{number},Bay {number},{10 + 5 * number},{f'A{number - 1}' * (number > 0)},Joiner: 2,{start}")
        start += timedelta(weeks=2 + number)
    (tmp_path / "row.csv").write_text("\n".join(["ID,Name,Duration,Predecessors,Resources,Start", *lines]))
    (tmp_path / "terms.toml").write_text(TERMS + '[[resource]]\nid = "*"\ncost_per_day = 200\n')
    return tmp_path / "row.csv", "--terms", tmp_path / "terms.toml"


def test_the_summary_says_what_the_first_decisions_give(row):
    out = paysched("solve", *row, *QUICK).out
    assert "What to do, most valuable first:" in out
    assert "These five give" in out
    assert "There are 5 more changes." in out
    assert "paysched advise" not in out


def test_both_limits_reach_the_solve_and_the_summary_says_what_they_gave_up(row):
    assert paysched("solve", *row, *QUICK, "--max-changes", 2, "--json").json["gain"]["step_count"] == 2
    out = paysched("solve", *row, *QUICK, "--min-change-gain", 1e7).out
    assert "No gain over" in out
    assert "Making fewer changes gave up" in out


def test_a_little_gain_points_to_advise(row):
    assert "`paysched advise`" in paysched("solve", row[0], *QUICK).out


@pytest.mark.parametrize("options", [("--max-changes", -1), ("--min-change-gain", 5, "--algorithm", "ga")])
def test_a_bad_limit_is_refused_by_its_flag(row, options):
    run = paysched("solve", *row, *options)
    assert run.code == 2
    assert f"{options[0]}: " in run.err
