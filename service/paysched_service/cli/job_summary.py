"""Jobs, as a terminal shows them."""

from collections.abc import Iterator, Sequence
from datetime import UTC

from google.protobuf.timestamp_pb2 import Timestamp

from paysched.v1 import job_service_pb2 as pb
from paysched.v1.instance_pb2 import Instance
from paysched_plans.field_paths import is_field_path
from paysched_service.cli.summary import print_summary
from paysched_service.cli.terminal import note, say, table
from paysched_service.cli.wording import counted, money


def print_job(job: pb.Job, instance: Instance) -> None:
    say(f"Job {job.id}", "bold")
    say(table("", "", rows=_facts(job)))
    if job.HasField("result"):
        say()
        if job.state != pb.JOB_STATE_SUCCEEDED:
            say("The best so far:", "dim")
        print_summary(instance, job.result)


def print_jobs(jobs: Sequence[pb.Job]) -> None:
    """One line a job, never folded, so that an id can be copied or cut out."""
    if not jobs:
        note("There are no such jobs.")
        return
    npvs = [money(job.summary.npv, job.summary.currency_code) if job.summary.HasField("npv") else "" for job in jobs]
    width = max(len(text) for text in ("NPV", *npvs))
    say(f"{'ID':36}  {'State':9}  {'Submitted':16}  {'NPV':>{width}}  Name", "dim")
    for job, npv in zip(jobs, npvs, strict=True):
        say(f"{job.id:36}  {_state(job):9}  {_time(job.create_time)}  {npv:>{width}}  {_name(job)}".rstrip())


def _facts(job: pb.Job) -> Iterator[tuple[str, str]]:
    if _name(job):
        yield "Name", _name(job)
    yield "State", _state(job)
    if job.error:
        yield "Error", " ".join(" ".join(map(_without_path, job.error.splitlines())).split())
    if job.state == pb.JOB_STATE_RUNNING:
        yield "Searched", f"{job.progress.elapsed_seconds:,.1f} s of {job.summary.time_limit_seconds:,g} s"
    if job.attempts > 1:
        yield "Resumed", counted(job.attempts - 1, "time")
    for title, field in (("Submitted", "create_time"), ("Finished", "end_time"), ("Kept until", "expire_time")):
        if (time := getattr(job, field)).seconds:
            yield title, _time(time)
    for key, value in sorted(job.labels.items()):
        yield "Label", f"{key}={value}"


def _without_path(line: str) -> str:
    """The solver's refusal has a line for each fault: its place, then a message that names its subject."""
    place, _, message = line.partition(": ")
    return message if is_field_path(place) else line


def _name(job: pb.Job) -> str:
    return job.display_name or job.summary.source_file_name


def _state(job: pb.Job) -> str:
    return pb.JobState.Name(job.state).removeprefix("JOB_STATE_").lower()


def _time(time: Timestamp) -> str:
    return f"{time.ToDatetime(UTC).astimezone():%Y-%m-%d %H:%M}"
