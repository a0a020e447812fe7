"""With a version of numba whose internals it does not know, the solver gives the same results."""

import os
import subprocess
import sys

import pytest

from tests.support.shared import ROOT

SOLVE = """
import sys
from unittest.mock import patch

import numba

with patch.object(numba, "__version__", sys.argv[1] or numba.__version__):
    import paysched_solver.compiled.jit
from paysched.v1.settings_pb2 import ALGORITHM_AUTO, ALGORITHM_GA, Settings
from paysched_solver import solve
from tests.support.planted import planted

print("paysched_solver.compiled.internals" in sys.modules)
for seed in range(4):
    for algorithm in (ALGORITHM_AUTO, ALGORITHM_GA):
        result = solve(planted(seed)[0], Settings(algorithm=algorithm, max_evaluations=5000))
        print(f"{result.outcome} {result.evaluation.npv:.4f} {result.upper_bound:.2f}")
"""


def solved(version, **environment):
    command = [sys.executable, "-c", SOLVE, version]
    return subprocess.run(
        command, cwd=ROOT, env=os.environ | environment, check=True, capture_output=True, text=True
    ).stdout.splitlines()


@pytest.mark.slow
@pytest.mark.timeout(900)
def test_plain_njit_gives_the_same_results(tmp_path):
    plain = solved("99.0.0", NUMBA_CACHE_DIR=str(tmp_path))
    assert plain[0] == "False"
    assert plain[1:] == solved("")[1:]
    assert len(plain) == 9
