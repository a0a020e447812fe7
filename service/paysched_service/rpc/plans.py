"""PlanService: planners' files, in and out."""

from paysched.v1 import plan_service_pb2 as pb
from paysched_service.rpc.call import Call
from paysched_service.workers import checking
from paysched_service.workers.pools import Workers
from paysched_service.workers.task import Lane


class PlanService:
    descriptor = pb.DESCRIPTOR.services_by_name["PlanService"]

    def __init__(self, workers: Workers) -> None:
        self._workers = workers

    async def import_plan(self, request: pb.ImportPlanRequest, call: Call) -> pb.ImportPlanResponse:
        return await self._workers.check(checking.import_plan, request, call.caller, Lane.BULK)

    async def export_plan(self, request: pb.ExportPlanRequest, call: Call) -> pb.ExportPlanResponse:
        return await self._workers.check(checking.export_plan, request, call.caller, Lane.BULK)
