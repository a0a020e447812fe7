"""The simulated annealing of Ghasedi and Afshar-Nadjafi (2021), section 3.2."""

import math

from paysched.v1.result_pb2 import STOP_REASON_NO_IMPROVEMENT
from paysched.v1.settings_pb2 import SaSettings
from paysched_solver.paper.annealing import anneal, new_annealer
from paysched_solver.paper.shared import NO_BOUND, paper_search_state, size_class, write_chromosome
from paysched_solver.schedule.evaluation import LEGAL
from paysched_solver.search.pace import Pace, Thermometer, decodes_in_a_call, paper_limit
from paysched_solver.search.run import Run

# Tables 8 to 10. For large projects table 10 prints 200,000, below the medium level; table 7 has 1,500,000.
_DEFAULTS = (
    SaSettings(start_temperature=100_000, repeats_per_temperature=15, cooling_rate=0.99),
    SaSettings(start_temperature=500_000, repeats_per_temperature=30, cooling_rate=0.99),
    SaSettings(start_temperature=1_500_000, repeats_per_temperature=50, cooling_rate=0.99),
)


def search_sa(run: Run) -> None:
    tables, settings = run.tables, SaSettings()
    settings.CopyFrom(_DEFAULTS[size_class(tables)])
    settings.MergeFrom(run.settings.sa)
    run.no_bound_reason = NO_BOUND

    search = paper_search_state(run)
    stall_limit = settings.stall_limit or math.ceil(min(settings.start_temperature / 1000, 1e18))
    annealer = new_annealer(tables, settings.repeats_per_temperature, settings.cooling_rate, stall_limit)
    state = annealer.state[0]
    state["temperature"] = settings.start_temperature
    if run.hints:
        write_chromosome(tables, run.hints[0], annealer.chromosome)
        state["given"] = True

    thermometer = Thermometer(search.best)
    pace, limit = Pace(decodes_in_a_call(tables), fixed=run.budget.repeatable), paper_limit(tables)
    while True:
        to_next_temperature = settings.repeats_per_temperature - state["repeats"] + (not state["begun"])
        most = min(run.budget.evaluations_left(), to_next_temperature if run.reporter.wants_every_step else limit)
        pace.call(lambda moves: anneal(tables, search, annealer, moves), most)
        run.collect(search.best)
        if state["stalled"] >= stall_limit:
            # A run that ends with no legal schedule is no answer, so it is always followed by another.
            if settings.restart or run.grade != LEGAL:
                annealer.state[:] = 0
                state["temperature"] = settings.start_temperature
            else:
                run.stop(STOP_REASON_NO_IMPROVEMENT)
        if not run.goes_on(lambda: thermometer.read(state["temperature"])):
            return
