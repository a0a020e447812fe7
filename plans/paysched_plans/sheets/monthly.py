"""A result's cash and resources month by month. Without a start date, a month is 30 days."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from paysched.v1.evaluation_pb2 import Evaluation
from paysched.v1.instance_pb2 import Instance
from paysched.v1.result_pb2 import Result
from paysched_plans.tables.cells import Value
from paysched_plans.tables.units import MONEY, TEXT
from paysched_solver.model.columns import Columns, Floats, Ints

CASH_COLUMNS = {"Month": TEXT} | dict.fromkeys(
    ["Cash in", "Cash out", "Closing balance", "Lowest balance", "Baseline closing balance", "Baseline lowest balance"],
    MONEY,
)
_UNDATED_DAYS = 30
_NAMES = "Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec".split()  # noqa: SIM905


class Months(NamedTuple):
    names: list[str]
    first_days: Ints
    """The first month begins on day 0, so that it has the advance."""

    @classmethod
    def up_to(cls, instance: Instance, last_day: int) -> "Months":
        if not instance.start_date:
            points = np.arange(0, max(last_day, 1), _UNDATED_DAYS)
            return cls([f"Days {point + 1} to {point + _UNDATED_DAYS}" for point in points], points + (points > 0))
        start = np.datetime64(instance.start_date, "D")
        months = np.arange(start.astype("datetime64[M]"), (start + max(last_day, 1) - 1).astype("datetime64[M]") + 1)
        first_days = (months.astype("datetime64[D]") - start).astype(np.intp) + 1
        first_days[0] = 0
        return cls([f"{_NAMES[month % 12]} {1970 + month // 12}" for month in months.astype(int)], first_days)


def cash_rows(instance: Instance, result: Result) -> list[list[Value]]:
    """In the order of `CASH_COLUMNS`. A balance is that at the end of a day."""
    evaluations = [result.evaluation, *([result.gain.baseline_evaluation] if result.HasField("gain") else [])]
    flows = list(map(_flows, evaluations))
    last_day = max(int(days.max(initial=1)) for days, _ in flows)
    names, first_days = Months.up_to(instance, last_day)
    days, amounts = flows[0]
    columns = [
        np.add.reduceat(np.bincount(days, np.maximum(sign * amounts, 0), last_day + 1), first_days) for sign in (1, -1)
    ]
    for days, amounts in flows:
        balances = np.bincount(days, amounts, last_day + 1).cumsum()
        columns += [balances[np.append(first_days[1:] - 1, last_day)], np.minimum.reduceat(balances, first_days)]
    blanks: list[Value] = [None] * (len(CASH_COLUMNS) - 1 - len(columns))
    return [[name, *row, *blanks] for name, row in zip(names, np.transpose(columns).tolist(), strict=True)]


def peak_rows(instance: Instance, uses: Mapping[str, Floats], last_day: int) -> list[list[Value]]:
    """Each a month, and the most units of each resource on any of its days. `uses` are by day, from day 0."""
    names, first_days = Months.up_to(instance, last_day)
    peaks = [np.maximum.reduceat(use, first_days).round(2).tolist() for use in uses.values()]
    return [[name, *(units or None for units in row)] for name, *row in zip(names, *peaks, strict=True)]


def _flows(evaluation: Evaluation) -> tuple[Ints, Floats]:
    flows = Columns(evaluation.cash_flows[:])
    return flows.ints("day"), flows.floats("amount")
