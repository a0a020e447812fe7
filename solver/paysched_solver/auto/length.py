"""The phases of AUTO that look for the shortest schedule."""

from functools import partial
from itertools import count, pairwise

from paysched_solver.auto import tuning
from paysched_solver.auto.initial import InitialSolution
from paysched_solver.auto.pool import WorkerPool, cycle_end
from paysched_solver.auto.worker import Turn
from paysched_solver.makespan.driver import FittingAttempts, Shortening, suits_fitting
from paysched_solver.schedule.state import SearchState


def shorten_until(pool: WorkerPool, until: float) -> list[InitialSolution]:
    """Returns each worker's shortest schedule, to start from."""
    searches = _shortenings(pool, until)
    pool.work([search.take_turn for search in searches], until, tuning.EXCHANGE_AT, partial(_exchange, searches))
    return [search.initial for search in searches]


def search_length(pool: WorkerPool) -> None:
    """Spends the whole budget, for a project in which only the length matters."""
    enough = tuning.ENOUGH_SHORTENING * len(pool.run.tables.activities) ** 2 / pool.seconds
    while pool.goes_on() and pool.spent() < 1:
        spent = max(pool.spent(), 0.003 / pool.seconds)
        until = cycle_end(spent, min(tuning.CYCLE_GROWTH[1] * spent, enough))
        searches = _shortenings(pool, until)
        turns = [_with_fitting(pool, each, worker.search) for each, worker in zip(searches, pool.workers, strict=True)]
        pool.work(turns, until, tuning.EXCHANGE_AT, partial(_exchange, searches))


def _exchange(searches: list[Shortening]) -> None:
    for one, other in pairwise(searches):
        one.exchange(other)


def _shortenings(pool: WorkerPool, until: float) -> list[Shortening]:
    pool.bounding.share = tuning.SHORTENING_BOUND_SHARE
    run, seconds = pool.run, (until - pool.spent()) * pool.seconds
    return [Shortening(run.tables, worker.search, seconds, fixed=run.budget.repeatable) for worker in pool.workers]


def _with_fitting(pool: WorkerPool, shortening: Shortening, search: SearchState) -> Turn:
    """Some of the turns try for one day less than the best schedule of all."""
    run, numbers = pool.run, count()
    fitting = FittingAttempts(run.tables, search, fixed=run.budget.repeatable)

    def turn(most: float, progress: float) -> None:
        length = run.tables.deadline_day if run.npv is None else int(run.layout.spans["finish"].max()) - 1
        is_due = next(numbers) % tuning.FITTING_TURNS == 0 and pool.spent() * pool.seconds > tuning.FITTING_FROM
        if is_due and suits_fitting(run.tables, length):
            fitting.take_turn(most, length)
        else:
            shortening.take_turn(most, progress)

    return turn
