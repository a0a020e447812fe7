"""Runs the `paysched` command, in this process for speed or in its own where that matters."""

import errno
import io
import json
import sys
from contextlib import redirect_stderr, redirect_stdout
from dataclasses import dataclass

import pytest

from paysched.v1.instance_pb2 import Instance
from paysched_plans.protojson import parse_json
from paysched_service.cli import main
from tests.support.shared import ROOT

COMMAND = [sys.executable, "-m", "paysched_service.cli"]
GARAGE = ROOT / "examples" / "garage.json"


@dataclass
class Run:
    code: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)


def paysched(*arguments):
    out, err = (io.TextIOWrapper(io.BytesIO(), encoding="utf-8", write_through=True) for _ in range(2))
    with redirect_stdout(out), redirect_stderr(err), pytest.raises(SystemExit) as ended:
        main(list(map(str, arguments)))
    return Run(ended.value.code, out.buffer.getvalue().decode(), err.buffer.getvalue().decode())


def garage():
    return parse_json(GARAGE.read_bytes(), Instance)


def full_disk(*_):
    """Stands in for any function that writes."""
    raise OSError(errno.ENOSPC, "No space left on device")
