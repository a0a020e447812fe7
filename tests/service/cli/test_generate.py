"""`paysched generate`."""

import pytest

from tests.support.cli import paysched


def test_it_prints_a_project_of_the_shape_asked_for():
    instance = paysched("generate", "--activities", 12, "--modes", 2, "--resources", 5, "--contract", "realistic").json
    assert [len(activity["modes"]) for activity in instance["activities"]] == [2] * 12
    assert len(instance["resources"]) == 5
    assert instance["contract"]["bill_at_month_end"]


def test_a_saved_project_is_valid(tmp_path):
    out = tmp_path / "plan.json"
    assert paysched("generate", "--calendars", "--mixed-links", "--fractional", "--out", out).code == 0
    assert paysched("validate", out).code == 0


def test_the_standard_set_is_108_files(tmp_path):
    assert paysched("generate", "--standard", tmp_path / "set").code == 0
    assert len(list((tmp_path / "set").glob("*.json"))) == 108
    assert paysched("validate", tmp_path / "set" / "large-36.json").code == 0


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["--tightness", "nan"], "--tightness"),
        (["--activities", 0], "--activities"),
        (["--standard", "set", "--modes", 2], "no other option"),
        (["--activities", 2500, "--duration", 365, "--density", 20], "too large"),
        (["--out", "plan.docx"], "plan.docx"),
    ],
)
def test_bad_options_are_refused(arguments, words, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    run = paysched("generate", *arguments)
    assert run.code == 2
    assert words in run.err
    assert not list(tmp_path.iterdir())
