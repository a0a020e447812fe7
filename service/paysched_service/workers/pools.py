"""The server's two pools: one that searches, and one for everything short, which never waits behind a search."""

from collections.abc import Callable

from paysched.v1.event_pb2 import ProgressEvent
from paysched.v1.result_pb2 import Result
from paysched.v1.scheduler_service_pb2 import SolveRequest
from paysched_service.config import Config
from paysched_service.metrics import SolveTally
from paysched_service.workers import checking, solving
from paysched_service.workers.pool import Pool
from paysched_service.workers.protocol import Reply, Request, Work
from paysched_service.workers.roster import Roster
from paysched_service.workers.task import Lane, Task, ignore
from paysched_solver.stopping import wanted_threads

# A check takes milliseconds, so a burst of calls is better queued than refused.
_CHECK_QUEUE = 512


class Workers:
    """Starts both pools. They take tasks at once, and run them as soon as they are warm."""

    def __init__(self, config: Config) -> None:
        self.solvers = Pool("solve", solving.prepare, Roster(config.workers, config.queue_size, config.key_solve_quota))
        self.checkers = Pool(
            "check", checking.prepare, Roster(max(2, config.workers // 2), _CHECK_QUEUE, _CHECK_QUEUE // 2)
        )

    def start_solve(
        self,
        request: SolveRequest,
        *,
        lane: Lane,
        caller: str,
        deadline: float | None = None,
        on_start: Callable[[], None] = ignore,
        on_progress: Callable[[ProgressEvent], None] = ignore,
        on_checkpoint: Callable[[Result], None] = ignore,
    ) -> Task[Result]:
        """Queues a solve, from any thread, and counts it in the metrics."""
        tally = SolveTally()

        def count_and_relay(event: ProgressEvent) -> None:
            tally.progress(event)
            on_progress(event)

        threads = wanted_threads(request.settings)
        task = Task(solving.solve, request, lane, caller, threads, deadline, on_start, count_and_relay, on_checkpoint)
        task.future.add_done_callback(tally.finish)
        return self.solvers.submit(task)

    async def check(self, work: Work[Request, Reply], request: Request, caller: str, lane: Lane = Lane.CALL) -> Reply:
        """Does short work that needs no kernels, away from the event loop."""
        return await self.checkers.submit(Task(work, request, lane, caller)).reply()

    async def check_solve_request(self, request: SolveRequest, caller: str) -> None:
        """Raises InvalidInputError with the request's faults."""
        await self.check(checking.check_solve, request, caller)

    def close(self) -> None:
        self.solvers.close()
        self.checkers.close()
