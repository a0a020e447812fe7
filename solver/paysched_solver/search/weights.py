"""A linear view of the contract around one plan, for the dynamic program to steer by."""

import numpy as np

from paysched_solver.kernels.plan import Books
from paysched_solver.tables.records import Records, Tables


def fill_weights(tables: Tables, books: Books, completion: int, weights: Records) -> float:
    """Fills in `Replanner.weights`, and returns what it costs to complete a day later."""
    terms, days = tables.terms, tables.days
    discount = days["discount"]
    billed = np.minimum(tables.billing_days[days["period"]], completion)
    paid = discount if terms.daily_costs else discount[np.maximum(billed, np.minimum(np.arange(len(days)), billed + 1))]

    # Value billed sooner is taken from the last payment, which is the final one unless the price runs out before it.
    last_period = days["period"][completion]
    owed = terms.price * (1 - terms.advance - terms.holdback)
    left = owed - terms.progress_share * np.cumsum(books.periods["earned"][:last_period])
    last_payment = tables.billing_days[np.argmax(left < 0)] if (left < 0).any() else completion
    sooner = np.maximum(discount[billed] - discount[last_payment], 0)
    weights["earned"][:-1] = terms.progress_share * terms.payment_delay * sooner
    weights["earned"][-1] = 0 if terms.price_given else discount[completion] * terms.payment_delay
    weights["spent"][:-1] = paid * terms.cost_delay

    waiting = max(left[-1] if last_period else owed, 0) + terms.holdback * terms.price * terms.holdback_delay
    unpaid = books.periods["spent"][last_period] * terms.cost_delay
    daily = terms.discount_rate * (waiting * terms.payment_delay - unpaid) + terms.overhead_per_day * terms.cost_delay
    return float(max(daily, 0) * discount[completion])
