"""The one door to every algorithm. Numba is imported only when someone goes through it."""

from collections.abc import Callable
from typing import TYPE_CHECKING

from paysched.v1.event_pb2 import ProgressEvent
from paysched.v1.instance_pb2 import Instance
from paysched.v1.provenance_pb2 import Provenance
from paysched.v1.result_pb2 import Result
from paysched.v1.schedule_pb2 import Schedule
from paysched.v1.scheduler_service_pb2 import SolveRequest
from paysched.v1.settings_pb2 import Settings
from paysched_solver.model import InvalidInputError, PlainInstance, PlainSchedule, request_faults
from paysched_solver.stopping import Budget

if TYPE_CHECKING:
    from paysched_solver.solving import Solve


def solve(
    instance: Instance,
    settings: Settings | None = None,
    *,
    initial_schedule: Schedule | None = None,
    baseline_schedule: Schedule | None = None,
    provenance: Provenance | None = None,
    on_progress: Callable[[ProgressEvent], None] | None = None,
    on_checkpoint: Callable[[Result], None] | None = None,
    should_stop: Callable[[], bool] | None = None,
) -> Result:
    """Returns the schedule with the highest NPV that the search finds, checked and priced by the evaluator.

    The first five arguments are those of a `SolveRequest`. The callbacks all run on the calling thread:
    `on_progress` gets throttled events, `on_checkpoint` gets the best result so far about once a second while it
    improves, and `should_stop` is asked many times a second whether to end with the best so far.

    Raises `InvalidInputError` with all the faults of a bad request.
    """
    prepared = prepare(instance, settings or Settings(), initial_schedule, baseline_schedule, provenance, should_stop)
    return prepared.run(on_progress, on_checkpoint)


def prepare(
    instance: Instance,
    settings: Settings,
    initial_schedule: Schedule | None,
    baseline_schedule: Schedule | None,
    provenance: Provenance | None,
    should_stop: Callable[[], bool] | None,
) -> "Solve":
    """Starts the clock, validates the request and loads the kernels."""
    budget = Budget(settings, should_stop)
    request = SolveRequest(instance=instance, settings=settings, provenance=provenance)
    plain = PlainInstance(request.instance)
    given = {"initial_schedule": initial_schedule, "baseline_schedule": baseline_schedule}
    hints = {name: PlainSchedule(plain, schedule) for name, schedule in given.items() if schedule is not None}
    initial, baseline = map(hints.get, given)
    if faults := request_faults(plain, settings, initial, baseline, provenance):
        raise InvalidInputError(faults)
    with budget.paused():
        warm_up()
        from paysched_solver.solving import Solve

    return Solve(request, budget, plain, hints)


def warm_up(on_compile: Callable[[], None] | None = None) -> None:
    """Loads the compiled kernels, as the first solve would. `on_compile` is called if they must first be compiled."""
    from paysched_solver.warming import load_kernels

    load_kernels(on_compile)
