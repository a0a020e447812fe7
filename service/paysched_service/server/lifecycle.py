"""The order in which a server starts and stops."""

import asyncio
import signal
from collections.abc import AsyncIterator, Callable, Iterable, Sequence
from concurrent.futures import Future
from contextlib import AsyncExitStack, asynccontextmanager, closing, suppress
from dataclasses import dataclass
from typing import Any

import structlog

from paysched_service.config import Config, ConfigError
from paysched_service.logs import configure_logging
from paysched_service.rpc.analysis import AnalysisService
from paysched_service.rpc.dispatch import Dispatcher
from paysched_service.rpc.grpc_port import create_grpc_server
from paysched_service.rpc.methods import Service
from paysched_service.rpc.plans import PlanService
from paysched_service.rpc.scheduler import SchedulerService
from paysched_service.security.gate import Gate
from paysched_service.security.tls import load_tls
from paysched_service.server import ports
from paysched_service.server.health import Health, State
from paysched_service.server.http_app import gated_routes, probe_routes
from paysched_service.server.http_port import serving_http
from paysched_service.workers.pools import Workers

log = structlog.get_logger()

# How long a search that has been told to stop may take to hand in its result.
_STOP_SECONDS = 10


@dataclass(frozen=True)
class Server:
    grpc_address: str | None
    """None for a worker, which has no API."""
    http_url: str
    workers: Workers


def run(config: Config, *, api: bool, on_listening: Callable[[Server], None]) -> None:
    """Serves until SIGINT or SIGTERM. Raises ConfigError if it cannot."""
    configure_logging(config.log_level)
    asyncio.run(_serve_until_signal(config, api, on_listening))


@asynccontextmanager
async def serving(config: Config, *, api: bool = True) -> AsyncIterator[Server]:
    """A server that listens at once and becomes ready when its workers are warm. Without `api` it only runs jobs."""
    address, tls = ports.resolve(config.host), load_tls(config)
    gate = Gate(config, address) if api else None
    async with AsyncExitStack() as stack:
        listener = stack.enter_context(ports.listen(address, config.http_port, "--http-port"))
        if api:
            ports.listen(address, config.port, "--port").close()  # gRPC would not say what is wrong with it.
        workers = stack.enter_context(closing(Workers(config)))
        services = await stack.enter_async_context(_open_services(config, workers))
        health = Health(service.descriptor.full_name for service in services)
        dispatcher = Dispatcher(gate, workers) if gate else None
        await health.enter(State.STARTING)
        routes, grpc_address = probe_routes(health), None
        if dispatcher:
            routes.append(gated_routes(config, services, dispatcher))
            grpc_server = create_grpc_server(config, services, dispatcher, health.servicer)
            port = ports.add_grpc_port(grpc_server, address, config.port, tls.grpc_credentials if tls else None)
            grpc_address = ports.host_and_port(address, port)
            await grpc_server.start()
            stack.push_async_callback(grpc_server.stop, 1)
        await stack.enter_async_context(serving_http(routes, listener, tls.http_context if tls else None))
        http_url = f"{'https' if tls else 'http'}://{ports.host_and_port(address, listener.getsockname()[1])}"
        log.info("listening", grpc_address=grpc_address, http_url=http_url, workers=config.workers)
        stack.push_async_callback(_wind_down, config, health, workers, dispatcher)
        stack.callback(asyncio.create_task(_become_ready(health, workers)).cancel)
        yield Server(grpc_address, http_url, workers)


@asynccontextmanager
async def _open_services(config: Config, workers: Workers) -> AsyncIterator[Sequence[Service]]:
    from paysched_service.jobs import open_jobs  # Takes a second, which the workers spend warming up.

    async with open_jobs(config, workers) as jobs:
        yield [SchedulerService(workers), jobs, PlanService(workers), AnalysisService(workers)]


async def _serve_until_signal(config: Config, api: bool, on_listening: Callable[[Server], None]) -> None:
    signalled: Future[None] = Future()

    def on_signal() -> None:
        if not signalled.done():
            signalled.set_result(None)
        # A second signal ends the process on the spot. The workers follow, and jobs resume from their checkpoints.
        for number in (signal.SIGINT, signal.SIGTERM):
            signal.signal(number, signal.SIG_DFL)

    for number in (signal.SIGINT, signal.SIGTERM):
        asyncio.get_running_loop().add_signal_handler(number, on_signal)
    async with serving(config, api=api) as server:
        on_listening(server)
        endings = [signalled, server.workers.solvers.broken, server.workers.checkers.broken]
        await asyncio.wait(map(asyncio.wrap_future, endings), return_when=asyncio.FIRST_COMPLETED)
    log.info("stopped")
    if not signalled.done():
        raise ConfigError("the worker processes cannot start; what they printed above says why.")


async def _become_ready(health: Health, workers: Workers) -> None:
    await _wait_for([workers.solvers.started, workers.checkers.started], None)
    await health.enter(State.READY)
    log.info("ready")


async def _wind_down(config: Config, health: Health, workers: Workers, dispatcher: Dispatcher | None) -> None:
    """Running solves get the grace period, and are then stopped: their callers still get the best schedule so far."""
    await health.enter(State.STOPPING)
    tasks = workers.solvers.drain()
    log.info("shutting down", solves=len(tasks))
    await _wait_for((task.future for task in tasks), config.shutdown_grace_seconds)
    for task in tasks:
        task.stop()
    await _wait_for((task.future for task in tasks), _STOP_SECONDS)
    if dispatcher:
        await dispatcher.close(config.shutdown_grace_seconds)


async def _wait_for(futures: Iterable[Future[Any]], seconds: float | None) -> None:
    """Waits without taking their outcomes or cancelling them: they have other owners."""
    pending = list(futures)
    with suppress(TimeoutError):
        async with asyncio.timeout(seconds):
            while not all(future.done() for future in pending):  # noqa: ASYNC110
                await asyncio.sleep(0.02)
