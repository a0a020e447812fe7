"""Each way to install paysched, tried in a fresh environment outside the checkout."""

import json
import os
import shutil
import subprocess
import sys
import tomllib

import pytest

from tests.support.needs import need
from tests.support.server import clean_environment, start_server
from tests.support.shared import ROOT

# A first install downloads every dependency and compiles the kernels.
pytestmark = [pytest.mark.slow, pytest.mark.timeout(900)]


@pytest.fixture(scope="module")
def uv():
    found = shutil.which("uv", path=os.pathsep.join([str(ROOT / ".tools/uv/bin"), os.environ["PATH"]]))
    need(found, "uv")
    return found


@pytest.fixture(scope="module")
def repository(tmp_path_factory):
    """The working tree as a git repository of its own, so that uncommitted changes are tested too."""
    folder = tmp_path_factory.mktemp("repository")
    names = run("git", "ls-files", "-z", "--cached", "--others", "--exclude-standard", cwd=ROOT).split("\0")
    for name in filter(lambda name: (ROOT / name).is_file(), names):
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(ROOT / name, folder / name)
    identity = ["-c", "user.name=test", "-c", "user.email=test@example.invalid", "-c", "commit.gpgsign=false"]
    for step in ["init"], ["add", "."], [*identity, "commit", "--message", "Snapshot"]:
        run("git", *step, cwd=folder)
    return folder


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    with start_server(tmp_path_factory.mktemp("server"), "--workers", 1) as server:
        yield server


@pytest.fixture(scope="module")
def home(tmp_path_factory):
    return tmp_path_factory.mktemp("home")


def run(*command, cwd):
    variables = {name: value for name, value in clean_environment().items() if not name.startswith("PYTHON")}
    done = subprocess.run(list(map(str, command)), cwd=cwd, env=variables, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def install(uv, folder, *requirements):
    """The `bin` folder of a new environment."""
    run(uv, "venv", "--clear", "--python", sys.executable, "env", cwd=folder)
    run(uv, "pip", "install", "--python", "env", *requirements, cwd=folder)
    return folder / "env" / "bin"


def built(uv, project, folder, pattern):
    """The wheel is built from the source distribution, which tests them both."""
    run(uv, "build", "--out-dir", "dist", project, cwd=folder)
    return next((folder / "dist").glob(pattern))


@pytest.mark.parametrize("source", ["wheel", "git"])
def test_an_installed_paysched_runs_the_demo(uv, repository, home, monkeypatch, source):
    requirement = built(uv, repository, home, "*.whl") if source == "wheel" else f"git+{repository.as_uri()}"
    program = install(uv, home, requirement) / "paysched"
    # Numba knows a file by its path and time. With both the same, the second install need not compile again.
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(home / "kernels"))
    for path in home.glob("env/**/paysched_solver/**/*.py"):
        os.utime(path, (0, 0))
    printed = run(program, "demo", "--time-limit", 1, cwd=home)
    assert "Gain of" in printed
    assert "demo --dashboard" in printed
    library = run(program.with_name("python"), "-c", LIBRARY, repository / "examples" / "garage.json", cwd=home)
    assert library.split() == ["7", "<svg", "True"]
    assert "js/result/gantt.js" in (home / "report.html").read_text()
    for package in ("paysched", "paysched_solver", "paysched_plans", "paysched_client"):
        assert list(home.glob(f"env/**/site-packages/{package}/py.typed"))


@pytest.mark.parametrize("source", ["wheel", "git", "oldest dependencies"])
def test_the_client_alone_calls_a_server(uv, repository, server, tmp_path, source):
    project = repository / "clients" / "python"
    if source == "git":
        requirements = [f"git+{repository.as_uri()}#subdirectory=clients/python"]
    else:
        requirements = [built(uv, project, tmp_path, "*.whl")]
    if source == "oldest dependencies":
        requirements += [floor.replace(">=", "==") for floor in metadata(project)["dependencies"]]
    python = install(uv, tmp_path, *requirements) / "python"
    installed = json.loads(run(uv, "pip", "list", "--python", "env", "--format", "json", cwd=tmp_path))
    assert {package["name"] for package in installed} <= {"paysched-client", "grpcio", "protobuf", "typing-extensions"}

    example = [repository / "examples" / name for name in ("erp.py", "erp_orders.json")]
    posting = run(python, *example, "--server", server.address, "--seconds", 0.2, cwd=tmp_path)
    assert json.loads(posting)["bookings"]
    assert run(python, "-c", REFUSED, server.address, cwd=tmp_path).startswith("instance.")


def test_the_two_distributions_have_one_version():
    assert metadata(ROOT)["version"] == metadata(ROOT / "clients" / "python")["version"]


def metadata(project):
    return tomllib.loads((project / "pyproject.toml").read_text())["project"]


LIBRARY = """
import importlib.util, sys
import paysched_plans, paysched_solver
from paysched.v1.settings_pb2 import Settings
plan = paysched_plans.read(sys.argv[1], terms={"yearly_interest_percent": 12})
result = paysched_solver.solve(plan.instance, Settings(time_limit_seconds=0.2))
for name in ("report.html", "result.xlsx", "result.xml"):
    paysched_plans.write(name, plan, result)
print(len(paysched_plans.Tables(plan, result).schedule["start"]), paysched_plans.Gantt(plan, result).svg[:4])
print(importlib.util.find_spec("pandas") is None)
"""
REFUSED = """
import sys
from paysched.v1.instance_pb2 import Instance
from paysched_client import Client, InvalidRequestError
try:
    Client(sys.argv[1]).solve(Instance())
except InvalidRequestError as error:
    print(error.faults[0].field)
"""
