"""Reads amounts off the compiled contract."""

import math

import numpy as np

from paysched_solver.compiled.arrays import Floats, Ints, Records
from paysched_solver.compiled.jit import inline, kernel
from paysched_solver.contract.records import Contract


@inline
def payments_due(contract: Contract, earned: float, price: float) -> float:
    """D(E): the progress payments in all, once so much value is earned."""
    number = len(contract.payments) - 1
    while number and earned < contract.payments[number].earned * price:
        number -= 1
    piece = contract.payments[number]
    return float(piece.due * price + piece.slope * (earned - piece.earned * price))


@inline
def closing_gain(contract: Contract, completion: int, earned: float, spent: float) -> float:
    """What money in the last period is worth beyond its day's weights, since that period ends on C and not on b(C)."""
    last = contract.days[np.uint64(completion)]
    gain = earned * (contract.slope * contract.payment_delay * last.discount - last.earning)
    return float(gain if contract.daily_costs else gain - spent * (contract.cost_delay * last.discount - last.spending))


@inline
def finish_cash(contract: Contract, index: int, day: int) -> float:
    """The cash on an activity's finish day."""
    finish = contract.finishes[np.uint64(index)]
    for number in range(finish.first_piece, finish.end_piece):
        piece = contract.finish_pieces[np.uint64(number)]
        if day <= piece.last_day:
            return float(piece.cash + piece.slope * (day - piece.last_day))
    return 0.0


@inline
def finish_value(contract: Contract, index: int, day: int) -> float:
    """The present value of all that hangs on an activity's finish day."""
    finish = contract.finishes[np.uint64(index)]
    value = finish_cash(contract, index, day) * contract.days[np.uint64(day)].discount
    lump_sum = finish.late_lump_sum if day > finish.due_day else finish.early_lump_sum
    if lump_sum:
        value += lump_sum * math.exp(-contract.discount_rate * abs(day - finish.due_day))
    return float(value)


@kernel
def _fill_finish_amounts(contract: Contract, indices: Ints, days: Ints, cash: Floats, values: Floats) -> None:
    for row in range(len(days)):
        cash[row] = finish_cash(contract, indices[row], days[row])
        values[row] = finish_value(contract, indices[row], days[row])


def finish_amounts(contract: Contract, indices: Records | int, days: Records) -> tuple[Floats, Floats]:
    """`finish_cash` and `finish_value` for many activities and days."""
    cash, values = np.zeros(len(days)), np.zeros(len(days))
    _fill_finish_amounts(contract, np.full(len(days), indices, np.int32), np.array(days, np.int32), cash, values)
    return cash, values
