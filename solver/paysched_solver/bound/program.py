"""A mixed-integer program that is written down in arrays, and solved by HiGHS."""

import threading
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import highspy
import numpy as np
from numpy.typing import ArrayLike, NDArray

from paysched_solver.bound.records import Indices
from paysched_solver.compiled.arrays import Floats

_STATUS = highspy.HighsModelStatus
_POLL_SECONDS, _GRACE_SECONDS = 0.02, 0.05
_OPTIONS: dict[str, Any] = {
    "output_flag": False,
    "threads": 1,
    "mip_rel_gap": 1e-7,
    "mip_abs_gap": 1e-9,
    "mip_feasibility_tolerance": 1e-7,
}


@dataclass(frozen=True)
class Sum:
    """A constant plus multiples of columns."""

    constant: float = 0.0
    columns: Indices = field(default_factory=lambda: np.zeros(0, np.int64))
    factors: Floats = field(default_factory=lambda: np.zeros(0))

    def __add__(self, other: "Sum") -> "Sum":
        columns, factors = np.append(self.columns, other.columns), np.append(self.factors, other.factors)
        return Sum(self.constant + other.constant, columns, factors)

    def __mul__(self, factor: float) -> "Sum":
        return Sum(self.constant * factor, self.columns, self.factors * factor)

    def __sub__(self, other: "Sum") -> "Sum":
        return self + other * -1


class Solution(NamedTuple):
    values: Floats | None  # By column, if one was found.
    bound: float  # At least the cutoff.


class Program:
    """Maximises `objective`. HiGHS's tolerances are absolute, so it is given each `Sum` in multiples of `unit`."""

    def __init__(self, unit: float = 1.0) -> None:
        self.objective, self.unit = Sum(), unit
        self._columns: list[tuple[Floats, Floats, NDArray[np.int32]]] = []
        self._rows: list[tuple[Floats, Floats]] = []
        self._entries: list[tuple[Indices, Indices, Floats]] = []
        self._column_count = self._row_count = 0

    def add_columns(self, count: int, low: ArrayLike = 0.0, high: ArrayLike = 1.0, *, whole: bool = False) -> Indices:
        self._columns.append((np.full(count, low, float), np.full(count, high, float), np.full(count, whole, np.int32)))
        self._column_count += count
        return np.arange(self._column_count - count, self._column_count)

    def add_rows(self, count: int, low: ArrayLike = -np.inf, high: ArrayLike = 0.0) -> Indices:
        self._rows.append((np.full(count, low, float), np.full(count, high, float)))
        self._row_count += count
        return np.arange(self._row_count - count, self._row_count)

    def put(self, rows: ArrayLike, columns: Indices, factors: ArrayLike = 1.0) -> None:
        """Adds multiples of columns to rows."""
        self._entries.append((np.full(len(columns), rows), columns, np.full(len(columns), factors, float)))

    def require(self, total: Sum, low: float = -np.inf, high: float = 0.0) -> None:
        row = self.add_rows(1, (low - total.constant) / self.unit, (high - total.constant) / self.unit)
        self.put(row, total.columns, total.factors / self.unit)

    def named(self, total: Sum | None = None) -> Sum:
        """A new free column, equal to `total` if that is given. It keeps rows that use it short."""
        name = Sum(0.0, self.add_columns(1, -np.inf, np.inf), np.full(1, self.unit))
        if total is not None:
            self.require(total - name, 0.0, 0.0)
        return name

    def solve(self, cutoff: float, seconds: float, should_stop: Callable[[], bool]) -> Solution:
        """Looks only for solutions above `cutoff`."""
        highs = self.to_highs()
        for name, value in {
            **_OPTIONS,
            "time_limit": max(seconds, 0.0),
            "objective_bound": -cutoff / self.unit,
        }.items():
            highs.setOptionValue(name, value)
        stopping = threading.Event()
        highs.cbMipInterrupt.subscribe(lambda event: event.interrupt(stopping.is_set()))
        # HiGHS can go for a while between looks at its callback, so nobody waits for it once told to stop.
        solver = threading.Thread(target=highs.run, name="highs")
        solver.start()
        try:
            while solver.is_alive() and not should_stop():
                solver.join(_POLL_SECONDS)
        finally:
            stopping.set()
            solver.join(_GRACE_SECONDS)
        if solver.is_alive():
            return Solution(None, np.inf)
        status, solution = highs.getModelStatus(), highs.getSolution()
        if status in (_STATUS.kInfeasible, _STATUS.kObjectiveBound):
            return Solution(None, cutoff)
        known = status in (_STATUS.kOptimal, _STATUS.kTimeLimit, _STATUS.kInterrupt)
        bound = max(-highs.getInfo().mip_dual_bound * self.unit, cutoff) if known else np.inf
        return Solution(np.array(solution.col_value) if solution.value_valid else None, bound)

    def to_highs(self) -> highspy.Highs:
        low, high, whole = map(np.concatenate, zip(*self._columns, strict=True))
        row_low, row_high = map(np.concatenate, zip(*self._rows, strict=True))
        rows, columns, factors = map(np.concatenate, zip(*self._entries, strict=True))
        cells, repeats = np.unique(columns * self._row_count + rows, return_inverse=True)
        columns, rows = np.divmod(cells, self._row_count)
        starts = np.searchsorted(columns, np.arange(self._column_count))
        costs = -np.bincount(self.objective.columns, self.objective.factors, self._column_count) / self.unit
        highs = highspy.Highs()  # type: ignore[no-untyped-call]
        highs.setOptionValue("output_flag", False)
        highs.passModel(
            self._column_count,
            self._row_count,
            len(cells),
            int(highspy.MatrixFormat.kColwise),
            int(highspy.ObjSense.kMinimize),
            -self.objective.constant / self.unit,
            costs.astype(float),
            low,
            high,
            row_low,
            row_high,
            starts.astype(np.int32),
            rows.astype(np.int32),
            np.bincount(repeats, factors).astype(float),
            whole,
        )
        return highs
