"""What NPV is traded against. An axis counts in whole units, of which fewer are better."""

import math
from copy import deepcopy
from typing import Protocol

from paysched.v1.evaluation_pb2 import Evaluation
from paysched.v1.instance_pb2 import Instance
from paysched_solver.model.critical_path import CriticalPath
from paysched_solver.model.financing import CREDIT_TOLERANCE
from paysched_solver.model.remaining import remaining_work


class Axis(Protocol):
    def position(self, evaluation: Evaluation) -> int:
        """Where a schedule lies."""

    def lowest(self, instance: Instance) -> int:
        """No schedule need be looked for below this."""

    def limited(self, instance: Instance, limit: int) -> Instance:
        """The instance with a rule that holds its schedules at or below a position."""


class CompletionDay:
    """In days."""

    def position(self, evaluation: Evaluation) -> int:
        return evaluation.completion_day

    def lowest(self, instance: Instance) -> int:
        return max(1, *(finish.point for finish in CriticalPath(instance, remaining_work(instance)).finishes.values()))

    def limited(self, instance: Instance, limit: int) -> Instance:
        copy = deepcopy(instance)
        copy.deadline_day = min(limit, instance.deadline_day)
        return copy


class PeakFinancing:
    """In hundredths of the currency, rounded up."""

    def position(self, evaluation: Evaluation) -> int:
        return math.ceil(100 * (evaluation.peak_financing - CREDIT_TOLERANCE))

    def lowest(self, instance: Instance) -> int:
        return 0

    def limited(self, instance: Instance, limit: int) -> Instance:
        copy = deepcopy(instance)
        own_limit = instance.contract.credit_limit if instance.contract.HasField("credit_limit") else math.inf
        copy.contract.credit_limit = min(limit / 100, own_limit)
        return copy
