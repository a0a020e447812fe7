"""Runs the examples in the manual, and those in examples/, against a real server.

A page's fenced blocks run in order, in one scratch folder that holds a copy of examples/:

- a `python` block runs whole, in the page's namespace;
- in an `sh` block, each `paysched`, `curl` or `python examples/` line must exit with 0; other lines are left alone;
- a block after `<!-- file: NAME -->` is saved under that name, and one after `<!-- not run -->` is skipped.
"""

import json
import re
import shlex
import shutil
import subprocess
import sys
from collections import Counter
from datetime import date

import pytest

from tests.support.cli import paysched
from tests.support.server import start_server
from tests.support.shared import ROOT

PAGES = [
    "docs/api.md",
    "docs/jobs.md",
    "docs/decisions.md",
    "docs/security.md",
    "docs/files.md",
    "docs/tables.md",
    "docs/terms.md",
    "docs/model.md",
    "docs/contracts.md",
    "docs/trade-offs.md",
    "docs/advice.md",
    "docs/study.md",
    "README.md",
    "docs/cli.md",
    "docs/clients.md",
    "docs/python.md",
    "clients/python/README.md",
]
BLOCK = re.compile(r"(?:<!-- ([^\n]*) -->\s*)?^```(\w*)\n(.*?)^```$", re.MULTILINE | re.DOTALL)
# These run until they are stopped, or for minutes. Their own tests cover them.
ONLY_PARSED = {"demo", "serve", "worker", "study"}
SEARCHES = re.compile(r"paysched (solve|advise|frontier|compare-terms|jobs submit) ")
SHORT = ["--time-limit", "0.3", "--threads", "1"]


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    with start_server(tmp_path_factory.mktemp("server"), "--workers", 1) as server:
        yield server


@pytest.fixture(autouse=True)
def scratch(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)


def run_line(line):
    """Gives whether the line was one to run."""
    if line.startswith("paysched "):
        arguments = shlex.split(line, comments=True)[1:]
        extra = ["--help"] if arguments[0] in ONLY_PARSED else SHORT if SEARCHES.match(line) else []
        run = paysched(*arguments, *extra)
        assert run.code == 0, f"{line}\n{run.out}{run.err}"
    elif line.startswith("curl "):
        subprocess.run(line.replace("curl ", "curl --fail-with-body ", 1), shell=True, check=True)
    elif line.startswith("python examples/"):
        subprocess.run([sys.executable, *shlex.split(line, comments=True)[1:], "--seconds", "0.3"], check=True)
    else:
        return False
    return True


@pytest.mark.parametrize("page", PAGES)
def test_a_pages_examples_run(page, server, tmp_path):
    text = (ROOT / page).read_text().replace("localhost:50051", server.address)
    text = re.sub(r"(http://)?(localhost|127\.0\.0\.1):8080", server.url, text)
    namespace, examples = {"__name__": "__main__"}, 0
    for mark, language, code in BLOCK.findall(text):
        if mark.startswith("file: "):
            (tmp_path / mark.removeprefix("file: ")).write_text(code)
        elif mark != "not run" and language == "python":
            exec(compile(code, page, "exec"), namespace)
            examples += 1
        elif mark != "not run" and language == "sh":
            examples += sum(map(run_line, code.replace("\\\n", " ").splitlines()))
    assert examples


def test_the_erp_example_books_every_hour_and_repeats_no_job(server):
    command = [sys.executable, "examples/erp.py", "examples/erp_orders.json", "--server", server.address]
    first, second = (subprocess.run([*command, "--seconds", "0.2"], capture_output=True, check=True) for _ in range(2))
    assert first.stderr.startswith(b"Job ")
    assert (first.stderr, first.stdout) == (second.stderr, second.stdout)

    hours = Counter()
    for booking in json.loads(first.stdout)["bookings"]:
        days = (date.fromisoformat(booking["to"]) - date.fromisoformat(booking["from"])).days + 1
        hours[booking["order"]] += 8 * days * booking["people"]
    orders = json.loads((ROOT / "examples" / "erp_orders.json").read_text())["orders"]
    assert all(0 <= hours[order["number"]] - order["hours"] < 8 * max(order["crews"]) for order in orders)
