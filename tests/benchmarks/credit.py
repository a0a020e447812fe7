"""How much of the NPV is kept under a credit limit, with daily costs and payments 30 days late."""

from statistics import fmean

from paysched.v1.contract_pb2 import COST_TIMING_DAILY
from tests.benchmarks.runs import bench_references, print_table, run
from tests.support.shared import shared_instance

LIMITS = (0.95, 0.85, 0.7)


def kept(name, instance, free, limit, seconds, seeds):
    instance.contract.credit_limit = limit * free["peak_financing"]
    runs = [run(f"credit{limit}-{name}", instance, seconds, seed) for seed in seeds]
    if failed := [figures["least_financing"] for figures in runs if figures["npv"] is None]:
        return f"none; needs {min(failed) / free['peak_financing']:.0%}"
    return f"{fmean(figures['npv'] for figures in runs) / free['npv']:.1%}"


def credit_limits(effort):
    rows, seconds = [], effort.seconds(3)
    for name in effort.some(
        (name for name, row in bench_references().items() if 30 <= int(row["activities"]) <= 120), 4
    ):
        instance = shared_instance(f"bench/{name}.json")
        instance.contract.cost_timing, instance.contract.payment_lag_days = COST_TIMING_DAILY, 30
        free = run(f"credit-{name}", instance, seconds)
        shares = [kept(name, instance, free, limit, seconds, effort.seeds) for limit in LIMITS]
        rows.append([name, f"{free['npv']:,.0f}", f"{free['peak_financing']:,.0f}", *shares])
    headings = ["Instance", "NPV, no limit", "Its peak", *(f"Kept at {limit:.0%}" for limit in LIMITS)]
    print_table(f"NPV kept under a credit limit, {seconds:g} s", headings, rows)
