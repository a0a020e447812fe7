"""Makes the messages for a schedule's decisions, with the consequences of each."""

import math

import numpy as np

from paysched.v1 import decision_pb2
from paysched.v1.decision_pb2 import Decision, Step
from paysched.v1.result_pb2 import Result
from paysched_solver.compiled.arrays import Records
from paysched_solver.decisions.effort import Effort
from paysched_solver.decisions.ranking import MOST_DECISIONS, Group, by_worth, rank, worth_of
from paysched_solver.decisions.reference import BRING_FORWARD, CREW, HOLD_BACK, PAUSE
from paysched_solver.decisions.steps import Steps
from paysched_solver.decisions.trials import overdraft
from paysched_solver.decisions.wording import Wording
from paysched_solver.model import PlainInstance

_KINDS = {
    CREW: decision_pb2.STEP_KIND_CREW,
    PAUSE: decision_pb2.STEP_KIND_PAUSE,
    HOLD_BACK: decision_pb2.STEP_KIND_HOLD_BACK,
    BRING_FORWARD: decision_pb2.STEP_KIND_BRING_FORWARD,
}
_FEWEST_DECISIONS = 5  # So many are listed even when time has run out,
_SMALL = 2_000  # and with their worths and consequences, up to so many activities.
_MOST_MOVED = 20
_RANKING_SHARE = 0.6


class Listing:
    def __init__(self, plain: PlainInstance, steps: Steps, result: Result) -> None:
        """The result has that schedule, with its gain and floats."""
        self._plain, self._steps, self._result = plain, steps, result
        self._ranks = np.argsort(steps.reference.order)
        self._wording = Wording(plain, steps, result)

    def decisions(self, effort: Effort) -> list[Decision]:
        """By worth, and as many as there is time for."""
        steps, groups = self._steps, rank(self._steps, effort.part(_RANKING_SHARE))
        is_small = len(self._ranks) <= _SMALL
        for place, group in enumerate(groups[:_FEWEST_DECISIONS]):
            if is_small or effort.is_left():
                groups[place] = Group(group.activities, worth_of(steps, group.activities))
        decisions: list[Decision] = []
        undone = set(steps.optional)
        for activities, worth in by_worth(groups)[:MOST_DECISIONS]:
            has_time = effort.is_left()
            if len(decisions) >= _FEWEST_DECISIONS and not has_time:
                break
            activities.sort(key=lambda index: not steps.kinds(index) & CREW)
            floats = [self._result.floats[index] for index in activities]
            decision = Decision(
                steps=map(self._step, activities),
                worth=worth if worth != math.inf else None,
                float_used_days=max(each.baseline_days - each.days for each in floats),
            )
            undone.difference_update(activities)
            if has_time or is_small:
                self._add_running_gain(decision, undone)
                self._add_consequences(decision, activities)
            decision.description = self._wording.describe(decision, activities, is_needed=worth == math.inf)
            decisions.append(decision)
        return decisions

    def _add_running_gain(self, decision: Decision, undone: set[int]) -> None:
        if not undone:
            decision.running_gain = self._result.gain.npv
        elif (npv := self._steps.npv_without(undone)) > -math.inf:
            decision.running_gain = npv - self._result.gain.baseline_evaluation.npv

    def _step(self, index: int) -> Step:
        kinds, ids = self._steps.kinds(index), self._plain.ids
        step = Step(activity_id=ids[index], kinds=[kind for bit, kind in _KINDS.items() if kinds & bit])
        if kinds & HOLD_BACK and (other := self._overtaker(index)) is not None:
            step.kinds[list(step.kinds).index(decision_pb2.STEP_KIND_HOLD_BACK)] = decision_pb2.STEP_KIND_SWAP
            step.other_activity_id = ids[other]
        return step

    def _overtaker(self, index: int) -> int | None:
        """One that followed it in the baseline, shares a scarce resource with it, and ends just before it starts."""
        tables, position = self._steps.reference.tables, self._steps.placements.positions[index]
        activity, spans = tables.activities[index], self._steps.spans
        if not activity["resource_bits"]:
            return None
        day_before, first_day = tables.point_after[activity["calendar"], position : position + 2]
        others = (self._ranks > self._ranks[index]) & (spans["finish"] >= day_before) & (spans["finish"] < first_day)
        found = np.flatnonzero(others & (tables.activities["resource_bits"] & activity["resource_bits"] != 0))
        return int(found[0]) if len(found) else None

    def _add_consequences(self, decision: Decision, activities: list[int]) -> None:
        steps, trials = self._steps, self._steps.reference.overdraft_trials
        now = trials.judge(steps.placements)
        without = trials.build(steps.wanted(activities), steps.best_without(activities)[1])
        if trials.is_whole():
            self._add_moves(decision, activities, trials.layout.spans)
        change = overdraft(now) - overdraft(without)
        decision.peak_financing_change = change if abs(change) > steps.reference.rounding else 0.0

    def _add_moves(self, decision: Decision, activities: list[int], without: Records) -> None:
        shifts = np.abs(self._steps.spans["finish"] - without["finish"])
        shifts[activities] = 0
        moved = np.flatnonzero(shifts)
        furthest = moved[np.argsort(-shifts[moved], kind="stable")[:_MOST_MOVED]]
        decision.moved_count = len(moved)
        decision.moved_activity_ids.extend(self._plain.ids[index] for index in furthest.tolist())
        decision.completion_shift_days = int(self._steps.spans["finish"].max() - without["finish"].max())
