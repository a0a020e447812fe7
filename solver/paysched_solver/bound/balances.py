"""Kernels for the rows of a credit limit. Money of a day loads every row from some row on, so prices are summed."""

from paysched_solver.bound.records import Money, Network, Scratch
from paysched_solver.compiled.arrays import Floats, Record
from paysched_solver.compiled.jit import inline, inner
from paysched_solver.contract.amounts import finish_cash


@inline
def credit_rows(network: Network) -> int:
    return len(network.credit.paid_through)


@inline
def sum_credit_prices(network: Network, scratch: Scratch, prices: Floats) -> None:
    for row in range(credit_rows(network) - 1, -1, -1):
        scratch.credit_prices[row] = scratch.credit_prices[row + 1] + max(prices[network.credit.first_row + row], 0.0)


@inline
def credit_gain(network: Network, scratch: Scratch, earned: float, spent: float, day: int) -> float:
    credit, sums = network.credit, scratch.credit_prices
    earning = credit.slope * sums[credit.earning_rows[day]] + credit.advance * sums[0]
    return float(earned * earning - spent * sums[credit.cost_rows[day]])


@inner
def ending_credit_gain(network: Network, scratch: Scratch, activity: Record, point: int) -> float:
    """For the cash of the finish day, a milestone's own money, or the overhead up to the completion."""
    credit, sums, gain = network.credit, scratch.credit_prices, 0.0
    if activity.completion:
        for row in range(credit_rows(network)):
            gain -= (
                (sums[row] - sums[row + 1]) * credit.contract.overhead_per_day * min(point, credit.paid_through[row])
            )
        return gain
    if activity.milestone:
        gain = credit_gain(network, scratch, activity.value, activity.fixed_cost, point)
    return float(gain + finish_cash(credit.contract, activity.number, point) * sums[credit.cash_rows[point]])


@inline
def day_weights(network: Network, money: Money, scratch: Scratch) -> tuple[Floats, Floats]:
    """As `Money.earning` and `Money.spending`, with the prices of the credit limit."""
    return (scratch.earning, scratch.spending) if credit_rows(network) else (money.earning, money.spending)


@inline
def note_cash(network: Network, scratch: Scratch, earned: float, spent: float, day: int) -> None:
    """`credit_change` gets the rise in the load from each row to the next."""
    credit = network.credit
    scratch.credit_change[credit.cost_rows[day]] += spent
    scratch.credit_change[credit.earning_rows[day]] -= credit.slope * earned
    scratch.credit_change[0] -= credit.advance * earned


@inline
def note_ending_cash(network: Network, scratch: Scratch, activity: Record, point: int, sign: float) -> None:
    credit, paid = network.credit, 0
    if activity.completion:
        for row in range(credit_rows(network)):
            days = min(point, credit.paid_through[row]) - paid
            scratch.credit_change[row] += sign * days * credit.contract.overhead_per_day
            paid += days
        return
    if activity.milestone:
        note_cash(network, scratch, sign * activity.value, sign * activity.fixed_cost, point)
    scratch.credit_change[credit.cash_rows[point]] -= sign * finish_cash(credit.contract, activity.number, point)
