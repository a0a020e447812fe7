"""Validates an instance once on its way from file to file, since a large one takes a second."""

from collections import deque
from hashlib import sha256

from paysched.v1.evaluation_pb2 import Evaluation
from paysched.v1.finding_pb2 import Finding
from paysched.v1.instance_pb2 import Instance
from paysched.v1.schedule_pb2 import Schedule
from paysched_solver.model import InvalidInputError, evaluate_valid, validate
from paysched_solver.model.validation.faults import Faults
from paysched_solver.model.validation.schedules import check_schedule

_valid_digests: deque[bytes] = deque(maxlen=8)
"""Those of the instances last found valid. Any change to an instance changes its digest."""


def faults_of(instance: Instance) -> list[Finding]:
    digest = sha256(instance.SerializeToString(deterministic=True)).digest()
    # The copy is safe from other threads.
    if digest in _valid_digests.copy():
        return []
    if not (faults := validate(instance)):
        _valid_digests.append(digest)
    return faults


def check_request_instance(instance: Instance) -> None:
    """Raises InvalidInputError, with paths as in a request."""
    if faults := faults_of(instance):
        raise InvalidInputError([Finding(code=f.code, field=f"instance.{f.field}", message=f.message) for f in faults])


def evaluate_on_valid(instance: Instance, schedule: Schedule) -> Evaluation:
    """Takes a valid instance. Raises InvalidInputError if the schedule is malformed."""
    with Faults() as faults:
        check_schedule(faults, "schedule.", schedule.activities, instance)
    if faults.found:
        raise InvalidInputError(faults.found)
    return evaluate_valid(instance, schedule)
