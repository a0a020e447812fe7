"""What a schedule gains over a baseline, and where the gain comes from."""

import math
from collections import Counter
from collections.abc import Iterator

from paysched.v1 import evaluation_pb2 as kinds
from paysched.v1.contract_pb2 import INCENTIVE_RULE_DECAYING_LUMP_SUM
from paysched.v1.evaluation_pb2 import Evaluation
from paysched.v1.gain_pb2 import ActivityChange, BaselineSource, Gain, GainBreakdown
from paysched.v1.instance_pb2 import Instance
from paysched.v1.schedule_pb2 import ActivitySchedule, Schedule
from paysched_solver.model.schedules import completed

_ITEMS = {
    "costs": kinds.CASH_FLOW_KIND_COST,
    "bonuses": kinds.CASH_FLOW_KIND_BONUS,
    "penalties": kinds.CASH_FLOW_KIND_PENALTY,
    "overhead": kinds.CASH_FLOW_KIND_OVERHEAD,
    "restarts": kinds.CASH_FLOW_KIND_RESTART,
    "mode_changes": kinds.CASH_FLOW_KIND_MODE_CHANGE,
    "standing": kinds.CASH_FLOW_KIND_STANDING,
}


def explain_gain(
    instance: Instance,
    schedule: Schedule,
    evaluation: Evaluation,
    baseline_schedule: Schedule,
    baseline_evaluation: Evaluation,
    source: BaselineSource.ValueType,
) -> Gain:
    """Itemises the difference between two priced schedules, of which the first is already `completed`."""
    baseline = completed(instance, baseline_schedule)
    after, before = _totals(instance, evaluation), _totals(instance, baseline_evaluation)
    # Equal totals that were added up in another order differ by rounding, which is no gain.
    parts = {
        name: 0.0 if math.isclose(after[name], before[name], rel_tol=1e-12) else after[name] - before[name]
        for name in after
    }
    npv = evaluation.npv - baseline_evaluation.npv
    return Gain(
        baseline_source=source,
        baseline_schedule=baseline,
        baseline_evaluation=baseline_evaluation,
        npv=npv,
        breakdown=GainBreakdown(**parts, timing=npv - math.fsum(parts.values())),
        changes=_changes(schedule, baseline),
    )


def _totals(instance: Instance, evaluation: Evaluation) -> dict[str, float]:
    """The undiscounted sums that a schedule can change."""
    flows = [(flow.kind, flow.amount) for flow in evaluation.cash_flows]
    totals = {name: math.fsum(amount for kind, amount in flows if kind == item) for name, item in _ITEMS.items()}
    if instance.contract.incentive_rule == INCENTIVE_RULE_DECAYING_LUMP_SUM:
        totals.update(bonuses=evaluation.breakdown.bonuses, penalties=evaluation.breakdown.penalties)
    return {**totals, "price": evaluation.price}


def _changes(schedule: Schedule, baseline: Schedule) -> Iterator[ActivityChange]:
    for new, old in zip(schedule.activities, baseline.activities, strict=True):
        if new != old:
            yield ActivityChange(
                activity_id=new.activity_id,
                start_shift_days=new.start_day - old.start_day,
                finish_shift_days=new.finish_day - old.finish_day,
                crew_changed=_days_by_mode(new) != _days_by_mode(old),
            )


def _days_by_mode(entry: ActivitySchedule) -> Counter[str]:
    days: Counter[str] = Counter()
    for segment in entry.segments:
        days[segment.mode_id] += segment.last_day - segment.first_day + 1
    return days
