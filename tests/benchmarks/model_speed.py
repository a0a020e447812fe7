"""How the model's plain Python grows with the size of a project, and how it compares with the referee."""

import time
from functools import partial

from paysched_solver.generator import Recipe, Terms, generate_with_schedule
from paysched_solver.model import evaluate_valid, find_obstacles, validate
from tests.support.shared import judge


def seconds(call, repeats=3):
    times = []
    for _ in range(repeats):
        started = time.perf_counter()
        call()
        times.append(time.perf_counter() - started)
    return min(times)


def main():
    print("activities   days  generate  validate  obstacles  evaluate  referee / evaluate")
    for activities in (2_000, 20_000):
        recipe = Recipe(activities, resources=50, duration=21, terms=Terms.REALISTIC, calendars=True, mixed_links=True)
        instance, schedule = generate_with_schedule(recipe)
        generating = seconds(partial(generate_with_schedule, recipe), repeats=1)
        checking, proving = (seconds(partial(step, instance)) for step in (validate, find_obstacles))
        pricing = seconds(partial(evaluate_valid, instance, schedule))
        judging = seconds(partial(judge, instance, schedule), repeats=1)
        print(
            f"{activities:10,} {instance.deadline_day:6,} {generating:7.2f} s {checking:7.2f} s {proving:8.2f} s "
            f"{pricing:7.2f} s {judging / pricing:19.1f}"
        )


if __name__ == "__main__":
    main()
