"""AUTO: annealing over a priority list and mode mixes, then ruin and recreate."""

import numpy as np

from paysched_solver.kernels.chance import new_dice
from paysched_solver.kernels.list_annealing import anneal_list, new_sweep
from paysched_solver.kernels.recreate import new_rebuild, ruin_and_recreate
from paysched_solver.kernels.workshop import new_workshop, try_genes
from paysched_solver.search.fines import day_value, first_fines
from paysched_solver.search.layouts import copy_layout
from paysched_solver.search.pace import Pace, Thermometer, decodes_in_a_call
from paysched_solver.search.run import Run
from paysched_solver.search.starts import imitate, mode_costs, prioritise, use_modes
from paysched_solver.search.weights import fill_weights


def search_auto(run: Run) -> None:
    tables, budget = run.tables, run.budget
    shop = new_workshop(tables, first_fines(tables), new_dice(run.settings.seed))
    sweep, rebuild = new_sweep(tables), new_rebuild(tables)
    sweep.knobs[:3] = 15, 0.4, 0.2
    rebuild.knobs[:12] = 6, 0.3, 20, 1, 1, 8, 2, 0.5, 1, 0, 2, 30
    prioritise(tables, shop.genes, tables.activities["latest_start"])
    use_modes(tables, shop.genes, mode_costs(tables))
    if run.hints:
        imitate(tables, shop.genes, run.hints[0][0], waiting=False)
    try_genes(tables, shop)
    scale = max(float(tables.activities["value"].mean()) * 0.02, day_value(tables) * 0.1)
    thermometer, seconds = Thermometer(shop.best), budget.seconds_left()
    temperature = scale

    def spent() -> float:
        if budget.repeatable:
            return budget.evaluations / budget.planned_evaluations()
        return 1 - budget.seconds_left() / seconds

    pace = Pace(decodes_in_a_call(tables), fixed=budget.repeatable)
    run.collect(shop.best)
    while run.goes_on(lambda: thermometer.read(temperature)) and spent() < 0.5:
        temperature = scale * 0.03 ** (2 * spent())
        pace.call(lambda moves: anneal_list(tables, shop, sweep, moves, temperature, 0.02), budget.evaluations_left() / 4)  # noqa: B023
        run.collect(shop.best)
    copy_layout(run.layout, shop.layout)
    pace = Pace(500, fixed=budget.repeatable)
    movable = np.flatnonzero(~tables.activities["ended"]).astype(np.int32)
    while len(movable) and run.goes_on(lambda: thermometer.read(temperature)):
        temperature = scale * 0.3 * 0.03 ** (2 * spent() - 1)
        spans = shop.layout.spans
        by_time = movable[np.argsort((spans["start"] + spans["finish"])[movable], kind="stable")]
        rebuild = rebuild._replace(ruin=rebuild.ruin._replace(by_time=by_time))
        overrun = fill_weights(tables, shop.books, int(spans["finish"].max()), rebuild.planner.weights)
        pace.call(lambda moves: ruin_and_recreate(tables, shop, rebuild, moves, temperature, overrun), budget.evaluations_left())  # noqa: B023
        run.collect(shop.best)
