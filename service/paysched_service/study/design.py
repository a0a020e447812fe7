"""Which solves make up the study."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from enum import StrEnum
from itertools import product

from paysched_service.study.taguchi import L9
from paysched_solver.generator import Size, Terms, standard_set

CONTRACTS = {Terms.SIMPLE: "default rules", Terms.PAPER: "paper's equations"}
FREEDOMS = ("neither", "interruption", "switching", "both")


class Experiment(StrEnum):
    TUNING = "tuning"
    PAPERS_SETTINGS = "papers-settings"
    EQUAL_TIME = "equal-time"
    FREEDOM = "freedom"


@dataclass(frozen=True)
class Trial:
    """One solve. The arm is an algorithm, or in the freedom experiment one of `FREEDOMS`."""

    experiment: Experiment
    terms: Terms
    size: Size
    project: str
    arm: str
    seed: int = 0
    row: int = 0
    """Of the L9 array, when tuning."""

    @property
    def key(self) -> str:
        return f"{self.experiment}/{self.terms}/{self.project}/{self.arm}/{self.row}/{self.seed}"

    @property
    def pacemaker(self) -> "Trial | None":
        """The trial whose running time is this one's limit: the SA cannot be cut short without spoiling its cooling."""
        if self.experiment is Experiment.EQUAL_TIME:
            return replace(self, experiment=Experiment.PAPERS_SETTINGS, arm="SA")
        return None


@dataclass(frozen=True)
class Scope:
    """How much of the study to do. A smaller scope's trials are all part of the full one."""

    sizes: tuple[Size, ...] = tuple(Size)
    project_step: int = 1
    tuning_step: int = 13
    runs: int = 5
    tuning_runs: int = 2

    def quick(self) -> "Scope":
        return replace(self, project_step=13, tuning_step=36, runs=2, tuning_runs=1)

    def projects(self, size: Size) -> list[str]:
        return list(standard_set(size))[:: self.project_step]

    def trials(self) -> list[Trial]:
        return [trial for size in self.sizes for trial in (*self._tuning(size), *self._comparisons(size))]

    def _tuning(self, size: Size) -> Iterator[Trial]:
        projects = list(standard_set(size))[:: self.tuning_step]
        for project, arm, seed, row in product(projects, ("GA", "SA"), range(self.tuning_runs), range(len(L9))):
            yield Trial(Experiment.TUNING, Terms.SIMPLE, size, project, arm, seed, row)

    def _comparisons(self, size: Size) -> Iterator[Trial]:
        for terms, project in product(CONTRACTS, self.projects(size)):
            for arm, seed in product(("GA", "SA"), range(self.runs)):
                yield Trial(Experiment.PAPERS_SETTINGS, terms, size, project, arm, seed)
            for arm in ("GA", "AUTO"):
                yield Trial(Experiment.EQUAL_TIME, terms, size, project, arm)
            for arm in FREEDOMS:
                yield Trial(Experiment.FREEDOM, terms, size, project, arm)
