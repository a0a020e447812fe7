"""AUTO on real plans, from their own dates, beside CP-SAT wherever that can model the same problem."""

from itertools import combinations

from google.protobuf import json_format

from paysched.v1.schedule_pb2 import Schedule
from tests.benchmarks.peers import cpsat
from tests.benchmarks.runs import above, mean_and_worst, mean_of, percent, print_table, run, run_peer
from tests.support.shared import shared, shared_instance, shared_table

SECONDS = (1, 10, 60)
PEER_SECONDS = 60
INTERRUPTED_SECONDS = 10
QUICK = ("care-home-tight", "house-crews", "frame-credit")


class Measured:
    """One instance. Figures are means over the seeds, by the full time limit."""

    def __init__(self, name, reference, effort):
        instance = shared_instance(f"real/{name}.json")
        own = json_format.Parse(shared(f"real/{name.rpartition('-')[0]}.own.json").read_text(), Schedule())
        self.best_known = float(reference["best_known_npv"])
        self._runs = {
            limit: [run(f"real-{name}", instance, effort.seconds(limit), seed, baseline=own) for seed in effort.seeds]
            for limit in SECONDS
        }
        self.left_out, self.peer = cpsat.left_out(instance), None
        self.peer_ran = not self.left_out and len(instance.activities) <= effort.rivals_up_to
        if self.peer_ran:
            self.peer = run_peer(cpsat, f"real-{name}", instance, effort.seconds(PEER_SECONDS), baseline=own)["npv"]
        self.recorded_peer = float(reference["cpsat_60s_npv"]) if reference["cpsat_60s_npv"] else None
        self.interrupted = []  # The runs of the same plan with interruptions allowed.
        if name.endswith("-crews"):
            for activity in instance.activities:
                activity.continuous = False
            seconds = effort.seconds(INTERRUPTED_SECONDS)
            self.interrupted = [
                run(f"real-{name}-interrupted", instance, seconds, seed, baseline=own) for seed in effort.seeds
            ]

    def mean(self, limit, field="npv"):
        return mean_of(self._runs[limit], field)

    def level(self, limit):
        return above([self.mean(limit)], self.best_known)

    def loss_from_time(self):
        return _worst_loss((self.mean(short), self.mean(long)) for short, long in combinations(SECONDS, 2))

    def loss_from_interruptions(self):
        return _worst_loss([(self.mean(INTERRUPTED_SECONDS), mean_of(self.interrupted, "npv"))])


def _worst_loss(pairs):
    """The most by which the second NPV of a pair is below the first, as a share. None if it lacks a schedule."""
    changes = [above([second], first) for first, second in pairs if first is not None]
    return None if None in changes else max([0.0, *(-change for change in changes)])


def real_plans(effort):
    references = {name.removesuffix(".json"): row for name, row in shared_table("real/reference.csv").items()}
    plans = {name: Measured(name, row, effort) for name, row in references.items() if name in QUICK or not effort.quick}
    times = {limit: f"{effort.seconds(limit):g} s" for limit in (*SECONDS, PEER_SECONDS)}
    headings = ["Instance", *map(times.get, SECONDS), "Worst loss from more time", f"CP-SAT, {times[PEER_SECONDS]}"]
    rows = [
        [name, *(percent(plan.level(limit)) for limit in SECONDS), percent(plan.loss_from_time(), ""), _peer_cell(plan)]
        for name, plan in plans.items()
    ]
    print_table("Real plans: NPV over the best known", headings, rows)
    headings = [f"{times[limit]}, {form}" for limit in SECONDS for form in ("of NPV", "money", "of price")]
    rows = [[name, *(cell for limit in SECONDS for cell in _gap_cells(plan, limit))] for name, plan in plans.items()]
    print_table("Real plans: certified gap", ["Instance", *headings], rows)
    print()
    for line in _summary(plans, times):
        print(f"- {line}.")


def _peer_cell(plan):
    if plan.left_out:
        return f"lacks {plan.left_out[0]}"
    return percent(above([plan.peer], plan.best_known)) if plan.peer_ran else "not run"


def _gap_cells(plan, limit):
    gap, amount, of_price = (plan.mean(limit, field) for field in ("gap", "gap_amount", "gap_of_price"))
    return percent(gap, ""), "none" if amount is None else f"{amount:,.0f}", percent(of_price, "", 3)


def _summary(plans, times):
    first = SECONDS[0]
    for words, field in (f"CP-SAT's {times[PEER_SECONDS]}", "peer"), ("the reference's CP-SAT", "recorded_peer"):
        peers = {name: npv for name, plan in plans.items() if (npv := getattr(plan, field)) is not None}
        leads = {name: above([plans[name].mean(first)], npv) for name, npv in peers.items()}
        level = sum(lead is not None and lead >= -1e-6 for lead in leads.values())
        yield f"{times[first]} over {words}: at least level on {level} of {len(leads)}; {mean_and_worst(leads, min)}"
    for limit in SECONDS:
        levels = {name: plan.level(limit) for name, plan in plans.items()}
        yield f"{times[limit]} over the best known: {mean_and_worst(levels, min)}"
    for limit in SECONDS[1:]:
        gaps = {name: plan.mean(limit, "gap") for name, plan in plans.items()}
        crews = {name: gap for name, gap in gaps.items() if name.endswith("-crews")}
        of_price = {name: plan.mean(limit, "gap_of_price") for name, plan in plans.items()}
        for words, shares in ("", gaps), (", on `crews`", crews), (", of the price", of_price):
            yield f"Certified gap at {times[limit]}{words}: {mean_and_worst(shares, max, '')}"
    losses = {name: plan.loss_from_time() for name, plan in plans.items()}
    yield f"Loss from more time: {mean_and_worst(losses, max, '')}"
    losses = {name: plan.loss_from_interruptions() for name, plan in plans.items() if plan.interrupted}
    limit = times[INTERRUPTED_SECONDS]
    yield f"Loss from allowing interruptions on `crews`, at {limit}: {mean_and_worst(losses, max, '')}"
