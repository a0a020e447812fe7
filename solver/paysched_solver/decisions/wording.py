"""Decisions in a planner's words."""

from collections import Counter
from collections.abc import Iterator

from paysched.v1 import decision_pb2 as kinds
from paysched.v1.decision_pb2 import Decision, Step
from paysched.v1.result_pb2 import Result
from paysched_solver.decisions.shapes import Runs, crews_of, pauses_of
from paysched_solver.decisions.steps import Steps
from paysched_solver.model import PlainInstance
from paysched_solver.model.calendars import date_text
from paysched_solver.model.wording import HALF_A_CENT, days_text, money_text, quoted

_MOST_TOLD = 3  # Steps of a decision, or crews of an activity.


class Wording:
    def __init__(self, plain: PlainInstance, steps: Steps, result: Result) -> None:
        self._plain, self._steps, self._result = plain, steps, result
        self._names = plain.activities.values("name")
        self._namesakes = Counter(self._names)

    def describe(self, decision: Decision, activities: list[int], *, is_needed: bool) -> str:
        told = [self._step(step, index) for step, index in zip(decision.steps[:_MOST_TOLD], activities, strict=False)]
        if more := len(activities) - len(told):
            told.append(f"and {more:,} more {'changes that pay' if more > 1 else 'change that pays'} only with these")
        sentences = ["; ".join(told), *self._consequences(decision, activities)]
        if is_needed:
            sentences.append("without it the schedule would break a rule")
        return " ".join(f"{sentence[0].upper()}{sentence[1:]}." for sentence in sentences)

    def _name(self, index: int) -> str:
        name, key = self._names[index], self._plain.ids[index]
        return f"{quoted(name)} ({quoted(key)[1:-1]})" if name and self._namesakes[name] > 1 else quoted(name or key)

    def _day(self, day: int) -> str:
        return date_text(self._plain.instance, day) if self._plain.instance.start_date else f"day {day}"

    def _step(self, step: Step, index: int) -> str:
        """Its first clause names the activity."""
        reference, name, clauses = self._steps.reference, self._name(index), []
        runs = reference.shapes.runs(self._steps.placements.shapes[index])
        for kind in step.kinds:
            if kind == kinds.STEP_KIND_CREW:
                clauses.append(f"work {name} {self._crews(index, runs)}")
            elif kind == kinds.STEP_KIND_PAUSE:
                clauses.append(self._pauses(index, runs, name))
            elif kind == kinds.STEP_KIND_SWAP:
                other = self._name(self._plain.activity_rows[step.other_activity_id])
                clauses.append(f"let {other} go before {name}")
            else:
                clauses.append(self._move(index, name, later=kind == kinds.STEP_KIND_HOLD_BACK))
            name = "it"
        return ", and ".join(clauses)

    def _crews(self, index: int, runs: Runs) -> str:
        reference, modes = self._steps.reference, self._plain.activities.messages[index].modes
        crews, positions = crews_of(runs), reference.tables.modes["position"]
        if len(crews) > _MOST_TOLD:
            return f"with {len(crews) - 1:,} changes of crew"
        names = [quoted(modes[positions[mode]].name or modes[positions[mode]].id) for _, _, mode in crews]
        if len(crews) > 1:
            parts = [f"{name} for {days_text(days)}" for name, (_, days, _) in zip(names, crews, strict=True)]
            return f"with {', then '.join(parts)}"
        days, before = crews[0][1], sum(run[1] for run in reference.shapes.runs(reference.placements.shapes[index]))
        return f"with {names[0]}" + (f", in {days_text(days, 'working day')} instead of {before:,}" * (days != before))

    def _pauses(self, index: int, runs: Runs, name: str) -> str:
        if not (pauses := pauses_of(runs)):
            return f"work {name} without a pause"
        tables, days = self._steps.reference.tables, days_text(sum(days for _, days in pauses), "working day")
        number = self._steps.placements.positions[index] + pauses[0][0] + 1
        first = self._day(int(tables.point_after[tables.activities["calendar"][index], number]))
        if len(pauses) == 1:
            return f"pause {name} for {days} from {first}"
        return f"pause {name} {len(pauses):,} times, for {days} in all, first on {first}"

    def _move(self, index: int, name: str, *, later: bool) -> str:
        reference = self._steps.reference
        activity = reference.tables.activities[index]
        days = [int(each.positions[index]) for each in (self._steps.placements, reference.placements)]
        if not activity["milestone"]:
            days = [int(reference.tables.point_after[activity["calendar"], position + 1]) for position in days]
        action = "hold {} back" if later else "bring {} forward"
        subject = f"the rest of {name}" if activity["begun"] else name
        return f"{action.format(subject)} by {days_text(abs(days[0] - days[1]))}, to {self._day(max(days[0], 1))}"

    def _consequences(self, decision: Decision, activities: list[int]) -> Iterator[str]:
        if count := decision.moved_count:
            yield f"{count:,} other {'activities move' if count > 1 else 'activity moves'}"
        if days := decision.completion_shift_days:
            yield f"the project ends {days_text(abs(days))} {'later' if days > 0 else 'sooner'}"
        if abs(change := decision.peak_financing_change) >= HALF_A_CENT:
            amount = money_text(abs(change), self._plain.instance.currency_code)
            yield f"the overdraft {'rises' if change > 0 else 'falls'} by {amount}"
        if (days := decision.float_used_days) > 0:
            floats = [self._result.floats[index] for index in activities]
            left = min(each.days for each in floats if each.baseline_days - each.days == days)
            yield f"it uses {days_text(days, 'working day')} of float, and leaves {f'{left:,}' if left > 0 else 'none'}"
