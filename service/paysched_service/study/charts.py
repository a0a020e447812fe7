"""The study's charts, as SVG."""

import io
from collections.abc import Callable
from itertools import product

import matplotlib
import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from paysched_service.study.design import CONTRACTS, FREEDOMS
from paysched_service.study.findings import AUTO_IN_SA_TIME, GA, SA, Findings, Method
from paysched_service.study.taguchi import FACTORS, main_effects
from paysched_solver.generator import Size, Terms

# These colours stay apart for colour-blind readers, and the markers do in print.
_COLOURS = ("#0072b2", "#d55e00", "#009e73")
_LINES = {GA: ("GA", "o"), SA: ("SA", "s"), AUTO_IN_SA_TIME: ("AUTO, given SA's time", "^")}


def charts(findings: Findings) -> dict[str, bytes]:
    """By file name."""

    def thousands(method: Method, terms: Terms, size: Size) -> list[float]:
        return [npv / 1000 for npv in findings.npvs(method, terms, size)]

    return {
        "tuning.svg": _svg(_tuning(findings)),
        "npv.svg": _svg(_by_project(findings, [GA, SA, AUTO_IN_SA_TIME], thousands, "NPV, thousands")),
        "time.svg": _svg(_by_project(findings, [GA, SA], findings.seconds, "Seconds a run")),
        "freedom.svg": _svg(_freedom(findings)),
    }


def _svg(figure: Figure) -> bytes:
    for axes in figure.axes:
        axes.spines[["top", "right"]].set_visible(False)
        axes.grid(axis="y", color="0.9")
        axes.set_axisbelow(True)
    handles, labels = figure.axes[0].get_legend_handles_labels()
    figure.legend(handles, labels, loc="outside upper center", ncols=len(labels), frameon=False)
    file = io.BytesIO()
    with matplotlib.rc_context({"svg.fonttype": "none", "svg.hashsalt": "paysched"}):
        figure.savefig(file, format="svg", metadata={"Date": None})
    return file.getvalue()


def _by_project(
    findings: Findings, methods: list[Method], values: Callable[[Method, Terms, Size], list[float]], label: str
) -> Figure:
    """The paper's figures 3 to 5, or 6 to 8, for each contract."""
    figure, sizes = Figure(figsize=(11, 6), layout="constrained"), findings.scope.sizes
    grid = figure.subplots(len(CONTRACTS), len(sizes), squeeze=False, sharex=True)
    for axes, (terms, size) in zip(grid.flat, product(CONTRACTS, sizes), strict=True):
        numbers = [int(project.rpartition("-")[2]) for project in findings.scope.projects(size)]
        for method, colour in zip(methods, _COLOURS, strict=False):
            name, marker = _LINES[method]
            axes.plot(numbers, values(method, terms, size), label=name, color=colour, marker=marker, ms=3, lw=0.8)
        axes.set_title(f"{size.capitalize()}, {CONTRACTS[terms]}", fontsize="medium")
        axes.set_ylim(bottom=min(0, axes.get_ylim()[0]))
        axes.xaxis.set_major_locator(MaxNLocator(6, integer=True))
    figure.supxlabel("Project", fontsize="medium")
    figure.supylabel(label, fontsize="medium")
    return figure


def _tuning(findings: Findings) -> Figure:
    figure = Figure(figsize=(11, 5.5), layout="constrained")
    for algorithm, row in zip(("GA", "SA"), figure.subplots(2, 3, sharey="row"), strict=True):
        for size, colour, marker in zip(findings.scope.sizes, _COLOURS, "os^", strict=False):
            effects = main_effects(findings.tuning_ratios(algorithm, size))
            for axes, factor, ratios in zip(row, FACTORS[algorithm, size], effects, strict=True):
                axes.plot(["low", "middle", "high"], ratios, label=size.capitalize(), color=colour, marker=marker)
                axes.set_title(f"{algorithm}: {factor.name.replace('_', ' ')}", fontsize="medium")
    figure.supylabel("Mean signal-to-noise ratio, dB", fontsize="medium")
    return figure


def _freedom(findings: Findings) -> Figure:
    figure, sizes = Figure(figsize=(11, 3.6), layout="constrained"), findings.scope.sizes
    for axes, terms in zip(figure.subplots(1, len(CONTRACTS), sharey=True), CONTRACTS, strict=True):
        for shift, freedom, colour in zip((-0.27, 0, 0.27), FREEDOMS[1:], _COLOURS, strict=True):
            gains = [findings.gain_from(freedom, terms, size) for size in sizes]
            leads, margins = [gain.mean_lead for gain in gains], [gain.margin for gain in gains]
            places = np.arange(len(sizes)) + shift
            axes.bar(places, leads, 0.25, yerr=margins, label=freedom.capitalize(), color=colour, capsize=3)
        axes.set_xticks(range(len(sizes)), [size.capitalize() for size in sizes])
        axes.set_title(CONTRACTS[terms].capitalize(), fontsize="medium")
    figure.supylabel("NPV added, %", fontsize="medium")
    return figure
