"""AnalysisService: questions that take several solves. Each holds one worker, and queues as a Solve does."""

from paysched.v1 import analysis_service_pb2 as pb
from paysched_service.rpc.call import Call
from paysched_service.workers import checking, solving
from paysched_service.workers.pools import Workers
from paysched_service.workers.protocol import Reply, Request, Work
from paysched_service.workers.task import Lane, Task
from paysched_solver.stopping import wanted_threads


class AnalysisService:
    descriptor = pb.DESCRIPTOR.services_by_name["AnalysisService"]

    def __init__(self, workers: Workers) -> None:
        self._workers = workers

    async def trace_frontier(self, request: pb.TraceFrontierRequest, call: Call) -> pb.TraceFrontierResponse:
        await self._workers.check(checking.check_frontier, request, call.caller)
        return await self._search(solving.trace_frontier, request, wanted_threads(request.settings), call)

    async def compare_terms(self, request: pb.CompareTermsRequest, call: Call) -> pb.CompareTermsResponse:
        await self._workers.check(checking.check_terms, request, call.caller)
        return await self._search(solving.compare_terms, request, wanted_threads(request.settings), call)

    async def _search(self, work: Work[Request, Reply], request: Request, threads: int, call: Call) -> Reply:
        task = Task(work, request, Lane.CALL, call.caller, threads, call.deadline)
        return await self._workers.solvers.submit(task).reply()
