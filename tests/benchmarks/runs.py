"""What the solver's benchmarks share: refereed runs, kept on disk so that a long benchmark can resume, and tables."""

import json
from dataclasses import dataclass
from statistics import fmean

from paysched.v1.result_pb2 import OUTCOME_OPTIMAL
from paysched.v1.settings_pb2 import Settings
from paysched_solver import solve
from tests.support.shared import ROOT, judge, shared_table

OUT = ROOT / "build" / "bench"


@dataclass(frozen=True)
class Effort:
    seeds: range
    quick: bool  # Fewer instances, and a fifth of the time.
    rivals_up_to: float  # Activities.

    def seconds(self, full):
        return full / 5 if self.quick else full

    def some(self, names, every):
        return list(names)[:: every if self.quick else 1]


def bench_references():
    return {name.removesuffix(".json"): row for name, row in shared_table("bench/reference.csv").items()}


def remembered(key, measure):
    path = OUT / f"{key.replace('/', '_')}.json"
    if not path.exists():
        figures = measure()
        OUT.mkdir(parents=True, exist_ok=True)
        path.write_text(json.dumps(figures))
    return json.loads(path.read_text())


def refereed(instance, answer):
    faults, figures = judge(instance, answer)
    assert not faults, f"{instance.name}: {faults}"
    return figures


def run(key, instance, seconds, seed=0, *, enough=None, baseline=None, **settings):
    """The figures of one solve, with no NPV if it found no schedule. It stops early at an NPV of `enough`."""

    def measure():
        trace = []

        def note(event):
            if event.HasField("best_npv"):
                trace.append((event.elapsed_seconds, event.best_npv))

        result = solve(
            instance,
            Settings(time_limit_seconds=seconds, seed=seed, progress_interval_seconds=0.03, **settings),
            baseline_schedule=baseline,
            on_progress=note,
            should_stop=lambda: enough is not None and bool(trace) and trace[-1][1] >= enough,
        )
        figures = refereed(instance, result) if result.HasField("schedule") else {"npv": None}
        return figures | {
            "gap": result.gap if result.HasField("gap") else None,
            "gap_amount": result.gap_amount if result.HasField("gap_amount") else None,
            "gap_of_price": result.gap_of_price if result.HasField("gap_of_price") else None,
            "upper_bound": result.upper_bound if result.HasField("upper_bound") else None,
            "optimal": result.outcome == OUTCOME_OPTIMAL,
            "least_financing": result.least_financing.amount,
            "seconds": result.statistics.elapsed_seconds,
            "evaluations": result.statistics.evaluations,
            "trace": trace,
        }

    return remembered(f"{key}-{seconds:g}s-seed{seed}", measure)


def run_peer(peer, name, instance, seconds, **options):
    def measure():
        schedule, trace = peer.run(instance, seconds, 0, **options)
        return {"npv": refereed(instance, schedule)["npv"] if schedule else None, "trace": trace}

    return remembered(f"{peer.__name__.rpartition('.')[2]}-{name}-{seconds:g}s", measure)


def above(npvs, reference):
    """By how much their mean is above the reference, as a share of it; None if one is missing."""
    return None if None in npvs or not npvs else (fmean(npvs) - float(reference)) / abs(float(reference))


def mean_of(runs, field):
    """None if a run lacks it."""
    values = [figures[field] for figures in runs]
    return None if None in values else fmean(values)


def mean_and_worst(shares, worst, sign="+"):
    """Of shares by name, in words. `worst` is `min` or `max`. Those that are None are named, and not counted."""
    known = {name: share for name, share in shares.items() if share is not None}
    missing = [name for name in shares if name not in known]
    words = "no figure"
    if known:
        name = worst(known, key=known.get)
        words = f"mean {percent(fmean(known.values()), sign, 3)}, worst {percent(known[name], sign, 3)} ({name})"
    return words + (f"; none for {', '.join(missing)}" if missing else "")


def percent(share, sign="+", digits=2):
    return "none" if share is None else f"{share:{sign}z.{digits}%}"


def print_table(title, headings, rows):
    print(f"\n### {title}\n")
    for row in (headings, ["---", *["--:"] * (len(headings) - 1)], *rows):
        print(f"| {' | '.join(map(str, row))} |", flush=True)
