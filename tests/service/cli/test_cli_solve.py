"""solve, here and on a server, and demo."""

import json
import os
import pty
import re
import select
import signal
import subprocess
import time
from contextlib import contextmanager
from itertools import takewhile

import httpx
import pytest

from paysched.v1.result_pb2 import Result
from paysched.v1.settings_pb2 import ALGORITHM_SA, SaSettings, Settings
from paysched_plans.protojson import parse_json, to_json
from paysched_service.cli.search import Search
from tests.support.certificates import Authority
from tests.support.cli import COMMAND, GARAGE, full_disk, garage, paysched
from tests.support.relay import dead_address
from tests.support.server import KEYS, clean_environment, key_flags, start_server
from tests.support.shared import judge

QUICK = ["--max-evaluations", 300]
ENDLESS = ["--algorithm", "ga", "--time-limit", 200]


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    folder = tmp_path_factory.mktemp("server")
    authority = Authority(folder)
    with start_server(folder, "--workers", 1, *key_flags(folder), *authority.server_flags(mutual=True)) as server:
        cert_file, key_file = authority.issue("caller")
        tls = ["--ca-cert", authority.ca_file, "--client-cert", cert_file, "--client-key", key_file]
        server.flags = ["--server", server.address, "--api-key", KEYS["alice"], *tls]
        yield server


@pytest.fixture(params=["here", "on a server"])
def where(request):
    return [] if request.param == "here" else request.getfixturevalue("server").flags


@pytest.fixture
def saved(tmp_path):
    def saved(instance):
        (tmp_path / "plan.json").write_text(to_json(instance), encoding="utf-8")
        return tmp_path / "plan.json"

    return saved


@contextmanager
def in_terminal(*arguments, env=None):
    """The process, whose standard error is a terminal, and a function that waits for that to show a pattern."""
    screen, device = pty.openpty()
    variables = clean_environment({"TERM": "xterm", "COLUMNS": "120", **(env or {})})
    process = subprocess.Popen([*COMMAND, *map(str, arguments)], stdout=subprocess.PIPE, stderr=device, env=variables)
    os.close(device)
    shown = bytearray()

    def wait_for(pattern):
        while not (found := re.search(pattern, shown.decode(errors="replace"))):
            assert select.select([screen], [], [], 120)[0], shown
            shown.extend(os.read(screen, 2**16))
        return found

    with process:
        try:
            yield process, wait_for
        finally:
            process.kill()
            os.close(screen)


def test_json_is_all_of_standard_output_and_matches_the_saved_file(where, tmp_path):
    run = paysched("solve", GARAGE, *QUICK, *where, "--json", "--out", tmp_path / "result.json")
    assert run.code == 0
    assert run.json == json.loads((tmp_path / "result.json").read_text())
    faults, figures = judge(garage(), parse_json(run.out, Result))
    assert not faults
    assert figures["npv"] == pytest.approx(run.json["evaluation"]["npv"])


def test_the_summary_leads_with_the_gain_and_its_sources(tmp_path):
    lines = paysched("solve", GARAGE, *QUICK, "--out", tmp_path / "result.json").out.splitlines()
    result = parse_json((tmp_path / "result.json").read_bytes(), Result)
    assert lines[0] == "Double garage"
    assert lines[1].startswith(f"Gain of {result.gain.npv:,.2f} EUR")
    sources = [float(line.split()[-1].replace(",", "")) for line in lines[2 : lines.index("")]]
    assert sum(sources) == pytest.approx(result.gain.npv, abs=0.03)
    rest = "\n".join(lines[lines.index("") :])
    evaluation = result.evaluation
    for words in f"{evaluation.npv:,.2f}", "gap", evaluation.completion_date, f"{evaluation.peak_financing:,.2f}":
        assert words in rest
    assert f"{len(result.gain.changes)} of 7 activities changed" in rest


def test_names_are_shown_as_typed_and_cannot_drive_the_terminal(saved):
    instance = garage()
    instance.name = "[red]Ærø[/red] :smile: \x1b[2J"
    for activity in instance.activities:
        activity.name = "[/b]\x07"
    out = paysched("solve", saved(instance), *QUICK).out
    assert "[red]Ærø[/red] :smile: \\x1b[2J" in out
    assert "[/b]\\x07" in out


def test_no_schedule_exits_1_with_the_obstacle_and_keeps_an_older_file(where, saved, tmp_path):
    instance = garage()
    instance.deadline_day = 5
    older = tmp_path / "dates.csv"
    older.write_text("older")
    run = paysched("solve", saved(instance), *QUICK, *where, "--out", older)
    assert run.code == 1
    assert "No schedule can meet all the rules" in run.out
    assert "'walls'" in run.out
    assert older.read_text() == "older"


def test_a_credit_limit_too_low_gives_the_least_financing(saved):
    instance = garage()
    instance.contract.credit_limit = 10_000
    run = paysched("solve", saved(instance), *QUICK)
    assert run.code == 1
    assert re.search(r"least financing found is [\d,.]+ EUR, on day \d+ \(2027-", run.out)


def test_an_initial_schedule_is_never_worsened_and_a_baseline_sets_the_gain(where, tmp_path):
    good, poor = tmp_path / "good.json", tmp_path / "poor.json"
    best = paysched("solve", GARAGE, "--max-evaluations", 5000, "--out", good, "--json").json["evaluation"]["npv"]
    poor.write_text(json.dumps(json.loads(good.read_text())["gain"]["baseline_schedule"]))
    flags = ["--algorithm", "ga", "--max-evaluations", 1, "--initial", good, "--baseline", poor]
    result = paysched("solve", GARAGE, *flags, *where, "--json").json
    assert result["evaluation"]["npv"] >= best
    assert result["gain"]["baseline_source"] == "BASELINE_SOURCE_GIVEN"
    assert result["gain"]["npv"] > 0


def test_each_search_option_reaches_the_settings():
    search = Search(None, 2.5, 7, 3, 100, 50, 1.5, 0.01, sa=["cooling-rate=0.9", "restart=true", "stall_limit=5"])
    assert search.settings() == Settings(
        algorithm=ALGORITHM_SA,
        time_limit_seconds=2.5,
        seed=7,
        threads=3,
        max_evaluations=100,
        stall_evaluations=50,
        stall_seconds=1.5,
        target_gap=0.01,
        sa=SaSettings(cooling_rate=0.9, restart=True, stall_limit=5),
    )


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ("--time-limit 0", "--time-limit: "),
        ("--time-limit nan", "--time-limit: "),
        ("--threads 99999999999", "too large"),
        ("--ga population_size=1", "--ga population_size: "),
        ("--ga population=9", "Did you mean 'population_size'"),
        ("--ga 9", "NAME=VALUE"),
        ("--algorithm sa --ga generations=9", "only to --algorithm ga"),
        ("--out result.pdf", ".xlsx"),
        ("--out result.xer", "XER"),
        ("--out nowhere/result.json", "no folder"),
        ("--initial missing.json", "cannot read missing.json"),
    ],
)
def test_a_bad_option_is_refused_before_the_search(flags, words, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    run = paysched("solve", GARAGE, *QUICK, *flags.split())
    assert (run.code, run.out) == (2, "")
    assert words in run.err


def test_a_result_that_cannot_be_saved_is_kept_elsewhere(tmp_path, monkeypatch):
    monkeypatch.setattr(os, "fsync", full_disk)
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))
    run = paysched("solve", GARAGE, *QUICK, "--out", tmp_path / "dates.csv")
    assert run.code == 2
    assert paysched("evaluate", GARAGE, re.search(r"kept in (.+)", run.err)[1]).code == 0


def test_a_summary_that_cannot_be_printed_does_not_cost_the_file(tmp_path, monkeypatch):
    monkeypatch.setattr("paysched_service.cli.solve.print_summary", full_disk)
    run = paysched("solve", GARAGE, *QUICK, "--out", tmp_path / "result.json")
    assert run.code == 2
    assert "No space left" in run.err
    assert paysched("evaluate", GARAGE, tmp_path / "result.json").code == 0


def test_an_unreachable_server_or_a_refused_key_exits_3(server):
    with dead_address() as address:
        run = paysched("solve", GARAGE, "--server", address)
    assert (run.code, run.out) == (3, "")
    assert address in run.err
    assert paysched("solve", GARAGE, *server.flags, "--api-key", "not-a-key-0123456789").code == 3


def test_ctrl_c_keeps_the_best_schedule(where):
    with in_terminal("solve", GARAGE, *ENDLESS, *where, "--json") as (process, wait_for):
        wait_for(r"NPV [\d,.]+ EUR  generation")
        process.send_signal(signal.SIGINT)
        wait_for("Stopping")
        result = json.load(process.stdout)
        assert process.wait() == 0
    assert result["stop_reason"] == "STOP_REASON_REQUESTED"
    assert result["evaluation"]["legal"]


def test_a_second_ctrl_c_gives_up_on_a_server_that_hangs(server):
    with in_terminal("solve", GARAGE, *ENDLESS, *server.flags) as (process, wait_for):
        wait_for("NPV")
        server.process.send_signal(signal.SIGSTOP)
        try:
            process.send_signal(signal.SIGINT)
            wait_for("again to abort")
            time.sleep(0.5)  # Any sooner, and it could pass for an echo of the first.
            process.send_signal(signal.SIGINT)
            assert process.wait(30) == 130
        finally:
            server.process.send_signal(signal.SIGCONT)


@pytest.mark.slow
def test_the_demo_shows_its_job_in_a_dashboard_and_leaves_nothing_behind(tmp_path):
    variables = {"TMPDIR": str(tmp_path), "PAYSCHED_DATABASE_URL": "sqlite:///" + str(tmp_path / "real.db")}
    with in_terminal("demo", "--time-limit", 0.5, "--dashboard", env=variables) as (process, wait_for):
        url, job_id = wait_for(r"(http://[\d.:]+)/#/jobs/([\w-]+)\s").groups()
        summary = b"".join(takewhile(lambda line: b"Ctrl-C" not in line, process.stdout)).decode()
        job = httpx.post(f"{url}/paysched.v1.JobService/GetJob", json={"id": job_id}).json()
        process.send_signal(signal.SIGINT)
        assert process.wait(30) == 0
    assert f"Gain of {job['summary']['gain']:,.2f}" in summary
    assert not list(tmp_path.iterdir())
