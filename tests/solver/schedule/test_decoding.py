"""The short cuts of the decoder change nothing."""

import numpy as np
import pytest

from paysched.v1.settings_pb2 import Settings
from paysched_solver.auto.worker import Worker
from paysched_solver.compiled.rng import new_rng
from paysched_solver.progress import Reporter
from paysched_solver.schedule.conversion import to_schedule, used_runs
from paysched_solver.schedule.state import new_search_state, try_genes
from paysched_solver.search.penalties import first_penalty_weights
from paysched_solver.search.run import Run
from paysched_solver.stopping import Budget
from paysched_solver.tables.build import build_tables
from tests.support.planted import planted
from tests.support.small import FIVE_DAY_WEEK, project, task


def decoded(tables, genes=None):
    search = new_search_state(tables, first_penalty_weights(tables), new_rng(0))
    search = search._replace(genes=genes or search.genes)
    return try_genes(tables, search), search.layout


def runs(tables, layout):
    return [layout.spans[["start", "finish"]].tolist(), *(rows.tolist() for rows in used_runs(tables, layout))]


def test_decoding_only_what_a_move_affects_gives_what_decoding_all_does_by_steps_or_by_days():
    for seed in range(40):
        instance, settings = planted(seed)[0], Settings(seed=seed, max_evaluations=1)
        tables = build_tables(instance)._replace(dense=False)
        worker = Worker(Run(instance, tables, settings, Budget(settings, None), Reporter(settings, None)), 0)
        worker._sorts = False  # A sorted list is decoded afresh by the next call.
        for warmth in (300.0, 3.0, 0.3):
            worker.list_annealing(warmth)(200, 0.9)
            for dense in (False, True):
                verdict, layout = decoded(tables._replace(dense=dense), worker.search.genes)
                assert runs(tables, layout) == runs(tables, worker.search.layout), seed
                assert verdict.npv == pytest.approx(worker.search.best.tally[0]["current_npv"]), seed


def test_a_year_of_work_is_one_run_and_one_step():
    instance = project(
        task("long", 260, uses={"crew": 1}),
        task("other", 1, uses={"crew": 1}),
        resources=[{"id": "crew", "capacity": 1}],
        deadline_day=400,
        **FIVE_DAY_WEEK,
    )
    tables = build_tables(instance)
    search = new_search_state(tables, first_penalty_weights(tables), new_rng(0))
    try_genes(tables, search)
    assert search.layout.spans["runs"].tolist() == [1, 1]
    assert len(to_schedule(instance, tables, search.layout).activities[0].segments) == 52
    # Before the first day, the 261 that are taken, the free ones, and after the last.
    assert np.unpackbits(search.books.profile.steps.view(np.uint8)).sum() == 4


def test_work_on_other_calendars_passes_through_the_days_that_one_has_off():
    # The weekday job holds the only crane from Monday to Friday, which leaves it free for the weekend job.
    weekdays = [f"WEEKDAY_{day}DAY" for day in ("MON", "TUES", "WEDNES", "THURS", "FRI")]
    instance = project(
        task("weekdays", 10, uses={"crane": 1}, continuous=True),
        task("weekends", 4, uses={"crane": 1}, continuous=True, calendar_id="weekend"),
        resources=[{"id": "crane", "capacity": 1}],
        **FIVE_DAY_WEEK,
    )
    instance.calendars.add(id="weekend", rest_days=weekdays)
    _, layout = decoded(build_tables(instance)._replace(dense=False))
    assert layout.spans[["start", "finish"]].tolist() == [(0, 12), (5, 14)]
