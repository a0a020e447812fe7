"""AnalysisService: questions that take several solves. Each holds one worker, and queues as a Solve does."""

from collections.abc import AsyncIterator
from typing import TypeVar

from paysched.v1 import analysis_service_pb2 as pb
from paysched.v1.advice_pb2 import Advice
from paysched.v1.event_pb2 import ProgressEvent
from paysched.v1.result_pb2 import STOP_REASON_REQUESTED
from paysched_service.rpc.call import Call
from paysched_service.rpc.mailbox import Mailbox
from paysched_service.rpc.streams import Streams, progress_of
from paysched_service.workers import checking, solving
from paysched_service.workers.pools import Workers
from paysched_service.workers.protocol import Reply, Work
from paysched_service.workers.task import Lane, Task
from paysched_solver.stopping import wanted_threads

Question = TypeVar("Question", pb.TraceFrontierRequest, pb.CompareTermsRequest)


class AnalysisService:
    descriptor = pb.DESCRIPTOR.services_by_name["AnalysisService"]

    def __init__(self, workers: Workers) -> None:
        self._workers = workers
        self._streams = Streams[Advice]("analysis")

    async def trace_frontier(self, request: pb.TraceFrontierRequest, call: Call) -> pb.TraceFrontierResponse:
        return await self._answer(checking.check_frontier, solving.trace_frontier, request, call)

    async def compare_terms(self, request: pb.CompareTermsRequest, call: Call) -> pb.CompareTermsResponse:
        return await self._answer(checking.check_terms, solving.compare_terms, request, call)

    async def advise(self, request: pb.AdviseRequest, call: Call) -> AsyncIterator[pb.AdviseResponse]:
        events, threads = Mailbox[ProgressEvent](), wanted_threads(request.settings)
        task = Task(solving.advise, request, Lane.CALL, call.caller, threads, call.deadline, on_progress=events.put)
        with self._streams.opened(self._workers.solvers.submit(task), call.caller) as analysis_id:
            await self._workers.check(checking.check_advice, request, call.caller)
            async for event in progress_of(task, events):
                yield pb.AdviseResponse(analysis_id=analysis_id, progress=event)
            yield pb.AdviseResponse(analysis_id=analysis_id, advice=task.future.result())

    async def stop_analysis(self, request: pb.StopAnalysisRequest, call: Call) -> pb.StopAnalysisResponse:
        self._streams.stop(request.analysis_id, call.caller, Advice(stop_reason=STOP_REASON_REQUESTED))
        return pb.StopAnalysisResponse()

    async def _answer(
        self, check: Work[Question, None], search: Work[Question, Reply], request: Question, call: Call
    ) -> Reply:
        threads = wanted_threads(request.settings)
        task = self._workers.solvers.submit(Task(search, request, Lane.CALL, call.caller, threads, call.deadline))
        try:
            await self._workers.check(check, request, call.caller)
            return await task.reply()
        finally:
            task.cancel()
