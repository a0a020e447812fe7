"""The curve D from value earned to progress payments due, with both in shares of the price.

    D(x) = min(payable, x - Σ deductions(x))

Each deduction is a ramp: min(cap, rate * max(0, x - start)).
"""

import math
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from paysched.v1.contract_pb2 import Contract
from paysched_solver.compiled.arrays import Records
from paysched_solver.contract.records import PAYMENT_PIECE


class _Ramp(NamedTuple):
    rate: float
    start: float = 0.0
    cap: float = math.inf

    @property
    def end(self) -> float:
        return self.start + self.cap / self.rate if self.rate else math.inf


def _deductions(contract: Contract) -> list[_Ramp]:
    proportion = contract.payment_proportion if contract.HasField("payment_proportion") else 1.0
    cap = contract.retention_cap_proportion if contract.HasField("retention_cap_proportion") else math.inf
    retention = _Ramp(1 - proportion, cap=cap)
    recovery = _Ramp(contract.advance_proportion)
    if contract.HasField("advance_recovery_rate"):
        recovery = _Ramp(
            contract.advance_recovery_rate, contract.advance_recovery_threshold, contract.advance_proportion
        )
    return [retention, recovery]


def payment_curve(contract: Contract, payable: float) -> Records:
    """Its pieces, of which the last goes on for ever. No two in a row have the same slope."""
    ramps = _deductions(contract)
    kinks = sorted({0.0, math.inf, *(ramp.start for ramp in ramps), *(ramp.end for ramp in ramps)})
    pieces: list[tuple[float, float, float]] = []
    due = 0.0
    for first, last in pairwise(kinks):
        slope = max(0.0, 1 - sum(ramp.rate for ramp in ramps if ramp.start <= first < ramp.end))
        if due >= payable:
            slope = 0.0
        if not pieces or slope != pieces[-1][2]:
            pieces.append((first, due, slope))
        if slope and due + slope * (last - first) >= payable:
            pieces.append((first + (payable - due) / slope, payable, 0.0))
            break
        due += slope * (last - first) if slope else 0.0
    return np.array(pieces, PAYMENT_PIECE)


def upper_line(curve: Records, most: float) -> tuple[float, float]:
    """(a, b) such that D(x) <= a + b * x from 0 to `most`. Of all such lines, it has the least area under it."""
    xs = np.append(curve["earned"][curve["earned"] < most], most)
    last = curve[max(0, len(xs) - 2)]
    ys = np.append(curve["due"][: len(xs) - 1], last["due"] + last["slope"] * (most - last["earned"]))
    chords = ((ys[j] - ys[i]) / (xs[j] - xs[i]) for j in range(len(xs)) for i in range(j))
    lines = [(float((ys - slope * xs).max()), float(slope)) for slope in (curve["slope"][0], *chords)]
    return min(lines, key=lambda line: round(line[0] + line[1] * most / 2, 12))
