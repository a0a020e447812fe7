"""The server's Prometheus metrics. Every label takes its values from a fixed set, never from a request."""

from concurrent.futures import Future

from prometheus_client import Counter, Gauge, Histogram

from paysched.v1.event_pb2 import ProgressEvent
from paysched.v1.result_pb2 import Outcome, Result
from paysched.v1.settings_pb2 import Algorithm

_SECONDS = (0.001, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 5, 10, 30, 60, 300, 1800)

RPCS = Counter("paysched_rpcs", "Calls that have ended.", ["method", "transport", "code"])
RPC_SECONDS = Histogram("paysched_rpc_duration_seconds", "How long calls took.", ["method"], buckets=_SECONDS)
RPCS_IN_FLIGHT = Gauge("paysched_rpcs_in_flight", "Calls under way.", ["method"])

SOLVES = Counter("paysched_solves", "Solves that gave a result.", ["algorithm", "outcome"])
SOLVE_SECONDS = Histogram("paysched_solve_duration_seconds", "How long solves ran.", ["algorithm"], buckets=_SECONDS)
EVALUATIONS = Counter("paysched_evaluations", "Candidate schedules priced.")

WORKERS = Gauge("paysched_workers", "Tasks that a pool is meant to run at once.", ["pool"])
BUSY_WORKERS = Gauge("paysched_busy_workers", "Tasks that are running.", ["pool"])
QUEUED_TASKS = Gauge("paysched_queued_tasks", "Tasks that wait for a worker.", ["pool"])
WORKER_CRASHES = Counter("paysched_worker_crashes", "Tasks that ended in a crash.", ["pool"])
READY = Gauge("paysched_ready", "1 if the kernels are loaded and the server is not shutting down.")


class SolveTally:
    """Counts one solve. Evaluations are counted as they are reported, so that their rate is smooth."""

    def __init__(self) -> None:
        self._evaluations = 0

    def progress(self, event: ProgressEvent) -> None:
        self._reach(event.evaluations)

    def finish(self, future: Future[Result]) -> None:
        if future.cancelled() or future.exception() or not future.result().HasField("statistics"):
            return
        result = future.result()
        self._reach(result.statistics.evaluations)
        algorithm = Algorithm.Name(result.statistics.algorithm).removeprefix("ALGORITHM_").lower()
        SOLVES.labels(algorithm, Outcome.Name(result.outcome).removeprefix("OUTCOME_").lower()).inc()
        SOLVE_SECONDS.labels(algorithm).observe(result.statistics.elapsed_seconds)

    def _reach(self, evaluations: int) -> None:
        if evaluations > self._evaluations:
            EVALUATIONS.inc(evaluations - self._evaluations)
            self._evaluations = evaluations
