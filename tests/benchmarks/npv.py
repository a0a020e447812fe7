"""AUTO, the GA, the SA and the peers, side by side on the reference instances."""

from statistics import fmean

from matplotlib import rc_context
from matplotlib.figure import Figure

from paysched.v1.settings_pb2 import ALGORITHM_GA, ALGORITHM_SA
from tests.benchmarks.peers import cpsat, highs
from tests.benchmarks.runs import OUT, above, bench_references, percent, print_table, run, run_peer
from tests.support.shared import shared_instance

SECONDS = {10: 1, 30: 2, 60: 5, 120: 10, 500: 30, 2000: 60}
PLOTTED = ("n30-2", "n60-2", "n120-2")
COLOURS = {"AUTO": "#0072b2", "GA": "#e69f00", "SA": "#009e73", "CP-SAT": "#d55e00", "HiGHS": "#cc79a7"}


def contest(name, instance, seconds, effort):
    """By solver, its runs. Only AUTO is run with every seed."""
    runs = {"AUTO": [run(f"auto-{name}", instance, seconds, seed) for seed in effort.seeds]}
    if len(instance.activities) > effort.rivals_up_to:
        return {solver: [] for solver in COLOURS} | runs
    return runs | {
        "GA": [run(f"ga-{name}", instance, seconds, algorithm=ALGORITHM_GA)],
        "SA": [run(f"sa-{name}", instance, seconds, algorithm=ALGORITHM_SA, sa={"restart": True})],
        "CP-SAT": [run_peer(cpsat, name, instance, seconds)],
        "HiGHS": [run_peer(highs, name, instance, seconds)],
    }


def side_by_side(effort):
    rows, plots, levels, overrun = [], {}, [], 0.0
    for name, reference in bench_references().items():
        if effort.quick and name not in (*PLOTTED, "n10-1", "n500-1"):
            continue
        instance, best = shared_instance(f"bench/{name}.json"), float(reference["best_known_npv"])
        seconds = effort.seconds(SECONDS[len(instance.activities)])
        runs = contest(name, instance, seconds, effort)
        runs_of_a_second = [run(f"auto-{name}", instance, 1, seed) for seed in effort.seeds]
        shares = [above([figures["npv"] for figures in own], best) for own in (*runs.values(), runs_of_a_second)]
        levels.append([*shares, above([float(reference["cpsat_60s_npv"])], best)])
        skipped = [not own for own in runs.values()] + [False, False]
        cells = ["not run" if skip else percent(share) for skip, share in zip(skipped, levels[-1], strict=True)]
        rows.append([name, f"{seconds:g}", *cells])
        overrun = max(overrun, *(figures["seconds"] - seconds for own in list(runs.values())[:3] for figures in own))
        overrun = max(overrun, *(figures["seconds"] - 1 for figures in runs_of_a_second))
        if name in PLOTTED:
            plots[name] = best, seconds, {solver: own[0]["trace"] for solver, own in runs.items() if own}
    means = ["" if None in column else percent(fmean(column)) for column in zip(*levels, strict=True)]
    headings = ["Instance", "Seconds", *COLOURS, "AUTO, 1 s", "CP-SAT, 60 s"]
    print_table("NPV over the best known", headings, [*rows, ["Mean", "", *means]])
    print(f"\nThe longest overrun of a time limit was {overrun:.3f} s.")
    plot(plots)


def plot(plots):
    figure = Figure(figsize=(11, 3.6), layout="constrained")
    panels = figure.subplots(1, len(plots), sharey=True)
    for axes, (name, (best, seconds, traces)) in zip(panels, plots.items(), strict=True):
        axes.axhline(100, color="grey", linewidth=0.8, linestyle=":")
        for solver, trace in traces.items():
            points = [
                (max(time, 0.01), 100 * npv / best)
                for time, npv in [*trace, *((seconds, npv) for _, npv in trace[-1:])]
            ]
            axes.step([x for x, _ in points], [y for _, y in points], where="post", label=solver, color=COLOURS[solver])
        axes.set(title=name, xscale="log", xlim=(0.01, seconds), ylim=(50, 103), xlabel="seconds")
    panels[0].set_ylabel("% of the best known NPV")
    figure.legend(*panels[0].get_legend_handles_labels(), loc="outside right center", frameon=False)
    with rc_context({"svg.fonttype": "none"}):
        figure.savefig(OUT / "convergence.svg", metadata={"Date": None, "Creator": None})
    print(f"The plot is {OUT / 'convergence.svg'}.")
