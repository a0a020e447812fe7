"""AnalysisService: questions that take several solves. Each holds one worker, and queues as a Solve does."""

from typing import TypeVar

from paysched.v1 import analysis_service_pb2 as pb
from paysched_service.rpc.call import Call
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

    async def trace_frontier(self, request: pb.TraceFrontierRequest, call: Call) -> pb.TraceFrontierResponse:
        return await self._answer(checking.check_frontier, solving.trace_frontier, request, call)

    async def compare_terms(self, request: pb.CompareTermsRequest, call: Call) -> pb.CompareTermsResponse:
        return await self._answer(checking.check_terms, solving.compare_terms, request, call)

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
