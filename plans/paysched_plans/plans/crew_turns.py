"""The crews that work on an activity in turn, and the note that stands for them in a planner's file."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from itertools import groupby

from paysched.v1.instance_pb2 import Activity, Mode
from paysched.v1.schedule_pb2 import ActivitySchedule
from paysched_plans.plans.crew_note import CrewNote, EarlierCrew
from paysched_solver.model.money import day_cost


@dataclass(frozen=True)
class Turn:
    """The days that one crew works before another takes over."""

    mode: Mode
    days: int
    last_day: int


def turns_of(activity: Activity, entry: ActivitySchedule) -> list[Turn]:
    modes, turns = {mode.id: mode for mode in activity.modes}, []
    for key, group in groupby(sorted(entry.segments, key=lambda part: part.first_day), key=lambda part: part.mode_id):
        parts = list(group)
        turns.append(Turn(modes[key], sum(part.last_day - part.first_day + 1 for part in parts), parts[-1].last_day))
    return turns


def with_turns(
    note: CrewNote,
    work: float,
    turns: list[Turn],
    *,
    status_day: int,
    first_premium: float,
    unit_costs: Mapping[str, float],
) -> CrewNote:
    """Adds how the work is divided, if one crew does it, or one has handed over to another by the status day.

    `first_premium` is the part of the note's premium that falls on the first turn.
    """
    if len(turns) == 1:
        return replace(note, days=work / turns[0].mode.rate)
    if len(turns) != 2 or turns[0].last_day > status_day:
        return note
    (first, second), premium = turns, note.premium - first_premium
    before = day_cost(first.mode, unit_costs) - first_premium / first.days
    after = day_cost(second.mode, unit_costs) - premium / second.days
    size = before / after if min(before, after) > 1e-9 else 1
    return replace(
        note,
        days=(work - first.days * first.mode.rate) / second.mode.rate,
        premium=premium,
        earlier=EarlierCrew(first.days, first.mode.rate / second.mode.rate, size, first_premium),
    )
