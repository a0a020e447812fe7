"""Requests for tests of the server, and plain ways to make them, with none of paysched_client's help."""

import json
import struct
from contextlib import contextmanager
from types import SimpleNamespace

import grpc
import httpx
import pytest
from google.protobuf import json_format
from prometheus_client.parser import text_string_to_metric_families

from paysched.v1.scheduler_service_pb2 import SolveRequest
from paysched.v1.settings_pb2 import ALGORITHM_GA, Settings
from paysched_service.example import example_instance

SCHEDULER = "/paysched.v1.SchedulerService"
STREAM_JSON = {"content-type": "application/connect+json"}


def quick_request():
    return SolveRequest(instance=example_instance(), settings=Settings(max_evaluations=2000))


def endless_request(**settings):
    """The GA proves nothing, so it runs until it is stopped."""
    settings = Settings(**{"algorithm": ALGORITHM_GA, "time_limit_seconds": 120} | settings)
    return SolveRequest(instance=example_instance(), settings=settings)


def until_searching(stream):
    """Reads a Solve stream until it has a schedule, and returns that message."""
    return next(response for response in stream if response.progress.HasField("best_npv"))


@contextmanager
def refused(code):
    """Expects a gRPC error with this code, and leaves it in `.error`."""
    caught = SimpleNamespace()
    with pytest.raises(grpc.RpcError) as raised:
        yield caught
    caught.error = raised.value
    assert raised.value.code() == code, raised.value.details()


def envelope(message):
    content = json_format.MessageToJson(message).encode()
    return struct.pack(">BI", 0, len(content)) + content


def read_envelopes(chunks):
    """Yields (flags, JSON) for each message of a Connect stream, as it arrives."""
    buffer = b""
    for chunk in chunks:
        buffer += chunk
        while len(buffer) >= 5 and len(buffer) >= (end := 5 + int.from_bytes(buffer[1:5])):
            yield buffer[0], json.loads(buffer[5:end])
            buffer = buffer[end:]
    assert not buffer


def http_client(server, **options):
    return httpx.Client(base_url=server.url, trust_env=False, timeout=60, **{"verify": False} | options)


def metric(http, name, **labels):
    """The sum of the samples that have these labels."""
    families = text_string_to_metric_families(http.get("/metrics").text)
    samples = [sample for family in families for sample in family.samples if sample.name == name]
    return sum(sample.value for sample in samples if labels.items() <= sample.labels.items())
