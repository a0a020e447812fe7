import pytest

from paysched.v1.scheduler_service_pb2_grpc import SchedulerServiceStub
from tests.support.calls import http_client, metric
from tests.support.server import start_server, wait_until


@pytest.fixture(scope="session")
def small_server(tmp_path_factory):
    flags = ["--workers", 1, "--queue-size", 1, "--max-message-bytes", 1_000_000, "--log-level", "debug"]
    with start_server(tmp_path_factory.mktemp("server"), *flags) as server:
        yield server


@pytest.fixture
def http(small_server):
    with http_client(small_server) as client:
        wait_until(lambda: metric(client, "paysched_busy_workers") == 0)
        yield client


@pytest.fixture
def channel(small_server, http):
    with small_server.channel() as channel:
        yield channel


@pytest.fixture
def scheduler(channel):
    return SchedulerServiceStub(channel)
