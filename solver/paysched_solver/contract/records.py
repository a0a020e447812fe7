"""The compiled contract.

Notation: P is the price, C the completion day, d(t) = e^(-αt) the discount on day t, and b(t) the first billing day on
or after t. E(k) is the value earned by billing day k, and D(E) the progress payments that are then due in all.

Value earned on day t is billed on min(b(t), C), and paid `payment_lag` later. A cost of day t falls due on t if costs
are daily, or else on min(b(t), C), and is paid `cost_lag` later.
"""

from typing import NamedTuple

from paysched_solver.compiled.arrays import FLAG, FLOAT, INT, Floats, Ints, Records, record
from paysched_solver.compiled.jit import by_reference

# A piece of D, in shares of the price: from `earned` on, D(E) = P * due + slope * (E - P * earned).
PAYMENT_PIECE = record(earned=FLOAT, due=FLOAT, slope=FLOAT)

# A piece of an activity's cash as a function of its finish day f: up to `last_day`, cash + slope * (f - last_day).
FINISH_PIECE = record(cash=FLOAT, slope=FLOAT, last_day=INT)

# All that hangs on one activity's finish day.
FINISH = record(
    first_piece=INT,
    end_piece=INT,
    due_day=INT,
    prefers_later=FLAG,  # Some later finish is worth more than an earlier one.
    early_lump_sum=FLOAT,  # Each counts in the NPV as itself times d(|f - due_day|), and is no cash.
    late_lump_sum=FLOAT,
    # For choosing the sizes of steps and penalty weights, never for pricing a schedule:
    early_rate=FLOAT,  # The most at stake in a day, before the due day and after it.
    late_rate=FLOAT,
    fixed_cash=FLOAT,  # The size of the cash that comes on any finish day.
    worst=FLOAT,  # No finish day is worth less.
)

# A checkpoint is the moment before a progress payment arrives. Number k comes before that of billing day k.
DAY = record(
    discount=FLOAT,  # d(t)
    billed=FLOAT,  # d(b(t))
    earning=FLOAT,  # What a unit of value earned adds to the NPV if b(t) < C, at the `slope` of D.
    spending=FLOAT,  # What a unit of cost takes from it.
    spending_sum=FLOAT,  # Of `spending`, over days 1 to t.
    period=INT,  # The index of b(t).
    period_start=INT,  # The point at which that period begins.
    cash_checkpoint=INT,  # The first after this day.
    cost_checkpoint=INT,  # The first after this day's costs are paid, if b(t) < C.
    closing_checkpoint=INT,  # The first after costs that fall due on this day are paid.
    segment_end=INT,  # Up to this day, all days' money goes to the same period and checkpoints.
)


@by_reference
class Contract(NamedTuple):
    discount_rate: float  # α
    price: float  # The sum of the activities' values if none is given.
    cost_plus: bool  # An activity's value is `markup` times what it really costs.
    price_follows_value: bool  # Under cost-plus pricing with no price given.
    markup: float

    # Shares of the price: paid on day 0, paid by the final payment in all, and paid `holdback_days` after that.
    advance: float
    payable: float
    holdback: float
    holdback_days: int
    holdback_delay: float  # The discount for a wait, as are the other delays.

    payments: Records  # D, in order.
    slope: float  # Of its first piece.
    is_linear: bool  # D(E) = slope * E, for all that can be earned.
    payment_lag: int
    payment_delay: float

    daily_costs: bool
    cost_lag: int
    cost_delay: float
    overhead_per_day: float
    standing_costs: Floats  # For a day, by the index of a resource that has one.

    credit_limit: float  # Infinite if there is none.
    by_checkpoint: bool  # The balance can be lowest only at a checkpoint, or just before the final payment.

    finishes: Records  # By activity.
    finish_pieces: Records
    days: Records
    billing_days: Ints  # Rising, and ending with one past the horizon that stands for none.
    paid_through: Ints  # By checkpoint: the last day whose costs are paid before it, if b(t) < C.
    sums: Floats  # [calendar, point, EARNING or SPENDING]: those weights, summed over the working days up to the point.
    first_itemised_day: int  # Money before it is in no period that a schedule's value depends on.


EARNING, SPENDING = range(2)
