"""Whether the server is ready for solves, told alike to gRPC's health service, to /readyz and to Prometheus."""

from collections.abc import Iterable
from enum import StrEnum

from grpc_health.v1 import health
from grpc_health.v1.health_pb2 import HealthCheckResponse

from paysched_service import metrics


class State(StrEnum):
    STARTING = "loading or compiling the kernels"
    READY = "ready"
    STOPPING = "shutting down"


class Health:
    def __init__(self, service_names: Iterable[str]) -> None:
        self.servicer = health.aio.HealthServicer()
        self.state = State.STARTING
        self._names = [health.OVERALL_HEALTH, *service_names]

    async def enter(self, state: State) -> None:
        self.state = state
        ready = state is State.READY
        metrics.READY.set(ready)
        for name in self._names:
            await self.servicer.set(name, HealthCheckResponse.SERVING if ready else HealthCheckResponse.NOT_SERVING)
