"""Callers of a paysched server, on the generated gRPC stubs. `--host` is its HOST:PORT; PAYSCHED_API_KEY is its key."""

import os
import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from time import perf_counter

import grpc
import grpc.experimental.gevent
from grpc_health.v1.health_pb2 import HealthCheckRequest
from grpc_health.v1.health_pb2_grpc import HealthStub
from locust import User, between, task

from paysched.v1 import job_service_pb2 as jobs
from paysched.v1.job_service_pb2_grpc import JobServiceStub
from paysched.v1.scheduler_service_pb2 import SolveRequest, ValidateRequest
from paysched.v1.scheduler_service_pb2_grpc import SchedulerServiceStub
from paysched.v1.settings_pb2 import Settings
from paysched_service.example import example_instance

# Without this, a call blocks every user of the process.
grpc.experimental.gevent.init_gevent()

INSTANCE = example_instance()
SETTINGS = Settings(time_limit_seconds=0.3, threads=1)
KEY = os.environ.get("PAYSCHED_API_KEY")
OPTIONS = {"timeout": 60, "metadata": [("authorization", f"Bearer {KEY}")] if KEY else []}


class NoScheduleError(Exception):
    """The example project has schedules, so an answer without one is a failure."""


class Caller(User):
    abstract = True

    def on_start(self) -> None:
        self.channel = grpc.insecure_channel(self.host)
        self.scheduler = SchedulerServiceStub(self.channel)
        self.jobs = JobServiceStub(self.channel)

    @contextmanager
    def timed(self, name: str) -> Iterator[None]:
        """A refusal for lack of room is counted apart: under overload it is the right answer."""
        began, failure = perf_counter(), None
        try:
            yield
        except grpc.RpcError as error:
            if error.code() == grpc.StatusCode.RESOURCE_EXHAUSTED:
                name += " (refused)"
            else:
                failure = error.code().name
        except NoScheduleError:
            failure = "no schedule"
        milliseconds = 1000 * (perf_counter() - began)
        self.environment.events.request.fire(
            request_type="gRPC", name=name, response_time=milliseconds, response_length=0, exception=failure
        )


class Erp(Caller):
    """Submits a job, follows it, reads it and tidies up."""

    wait_time = between(2, 6)

    @task
    def run_job(self) -> None:
        job = None
        with self.timed("CreateJob"):
            request = jobs.CreateJobRequest(instance=INSTANCE, settings=SETTINGS, request_id=str(uuid.uuid4()))
            job = self.jobs.CreateJob(request, **OPTIONS)
        if job is None:
            return
        with self.timed("WatchJob"):
            *_, last = self.jobs.WatchJob(jobs.WatchJobRequest(id=job.id), **OPTIONS)
            if not last.job.result.evaluation.legal:
                raise NoScheduleError
        with self.timed("GetJob"):
            self.jobs.GetJob(jobs.GetJobRequest(id=job.id), **OPTIONS)
        with self.timed("DeleteJob"):
            self.jobs.DeleteJob(jobs.DeleteJobRequest(id=job.id), **OPTIONS)


class Planner(Caller):
    """Looks around, checks a plan, and now and then waits for a solve."""

    weight = 2
    wait_time = between(0.5, 1.5)

    @task(4)
    def list_jobs(self) -> None:
        with self.timed("ListJobs"):
            self.jobs.ListJobs(jobs.ListJobsRequest(), **OPTIONS)

    @task(4)
    def validate(self) -> None:
        with self.timed("Validate"):
            self.scheduler.Validate(ValidateRequest(instance=INSTANCE), **OPTIONS)

    @task(4)
    def check_health(self) -> None:
        with self.timed("Health"):
            HealthStub(self.channel).Check(HealthCheckRequest(), **OPTIONS)

    @task
    def solve(self) -> None:
        with self.timed("Solve"):
            *_, last = self.scheduler.Solve(SolveRequest(instance=INSTANCE, settings=SETTINGS), **OPTIONS)
            if not last.result.evaluation.legal:
                raise NoScheduleError
