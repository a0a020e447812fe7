"""What a schedule gains over a baseline, and where the gain comes from."""

import math

import numpy as np

from paysched.v1 import evaluation_pb2 as kinds
from paysched.v1.contract_pb2 import INCENTIVE_RULE_DECAYING_LUMP_SUM
from paysched.v1.evaluation_pb2 import Evaluation
from paysched.v1.gain_pb2 import BaselineSource, Gain, GainBreakdown
from paysched.v1.instance_pb2 import Instance
from paysched_solver.collection import no_collection
from paysched_solver.model.columns import Columns
from paysched_solver.model.plain import AnyInstance, plain_instance
from paysched_solver.model.schedules import AnySchedule, PlainSchedule, plain_schedule

_ITEMS = {
    "costs": kinds.CASH_FLOW_KIND_COST,
    "bonuses": kinds.CASH_FLOW_KIND_BONUS,
    "penalties": kinds.CASH_FLOW_KIND_PENALTY,
    "overhead": kinds.CASH_FLOW_KIND_OVERHEAD,
    "restarts": kinds.CASH_FLOW_KIND_RESTART,
    "mode_changes": kinds.CASH_FLOW_KIND_MODE_CHANGE,
    "standing": kinds.CASH_FLOW_KIND_STANDING,
}


@no_collection()
def explain_gain(
    instance: AnyInstance,
    schedule: AnySchedule,
    evaluation: Evaluation,
    baseline_schedule: AnySchedule,
    baseline_evaluation: Evaluation,
    source: BaselineSource.ValueType,
) -> Gain:
    """Itemises the difference between two priced schedules."""
    plain = plain_instance(instance)
    schedule, baseline = plain_schedule(plain, schedule), plain_schedule(plain, baseline_schedule)
    after, before = _totals(plain.instance, evaluation), _totals(plain.instance, baseline_evaluation)
    # Equal totals that were added up in another order differ by rounding, which is no gain.
    parts = {
        name: 0.0 if math.isclose(after[name], before[name], rel_tol=1e-12) else after[name] - before[name]
        for name in after
    }
    npv = evaluation.npv - baseline_evaluation.npv
    breakdown = GainBreakdown(**parts, timing=npv - math.fsum(parts.values()))
    gain = Gain(baseline_source=source, npv=npv, breakdown=breakdown)
    gain.baseline_schedule.CopyFrom(baseline.completed)
    gain.baseline_evaluation.CopyFrom(baseline_evaluation)
    _add_changes(gain, schedule, baseline)
    return gain


def _totals(instance: Instance, evaluation: Evaluation) -> dict[str, float]:
    """The undiscounted sums that a schedule can change."""
    flows = Columns(evaluation.cash_flows[:])
    totals = {name: math.fsum(flows.floats("amount")[flows.ints("kind") == kind]) for name, kind in _ITEMS.items()}
    if instance.contract.incentive_rule == INCENTIVE_RULE_DECAYING_LUMP_SUM:
        totals.update(bonuses=evaluation.breakdown.bonuses, penalties=evaluation.breakdown.penalties)
    return {**totals, "price": evaluation.price}


def _add_changes(gain: Gain, new: PlainSchedule, old: PlainSchedule) -> None:
    plain, add = new.plain, gain.changes.add
    new_days, old_days = (np.bincount(each.spans.mode, each.spans.days, len(plain.modes)) for each in (new, old))
    other_crews = set(plain.modes.owners[new_days != old_days].tolist())
    starts, finishes = (new.start_days - old.start_days).tolist(), (new.finish_points - old.finish_points).tolist()
    entries = zip(new.completed.activities[:], old.completed.activities[:], strict=True)
    for index, (new_entry, old_entry) in enumerate(entries):
        if starts[index] or finishes[index] or new_entry != old_entry:
            add(
                activity_id=plain.ids[index],
                start_shift_days=starts[index],
                finish_shift_days=finishes[index],
                crew_changed=index in other_crews,
            )
