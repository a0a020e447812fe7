"""An option while it is being priced."""

import math
from dataclasses import dataclass, field

from paysched.v1.advice_pb2 import BreakEven
from paysched.v1.result_pb2 import Result
from paysched.v1.schedule_pb2 import Schedule
from paysched_plans.advice.proposal import Proposal
from paysched_plans.advice.variants import Variant
from paysched_solver.analysis.series import schedule_of


@dataclass(eq=False)
class Trial:
    """A variant, and the best result found under it."""

    variant: Variant
    result: Result = field(default_factory=Result)
    searched: bool = False
    given_up: float = 0
    """The NPV of the decisions that were dropped as too small."""

    @property
    def schedule(self) -> Schedule | None:
        return schedule_of(self.result)

    @property
    def npv(self) -> float:
        return -math.inf if self.schedule is None else self.result.evaluation.npv

    @property
    def found_npv(self) -> float:
        return self.npv + self.given_up


@dataclass(eq=False)
class Option:
    """A proposal, with its trial unless it has a reason to have none."""

    proposal: Proposal
    trial: Trial | None = None
    break_even: BreakEven | None = None
    parts: list["Option"] = field(default_factory=list)
    """Of a combination."""
