"""What can be wrong with a JobService request, apart from the solve that it holds."""

import re
from collections.abc import Iterator, Mapping

from paysched.v1 import job_service_pb2 as pb
from paysched.v1.finding_pb2 import Finding

_MAX_CHARACTERS = 200
_MAX_LABELS = 64


def create_faults(request: pb.CreateJobRequest) -> Iterator[Finding]:
    yield from _text_faults("request_id", request.request_id)
    yield from _text_faults("display_name", request.display_name)
    yield from _label_faults(request.labels)


def get_faults(request: pb.GetJobRequest) -> Iterator[Finding]:
    yield from id_faults(request.id)
    if request.view not in pb.JobView.values():
        yield Finding(code="UNKNOWN_ENUM_VALUE", field="view", message=f"{request.view} is not a view")


def list_faults(request: pb.ListJobsRequest) -> Iterator[Finding]:
    if request.page_size < 0:
        yield Finding(code="OUT_OF_RANGE", field="page_size", message="must not be negative")
    if not re.fullmatch("[0-9]{0,18}", request.page_token):
        yield Finding(code="OUT_OF_RANGE", field="page_token", message="is not a next_page_token from ListJobs")
    for state in sorted(set(request.states) - (set(pb.JobState.values()) - {pb.JOB_STATE_UNSPECIFIED}))[:1]:
        yield Finding(code="UNKNOWN_ENUM_VALUE", field="states", message=f"{state} is not a job's state")
    yield from _label_faults(request.labels)


def watch_faults(request: pb.WatchJobRequest) -> Iterator[Finding]:
    yield from id_faults(request.id)
    if request.after_event_number < 0:
        yield Finding(code="OUT_OF_RANGE", field="after_event_number", message="must not be negative")


def id_faults(job_id: str) -> Iterator[Finding]:
    if not job_id:
        yield Finding(code="REQUIRED", field="id", message="is required")


def _label_faults(labels: Mapping[str, str]) -> Iterator[Finding]:
    if len(labels) > _MAX_LABELS:
        message = f"has {len(labels):,} entries; the limit is {_MAX_LABELS}"
        yield Finding(code="LIMIT_EXCEEDED", field="labels", message=message)
        return
    for key, value in sorted(labels.items()):
        yield from _text_faults(f"labels[{key[:40]!r}]", max(key, value, key=len))


def _text_faults(field: str, text: str) -> Iterator[Finding]:
    if len(text) > _MAX_CHARACTERS:
        message = f"has {len(text):,} characters; the limit is {_MAX_CHARACTERS}"
        yield Finding(code="LIMIT_EXCEEDED", field=field, message=message)
