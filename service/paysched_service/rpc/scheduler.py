"""SchedulerService: solves, checks and prices while the caller waits."""

from collections.abc import AsyncIterator

import structlog

from paysched.v1 import scheduler_service_pb2 as pb
from paysched.v1.event_pb2 import ProgressEvent
from paysched.v1.result_pb2 import OUTCOME_NOT_FOUND, STOP_REASON_REQUESTED, Outcome, Result
from paysched_service.rpc.call import Call
from paysched_service.rpc.mailbox import Mailbox
from paysched_service.rpc.streams import Streams, progress_of
from paysched_service.workers import checking
from paysched_service.workers.pools import Workers
from paysched_service.workers.task import Lane

log = structlog.get_logger()


class SchedulerService:
    descriptor = pb.DESCRIPTOR.services_by_name["SchedulerService"]

    def __init__(self, workers: Workers) -> None:
        self._workers = workers
        self._streams = Streams[Result]("solve")

    async def solve(self, request: pb.SolveRequest, call: Call) -> AsyncIterator[pb.SolveResponse]:
        events = Mailbox[ProgressEvent]()
        task = self._workers.start_solve(
            request, lane=Lane.CALL, caller=call.caller, deadline=call.deadline, on_progress=events.put
        )
        with self._streams.opened(task, call.caller) as solve_id:
            # After taking a place, so that a full server refuses at no cost; but without waiting for a turn.
            await self._workers.check_solve_request(request, call.caller)
            async for event in progress_of(task, events):
                yield pb.SolveResponse(solve_id=solve_id, progress=event)
            result = task.future.result()
            _log_result(request, result)
            yield pb.SolveResponse(solve_id=solve_id, result=result)

    async def stop_solve(self, request: pb.StopSolveRequest, call: Call) -> pb.StopSolveResponse:
        nothing = Result(outcome=OUTCOME_NOT_FOUND, stop_reason=STOP_REASON_REQUESTED)
        self._streams.stop(request.solve_id, call.caller, nothing)
        return pb.StopSolveResponse()

    async def validate(self, request: pb.ValidateRequest, call: Call) -> pb.ValidateResponse:
        return await self._workers.check(checking.validate, request, call.caller)

    async def evaluate(self, request: pb.EvaluateRequest, call: Call) -> pb.EvaluateResponse:
        return await self._workers.check(checking.evaluate, request, call.caller)


def _log_result(request: pb.SolveRequest, result: Result) -> None:
    log.info(
        "solved",
        activities=len(request.instance.activities),
        outcome=Outcome.Name(result.outcome),
        threads=result.statistics.threads,
        evaluations=result.statistics.evaluations,
    )
