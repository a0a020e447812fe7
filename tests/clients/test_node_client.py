import os
import shutil
import subprocess

import pytest

from paysched.v1.result_pb2 import Result
from paysched_plans.protojson import parse_json
from paysched_solver import evaluate
from tests.support.cli import GARAGE, garage
from tests.support.needs import need
from tests.support.server import KEYS, key_flags, start_server
from tests.support.shared import ROOT


@pytest.mark.slow
def test_the_node_client_is_generated_and_solves_a_plan(tmp_path):
    need(shutil.which("npm"), "Node and npm")
    for name in "protos", "clients/node":
        shutil.copytree(ROOT / name, tmp_path / name, ignore=shutil.ignore_patterns("node_modules", "gen"))
    folder = tmp_path / "clients" / "node"
    subprocess.run(["npm", "install", "--no-audit", "--no-fund"], cwd=folder, check=True)

    with start_server(tmp_path, "--workers", 1, *key_flags(tmp_path)) as server:

        def solve(key):
            variables = os.environ | {"PAYSCHED_SERVER": server.address, "PAYSCHED_API_KEY": key}
            command = ["node", folder / "solve.js", GARAGE, "0.5"]
            return subprocess.run(command, env=variables, capture_output=True, text=True)

        solved, refused = solve(KEYS["alice"]), solve("not-a-key-0123456789")

    assert solved.returncode == 0, solved.stderr
    assert "NPV" in solved.stderr
    result = parse_json(solved.stdout, Result)
    assert evaluate(garage(), result.schedule) == result.evaluation
    assert refused.returncode != 0
    assert "unauthenticated" in refused.stderr
