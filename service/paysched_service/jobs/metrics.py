"""What Prometheus is told about jobs.

The gauges describe the whole store, so every process reports the same figure: take the maximum, not the sum.
"""

from prometheus_client import Counter, Gauge

from paysched.v1 import job_service_pb2 as pb

UNFINISHED = Gauge("paysched_jobs", "Jobs in the store that are queued or running.", ["state"])
OLDEST_QUEUED = Gauge("paysched_job_oldest_queued_seconds", "The age of the oldest job that has never started.")
SLOTS = Gauge("paysched_job_slots", "Jobs that all live workers together can run at once.")
STORE_UP = Gauge("paysched_job_store_up", "1 if this process reached the job store when it last tried.")
FINISHED = Counter("paysched_jobs_finished_total", "Jobs that this process finished.", ["state"])
CRASHES = Counter("paysched_job_crashes_total", "Attempts at a job that this process found to have crashed.")


def state_label(state: pb.JobState.ValueType) -> str:
    return pb.JobState.Name(state).removeprefix("JOB_STATE_").lower()


# increase() misses a counter's first step unless it has seen the zero before it.
for _state in (pb.JOB_STATE_SUCCEEDED, pb.JOB_STATE_FAILED, pb.JOB_STATE_CANCELLED):
    FINISHED.labels(state_label(_state))
