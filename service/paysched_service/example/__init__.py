"""The example project: a two-storey health centre, built under an everyday contract."""

from importlib.resources import files

from google.protobuf import json_format

from paysched.v1.instance_pb2 import Instance


def example_instance() -> Instance:
    """A fresh copy of the example."""
    return json_format.Parse(files(__name__).joinpath("health-centre.json").read_text(encoding="utf-8"), Instance())
