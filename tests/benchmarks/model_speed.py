"""The processor time that a solve spends in the model: on checking its input, and on pricing and explaining."""

import time
from itertools import pairwise
from statistics import fmean

from google.protobuf import json_format

from paysched.v1.gain_pb2 import BASELINE_SOURCE_GIVEN
from paysched.v1.schedule_pb2 import Schedule
from paysched_solver import model
from paysched_solver.generator import Recipe, Terms, generate_with_schedule
from paysched_solver.model.waiting import with_waits
from tests.benchmarks.runs import print_table
from tests.support.shared import shared, shared_instance
from tests.support.small import FIVE_DAY_WEEK, plan, project, task

REPEATS = 5


def hotel():
    baseline = json_format.Parse(shared("real/hotel.own.json").read_text(), Schedule())
    return shared_instance("real/hotel-crews.json"), baseline


def large():
    recipe = Recipe(20_000, resources=50, duration=21, terms=Terms.REALISTIC, calendars=True, mixed_links=True)
    return generate_with_schedule(recipe)


def long_and_wide():
    """200 activities of 300 five-day weeks, 20 at a time. Each holds all of 300 resources."""
    resources = [{"id": f"r{index}", "capacity": 20, "unit_cost": 1, "standing_cost": 1} for index in range(300)]
    tasks = [task(f"a{index}", 1_500, uses={each["id"]: 1 for each in resources}) for index in range(200)]
    contract = {"discount_rate_per_day": 1e-4, "payment_interval_days": 30, "margin": 0.1}
    instance = project(*tasks, resources=resources, deadline_day=22_000, contract=contract, **FIVE_DAY_WEEK)
    weeks = [(7 * week + 1, 7 * week + 5) for week in range(3_000)]
    return instance, plan(**{f"a{index}": weeks[index // 20 * 300 :][:300] for index in range(200)})


def steps(instance, baseline, found):
    """Yields after each step. Obstacles are looked for only if the baseline breaks a rule."""
    plain = model.PlainInstance(instance)
    baseline, found = model.PlainSchedule(plain, baseline), model.PlainSchedule(plain, found)
    yield model.request_faults(plain, baseline_schedule=baseline)
    yield model.find_warnings(plain) + model.schedule_warnings(plain, baseline, "baseline_schedule")
    yield (before := model.evaluate_valid(plain, baseline))
    yield (after := model.evaluate_valid(plain, found))
    yield model.explain_gain(plain, found, after, baseline, before, BASELINE_SOURCE_GIVEN)
    yield model.find_obstacles(plain)


def seconds(*case):
    times = [time.process_time(), *(time.process_time() for _ in steps(*case))]
    return [later - earlier for earlier, later in pairwise(times)]


def main():
    rows = []
    for make in hotel, large, long_and_wide:
        instance, baseline = make()
        starts = {entry.activity_id: entry.segments[0].first_day for entry in baseline.activities if entry.segments}
        found = with_waits(instance, baseline, starts)  # All the work begins a day later.
        runs = [seconds(instance, baseline, found) for _ in range(REPEATS)]
        totals = [sum(run[:-1]) for run in runs]
        figures = [*map(fmean, zip(*runs, strict=True)), fmean(totals), max(totals)]
        rows.append([make.__name__, f"{len(instance.activities):,}", *(f"{each:.2f}" for each in figures)])
    parts = ["Validation", "Warnings", "Baseline", "Result", "Gain", "Obstacles"]
    headings = ["Project", "Activities", *parts, "All but obstacles", "Worst"]
    print_table(f"Seconds in the model, mean of {REPEATS}", headings, rows)


if __name__ == "__main__":
    main()
