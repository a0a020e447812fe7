"""What every reader gives and every writer takes."""

import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field

from paysched.v1.finding_pb2 import Finding
from paysched.v1.instance_pb2 import Instance
from paysched.v1.plan_service_pb2 import ExportPlanRequest, PlanProject, PlanSource
from paysched.v1.schedule_pb2 import Schedule
from paysched_plans.field_paths import steps_in_words
from paysched_plans.findings import Warnings
from paysched_plans.tables.cells import Cell, Value
from paysched_plans.tables.columns import Column, Row
from paysched_solver.model import InvalidInputError, validate

COST_OF_LABEL = "cost of"
"""Marks a milestone that only carries a cost, and names the activity whose cost it is."""
MATERIALS_LABEL = "materials"
"""Lists an instance's materials, one id to a line."""
PROJECT_LABEL = "project"
"""Says which of its file's projects an instance is."""


@dataclass(frozen=True)
class Notes:
    """What a file says of an activity that an instance can hold only once the terms are known."""

    pause_days: tuple[int, ...] = ()
    """The working days after the status day on which it stands idle in the baseline."""
    resume_day: int = 0
    """If it is under way but stopped, the first day on which it may go on."""
    keeps_crew: bool = False
    unbilled_cost: float = 0
    """The part of its cost that is not in its price."""
    start_cost: float = 0
    """The part of its fixed cost that falls on its first day."""
    finish_cost: float = 0
    overrun: float = 0
    """If its duration was rounded down, the work that its crew has beyond those days, as a share of theirs."""


@dataclass
class Draft:
    """A file's content, before the terms are applied.

    A reader leaves out what its file does not say. For a planner's file the terms then supply the contract and a
    `deadline_day` that is 0, and raise the stated capacities to what the baseline uses.
    """

    instance: Instance
    baseline: Schedule | None = None
    """The file's own dates: every activity, all its work, and the progress repeated."""
    projects: list[PlanProject] = field(default_factory=list)
    places: dict[str, str] = field(default_factory=dict)
    """Where in the file a field path, such as "activities[3]", came from. Faults are reported there."""
    rows: dict[str, tuple[Row, Sequence[Column]]] = field(default_factory=dict)
    """By path, the row that a message was filled from. Its places are worked out only for a fault."""
    terms: Row = field(default_factory=lambda: Row(""))
    """Terms of the whole project that the file states in words, as a workbook does."""
    assumed: set[str] = field(default_factory=set)
    """The keys of the terms that were given a default."""
    reasons: dict[str, str] = field(default_factory=dict)
    """For some of those, where the value comes from."""
    implied: Schedule | None = None
    """For a plan without dates, those that its durations and links give. Only once the terms need them."""
    adjusted: bool = False
    """Whether work had to move from the file's dates to make the baseline."""
    explained: set[str] = field(default_factory=set)
    """The activities that start late for a reason that the instance does not hold, such as levelling."""
    trailing: set[str] = field(default_factory=set)
    """The activities that end just before their successors start, and so explain no wait: P6's as late as possible."""
    notes: dict[str, Notes] = field(default_factory=dict)
    """By activity id."""
    locks: dict[str, str] = field(default_factory=dict)
    """By activity id, the place of the rule that locks it. Empty for one that a rule unlocks."""
    measures: set[str] = field(default_factory=set)
    """The resources that the file types as plant, but that measure cost or progress."""
    overhead_per_day: float = 0
    """What the file's level of effort costs."""
    _validated: tuple[bytes, list[Finding]] | None = field(default=None, init=False, repr=False, compare=False)
    """The instance as it was last validated, and its faults."""

    def assume(self, key: str, value: Value) -> None:
        """Gives a term a default, unless it is stated."""
        if key not in self.terms:
            self.terms[key] = Cell(value, f"{key} (assumed)")
            self.assumed.add(key)

    def is_valid(self) -> bool:
        return not self._faults()

    def check(self) -> None:
        """Raises InvalidInputError with the instance's faults."""
        self._raise(self._faults())

    def check_soundness(self) -> None:
        """As `check`, but for what terms may yet mend. An instance that passes is safe to do arithmetic on."""
        self._raise(
            fault
            for fault in self._faults()
            if fault.code != "NO_USABLE_MODE" and (fault.code, fault.field) != ("REQUIRED", "deadline_day")
        )

    def _faults(self) -> list[Finding]:
        content = self.instance.SerializeToString(deterministic=True)
        if not self._validated or self._validated[0] != content:
            self._validated = content, validate(self.instance)
        return self._validated[1]

    def _raise(self, faults: Iterable[Finding]) -> None:
        if placed := [self._placed(fault) for fault in faults]:
            raise InvalidInputError(placed)

    def _placed(self, fault: Finding) -> Finding:
        """The fault at the place of its field, or of the nearest field around it."""
        ends = [match.start() for match in re.finditer(r"[.\[]|$", fault.field)]
        of_rows: dict[str, str] = {}
        for path in (fault.field[:end] for end in ends if fault.field[:end] in self.rows):
            row, columns = self.rows[path]
            of_rows |= row.places(path, columns)
        for end in reversed(ends):
            if place := self.places.get(fault.field[:end]) or of_rows.get(fault.field[:end]):
                within = steps_in_words(self.instance, fault.field, end)
                cause = re.sub(r"is also used by [\w.\[\]]+$", "is used twice", fault.message)
                return Finding(code=fault.code, field=place, message=f"{within}: {cause}" if within else cause)
        return fault


Reader = Callable[[PlanSource, Warnings], Draft]
"""Raises InvalidInputError."""

Writer = Callable[[ExportPlanRequest, Warnings], bytes]
"""Takes a request whose instance is valid and whose schedule, if it has one, fits it. Raises InvalidInputError."""


def schedule_to_write(request: ExportPlanRequest) -> Schedule | None:
    """The result's schedule or, without a result, the plan's own dates."""
    schedule = request.result.schedule if request.HasField("result") else request.baseline_schedule
    return schedule if schedule.activities else None
