"""The trade-off between NPV and the completion day or peak financing, by solving under one limit after another."""

from collections.abc import Callable

from paysched.v1 import analysis_service_pb2 as trade_offs
from paysched.v1.analysis_service_pb2 import TraceFrontierRequest, TraceFrontierResponse
from paysched.v1.instance_pb2 import Instance
from paysched.v1.result_pb2 import (
    OUTCOME_INFEASIBLE,
    OUTCOME_OPTIMAL,
    STOP_REASON_COMPLETED,
    STOP_REASON_TIME_LIMIT,
    Result,
    StopReason,
)
from paysched_solver.analysis.axes import Axis, CompletionDay, PeakFinancing
from paysched_solver.analysis.faults import frontier_faults
from paysched_solver.analysis.series import Series, has_own_stop_rule, schedule_of
from paysched_solver.analysis.stretches import Stretches
from paysched_solver.model import InvalidInputError

_DEFAULT_POINTS = 50
_FIRST_SOLVE_SLICES = 2
_FEWEST_SLICES, _MOST_SLICES = 8, 100
_SECONDS_PER_ACTIVITY = 0.015
_SAME_NPV = 1e-9


def trace_frontier(
    request: TraceFrontierRequest, *, should_stop: Callable[[], bool] | None = None
) -> TraceFrontierResponse:
    """Returns legal schedules of which none beats another on both NPV and the request's other count.

    `should_stop` is asked many times a second whether to end with the points found so far.
    Raises `InvalidInputError` with all the faults of a bad request.
    """
    if faults := frontier_faults(request):
        raise InvalidInputError(faults)
    series, instance = Series(request.settings, should_stop), request.instance
    trade_off = request.trade_off or trade_offs.TRADE_OFF_COMPLETION_DAY
    max_points = request.max_points or _DEFAULT_POINTS
    seconds = _slice_seconds(series.total_seconds, len(instance.activities), max_points)

    start = request.initial_schedule if request.HasField("initial_schedule") else None
    best = series.solve(instance, _FIRST_SOLVE_SLICES * seconds, start)
    if best.stop_reason == STOP_REASON_TIME_LIMIT and not best.HasField("schedule") and not series.reason_to_stop():
        best = series.solve(instance, series.seconds_left() * 2 / 3, start)
    response = TraceFrontierResponse(trade_off=trade_off, warnings=best.warnings)
    if not best.HasField("schedule"):
        response.obstacles.extend(best.obstacles)
        response.stop_reason = best.stop_reason
        return response

    axis = PeakFinancing() if trade_off == trade_offs.TRADE_OFF_PEAK_FINANCING else CompletionDay()
    frontier = _Frontier(series, instance, axis, best)
    response.stop_reason = frontier.explore(seconds, max_points)
    if not has_own_stop_rule(request.settings):
        frontier.refine(seconds, max_points)
    response.results.extend(frontier.results)
    return response


def _slice_seconds(total: float, activities: int, max_points: int) -> float:
    """The time for one solve: a small project gets many short ones, a large project a few long ones."""
    slices = min(max(total / (_SECONDS_PER_ACTIVITY * activities), _FEWEST_SLICES), _MOST_SLICES)
    return total / min(slices, _FIRST_SOLVE_SLICES + 2 * max_points)


class _Frontier:
    """The results that no other beats, highest NPV first."""

    def __init__(self, series: Series, instance: Instance, axis: Axis, best: Result) -> None:
        self._series, self._instance, self._axis = series, instance, axis
        self.results: list[Result] = []
        self._proved = best.outcome == OUTCOME_OPTIMAL
        self._add(best)

    def explore(self, seconds: float, max_points: int) -> StopReason.ValueType:
        """Looks for points until it has looked everywhere, has enough, or must stop."""
        stretches = Stretches(self._axis.lowest(self._instance), self._position(self.results[0]) - 1)
        while (stretch := stretches.widest()) and len(self.results) < max_points:
            if reason := self._series.reason_to_stop():
                return reason
            stretches.record(stretch, self._solve_under(stretch.limit(), seconds))
        return STOP_REASON_COMPLETED

    def refine(self, seconds: float, max_points: int) -> None:
        """Goes over the ground again, ever more slowly, until all is proved, it has enough, or the time is up."""
        while not (self._proved or self._series.reason_to_stop()) and len(self.results) < max_points:
            seconds *= 2
            self._proved = True
            self._solve_under(None, seconds)
            self.explore(seconds, max_points)

    def _position(self, result: Result) -> int:
        return self._axis.position(result.evaluation)

    def _solve_under(self, limit: int | None, seconds: float) -> int | None:
        """Starts from the neighbours on both sides of the limit. Returns the position of what it finds."""
        beyond = sum(limit is not None and self._position(result) > limit for result in self.results)
        above = self.results[beyond - 1] if beyond else None
        below = self.results[beyond] if beyond < len(self.results) else None
        limited = self._instance if limit is None else self._axis.limited(self._instance, limit)
        try:
            result = self._series.solve(limited, seconds, schedule_of(above), schedule_of(below))
        except InvalidInputError:
            # An earlier deadline can leave an activity no day on which any of its modes fits.
            return None
        self._proved &= result.outcome in (OUTCOME_OPTIMAL, OUTCOME_INFEASIBLE)
        if not result.HasField("schedule"):
            return None
        self._add(result)
        return self._position(result)

    def _add(self, result: Result) -> None:
        result.ClearField("warnings")
        proved = result.outcome == OUTCOME_OPTIMAL
        if not any(self._as_good(old, result) and not (proved and self._as_good(result, old)) for old in self.results):
            kept = [old for old in self.results if not self._as_good(result, old)]
            self.results = sorted([*kept, result], key=self._position, reverse=True)

    def _as_good(self, one: Result, other: Result) -> bool:
        slack = _SAME_NPV * max(1.0, abs(other.evaluation.npv))
        return self._position(one) <= self._position(other) and one.evaluation.npv >= other.evaluation.npv - slack
