"""The NPV as objectives for CP-SAT, each fitted around a given schedule. Times and places are as in `cpsat_plan`."""

import numpy as np

from paysched_solver.contract.amounts import finish_amounts
from tests.benchmarks.peers.common import linear_money

_FITTED_DAYS = 45  # To either side: several billing periods, so that a line averages their steps.


class Money:
    def __init__(self, plan):
        self._plan, self._contract = plan, plan.tables.contract
        self._earning, self._spending, self._completion = (by_day[plan.day_at] for by_day in linear_money(plan.tables))
        self._earning_sums, self._spending_sums = self._earning.cumsum(), self._spending.cumsum()

    def lines(self, places):
        """For any schedule: a value for each mode, and slopes for each finish and for the completion."""
        plan, terms = self._plan, []
        for index, (activity, (_, finish)) in enumerate(zip(plan.activities, places, strict=True)):
            longest = max(mode["days"] for mode in activity["modes"])
            times = self._around(max(finish, longest), _FITTED_DAYS, longest, plan.end)
            values = np.array([self._work_values(index, mode, times) for mode in activity["modes"]])
            slope = _slope(times, values.mean(axis=0))
            due = int(plan.time_at[np.clip(self._contract.finishes[index]["due_day"], 0, plan.tables.deadline_day)])
            sides = (
                self._around(min(finish, due), _FITTED_DAYS, 0, due),
                self._around(max(finish, due), _FITTED_DAYS, due, plan.end),
            )
            early, late = (slope + _slope(side, self._finish_values(index, side)) for side in sides)
            means = values.mean(axis=1)
            terms.append({"modes": (means - means.max()).tolist(), "due": due, "early": early, "late": late})
        times = self._around(max(finish for _, finish in places), _FITTED_DAYS, self._first_completion(), plan.end)
        return {"lines": terms, "completion": _slope(times, self._completion[times])}

    def steps(self, places, reach):
        """For finishes within `reach` of these: (mode, finish, value) for each choice, (time, value) to complete."""
        terms = []
        for index, (activity, (_, finish)) in enumerate(zip(self._plan.activities, places, strict=True)):
            choices, (first_start, last_start), (first, last) = [], activity["starts"], activity["finishes"]
            for number, mode in enumerate(activity["modes"]):
                low, high = max(first, first_start + mode["days"]), min(last, last_start + mode["days"])
                times = self._around(finish, reach, low, high)
                values = self._work_values(index, mode, times) + self._finish_values(index, times)
                choices += [(number, *pair) for pair in zip(times.tolist(), values.tolist(), strict=True)]
            best = max((value for *_, value in choices), default=0)
            terms.append([(number, time, value - best) for number, time, value in choices])
        completion = max(finish for _, finish in places)
        times = self._around(completion, reach, self._first_completion(), self._plan.end)
        values = self._completion[times] + self._closing_gains(places, completion, times)
        return {"steps": terms, "completion": list(zip(times.tolist(), (values - values.max()).tolist(), strict=True))}

    def _first_completion(self):
        return max(activity["finishes"][0] for activity in self._plan.activities)

    @staticmethod
    def _around(time, reach, low, high):
        return np.arange(max(time - reach, low), min(time + reach, high) + 1)

    def _amounts(self, index, mode):
        """What is earned and spent on a full day, and on the last day."""
        activity = self._plan.tables.activities[index]
        share, cost = self._plan.tables.modes[["share", "day_cost"]][mode["row"]].tolist() if mode["days"] else (0, 0)
        rest = 0 if activity["ended"] else activity["work_left"] - share * (mode["days"] - 1)
        return [(part * activity["value"], part * activity["fixed_cost"] + cost) for part in (share, rest)]

    def _work_values(self, index, mode, finishes):
        (earned, spent), (last_earned, last_spent) = self._amounts(index, mode)
        sums = earned * self._earning_sums - spent * self._spending_sums
        last_day = last_earned * self._earning[finishes] - last_spent * self._spending[finishes]
        return sums[finishes - 1] - sums[finishes - mode["days"]] + last_day

    def _finish_values(self, index, finishes):
        return finish_amounts(self._contract, index, self._plan.day_at[finishes])[1]

    def _closing_gains(self, places, completion, times):
        """The last period is settled on completion, before its billing day. The work is taken to move with the end."""
        plan, contract = self._plan, self._contract
        amounts = np.zeros((completion + 1, 2))
        for index, (number, finish) in enumerate(places):
            mode = plan.activities[index]["modes"][number]
            full_day, last_day = self._amounts(index, mode)
            amounts[max(finish - mode["days"] + 1, 0) : finish] += full_day
            amounts[finish] += last_day
        in_last_days = np.vstack([[0, 0], amounts[::-1].cumsum(axis=0)])
        days = contract.days[plan.day_at[times]]
        earned, spent = in_last_days[np.minimum(times - plan.time_at[days["period_start"]], completion + 1)].T
        billed = np.maximum(days["billed"], contract.days["discount"][plan.tables.deadline_day])
        net = earned * contract.slope * contract.payment_delay - spent * contract.cost_delay * (
            not contract.daily_costs
        )
        return net * (days["discount"] - billed)


def _slope(times, values):
    return float(np.polyfit(times, values, 1)[0]) if len(times) > 1 else 0.0
