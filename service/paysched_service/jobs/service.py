"""JobService."""

import asyncio
import time
from collections.abc import AsyncIterator, Iterable
from contextlib import aclosing, suppress

import structlog

from paysched.v1 import job_service_pb2 as pb
from paysched.v1.finding_pb2 import Finding
from paysched_service.jobs import faults
from paysched_service.jobs.feeds import Feeds
from paysched_service.jobs.resume import solve_request_of
from paysched_service.jobs.rows import UNFINISHED
from paysched_service.jobs.store import Store
from paysched_service.jobs.threads import Threads
from paysched_service.rpc.call import Call
from paysched_service.workers.pools import Workers
from paysched_solver import InvalidInputError

_STOP_WAIT_SECONDS = 5.0

log = structlog.get_logger()


class JobService:
    descriptor = pb.DESCRIPTOR.services_by_name["JobService"]

    def __init__(self, store: Store, feeds: Feeds, workers: Workers) -> None:
        self._store = store
        self._feeds = feeds
        self._workers = workers
        # Apart, so that reads never wait behind writes that wait for the disk.
        self._readers = Threads(3, most_waiting=1000)
        self._writers = Threads(2, most_waiting=200)

    def close(self) -> None:
        self._feeds.close()
        self._readers.close()
        self._writers.close()

    async def create_job(self, request: pb.CreateJobRequest, call: Call) -> pb.Job:
        found = list(faults.create_faults(request))
        try:
            await self._workers.check_solve_request(solve_request_of(request), call.caller)
        except InvalidInputError as error:
            found += error.faults
        _refuse(found[:100])
        job = await self._writers.run(self._store.create, request, call.caller)
        log.info("job accepted", job_id=job.id)
        return job

    async def get_job(self, request: pb.GetJobRequest, call: Call) -> pb.Job:
        _refuse(faults.get_faults(request))
        return await self._get(request.id, call, request.view)

    async def list_jobs(self, request: pb.ListJobsRequest, call: Call) -> pb.ListJobsResponse:
        _refuse(faults.list_faults(request))
        return await self._readers.run(self._store.page, request, call.caller)

    async def watch_job(self, request: pb.WatchJobRequest, call: Call) -> AsyncIterator[pb.WatchJobResponse]:
        _refuse(faults.watch_faults(request))
        job = await self._get(request.id, call, pb.JOB_VIEW_BASIC)
        if job.state in UNFINISHED:
            yield pb.WatchJobResponse(job=job)
        async with aclosing(self._feeds.follow(job, request.after_event_number)) as updates:
            async for update in updates:
                yield update
        yield pb.WatchJobResponse(job=await self._get(request.id, call, pb.JOB_VIEW_RESULT))

    async def stop_job(self, request: pb.StopJobRequest, call: Call) -> pb.Job:
        _refuse(faults.id_faults(request.id))
        job = await self._writers.run(self._store.stop, request.id, call.caller)
        seconds = _STOP_WAIT_SECONDS
        if call.deadline is not None:
            seconds = min(seconds, (call.deadline - time.monotonic()) / 2)
        with suppress(TimeoutError):
            async with asyncio.timeout(seconds), aclosing(self._feeds.follow(job, job.progress.number)) as updates:
                async for _ in updates:
                    pass
        return await self._get(request.id, call, pb.JOB_VIEW_RESULT)

    async def delete_job(self, request: pb.DeleteJobRequest, call: Call) -> pb.DeleteJobResponse:
        _refuse(faults.id_faults(request.id))
        await self._writers.run(self._store.delete, request.id, call.caller)
        return pb.DeleteJobResponse()

    async def _get(self, job_id: str, call: Call, view: pb.JobView.ValueType) -> pb.Job:
        return await self._readers.run(self._store.get, job_id, call.caller, view)


def _refuse(found: Iterable[Finding]) -> None:
    if listed := list(found):
        raise InvalidInputError(listed)
