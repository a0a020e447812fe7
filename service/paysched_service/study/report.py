"""The study's tables, as Markdown."""

import math
from collections.abc import Iterable, Iterator, Sequence
from itertools import product
from statistics import fmean

from paysched_service.study.comparison import Comparison, compare
from paysched_service.study.design import CONTRACTS, FREEDOMS
from paysched_service.study.findings import AUTO_IN_SA_TIME, GA, GA_IN_SA_TIME, SA, Findings, Method
from paysched_service.study.taguchi import FACTORS, main_effects
from paysched_solver.generator import Size

_Row = Sequence[str]


def report(findings: Findings) -> str:
    """The whole page. It refers to the charts by the names that `charts` gives them."""
    runs = findings.measurements.values()
    failed = sum(run.npv is None for run in runs)
    sections = [
        "# Study results",
        f"{len(runs):,} solves took {sum(run.seconds for run in runs):,.0f} s in all; {failed} found no schedule. "
        "A lead is the mean difference in NPV, with its 95% confidence interval.",
        "## Tuning",
        "Mean signal-to-noise ratio at each level, in dB; nearer to 0 is better.",
        _table(("Method", "Group", "Factor", "Levels", "Ratios", "Best", "Paper"), _tuning(findings)),
        "![Signal-to-noise ratios](tuning.svg)",
        "## GA against SA at the paper's settings",
        _duel(findings, GA, SA),
        _table(("Contract", "Group", "GA, s", "SA, s"), _times(findings)),
        "![NPV by project](npv.svg)",
        "![Running time by project](time.svg)",
        "## GA against SA at equal time",
        _duel(findings, GA_IN_SA_TIME, SA),
        "## AUTO against SA at equal time",
        _duel(findings, AUTO_IN_SA_TIME, SA),
        "## AUTO against GA at equal time",
        _duel(findings, AUTO_IN_SA_TIME, GA_IN_SA_TIME),
        "## What interruption and mode switching add",
        _table(("Contract", "Group", *map(str.capitalize, FREEDOMS[1:]), "Gain proved on"), _freedoms(findings)),
        "![NPV added by each freedom](freedom.svg)",
    ]
    return "\n\n".join(sections) + "\n"


def headlines(findings: Findings) -> Iterator[str]:
    """The main findings over all projects, a line each."""
    duels = {
        "GA against SA, paper's settings": GA,
        "GA against SA, equal time": GA_IN_SA_TIME,
        "AUTO against SA, equal time": AUTO_IN_SA_TIME,
    }
    for terms, contract in CONTRACTS.items():
        yield f"Under the {contract}:"
        results = {name: compare(findings.npvs(one, terms), findings.npvs(SA, terms)) for name, one in duels.items()}
        results["Interruption and mode switching"] = findings.gain_from("both", terms)
        for name, result in results.items():
            projects = result.wins + result.ties + result.losses
            yield f"  {name:<33} NPV {_lead(result):<13} better on {result.wins} of {projects} projects"


def _table(headers: _Row, rows: Iterable[_Row]) -> str:
    return "\n".join(f"| {' | '.join(row)} |" for row in (headers, ["---"] * len(headers), *rows))


def _groups(findings: Findings) -> list[Size | None]:
    """Each size, then all together."""
    sizes = findings.scope.sizes
    return [*sizes, None] if len(sizes) > 1 else [*sizes]


def _lead(comparison: Comparison) -> str:
    return f"{comparison.mean_lead:+z.1f}%" + ("" if math.isnan(comparison.margin) else f" ± {comparison.margin:.1f}")


def _p(value: float) -> str:
    return "none" if math.isnan(value) else "< 0.001" if value < 0.001 else f"{value:.3f}"


def _duel(findings: Findings, first: Method, second: Method) -> str:
    rows = []
    for (terms, contract), size in product(CONTRACTS.items(), _groups(findings)):
        result = compare(findings.npvs(first, terms, size), findings.npvs(second, terms, size))
        score = f"{result.wins} / {result.ties} / {result.losses}"
        rows.append((contract, size or "all", score, _lead(result), _p(result.two_sample_p), _p(result.paired_p)))
    headers = (
        "Contract",
        "Group",
        f"{first.arm} wins / ties / losses",
        f"{first.arm}'s lead",
        "Two-sample p",
        "Paired p",
    )
    return _table(headers, rows)


def _times(findings: Findings) -> Iterator[_Row]:
    for (terms, contract), size in product(CONTRACTS.items(), findings.scope.sizes):
        yield contract, size, *(f"{fmean(findings.seconds(method, terms, size)):.3f}" for method in (GA, SA))


def _tuning(findings: Findings) -> Iterator[_Row]:
    for algorithm, size in product(("GA", "SA"), findings.scope.sizes):
        effects = main_effects(findings.tuning_ratios(algorithm, size))
        for factor, ratios in zip(FACTORS[algorithm, size], effects, strict=True):
            levels = " / ".join(f"{level:,}" for level in factor.levels)
            shown = " / ".join(f"{ratio:z.2f}" for ratio in ratios)
            best = factor.levels[ratios.index(max(ratios))]
            yield algorithm, size, f"`{factor.name}`", levels, shown, f"{best:,}", f"{factor.papers_level:,}"


def _freedoms(findings: Findings) -> Iterator[_Row]:
    for (terms, contract), size in product(CONTRACTS.items(), _groups(findings)):
        leads = [_lead(findings.gain_from(name, terms, size)) for name in FREEDOMS[1:]]
        projects = len(findings.npvs(SA, terms, size))
        yield contract, size or "all", *leads, f"{findings.proved_gains(terms, size)} of {projects}"
