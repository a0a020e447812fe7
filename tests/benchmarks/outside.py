"""AUTO on public benchmarks of other fields, against their published values."""

from tests.benchmarks.runs import above, mean_and_worst, mean_of, percent, print_table, run
from tests.support.shared import shared_instance, shared_table

SECONDS = {"wet": 10, "wt100": 10, "newman1": 60}  # By family.


def published_values(effort):
    rows, levels, gaps = [], {}, {}
    for file, reference in effort.some(shared_table("outside/reference.csv").items(), 5):
        name, instance = file.removesuffix(".json"), shared_instance(f"outside/{file}")
        seconds, published = effort.seconds(SECONDS[_family(name)]), float(reference["best_npv"])
        runs = [run(f"outside-{name}", instance, seconds, seed) for seed in effort.seeds]
        levels[name], gaps[name] = above([mean_of(runs, "npv")], published), mean_of(runs, "gap")
        rows.append([name, f"{seconds:g}", f"{published:,.0f}", percent(levels[name]), percent(gaps[name], "")])
    headings = ["Instance", "Seconds", "Published", "NPV over published", "Certified gap"]
    print_table("Outside yardsticks", headings, rows)
    print()
    for families in (("wet",), ("wt100",), ("wet", "wt100"), ("newman1",)):
        names = [name for name in levels if _family(name) in families]
        level = mean_and_worst({name: levels[name] for name in names}, min)
        gap = mean_and_worst({name: gaps[name] for name in names}, max, "")
        print(f"- {' and '.join(families)}, over published: {level}. Certified gap: {gap}.")


def _family(name):
    return name.partition("-")[0]
