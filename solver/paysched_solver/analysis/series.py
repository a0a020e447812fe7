"""Several solves that share one time limit."""

from collections.abc import Callable
from copy import deepcopy

from paysched.v1.event_pb2 import ProgressEvent, Stage
from paysched.v1.instance_pb2 import Instance
from paysched.v1.provenance_pb2 import Provenance
from paysched.v1.result_pb2 import Result, StopReason
from paysched.v1.schedule_pb2 import Schedule
from paysched.v1.settings_pb2 import Settings
from paysched_solver.api import prepare, warm_up
from paysched_solver.progress import Reporter
from paysched_solver.stopping import Budget, time_limit

_SHORTEST_SECONDS = 0.01
_TIDYING_SHARE = 0.6  # Of the whole time limit.


class Series:
    """The clock starts when it is made, but does not count the first compilation."""

    def __init__(
        self,
        settings: Settings,
        should_stop: Callable[[], bool] | None,
        on_progress: Callable[[ProgressEvent], None] | None = None,
    ) -> None:
        self._settings, self._should_stop = settings, should_stop
        self._reporter, self._stage = Reporter(settings, on_progress), Stage()
        self._solves = 0
        self.npv_given_up = 0.0
        """By the last solve, to keep its changes few."""
        self.total_seconds = time_limit(settings)
        self._budget = Budget(Settings(time_limit_seconds=self.total_seconds), should_stop)
        with self._budget.paused():
            warm_up()

    def seconds_left(self) -> float:
        return self._budget.seconds_left()

    def is_stopped(self) -> bool:
        return self._budget.is_stopped()

    def reason_to_stop(self) -> StopReason.ValueType | None:
        """The time is up once less is left than each of the last two intervals between calls of this took."""
        return self._budget.reason_to_stop()

    def begin(self, stage: str) -> None:
        """Reports what the next solves are for."""
        self._stage = Stage(number=self._stage.number + 1, name=stage)
        self._report()

    def solve(
        self,
        instance: Instance,
        seconds: float,
        start: Schedule | None,
        baseline: Schedule | None = None,
        *,
        provenance: Provenance | None = None,
        defaults: Settings | None = None,
    ) -> Result:
        """One solve, within the time that is left. `defaults` fill in the settings. The result has no gain."""
        settings = deepcopy(defaults or Settings())
        settings.MergeFrom(self._settings)
        settings.time_limit_seconds = max(_SHORTEST_SECONDS, min(seconds, self.seconds_left()))
        return self._run(instance, settings, start, baseline, provenance)

    def tidy(self, instance: Instance, schedule: Schedule, baseline: Schedule | None, provenance: Provenance) -> Result:
        """A solve with next to no search. A solve tidies for a share of its time limit, so this one has a long one."""
        settings = deepcopy(self._settings)
        settings.time_limit_seconds, settings.stall_evaluations = _TIDYING_SHARE * self.total_seconds, 1
        return self._run(instance, settings, schedule, baseline, provenance)

    def _run(
        self,
        instance: Instance,
        settings: Settings,
        start: Schedule | None,
        baseline: Schedule | None,
        provenance: Provenance | None,
    ) -> Result:
        # A second try at the same problem should not retrace the first.
        settings.seed ^= self._solves
        self._solves += 1
        provenance = Provenance(planners_file=provenance is not None and provenance.planners_file)
        prepared = prepare(instance, settings, start, baseline, provenance, self._should_stop)
        # A baseline here is a means of the analysis, and nothing that the caller would compare a result with.
        result = prepared.run(self._report_if_due, explains=False)
        self.npv_given_up = prepared.npv_given_up
        return result

    def _report_if_due(self, _: ProgressEvent) -> None:
        if self._reporter.is_due(self._budget.elapsed()):
            self._report()

    def _report(self) -> None:
        self._reporter.send(ProgressEvent(elapsed_seconds=self._budget.elapsed(), stage=self._stage))


def has_own_stop_rule(settings: Settings) -> bool:
    """Whether the caller has said when a solve is good enough, so that spare time is not to be used up."""
    rules = settings.max_evaluations, settings.stall_evaluations, settings.stall_seconds, settings.target_gap
    return any(rules) or bool(settings.ga.generations)


def schedule_of(result: Result | None) -> Schedule | None:
    return result.schedule if result is not None and result.HasField("schedule") else None
