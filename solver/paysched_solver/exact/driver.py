"""EXACT: a short run of AUTO for a good schedule, then a proof."""

from paysched.v1.schedule_pb2 import Schedule
from paysched_solver.auto.cycles import search_auto
from paysched_solver.exact import prove, refusals
from paysched_solver.model import InvalidInputError, evaluate_valid
from paysched_solver.schedule.conversion import to_layout, to_schedule
from paysched_solver.schedule.evaluation import LEGAL
from paysched_solver.search.run import Run

_SEARCH_SHARE = 0.2
_SEARCH_SECONDS = 0.01  # At most, times the square of the number of activities.
_TINY_ACTIVITIES, _TINY_DAYS = 5, 15


def is_tiny(run: Run) -> bool:
    """Whether a proof takes no longer than a search would."""
    days = run.tables.deadline_day - run.tables.status_day
    return (
        len(run.tables.activities) <= _TINY_ACTIVITIES and days <= _TINY_DAYS and not refusals(run.instance, run.tables)
    )


def search_exact(run: Run) -> None:
    instance, tables = run.instance, run.tables
    if faults := refusals(instance, tables):
        raise InvalidInputError(faults)
    share = min(_SEARCH_SHARE, _SEARCH_SECONDS * len(tables.activities) ** 2 / max(run.budget.seconds_left(), 1e-9))
    relaxation = search_auto(run, _SEARCH_SHARE if run.budget.repeatable else share)
    run.seeks_financing = False
    if not run.goes_on():
        return

    def take(schedule: Schedule | None, upper_bound: float | None) -> None:
        if schedule is not None:
            run.offer(to_layout(instance, tables, schedule), LEGAL, evaluate_valid(instance, schedule).npv)
        run.tighten_bound(upper_bound)

    proof = prove(
        instance,
        tables,
        relaxation,
        None if run.npv is None else to_schedule(instance, tables, run.layout),
        run.npv,
        seconds=run.budget.seconds_left(),
        target_gap=run.settings.target_gap,
        should_stop=lambda: not run.goes_on(lambda: None),
        on_update=take,
    )
    run.tighten_bound(proof.upper_bound)
    run.proved_infeasible = proof.infeasible
    if run.goes_on():
        # Some branch was too large for HiGHS, and the time that is left is better spent searching.
        search_auto(run)
