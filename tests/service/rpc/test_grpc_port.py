import grpc
import pytest
from google.rpc.error_details_pb2 import BadRequest
from grpc import StatusCode
from grpc_health.v1.health_pb2 import HealthCheckRequest, HealthCheckResponse
from grpc_health.v1.health_pb2_grpc import HealthStub
from grpc_reflection.v1alpha.proto_reflection_descriptor_database import ProtoReflectionDescriptorDatabase
from grpc_status import rpc_status

from paysched.v1.scheduler_service_pb2 import SolveRequest, ValidateRequest
from paysched.v1.scheduler_service_pb2_grpc import SchedulerServiceStub
from tests.support.calls import SCHEDULER, refused

SERVICES = [f"paysched.v1.{name}Service" for name in ("Scheduler", "Job", "Plan", "Analysis")]


def hundred_faults():
    request = SolveRequest(instance={"deadline_day": 9})
    for index in range(150):
        request.instance.activities.add(id=f"Aushub {index} – Süd", work=-1, modes=[{"id": "m", "rate": 1}])
    return request


def violations(stub, **options):
    with refused(StatusCode.INVALID_ARGUMENT) as caught:
        next(stub.Solve(hundred_faults(), **options))
    return BadRequest.FromString(rpc_status.from_call(caught.error).details[0].value).field_violations


@pytest.mark.parametrize("service", ["", *SERVICES])
def test_health(channel, service):
    assert HealthStub(channel).Check(HealthCheckRequest(service=service)).status == HealthCheckResponse.SERVING


def test_reflection_lists_and_describes_every_service(channel):
    database = ProtoReflectionDescriptorDatabase(channel)
    assert set(SERVICES) < set(database.get_services())
    assert database.FindFileContainingSymbol(SERVICES[1]).name == "paysched/v1/job_service.proto"


def test_a_hundred_faults_fit_the_trailers_that_any_client_takes(small_server):
    with grpc.insecure_channel(small_server.address, [("grpc.absolute_max_metadata_size", 8192)]) as channel:
        faults = violations(SchedulerServiceStub(channel))
    assert [fault.field for fault in faults] == [f"instance.activities[{index}].work" for index in range(100)]
    assert all(fault.reason for fault in faults)
    assert faults[0].description


def test_a_client_with_room_gets_every_description(small_server):
    with grpc.insecure_channel(small_server.address, [("grpc.max_metadata_size", 2**20)]) as channel:
        faults = violations(SchedulerServiceStub(channel), metadata=[("paysched-max-error-bytes", "1000000")])
    assert sum(bool(fault.description) for fault in faults) == 100


@pytest.mark.parametrize(
    ("content", "code"),
    [(b"\xff\xff\xff", StatusCode.INVALID_ARGUMENT), (bytes(1_000_001), StatusCode.RESOURCE_EXHAUSTED)],
    ids=["malformed", "oversized"],
)
def test_a_bad_message_is_refused_and_the_server_carries_on(small_server, channel, scheduler, content, code):
    with refused(code):
        channel.unary_unary(f"{SCHEDULER}/Validate")(content)
    assert scheduler.Validate(ValidateRequest()).faults
    assert not small_server.logs("call failed")


def test_the_request_id_is_logged_and_sent_back(small_server, scheduler):
    def sent_back(request_id):
        _, call = scheduler.Validate.with_call(ValidateRequest(), metadata=[("x-request-id", request_id)])
        return dict(call.trailing_metadata())["x-request-id"]

    assert sent_back("order-17") == "order-17"
    assert sent_back('not "an" id').isalnum()
    (entry,) = (entry for entry in small_server.logs("call ended") if entry["request_id"] == "order-17")
    assert (entry["method"], entry["code"], entry["transport"]) == ("Validate", "OK", "grpc")
