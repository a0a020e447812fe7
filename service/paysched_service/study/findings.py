"""The study's measurements, arranged by what they are to show."""

import math
from collections import defaultdict
from statistics import fmean
from typing import NamedTuple

from paysched_service.study.comparison import Comparison, compare
from paysched_service.study.design import Experiment, Scope, Trial
from paysched_service.study.journal import Journal
from paysched_service.study.taguchi import L9, signal_to_noise
from paysched_service.study.trial import Measurement
from paysched_solver.generator import Size, Terms

# The ratio needs a positive response, so a run that found nothing, or made a loss, counts as this share of the best.
_LEAST_RESPONSE = 0.01


class Method(NamedTuple):
    """An arm of an experiment."""

    experiment: Experiment
    arm: str


GA = Method(Experiment.PAPERS_SETTINGS, "GA")
SA = Method(Experiment.PAPERS_SETTINGS, "SA")
GA_IN_SA_TIME = Method(Experiment.EQUAL_TIME, "GA")
AUTO_IN_SA_TIME = Method(Experiment.EQUAL_TIME, "AUTO")


class Findings:
    """A scope whose trials are all in the journal."""

    def __init__(self, scope: Scope, journal: Journal) -> None:
        self.scope = scope
        self.measurements = {trial: journal[trial] for trial in scope.trials()}
        self._runs: dict[tuple[Method, Terms, str], list[Measurement]] = defaultdict(list)
        for trial, measurement in self.measurements.items():
            self._runs[Method(trial.experiment, trial.arm), trial.terms, trial.project].append(measurement)

    def npvs(self, method: Method, terms: Terms, size: Size | None = None) -> list[float]:
        """By project, the mean NPV of the runs that found a schedule; NaN if none did."""
        found = ([run.npv for run in runs if run.npv is not None] for runs in self._by_project(method, terms, size))
        return [fmean(npvs) if npvs else math.nan for npvs in found]

    def seconds(self, method: Method, terms: Terms, size: Size | None = None) -> list[float]:
        """By project, the mean time of a run."""
        return [fmean(run.seconds for run in runs) for runs in self._by_project(method, terms, size)]

    def gain_from(self, freedom: str, terms: Terms, size: Size | None = None) -> Comparison:
        """A freedom against having neither."""
        return compare(*(self.npvs(Method(Experiment.FREEDOM, arm), terms, size) for arm in (freedom, "neither")))

    def proved_gains(self, terms: Terms, size: Size | None = None) -> int:
        """The projects on which both freedoms beat the upper bound for having neither, whatever the search missed."""
        free = self.npvs(Method(Experiment.FREEDOM, "both"), terms, size)
        rigid = self._by_project(Method(Experiment.FREEDOM, "neither"), terms, size)
        bounds = [math.inf if runs[0].upper_bound is None else runs[0].upper_bound for runs in rigid]
        return sum(npv > bound and not math.isclose(npv, bound) for npv, bound in zip(free, bounds, strict=True))

    def _by_project(self, method: Method, terms: Terms, size: Size | None) -> list[list[Measurement]]:
        sizes = [size] if size else self.scope.sizes
        return [self._runs[method, terms, project] for one in sizes for project in self.scope.projects(one)]

    def tuning_ratios(self, algorithm: str, size: Size) -> list[float]:
        """Each L9 row's signal-to-noise ratio. A response is an NPV over the best of any row on that project."""
        npvs: dict[Trial, float] = {
            trial: measurement.npv or 0.0
            for trial, measurement in self.measurements.items()
            if (trial.experiment, trial.arm, trial.size) == (Experiment.TUNING, algorithm, size)
        }
        best: dict[str, float] = defaultdict(lambda: math.ulp(0.0))
        for trial, npv in npvs.items():
            best[trial.project] = max(best[trial.project], npv)
        responses: list[list[float]] = [[] for _ in L9]
        for trial, npv in npvs.items():
            responses[trial.row].append(max(_LEAST_RESPONSE, npv / best[trial.project]))
        return [signal_to_noise(row) for row in responses]
