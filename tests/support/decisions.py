"""Checks on a schedule's stops."""

from bisect import bisect_right
from itertools import pairwise

import numpy as np

from paysched.v1.schedule_pb2 import Schedule
from paysched_solver.model import PlainInstance, evaluate_valid
from paysched_solver.model.calendars import working_days


def stops(instance, schedule):
    """Yields, for each interruption after the status day, its activity's id and the schedules that do without it.

    In those, the work before or after the stop has moved across it: all of that work, or as far as the next stop.
    Nothing of the solver is used, so this checks it.
    """
    status_day = instance.progress.status_day
    calendars = {
        key: np.flatnonzero(working_days(instance, key, instance.deadline_day)).tolist()
        for key in {activity.calendar_id for activity in instance.activities}
    }
    numbers = {key: {day: number for number, day in enumerate(days)} for key, days in calendars.items()}
    for index, (activity, entry) in enumerate(zip(instance.activities, schedule.activities, strict=True)):
        days = [(day, part.mode_id) for part in entry.segments for day in range(part.first_day, part.last_day + 1)]
        past = [(day, mode) for day, mode in days if day <= status_day]
        ahead = [(numbers[activity.calendar_id][day], mode) for day, mode in days[len(past) :]]
        if past and ahead:
            # A day that stands for the past, which cannot move.
            ahead.insert(0, (bisect_right(calendars[activity.calendar_id], status_day) - 1, None))
        cuts = [0, *(turn for turn in range(1, len(ahead)) if ahead[turn][0] > ahead[turn - 1][0] + 1), len(ahead)]

        def moved(first, end, shift, index=index, past=past, ahead=ahead, open_days=calendars[activity.calendar_id]):
            other = Schedule()
            other.CopyFrom(schedule)
            other.activities[index].Clear()
            other.activities[index].activity_id = schedule.activities[index].activity_id
            rest = [(open_days[day + shift * (first <= turn < end)], mode) for turn, (day, mode) in enumerate(ahead)]
            for day, mode in past + rest[bool(past) :]:
                other.activities[index].segments.add(first_day=day, last_day=day, mode_id=mode)
            return other

        for (earlier, cut), (_, later) in pairwise(pairwise(cuts)):
            idle = ahead[cut][0] - ahead[cut - 1][0] - 1
            moves = {(0, cut, idle), (earlier, cut, idle), (cut, later, -idle), (cut, len(ahead), -idle)}
            yield activity.id, (moved(*move) for move in sorted(moves) if move[0] or not past)


def needless_stops(instance, schedule, allowance=0.0):
    """The activity of each stop that could be removed for a loss of no more than the allowance."""
    plain = PlainInstance(instance)
    evaluation = evaluate_valid(plain, schedule)
    least = evaluation.npv - allowance - 1e-13 * evaluation.price
    found = ((key, (evaluate_valid(plain, other) for other in others)) for key, others in stops(instance, schedule))
    return [key for key, evaluations in found if any(each.legal and each.npv >= least for each in evaluations)]
