"""The arrays that the bound's kernels work on. Ranges are half-open, as in the tables.

The relaxation lets each activity follow a *path*: its own days and modes, chosen with no regard for the others. What
ties activities together is written as *rows*, each a linear limit on the paths, and each row has a price.
"""

from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from paysched_solver.compiled.arrays import FLAG, FLOAT, INT, Floats, Ints, Records, record
from paysched_solver.compiled.jit import by_reference
from paysched_solver.contract.records import Contract

Indices: TypeAlias = NDArray[np.intp]
Flags: TypeAlias = NDArray[np.bool_]

NEVER = -1e200  # The worth of what cannot be done. Sums of it stay finite.
START, FINISH = 0, 1  # An activity's two points; point number 2 * activity + end.
EARLY, LATE = 0, 1  # The two ends of a range of completion days.

ACTIVITY = record(
    first_state=INT,  # The first is "not started" and the last "finished". A milestone has one, which is both.
    end_state=INT,
    first_mode=INT,
    end_mode=INT,
    first_tie=INT,
    end_tie=INT,
    work_row=INT,  # If its graph is coarse: the row for "at most all the work", followed by "at least". Otherwise -1.
    calendar=INT,
    number=INT,  # In the tables.
    last_past_day=INT,  # 0 if it has not been worked.
    continuous=FLAG,
    block=FLAG,  # It is one unbroken run in one mode, whose days all earn alike.
    billed_in_full=FLAG,  # The billing day after its finish is never later than the completion.
    milestone=FLAG,
    completion=FLAG,  # The last activity is no real one but a milestone for the completion day.
    value=FLOAT,  # Earned in proportion to the work. Under cost-plus pricing, only the part for the fixed cost.
    fixed_cost=FLOAT,
    work_left=FLOAT,
    restart_cost=FLOAT,
    standing_cost=FLOAT,  # For each day up to its point. See `standing`.
)

# A state is an amount of work left. Arcs lead to later states, and each is one day worked.
STATE = record(
    first_arc=INT,
    end_arc=INT,
    days_before=INT,  # The fewest, both.
    days_after=INT,
    may_pause=FLAG,  # There can be a run of the least length on either side.
)
ARC = record(
    share=FLOAT,
    cost=FLOAT,  # Of a change of mode.
    cost_value=FLOAT,  # Under cost-plus pricing, the value earned on top of the share of `value`; otherwise 0.
    to=INT,  # Counted from the activity's first state.
    mode=INT,  # Counted from its first mode.
)

MODE = record(day_cost=FLOAT, first_use=INT, end_use=INT)
USE = record(units=FLOAT, first_row=INT, stride=INT)  # On a given day it loads row `first_row + stride * day`.

# `Network.across[lag, source's point]` is the target's earliest point.
LINK = record(source=INT, target=INT, lag=INT)

# One end of a link. For each rank r from `origin` on, the link has a row that says "if the source allows nothing
# until after r, the target is after r". Large plans add up 2 ** `coarseness` such rows into one.
TIE = record(sign=FLOAT, first_row=INT, origin=INT, span=INT, coarseness=INT, lag=INT, end=INT)

PATH = record(
    weight=FLOAT,
    value=FLOAT,  # What it adds to the NPV.
    worth=FLOAT,  # The same, less the prices of the rows that it loads.
    start=INT,
    finish=INT,
    first_step=INT,
    days=INT,
    life=INT,  # Pricing rounds until it is forgotten, if it gets no weight. At 0 the record is free.
)
STEP = record(day=INT, arc=INT)

# Rows that price one thing on different days: `load` is what one activity typically puts on one of them, and an
# excess of `softness` raises its pressure by about the value of a day.
GROUP = record(load=FLOAT, softness=FLOAT, rows=INT)

# The best path's worth, and the starts that come within an allowance of it.
FOUND = record(worth=FLOAT, first_start=INT, last_start=INT)


class FirstPrices(NamedTuple):
    """To start from, with the dates that go with them."""

    points: Ints  # [activity, START or FINISH]
    prices: Floats  # By row.


class Cut(NamedTuple):
    """On this day, the sizes of the modes that run add up to at most 1."""

    day: int
    modes: Indices
    sizes: Floats


@by_reference
class Credit(NamedTuple):
    """The rows of a credit limit, counted from `first_row`. See `credit`."""

    contract: Contract
    first_row: int
    cost_rows: Ints  # By day: the first row that its costs load,
    earning_rows: Ints  # that the value earned on it relieves,
    cash_rows: Ints  # and that cash on it relieves.
    paid_through: Ints  # By row: the last day whose costs load it.
    slope: float
    advance: float  # What a unit earned on any day relieves every row by, where the price follows the value.


@by_reference
class Network(NamedTuple):
    """The rules of an instance."""

    activities: Records
    states: Records
    arcs: Records
    modes: Records
    uses: Records
    cut_uses: Ints  # [mode * days + day]: where its further uses on that day begin. Empty without cuts.
    links: Records
    ties: Records
    credit: Credit
    across: Ints  # [lag, point]; lag 0 is no lag.
    ranks: Ints  # By point: the days up to it on which any work can be done.
    worked: Ints  # [calendar, point]: working days up to that point.
    limits: Floats  # By row. Those of capacities come first, as [resource, day].


@by_reference
class Money(NamedTuple):
    """What things add to the NPV at most, for one range of completion days."""

    earning: Floats  # [EARLY or LATE, day]: for a unit of value earned.
    spending: Floats  # Likewise, what a unit of cost takes away.
    spending_sums: Floats  # By point: of the LATE spending.
    contract: Contract
    completion: Floats  # By completion day: all that does not depend on the paths.
    earning_weight: float  # An early completion suits a day's work if earned * this > spent * `spending_weight`.
    spending_weight: float


@by_reference
class Mix(NamedTuple):
    """A relaxed schedule: for each activity, paths whose weights add up to 1."""

    paths: Records  # [activity, place]
    steps: Records
    earliest: Ints  # [activity, START or FINISH]
    latest: Ints
    prices: Floats  # By row.
    pressure: Floats  # The price, plus ρ times the load over the limit.
    rho: Floats  # The penalty parameter ρ of the augmented Lagrangian.


@by_reference
class Scratch(NamedTuple):
    """Room for the work on one activity."""

    to_go: Floats  # [state, days lost against the fastest path]: the best worth from there on.
    mode_gain: Floats  # [mode, day]: less than nothing by the price of the resources.
    idle_gain: Floats  # By day: 0 if it may be idle.
    point_gain: Floats  # [START or FINISH, point]
    ceilings: Floats  # Likewise, with a third row for days: see `trimming`.
    earning: Floats  # As in `Money`, with the prices of a credit limit.
    spending: Floats
    credit_prices: Floats  # By credit row: the sum of the prices from there on.
    credit_change: Floats  # All 0 between uses.
    working_days: Ints
    choices: Ints  # By start, for a block.
    change: Floats  # By row; all 0 between uses.
    moved: Ints  # The rows that a move changes,
    moved_by: Floats  # and by how much.
