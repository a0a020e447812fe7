"""`paysched jobs`: solves that a server keeps, so that nobody has to wait for them."""

from collections.abc import Callable
from dataclasses import dataclass
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

import paysched_plans
from paysched.v1 import job_service_pb2 as pb
from paysched_client import Client
from paysched_service.cli.connection import Connection
from paysched_service.cli.errors import NO_SCHEDULE, CommandError, refused_as
from paysched_service.cli.job_summary import print_job, print_jobs
from paysched_service.cli.options import Json, Out
from paysched_service.cli.plans import LoadedPlan, PlanFile
from paysched_service.cli.progress import SolveProgress
from paysched_service.cli.search import Changes, Search, Start
from paysched_service.cli.solve import optional
from paysched_service.cli.summary import beside_summary
from paysched_service.cli.terminal import note, print_json, say


class StateName(StrEnum):
    QUEUED = "queued"
    RUNNING = "running"
    SUCCEEDED = "succeeded"
    FAILED = "failed"
    CANCELLED = "cancelled"


JobId = Annotated[str, typer.Argument(metavar="ID", help="The job's id, from `submit` or `list`.")]


@dataclass(frozen=True)
class Naming:
    """How a new job is known."""

    name: Annotated[str, typer.Option(metavar="TEXT", help="A name for lists. Default: the project's.")] = ""
    label: Annotated[list[str] | None, typer.Option(metavar="KEY=VALUE", help="For filters. Repeatable.")] = None
    request_id: Annotated[str, typer.Option(metavar="TEXT", help="Submitting this again gives the same job.")] = ""


def submit(
    file: PlanFile,
    search: Search,
    changes: Changes,
    start: Start,
    naming: Naming,
    connection: Connection,
    wait: Annotated[bool, typer.Option("--wait", help="Then watch the job. --out implies it.")] = False,
    out: Out = None,
    as_json: Json = False,
) -> None:
    """Queue a solve, and print the job's id."""
    settings, labels = search.settings(changes), _labels(naming.label)
    plan = file.load()
    request = start.request(plan, settings)
    if out:
        plan.check_export(out, [*file.paths, *start.paths])
    with refused_as(shows_paths=plan.shows_paths), connection.connect() as client:
        job = client.create_job(
            request.instance,
            request.settings,
            **optional(request),
            request_id=naming.request_id,
            display_name=naming.name,
            labels=labels,
            source=plan.source,
        )
        if wait or out:
            note(f"Submitted job {job.id}")
            _watch(client, job, plan, out, as_json)
        elif as_json:
            print_json(job)
        else:
            say(job.id)


def get(job_id: JobId, connection: Connection, out: Out = None, as_json: Json = False) -> None:
    """Show a job, with its result or the best schedule so far."""
    with connection.connect() as client:
        job, plan = _fetch(client, job_id, out, as_json)
    _report(job, plan, out, as_json)
    if out and not job.result.HasField("schedule"):
        raise typer.Exit(NO_SCHEDULE)


def watch(job_id: JobId, connection: Connection, out: Out = None, as_json: Json = False) -> None:
    """Follow a job to its end, and show its result. Ctrl-C leaves the job running."""
    with connection.connect() as client:
        job, plan = _fetch(client, job_id, out, as_json)
        _watch(client, job, plan, out, as_json)


def list_jobs(
    connection: Connection,
    state: Annotated[
        list[StateName] | None, typer.Option(help="Only jobs in this state. Repeatable.", case_sensitive=False)
    ] = None,
    label: Annotated[list[str] | None, typer.Option(metavar="KEY=VALUE", help="Only jobs with this label.")] = None,
    limit: Annotated[int, typer.Option(metavar="N", min=1, help="The most jobs to show.")] = 50,
    as_json: Json = False,
) -> None:
    """List your jobs, newest first."""
    states = [pb.JobState.Value(f"JOB_STATE_{name.upper()}") for name in state or []]
    labels = _labels(label)
    found = pb.ListJobsResponse()
    with connection.connect() as client:
        while len(found.jobs) < limit:
            size = min(limit - len(found.jobs), 1000)
            page = client.list_jobs(states=states, labels=labels, page_size=size, page_token=found.next_page_token)
            found.jobs.extend(page.jobs)
            found.next_page_token = page.next_page_token
            if not page.next_page_token:
                break
    if as_json:
        print_json(found)
    else:
        print_jobs(found.jobs)
    if found.next_page_token:
        note("There are older jobs. Raise --limit to see them.")


def stop(job_id: JobId, connection: Connection, out: Out = None, as_json: Json = False) -> None:
    """End a job early, and keep its best schedule."""
    with connection.connect() as client:
        _, plan = _fetch(client, job_id, out, as_json)
        job = client.stop_job(job_id.strip())
    if job.state == pb.JOB_STATE_RUNNING:
        note("The job has been told to stop, but its worker has yet to answer.", "yellow")
    _report(job, plan, out, as_json)


def delete(job_id: JobId, connection: Connection, as_json: Json = False) -> None:
    """Remove a job and its result."""
    with connection.connect() as client:
        client.delete_job(job_id.strip())
    if as_json:
        print_json(pb.DeleteJobResponse())
    else:
        note(f"Deleted job {job_id}")


COMMANDS: dict[str, Callable[..., None]] = {
    "submit": submit,
    "get": get,
    "watch": watch,
    "list": list_jobs,
    "stop": stop,
    "delete": delete,
}


def _labels(assignments: list[str] | None) -> dict[str, str]:
    for assignment in assignments or []:
        if "=" not in assignment:
            raise CommandError(f"--label takes KEY=VALUE, not {assignment!r}")
    return dict(assignment.split("=", 1) for assignment in assignments or [])


def _fetch(client: Client, job_id: str, out: Path | None, as_json: bool) -> tuple[pb.Job, LoadedPlan]:
    """The job and the plan that it was made from. The plan may be large, and is left empty if nothing will use it."""
    job = client.get_job(job_id.strip(), view=pb.JOB_VIEW_RESULT if as_json and not out else pb.JOB_VIEW_FULL)
    name = job.summary.source_file_name
    shows_paths = not name or name.lower().endswith(".json")
    plan = LoadedPlan(paysched_plans.Plan(job.request.instance, source=job.request.source), shows_paths)
    job.ClearField("request")
    if out:
        # The job does not know where its plan lay, but a file of the same name is most likely the user's original.
        names = (plan.source.file.name, plan.source.terms.name)
        plan.check_export(out, [out] if out.name in names and out.exists() else [])
    return job, plan


def _watch(client: Client, job: pb.Job, plan: LoadedPlan, out: Path | None, as_json: bool) -> None:
    try:
        with (
            client.watch_job(job.id, after_event_number=max(job.progress.number - 1, 0)) as stream,
            SolveProgress(job.summary.time_limit_seconds, job.summary.currency_code) as bar,
        ):
            for event in stream:
                bar.show(event)
            job = stream.result()
    except KeyboardInterrupt:
        note(f"The job carries on. To end it and keep its best schedule: paysched jobs stop {job.id}", "yellow")
        raise
    _report(job, plan, out, as_json)
    if job.state != pb.JOB_STATE_SUCCEEDED or not job.result.HasField("schedule"):
        raise typer.Exit(NO_SCHEDULE)


def _report(job: pb.Job, plan: LoadedPlan, out: Path | None, as_json: bool) -> None:
    plan.warn(beside_summary(job.result, as_json=as_json))
    if as_json:
        print_json(job)
    else:
        print_job(job, plan.instance)
    if out and job.HasField("result"):
        plan.export(job.result, out)
    elif out:
        note(f"There is no result to save as {out}")
