"""The reference data and the independent referee, which live in `../shared`, outside the project."""

import csv
import importlib.util
from functools import cache
from pathlib import Path

from google.protobuf import json_format

from paysched.v1.instance_pb2 import Instance
from paysched.v1.plan_service_pb2 import ImportPlanRequest
from paysched_plans.importing import import_plan
from tests.support.needs import need

ROOT = Path(__file__).resolve().parents[2]
SHARED = ROOT.parent / "shared"


def shared(name=""):
    need(SHARED.is_dir(), "the reference data in ../shared")
    return SHARED / name


def shared_names(pattern):
    """File names for `parametrize`. Without the data it gives one entry, so that the test skips or fails."""
    return sorted(str(path.relative_to(SHARED)) for path in SHARED.glob(pattern)) or [pattern]


def shared_instance(name):
    return json_format.Parse(shared(name).read_text(), Instance())


def shared_plan(name):
    """The instance in a file of any format."""
    source = {"file": {"name": Path(name).name, "content": shared(name).read_bytes()}}
    return import_plan(ImportPlanRequest(source=source)).instance


def shared_table(name):
    """The rows of a CSV file, by their `file` column."""
    with shared(name).open(newline="") as file:
        return {row["file"]: row for row in csv.DictReader(file)}


@cache
def _referee():
    spec = importlib.util.spec_from_file_location("referee", shared("tools/referee.py"))
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


def judge(instance, answer):
    """The referee's (faults, figures) for a Result or a Schedule."""
    as_dicts = [json_format.MessageToDict(message, preserving_proto_field_name=True) for message in (instance, answer)]
    return _referee().judge(*as_dicts)
