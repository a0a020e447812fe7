"""The study's design, and `paysched study`."""

import json
from collections import Counter

import pytest
from defusedxml import ElementTree

from paysched_service.study.design import Experiment, Scope
from paysched_service.study.journal import Journal
from paysched_service.study.trial import Measurement
from tests.support.cli import paysched


def test_the_full_study_has_five_runs_on_108_projects_and_contains_the_quick_one():
    trials = Scope().trials()
    runs = Counter((t.project, t.terms) for t in trials if (t.experiment, t.arm) == ("papers-settings", "GA"))
    assert (len(runs), set(runs.values())) == (2 * 108, {5})
    assert len({trial.key for trial in trials}) == len(trials)
    assert set(Scope().quick().trials()) < set(trials)
    assert {trial.pacemaker for trial in trials if trial.experiment is Experiment.EQUAL_TIME} < set(trials)


def test_the_journal_survives_a_line_that_was_cut_short(tmp_path):
    path, (first, second, third, *_) = tmp_path / "runs.jsonl", Scope().trials()
    for trial in first, second:
        Journal(path).add(trial, Measurement(None, None, 0.5))
    path.write_bytes(b"[1]\n\xff\n" + path.read_bytes()[:-9])
    Journal(path).add(third, Measurement(1.5, 2, 0.5))
    journal = Journal(path)
    assert (journal[first].npv, second in journal, journal[third].npv) == (None, False, 1.5)


@pytest.mark.slow
def test_a_study_pauses_goes_on_and_reports(tmp_path):
    command = "study", "--quick", "--size", "small", "--processes", 1, "--out", tmp_path
    Journal(tmp_path / "runs.jsonl").add(Scope().trials()[0], Measurement(30_000, None, 0.01))
    paused = paysched(*command, "--time-limit", 0)
    before = (tmp_path / "runs.jsonl").read_text()
    assert (paused.code, paused.out) == (0, "")
    assert "Paused" in paused.err
    assert not (tmp_path / "results.md").exists()

    finished = paysched(*command)
    journal = (tmp_path / "runs.jsonl").read_text()
    trials = [json.loads(line)["trial"] for line in journal.splitlines()]
    assert finished.code == 0
    assert "GA against SA" in finished.out
    assert journal.startswith(before)
    assert sorted(trials) == sorted(trial.key for trial in Scope(sizes=("small",)).quick().trials())
    page = (tmp_path / "results.md").read_text()
    assert f"{len(trials)} solves" in page
    for name in ("tuning.svg", "npv.svg", "time.svg", "freedom.svg"):
        assert name in page
        assert ElementTree.parse(tmp_path / name).getroot().tag.endswith("svg")


def test_a_folder_that_cannot_be_made_is_bad_input(tmp_path):
    (tmp_path / "file").touch()
    run = paysched("study", "--out", tmp_path / "file")
    assert run.code == 2
    assert "cannot make the folder" in run.err
