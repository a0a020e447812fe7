"""What each activity's finish day f brings, with h as its due day.

    cash(f) = completion cash + min(bonus * early, bonus cap) - early penalty * early - min(penalty * late, penalty cap)

where early = max(0, h - f) and late = max(0, f - h). That is linear between a few days, at which it is worked out here.
"""

import math

import numpy as np

from paysched.v1.contract_pb2 import INCENTIVE_RULE_DECAYING_LUMP_SUM
from paysched.v1.instance_pb2 import Activity, Instance
from paysched_solver.compiled.arrays import Floats, Records, edges_of, table_of
from paysched_solver.contract.records import FINISH, FINISH_PIECE

_NO_DUE_DAY = (0, 0, 0, 0, math.inf, math.inf)


def finish_curves(instance: Instance, horizon: int) -> tuple[Records, Records, bool]:
    """`Contract.finishes` and `Contract.finish_pieces`, and whether any finish day brings cash in."""
    rows = [(one.completion_cash, *_incentives(one)) for one in instance.activities]
    fixed, due, bonus, penalty, early_penalty, bonus_cap, penalty_cap = np.array(rows, float).T[:, :, None]
    per_day = instance.contract.incentive_rule != INCENTIVE_RULE_DECAYING_LUMP_SUM
    capped_early, capped_late = _days_to_cap(bonus, bonus_cap), _days_to_cap(penalty, penalty_cap)
    kinks = [due - capped_early - 1, due - capped_early, due, due + capped_late, due + capped_late + 1]
    days = np.hstack([np.full_like(due, -1), *np.clip(kinks, -1, horizon), np.full_like(due, horizon)])
    early, late = np.maximum(due - days, 0) * per_day, np.maximum(days - due, 0) * per_day
    cash = (
        fixed + np.minimum(bonus * early, bonus_cap) - early_penalty * early - np.minimum(penalty * late, penalty_cap)
    )

    owners, ends = np.nonzero((np.diff(days) > 0) & cash.any(axis=1, keepdims=True))
    last_days, amounts = days[owners, ends + 1], cash[owners, ends + 1]
    slopes = (amounts - cash[owners, ends]) / (last_days - days[owners, ends])
    pieces = table_of(FINISH_PIECE, len(owners), cash=amounts, slope=slopes, last_day=last_days)
    edges, lump_sums = edges_of(owners, len(rows)), not per_day
    finishes = table_of(
        FINISH,
        len(rows),
        first_piece=edges[:-1],
        end_piece=edges[1:],
        due_day=due[:, 0],
        prefers_later=lump_sums | (fixed[:, 0] < 0) | (np.diff(cash) > 0).any(axis=1),
        early_lump_sum=bonus[:, 0] * lump_sums,
        late_lump_sum=-penalty[:, 0] * lump_sums,
        early_rate=np.maximum(bonus, early_penalty)[:, 0],
        late_rate=penalty[:, 0],
        fixed_cash=np.abs(fixed[:, 0]),
        worst=np.minimum(cash.min(axis=1), 0) - penalty[:, 0] * lump_sums,
    )
    return finishes, pieces, bool((cash > 0).any())


def _incentives(activity: Activity) -> tuple[float, ...]:
    if not activity.HasField("due_day"):
        return _NO_DUE_DAY
    bonus_cap = activity.bonus_cap if activity.HasField("bonus_cap") else math.inf
    penalty_cap = activity.penalty_cap if activity.HasField("penalty_cap") else math.inf
    return activity.due_day, activity.bonus, activity.penalty, activity.early_penalty, bonus_cap, penalty_cap


def _days_to_cap(rate: Floats, cap: Floats) -> Floats:
    """The most whole days that stay within the cap."""
    with np.errstate(over="ignore"):
        return np.floor(np.divide(cap, rate, out=np.full_like(cap, np.inf), where=rate > 0))
