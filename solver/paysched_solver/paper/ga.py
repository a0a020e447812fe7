"""The genetic algorithm of Ghasedi and Afshar-Nadjafi (2021), section 3.1."""

import numpy as np

from paysched.v1.event_pb2 import Generation
from paysched.v1.result_pb2 import STOP_REASON_COMPLETED
from paysched.v1.settings_pb2 import GaSettings
from paysched_solver.paper.genetic import Population, breed, new_population
from paysched_solver.paper.shared import NO_BOUND, paper_search_state, size_class, write_chromosome
from paysched_solver.search.pace import Pace, decodes_in_a_call, paper_limit
from paysched_solver.search.run import Run

# Tables 3 to 5.
_DEFAULTS = (
    GaSettings(population_size=20, crossover_probability=0.7, mutation_probability=0.07),
    GaSettings(population_size=50, crossover_probability=0.8, mutation_probability=0.07),
    GaSettings(population_size=100, crossover_probability=0.8, mutation_probability=0.07),
)


def search_ga(run: Run) -> None:
    tables, settings = run.tables, GaSettings()
    settings.CopyFrom(_DEFAULTS[size_class(tables)])
    settings.MergeFrom(run.settings.ga)
    run.no_bound_reason = NO_BOUND

    search = paper_search_state(run)
    population = new_population(
        tables, settings.population_size, settings.crossover_probability, settings.mutation_probability
    )
    census = population.census[0]
    for member, layout in enumerate(run.hints):
        write_chromosome(tables, layout, population.chromosomes[0, member])
        census["given"] += 1

    def step(births: int) -> None:
        last = settings.generations + 1 if settings.generations else -1
        breed(
            tables, search, population, births, int(census["generation"]) + 1 if run.reporter.wants_every_step else last
        )

    pace, limit = Pace(decodes_in_a_call(tables), fixed=run.budget.repeatable), paper_limit(tables)
    while True:
        generation = int(census["generation"])
        pace.call(step, min(run.budget.evaluations_left(), limit))
        run.collect(search.best)
        if 0 < settings.generations < census["generation"]:
            run.stop(STOP_REASON_COMPLETED)
        is_news = census["generation"] > generation or not run.reporter.wants_every_step
        if not run.goes_on((lambda: _last_generation(population)) if is_news else None):
            return


def _last_generation(population: Population) -> Generation | None:
    number = int(population.census[0]["generation"]) - 1
    if number < 0:
        return None
    npvs = population.members[number % 2]["npv"]
    legal = npvs[~np.isnan(npvs)]
    return (
        Generation(number=number, best_npv=legal.max(), mean_npv=legal.mean())
        if len(legal)
        else Generation(number=number)
    )
