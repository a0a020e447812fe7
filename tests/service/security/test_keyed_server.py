import ssl

import grpc
import pytest
from grpc import StatusCode
from grpc_health.v1.health_pb2 import HealthCheckRequest, HealthCheckResponse
from grpc_health.v1.health_pb2_grpc import HealthStub
from grpc_reflection.v1alpha.proto_reflection_descriptor_database import ProtoReflectionDescriptorDatabase

from paysched.v1 import analysis_service_pb2, job_service_pb2, plan_service_pb2, scheduler_service_pb2
from paysched.v1.scheduler_service_pb2 import StopSolveRequest
from paysched.v1.scheduler_service_pb2_grpc import SchedulerServiceStub
from tests.support.calls import (
    SCHEDULER,
    STREAM_JSON,
    endless_request,
    http_client,
    quick_request,
    read_envelopes,
    refused,
)
from tests.support.certificates import Authority
from tests.support.server import KEYS, key_flags, start_server

METHODS = [
    method
    for module in (scheduler_service_pb2, job_service_pb2, plan_service_pb2, analysis_service_pb2)
    for service in module.DESCRIPTOR.services_by_name.values()
    for method in service.methods
]
ALICE, BOB = ([("authorization", f"Bearer {KEYS[name]}")] for name in ("alice", "bob"))
WRONG_KEY = "wrong-0123456789abcdef"


@pytest.fixture(scope="module")
def authority(tmp_path_factory):
    return Authority(tmp_path_factory.mktemp("certificates"))


@pytest.fixture(scope="module")
def server(tmp_path_factory, authority):
    folder = tmp_path_factory.mktemp("server")
    flags = [*key_flags(folder), *authority.server_flags(), "--workers", 2, "--key-solve-quota", 1]
    with start_server(folder, *flags, "--log-level", "debug") as server:
        yield server


@pytest.fixture(scope="module")
def channel(server, authority):
    with grpc.secure_channel(server.address, grpc.ssl_channel_credentials(authority.ca_file.read_bytes())) as channel:
        yield channel


@pytest.fixture(scope="module")
def http(server, authority):
    with http_client(server, verify=ssl.create_default_context(cafile=authority.ca_file)) as client:
        yield client


@pytest.mark.parametrize("headers", [{}, {"authorization": f"Bearer {WRONG_KEY}"}], ids=["no key", "wrong key"])
@pytest.mark.parametrize("method", METHODS, ids=lambda method: method.name)
def test_every_method_needs_a_key_on_both_ports(channel, http, method, headers):
    path = f"/{method.containing_service.full_name}/{method.name}"
    with refused(StatusCode.UNAUTHENTICATED):
        list(channel.unary_stream(path)(b"", metadata=list(headers.items())))
    if method.server_streaming:
        ((_, end),) = read_envelopes([http.post(path, headers=STREAM_JSON | headers).content])
        assert end["error"]["code"] == "unauthenticated"
    else:
        assert http.post(path, json={}, headers=headers).status_code == 401


def test_health_metrics_and_the_dashboards_page_need_none_but_reflection_does(channel, http):
    assert HealthStub(channel).Check(HealthCheckRequest()).status == HealthCheckResponse.SERVING
    assert [http.get(path).status_code for path in ("/", "/readyz", "/metrics")] == [200] * 3
    with refused(StatusCode.UNAUTHENTICATED):
        ProtoReflectionDescriptorDatabase(channel).get_services()


def test_a_callers_solve_and_quota_are_their_own(channel):
    scheduler = SchedulerServiceStub(channel)
    stream = scheduler.Solve(endless_request(), metadata=ALICE)
    stop = StopSolveRequest(solve_id=next(stream).solve_id)
    with refused(StatusCode.RESOURCE_EXHAUSTED):
        next(scheduler.Solve(quick_request(), metadata=ALICE))
    assert list(scheduler.Solve(quick_request(), metadata=BOB))[-1].result.evaluation.legal
    with refused(StatusCode.NOT_FOUND):
        scheduler.StopSolve(stop, metadata=BOB)
    scheduler.StopSolve(stop, metadata=ALICE)
    assert list(stream)[-1].HasField("result")


def test_keys_are_never_logged(server, http):
    for key in (WRONG_KEY, KEYS["bob"]):
        http.post(f"{SCHEDULER}/Validate", json={}, headers={"authorization": f"Bearer {key}"})
    assert server.logs("call ended")[-1]["caller"] == "bob"
    written = server.log_path.read_text() + http.get("/metrics").text
    assert not any(key in written for key in (WRONG_KEY, *KEYS.values()))
