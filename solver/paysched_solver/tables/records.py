"""The shape of the tables. Ranges are half-open: an activity's modes are `modes[first_mode:end_mode]`."""

from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from paysched_solver.kernels.references import by_reference

Records: TypeAlias = NDArray[Any]
Record: TypeAlias = Any
Ints: TypeAlias = NDArray[np.int32]
Floats: TypeAlias = NDArray[np.float64]
Words: TypeAlias = NDArray[np.int64]

DONE = 1e-9  # An activity with no more than this share of its work left is finished.
SLACK = 1e-6  # By this much a capacity, a total limit or the credit limit may be passed.


def record(**fields: type) -> np.dtype[Any]:
    return np.dtype(list(fields.items()), align=True)


INT, FLOAT, FLAG, WORD = np.int32, np.float64, np.bool_, np.int64

ACTIVITY = record(
    first_mode=INT,  # Usable modes only, the fastest first. A milestone or an ended activity has none.
    end_mode=INT,
    first_predecessor=INT,
    end_predecessor=INT,
    first_successor=INT,
    end_successor=INT,
    first_past=INT,
    end_past=INT,
    first_slot=INT,  # Room in a plan for the most days that it could be worked.
    end_slot=INT,
    calendar=INT,
    earliest_start=INT,  # Points that every legal schedule keeps to, from links, dates and the fastest mode.
    earliest_finish=INT,
    latest_start=INT,
    latest_finish=INT,
    fewest_days=INT,
    due_day=INT,
    grid_work=INT,  # The work left in whole steps, for dynamic programs; 0 if no grid is small enough.
    grid_exact=FLAG,  # Otherwise the modes' `grid_rate` are rounded down.
    milestone=FLAG,
    continuous=FLAG,
    single_mode=FLAG,
    dated=FLAG,  # It has a release day or a deadline of its own.
    begun=FLAG,  # Its start is in the past, at `earliest_start`.
    ended=FLAG,  # So is its finish, at `earliest_finish`.
    work_left=FLOAT,  # As a share of the whole, after the status day.
    value=FLOAT,  # Under cost-plus pricing, only the estimate.
    fixed_cost=FLOAT,
    past_cost=FLOAT,  # Of the days already worked, fixed cost aside.
    bonus=FLOAT,  # Both are 0 without a due day.
    penalty=FLOAT,
    bonus_cap=FLOAT,
    penalty_cap=FLOAT,
    completion_cash=FLOAT,
)

MODE = record(
    share=FLOAT,  # Of the activity's whole work, done in a day.
    day_cost=FLOAT,
    packed=WORD,  # Its demand on the packed capacities in `word`; any further words are in `Tables.demands`.
    guard=WORD,
    word=INT,
    first_demand=INT,
    end_demand=INT,
    first_use=INT,
    end_use=INT,
    first_draw=INT,
    end_draw=INT,
    days=INT,  # To do the work left in this mode alone.
    grid_rate=INT,
    position=INT,  # In the activity's `modes` in the instance.
)

DEMAND = record(packed=WORD, guard=WORD, word=INT)
USE = record(units=FLOAT, resource=INT)
PAST = record(share=FLOAT, day_cost=FLOAT, day=INT)

# `other` is the activity at the far end. Links that progress has made void are left out.
LINK = record(other=INT, lag=INT, calendar=INT, from_start=FLAG, to_finish=FLAG)

DAY = record(
    discount=FLOAT,
    period=INT,  # The index of the first billing day on or after it.
    cash_checkpoint=INT,  # The first period whose payment arrives after this day: the balance is lowest just before.
    cost_checkpoint=INT,  # The same for the day on which this day's costs are paid.
    overhead=FLOAT,  # The present value of all overhead, if the project completes on this day.
)


@by_reference
class Terms(NamedTuple):
    """The contract and the project's dates. Defaults are filled in."""

    deadline_day: int
    status_day: int
    horizon: int  # The last day in the tables. It is past the deadline, so that a search can pass through late plans.
    discount_rate: float
    progress_share: float  # Of the value earned: the payment proportion less the advance.
    markup: float  # 1 + the margin.
    price: float  # The sum of the estimates if not `price_given`.
    price_given: bool
    cost_plus: bool
    daily_costs: bool
    lump_sums: bool
    advance: float
    holdback: float
    payment_lag: int
    cost_lag: int
    holdback_days: int
    payment_delay: float  # The discount factor for each of those three waits.
    cost_delay: float
    holdback_delay: float
    overhead_per_day: float
    credit_limit: float  # Infinite if there is none.


@by_reference
class Tables(NamedTuple):
    """A valid instance as arrays. Activities keep the instance's order; arrays by day run from 0 to the horizon."""

    terms: Terms
    activities: Records
    modes: Records
    predecessors: Records
    successors: Records
    past: Records
    demands: Records
    uses: Records  # Of resources with a capacity, by column of `capacity`.
    draws: Records  # On resources with a total limit, by index in `stock`.
    stock: Floats  # What the past has left of each total limit.
    capacity: Floats  # [day, resource], only for resources that can run short; infinite on days without a limit.
    packed_capacity: Words  # [word, day]
    worked: Ints  # [calendar, point]: working days up to that point.
    point_after: Ints  # [calendar, n]: the first point with n working days behind it, or else horizon + 1.
    days: Records
    billing_days: Ints  # Rising, and ending with one past the horizon that stands for none.
    order: Ints  # Predecessors before their successors.
