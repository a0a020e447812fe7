"""The shape of the tables. Ranges are half-open: an activity's modes are `modes[first_mode:end_mode]`."""

from typing import NamedTuple

from paysched_solver.compiled.arrays import FLAG, FLOAT, INT, WORD, Floats, Ints, Records, Words, record
from paysched_solver.compiled.jit import by_reference
from paysched_solver.contract.records import Contract
from paysched_solver.model.work import WORK_TOLERANCE

DONE = WORK_TOLERANCE  # An activity with no more than this share of its work left is finished.
SLACK = 1e-6  # By this much a capacity, a total limit or the credit limit may be passed.
NO_MODE, UNUSABLE_MODE = -1, -2
RESOURCE_BITS = 63

ACTIVITY = record(
    first_mode=INT,  # Usable modes only, the fastest first. A milestone or an ended activity has none.
    end_mode=INT,
    first_predecessor=INT,
    end_predecessor=INT,
    first_successor=INT,
    end_successor=INT,
    first_past=INT,
    end_past=INT,
    first_run=INT,  # Room in a layout for the most runs that it could have.
    end_run=INT,
    calendar=INT,
    earliest_start=INT,  # Points that every legal schedule keeps to, from links, dates and the fastest mode.
    earliest_finish=INT,
    latest_start=INT,
    latest_finish=INT,
    fewest_days=INT,
    min_run_days=INT,
    last_past_day=INT,
    last_past_mode=INT,  # NO_MODE if it has not been worked, and UNUSABLE_MODE for one that is not in `modes`.
    grid_work=INT,  # The work left in whole steps, for dynamic programs; 0 if it keeps one mode or no grid is small.
    milestone=FLAG,
    continuous=FLAG,
    single_mode=FLAG,
    dated=FLAG,  # It has a release day or a deadline of its own.
    begun=FLAG,  # Its start is in the past, at `earliest_start`.
    ended=FLAG,  # So is its finish, at `earliest_finish`.
    resource_bits=WORD,  # A bit for each column of `capacity` that a mode uses. Where there are many, they share.
    work_left=FLOAT,  # As a share of the whole, after the status day.
    value=FLOAT,  # Under cost-plus pricing, only the estimate.
    fixed_cost=FLOAT,
    past_cost=FLOAT,  # Of the days already worked, fixed cost aside.
    restart_cost=FLOAT,
    mode_change_cost=FLOAT,
)

MODE = record(
    share=FLOAT,  # Of the activity's whole work, done in a day.
    day_cost=FLOAT,
    packed=WORD,  # A copy of its first demand, or zeros if it has none.
    guard=WORD,
    word=INT,
    first_demand=INT,
    end_demand=INT,
    first_use=INT,
    end_use=INT,
    first_draw=INT,
    end_draw=INT,
    first_hold=INT,
    end_hold=INT,
    days=INT,  # To do the work left in this mode alone.
    grid_rate=INT,
    position=INT,  # In the activity's `modes` in the instance.
)

DEMAND = record(packed=WORD, guard=WORD, word=INT)
USE = record(units=FLOAT, resource=INT)
PAST = record(share=FLOAT, cost=FLOAT, day=INT)  # The cost is all but the fixed cost, restarts and changes included.

# `other` is the activity at the far end. Links that progress has made void are left out.
LINK = record(other=INT, lag=INT, calendar=INT, from_start=FLAG, to_finish=FLAG)

# The first and last day on which a resource with a standing cost is held. If it never is, the first is the later.
HOLDING = record(first_day=INT, last_day=INT, stale=FLAG)
NEVER_HELD = 1 << 30


@by_reference
class Tables(NamedTuple):
    """A valid instance as arrays. Activities keep the instance's order; arrays by day run from 0 to the horizon."""

    deadline_day: int
    status_day: int
    horizon: int  # The last day in the tables. It is past the deadline, so that a search can pass through late plans.
    contract: Contract
    activities: Records
    modes: Records
    predecessors: Records
    successors: Records
    past: Records
    demands: Records
    uses: Records  # Of resources with a capacity, by column of `capacity`.
    draws: Records  # On resources with a total limit, by index in `stock`.
    holds: Records  # Of resources with a standing cost, by index in `Contract.standing_costs`.
    past_holdings: Records
    stock: Floats  # What the past has left of each total limit.
    capacity: Floats  # [day, resource], only for resources that can run short; infinite on days without a limit.
    packed_capacity: Words  # [word, day]
    worked: Ints  # [calendar, point]: working days up to that point.
    point_after: Ints  # [calendar, n]: the first point with n working days behind it, or else horizon + 1.
    # Site days are those on which some activity with a demand may work. They are numbered from 1.
    site_day: Ints  # By number.
    site_count: Ints  # By point: the site days up to it.
    site_number: Ints  # [calendar, n]: that of the calendar's nth working day, or else one past the last.
    worked_by_site: Ints  # [calendar, site number]: working days up to that day.
    stretch_end: Ints  # [calendar, n]: the last working day, from the nth, before a site day that the calendar has off.
    dense: bool  # Free capacity changes on most days, so it is held for each of them.
    order: Ints  # Predecessors before their successors.
