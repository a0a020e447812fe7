"""A project as the planning programs see it: in hours, with summaries, and not yet rounded to days."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import datetime
from enum import Enum, auto

from paysched.v1 import instance_pb2
from paysched_plans.plans.crew_note import CrewNote
from paysched_plans.plans.worktime import WorkCalendar

Period = tuple[datetime, datetime]


class Kind(Enum):
    WORK = auto()
    MILESTONE = auto()
    START_MILESTONE = auto()
    SUMMARY = auto()
    """A heading in Microsoft Project, whose links, dates and costs pass to the tasks under it."""
    LEVEL_OF_EFFORT = auto()
    """A P6 row that takes its dates from other activities and holds none of them back."""
    INACTIVE = auto()
    """A task that Microsoft Project leaves out, joining its predecessors to its successors."""


class End(Enum):
    START = auto()
    FINISH = auto()


@dataclass(frozen=True)
class Constraint:
    end: End
    moment: datetime
    is_latest: bool = False
    is_implied: bool = False
    """Inferred from a rule that not every version of the program has. It holds only if the file's dates keep it."""


@dataclass(eq=False)
class Supply:
    """A resource: people, plant or a material."""

    id: str
    name: str
    is_material: bool = False
    limits: list[tuple[datetime, float]] = field(default_factory=list)
    """The units available from each moment on, in order. The first holds from the beginning. Empty: no limit."""
    is_plant: bool = False


@dataclass(eq=False)
class Assignment:
    supply: Supply
    quantity: float
    """Hours of work, or units of a material."""
    cost: float


@dataclass(eq=False)
class Task:
    id: str
    name: str
    kind: Kind
    calendar: WorkCalendar
    hours: float = 0
    """The working time that it takes from its start."""
    start: datetime | None = None
    finish: datetime | None = None
    actual_start: datetime | None = None
    actual_finish: datetime | None = None
    remaining_hours: float = 0
    worked_until: datetime | None = None
    resume: datetime | None = None
    """When the file has it going on, once begun."""
    pauses: list[Period] = field(default_factory=list)
    """Its splits and suspensions."""
    overrides_links: bool = False
    """Whether the program keeps its dates even against its links, as for a manual task or a mandatory date."""
    is_late_as_possible: bool = False
    trails_successors: bool = False
    """Whether being as late as possible delays no successor, as in P6."""
    is_levelled: bool = False
    is_rigid: bool = False
    """Whether its length or its cost depends on more than its work, so that it can have no other crew."""
    crew_note: CrewNote | None = None
    constraints: list[Constraint] = field(default_factory=list)
    assignments: list[Assignment] = field(default_factory=list)
    fixed_cost: float = 0
    accrued: dict[End, float] = field(default_factory=dict)
    """The parts of the fixed cost that fall at its start or its finish."""
    wbs: tuple[str, ...] = ()
    children: list["Task"] = field(default_factory=list)

    @property
    def takes_time(self) -> bool:
        return self.kind is Kind.WORK and self.hours > 0

    @property
    def cost(self) -> float:
        return self.fixed_cost + sum(assignment.cost for assignment in self.assignments)

    @property
    def weight(self) -> float:
        """The hours by which it shares a summary's cost. Another crew does not change them."""
        return (self.crew_note.former_hours if self.crew_note and self.takes_time else 0) or self.hours

    def add_cost(self, cost: float, accrues_at: End | None = None) -> None:
        self.fixed_cost += cost
        if accrues_at and cost > 0:
            self.accrued[accrues_at] = self.accrued.get(accrues_at, 0) + cost

    def stored(self, end: End) -> datetime | None:
        """The file's date for an end. A milestone has one moment, which a start milestone gives as its start."""
        if self.takes_time or self.kind is Kind.SUMMARY:
            return self.start if end is End.START else self.finish
        return (self.start or self.finish) if self.kind is Kind.START_MILESTONE else (self.finish or self.start)


@dataclass(eq=False)
class Dependency:
    predecessor: Task
    successor: Task
    ends: tuple[End, End]
    """The predecessor's end, then the successor's."""
    lag_hours: float
    lag_calendar: WorkCalendar
    is_implied: bool = False
    """As for a constraint."""


LINK_TYPES = {
    (End.FINISH, End.START): instance_pb2.LINK_TYPE_FINISH_TO_START,
    (End.START, End.START): instance_pb2.LINK_TYPE_START_TO_START,
    (End.FINISH, End.FINISH): instance_pb2.LINK_TYPE_FINISH_TO_FINISH,
    (End.START, End.FINISH): instance_pb2.LINK_TYPE_START_TO_FINISH,
}


@dataclass
class Project:
    id: str
    name: str
    calendar: WorkCalendar
    tasks: list[Task]
    dependencies: list[Dependency]
    start: datetime | None = None
    data_date: datetime | None = None
    """Actuals count up to here, and no other work can come before it."""
    must_finish: datetime | None = None
    retains_logic: bool = True
    """Whether the rest of an activity that began out of sequence waits for its predecessors."""
    currency_code: str = ""
    leaves_unfinished_work: bool = False
    """Whether unfinished work stays where it is planned, even before the data date, as in Microsoft Project."""


def unique_names(names: Iterable[str]) -> list[str]:
    """The names in order, with " (2)", " (3)" and so on added to those that repeat."""
    wanted = list(names)
    taken = set(wanted)
    uses: dict[str, int] = {}
    unique = []
    for name in wanted:
        candidate = name
        while name in uses and candidate in taken:
            uses[name] += 1
            candidate = f"{name} ({uses[name]})"
        uses.setdefault(name, 1)
        taken.add(candidate)
        unique.append(candidate)
    return unique
