"""The solver's speed and memory: its decoder, threads and compile time, and how it grows with the project."""

import math
import multiprocessing
import os
import resource
import subprocess
import sys
import tempfile
import time
from collections import defaultdict
from functools import partial
from statistics import fmean

import numpy as np

from paysched.v1.settings_pb2 import Settings
from paysched_solver import solve, warm_up
from paysched_solver.compiled.rng import new_rng
from paysched_solver.generator import Recipe, Terms, generate
from paysched_solver.model.money import day_cost, fixed_values
from paysched_solver.paper.chromosomes import LIST, MODES
from paysched_solver.paper.genetic import breed, new_population
from paysched_solver.schedule.state import new_search_state
from paysched_solver.search.penalties import first_penalty_weights
from paysched_solver.tables.build import build_tables
from tests.benchmarks.runs import print_table, refereed, remembered, run
from tests.support.shared import shared_instance


def plain_decoder(instance):
    """The GA's decoder in plain Python, for the paper's model with its defaults: a chromosome in, its NPV out."""
    activities, contract = instance.activities, instance.contract
    numbers = {activity.id: index for index, activity in enumerate(activities)}
    capacity = {item.id: item.capacity for item in instance.resources}
    unit_costs = {item.id: item.unit_cost for item in instance.resources}
    links = [[numbers[link.activity_id] for link in activity.predecessors] for activity in activities]
    modes = [
        [(mode.rate / activity.work, day_cost(mode, unit_costs), list(mode.uses.items())) for mode in activity.modes]
        for activity in activities
    ]
    modes = [sorted(own, key=lambda mode: -mode[0]) for own in modes]
    incentives = [(activity.due_day, activity.bonus, activity.penalty) for activity in activities]
    values, interval, interest = fixed_values(instance), contract.payment_interval_days, contract.discount_rate_per_day

    def decode(order, preferred):
        free, finishes, npv = defaultdict(capacity.copy), [0] * len(order), 0.0
        earned, spent = defaultdict(float), defaultdict(float)
        for index in order:
            day, work_left = max((finishes[other] for other in links[index]), default=0), 1.0
            choices = [modes[index][preferred[index]], *modes[index]]
            while work_left > 1e-9:
                day += 1
                today = free[day]
                for share, cost, uses in choices:
                    if all(today[name] >= units for name, units in uses):
                        for name, units in uses:
                            today[name] -= units
                        billing_day = math.ceil(day / interval) * interval
                        earned[billing_day] += min(share, work_left) * values[index]
                        spent[billing_day] += cost
                        work_left -= share
                        break
            finishes[index] = day
            due_day, bonus, penalty = incentives[index]
            npv += (due_day - day) * (bonus if day < due_day else penalty) * math.exp(-interest * day)
        end, owed = max(finishes), sum(values)
        for billing_day, cost in spent.items():
            payment = contract.payment_proportion * earned[billing_day] if billing_day < end else 0
            npv += (payment - cost) * math.exp(-interest * min(billing_day, end))
            owed -= payment
        return npv + owed * math.exp(-interest * end)

    return decode


def timed(call):
    started = time.perf_counter()
    return call(), time.perf_counter() - started


def decoder_row(name, count=500):
    """Both decode and price the same random chromosomes."""
    instance = shared_instance(f"bench/{name}.json")
    tables, decode = build_tables(instance), plain_decoder(instance)
    search, population = (
        new_search_state(tables, first_penalty_weights(tables), new_rng(0)),
        new_population(tables, count + 1, 1, 0),
    )
    search.genes.flags["flexible"] = True
    breed(tables, search, population, count, 1)
    population.census[0] = 0, 0, count
    _, kernel = timed(lambda: breed(tables, search, population, count, 1))
    first_modes = tables.activities["first_mode"]
    genes = [(rows[LIST].tolist(), (rows[MODES] - first_modes).tolist()) for rows in population.chromosomes[0, :count]]
    npvs, plain = timed(lambda: [decode(*chromosome) for chromosome in genes])
    legal = ~np.isnan(expected := population.members[0, :count]["npv"])
    assert legal.any()
    assert np.allclose(np.array(npvs)[legal], expected[legal])
    return [name, f"{count / kernel:,.0f}", f"{count / plain:,.0f}", f"{plain / kernel:.0f}"]


def decoder(_effort):
    warm_up()
    rows = [decoder_row(name) for name in ("n30-1", "n120-1", "n500-1")]
    print_table("Schedules decoded in a second", ["Instance", "Kernel", "Plain Python", "Ratio"], rows)


def threads(effort):
    rows = []
    for name in ("n30-3", "n120-1", "n500-1"):
        instance = shared_instance(f"bench/{name}.json")
        one, two = (run(f"threads{count}-{name}", instance, effort.seconds(5), threads=count) for count in (1, 2))
        rates = [figures["evaluations"] / figures["seconds"] for figures in (one, two)]
        rows.append([name, *(f"{rate:,.0f}" for rate in rates), f"{rates[1] / rates[0]:.2f}"])
    print_table("Evaluations in a second", ["Instance", "One thread", "Two threads", "Ratio"], rows)


def stretched(instance, times):
    """With every duration, lag and date so many times as long."""
    instance.deadline_day *= times
    for activity in instance.activities:
        activity.work *= times
        for link in activity.predecessors:
            link.lag_days *= times
        for name in ("due_day", "release_day", "deadline_day"):
            if activity.HasField(name):
                setattr(activity, name, times * getattr(activity, name))
    return instance


def durations(effort):
    rates = {}
    for times in (1, 10):
        instance = stretched(shared_instance("real/house-crews.json"), times)
        runs = [run(f"house-times{times}", instance, 2, seed) for seed in effort.seeds]
        rates[times] = [figures["evaluations"] / figures["seconds"] for figures in runs]
    rows = [
        [times, f"{fmean(own):,.0f}", f"{fmean(own) / fmean(rates[1]):.2f}", f"{min(own) / fmean(rates[1]):.2f}"]
        for times, own in rates.items()
    ]
    print_table("Evaluations in a second", ["Durations, times", "Mean", "Ratio", "Worst"], rows)


def solve_alone(activities, seconds, seed):
    """Runs in a process of its own, so that the peak memory is this solve's."""
    instance = generate(Recipe(activities, resources=10, terms=Terms.REALISTIC, calendars=True, mixed_links=True))
    warm_up()
    started = time.perf_counter()
    result = solve(instance, Settings(time_limit_seconds=seconds, seed=seed))
    taken, megabytes = time.perf_counter() - started, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    npv = refereed(instance, result)["npv"]
    return {
        "first": result.statistics.first_schedule_seconds,
        "seconds": taken,
        "megabytes": megabytes,
        "gain": result.gain.npv / abs(npv - result.gain.npv),
        "gap": result.gap if result.HasField("gap") else None,
    }


def scaling(effort):
    def measure(*arguments):
        with multiprocessing.get_context("spawn").Pool(1) as pool:
            return pool.apply(solve_alone, arguments)

    rows, seconds = [], effort.seconds(60)
    forms = {"first": ".2f", "seconds": ".2f", "megabytes": ".0f", "gain": "+.1%", "gap": ".2%"}
    for size in (2000, 20_000):
        runs = [
            remembered(f"size{size}-{seconds:g}s-seed{seed}", partial(measure, size, seconds, seed))
            for seed in effort.seeds
        ]
        rows.append([f"{size:,}"])
        for field, form in forms.items():
            values = [figures[field] for figures in runs]
            worst = min if field == "gain" else max
            rows[-1].append("none" if None in values else f"{fmean(values):{form}}, {worst(values):{form}}")
    headings = ["Activities", "First schedule, s", "Whole solve, s", "Peak MB", "Gain over levelled", "Certified gap"]
    print_table(f"Large projects, {seconds:g} s: mean, worst", headings, rows)


def compiling(_effort):
    rows = []
    with tempfile.TemporaryDirectory() as cache:
        for start in ("First", "Later"):
            started = time.perf_counter()
            command = [sys.executable, "-c", "import paysched_solver; paysched_solver.warm_up()"]
            subprocess.run(command, check=True, env=os.environ | {"NUMBA_CACHE_DIR": cache})
            rows.append([start, f"{time.perf_counter() - started:.1f}"])
    print_table("Loading the kernels", ["Start", "Seconds"], rows)
