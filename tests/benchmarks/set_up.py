"""The time that a solve spends outside its search."""

from functools import partial
from statistics import fmean
from timeit import repeat

from google.protobuf import json_format

from paysched.v1.schedule_pb2 import Schedule
from paysched.v1.settings_pb2 import Settings
from paysched_solver import solve, warm_up
from paysched_solver.generator import Recipe, Terms, generate_with_schedule
from tests.benchmarks.runs import print_table
from tests.support.shared import shared, shared_instance
from tests.support.small import FIVE_DAY_WEEK, plan, project, task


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


def set_up(_effort):
    """A solve of one evaluation, which is all checking, setting up and explaining."""
    warm_up()
    rows = []
    for make in hotel, large, long_and_wide:
        instance, baseline = make()
        once = partial(solve, instance, Settings(max_evaluations=1), baseline_schedule=baseline)
        seconds = repeat(once, "import gc; gc.enable()", number=1, repeat=5)
        rows.append([make.__name__, f"{len(instance.activities):,}", f"{fmean(seconds):.2f}", f"{max(seconds):.2f}"])
    print_table("Seconds outside the search", ["Project", "Activities", "Mean of 5", "Worst"], rows)
