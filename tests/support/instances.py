"""Seeded random instances that mix every rule of the model."""

import datetime
import random
from collections import Counter
from itertools import count

from paysched.v1.instance_pb2 import Instance
from paysched.v1.schedule_pb2 import Schedule
from paysched_solver.model import evaluate, financing_after_status, validate
from paysched_solver.model.calendars import WorkingDayCounts, date_of
from paysched_solver.model.capacity import daily_capacity
from paysched_solver.model.network import FROM_START, TO_FINISH


def random_instance(seed, *, activities=8, parts=4, longest=5, slack=None):
    """A valid instance with the rules of parts 1 to `parts`; most are feasible.

    The parts are: 1 the paper's model, 2 the site, 3 the contract, 4 progress and the credit limit, 5 the costs of
    stopping and standing, and the small print. An activity takes up to about `longest` days, and the deadline is up to
    `slack` days after the end of a plain schedule.
    """
    return random_case(seed, activities=activities, parts=parts, longest=longest, slack=slack)[0]


def random_case(seed, *, activities=8, parts=4, longest=5, slack=None):
    """`random_instance`, and the plain schedule that its dates and limits were drawn around; most are legal."""
    rng = random.Random(f"{seed}/{activities}/{parts}/{longest}")
    horizon = 6 * activities * (longest + 4) + 60
    while True:
        instance = Instance(name=f"random-{seed}", deadline_day=horizon)
        _add_site(rng, instance, parts, span=activities * longest // 2 + 2)
        for index in range(activities):
            _add_activity(rng, instance, parts, index, longest)
        schedule = _plain_schedule(rng, instance)
        end = max(entry.finish_day for entry in schedule.activities)
        instance.deadline_day = max(1, end + rng.randint(0, 2 + end // 2 if slack is None else slack))
        _add_dates(rng, instance, parts, schedule)
        add_contract(rng, instance, parts)
        if parts >= 5:
            add_part_5(rng, instance)
        _add_limits(rng, instance, parts, schedule)
        listed = rng.sample(list(instance.activities), activities)
        instance.ClearField("activities")
        instance.activities.extend(listed)
        if not validate(instance):
            return instance, schedule


def chance(rng, probability):
    return rng.random() < probability


def _add_site(rng, instance, parts, span):
    for index in range(rng.randint(1, 3)):
        resource = instance.resources.add(id=f"r{index}", unit_cost=rng.choice([0, 10, 25, 40.5]))
        if index == 0 or chance(rng, 0.8):
            resource.capacity = rng.choice([3, 3, 4, 5, 3.5])
        while parts >= 2 and chance(rng, 0.3):
            first = rng.randint(1, span)
            capacity = rng.choice([0, 1, 2.5, 6])
            resource.capacity_changes.add(first_day=first, last_day=first + rng.randint(0, 2), capacity=capacity)
    if parts < 2 or chance(rng, 0.25):
        return
    instance.start_date = (datetime.date(2028, 2, 18) + datetime.timedelta(rng.randint(0, 11))).isoformat()
    for index in range(rng.randint(0, 2)):
        calendar = instance.calendars.add(id=f"c{index}", rest_days=rng.sample(range(1, 8), rng.randint(0, 2)))
        for dates in calendar.holidays, calendar.extra_working_dates:
            dates.extend(date_of(instance, rng.randint(0, span)).isoformat() for _ in range(rng.randint(0, 2)))
    if instance.calendars and chance(rng, 0.8):
        instance.calendar_id = "c0"


def some_calendar(rng, instance):
    return rng.choice(instance.calendars).id if instance.calendars and chance(rng, 0.3) else ""


def _add_activity(rng, instance, parts, index, longest):
    activity = instance.activities.add(id=f"a{index}")
    if parts < 2 or index == 0 or chance(rng, 0.85):
        _add_modes(rng, instance, activity, parts, longest)
    while index and len(activity.predecessors) < 3 and chance(rng, 0.45):
        link = activity.predecessors.add(activity_id=f"a{rng.randrange(max(0, index - 6), index)}")
        if parts >= 2:
            link.type = rng.choice([0, 0, 1, 2, 2, 3, 3, 4])
            link.lag_days = rng.choice([0, 0, 0, 0, 1, 1, 2, -1, -2])
            link.lag_calendar_id = some_calendar(rng, instance)
    if parts >= 2:
        activity.calendar_id = some_calendar(rng, instance)
        activity.continuous, activity.single_mode = chance(rng, 0.3), chance(rng, 0.3)
        activity.fixed_cost = rng.choice([0, 0, 60, 215.5])
    if parts >= 3:
        activity.completion_cash = rng.choice([0, 0, 0, 0, 90, -120, -400])


def _add_modes(rng, instance, activity, parts, longest):
    unit = rng.choice([1, 1, 1, 0.1, 1 / 3, 12.5])
    activity.work = unit * (rng.randint(1, longest) - rng.choice([0, 0, 0, 0.4]))
    for index, pace in enumerate(sorted(rng.sample([1, 1, 1.5, 2, 3, 2**0.5], rng.randint(1, 3)))):
        mode = activity.modes.add(id=f"m{index}", rate=unit * pace)
        for resource in instance.resources:
            if chance(rng, 0.7):
                mode.uses[resource.id] = rng.choice([1, 1, 2, 2, 0.5, 1.25, 3] + [3, 4] * index)
        if parts >= 2:
            mode.daily_cost = rng.choice([0, 0, 15, 32.25])


def _plain_schedule(rng, instance):
    """Each activity in turn, in its first mode and without a break, at the first place that is free."""
    counts = WorkingDayCounts(instance, instance.deadline_day)
    free = {resource.id: daily_capacity(resource, instance.deadline_day) for resource in instance.resources}
    schedule, points = Schedule(), {}
    for activity in instance.activities:
        earliest = {False: rng.choice([0, 0, 0, 1]), True: 0}
        for link in activity.predecessors:
            origin = points[link.activity_id][link.type not in FROM_START]
            point = counts.first_point(link.lag_calendar_id, origin, link.lag_days) if link.lag_days else origin
            earliest[link.type in TO_FINISH] = max(earliest[link.type in TO_FINISH], point)
        if not activity.work:
            point = max(earliest.values())
            points[activity.id] = point, point
            schedule.activities.add(activity_id=activity.id, finish_day=point)
            continue
        mode = activity.modes[0]
        duration = next(days for days in count(1) if days * mode.rate >= activity.work * (1 - 1e-9))
        for start in count(earliest[False]):
            days = [counts.first_point(activity.calendar_id, start, done + 1) for done in range(duration)]
            if days[-1] >= earliest[True] and all(free[key][days].min() >= use for key, use in mode.uses.items()):
                break
        for key, use in mode.uses.items():
            free[key][days] -= use
        points[activity.id] = days[0] - 1, days[-1]
        segments = [{"first_day": day, "last_day": day, "mode_id": mode.id} for day in days]
        schedule.activities.add(activity_id=activity.id, segments=segments, finish_day=days[-1])
    return schedule


def _add_dates(rng, instance, parts, schedule):
    rarely = min(0.15, 1 / len(instance.activities))
    for activity, entry in zip(instance.activities, schedule.activities, strict=True):
        if chance(rng, 0.5):
            activity.due_day = max(0, entry.finish_day + rng.randint(-3, 2))
            activity.bonus, activity.penalty = rng.choice([0, 5, 20]), rng.choice([0, 10, 45])
            if parts >= 3 and chance(rng, 0.3):
                activity.bonus_cap = rng.choice([0, 8, 30])
            if parts >= 3 and chance(rng, 0.3):
                activity.penalty_cap = rng.choice([0, 15, 60])
        if parts >= 2 and chance(rng, 0.15):
            first_day = entry.segments[0].first_day if entry.segments else entry.finish_day + 1
            activity.release_day = max(0, first_day - rng.randint(0, 1) + chance(rng, rarely))
        if parts >= 2 and chance(rng, 0.15):
            activity.deadline_day = max(0, entry.finish_day + rng.randint(0, 2) - 2 * chance(rng, rarely))


def add_contract(rng, instance, parts):
    contract = instance.contract
    contract.discount_rate_per_day = rng.choice([0, 0.001, 0.01, 0.01, 0.03])
    contract.payment_interval_days = rng.choice([0, 1, 2, 3, 3, 5])
    contract.margin = rng.choice([0, 0.1, 0.25, 0.5])
    contract.pricing, contract.incentive_rule = rng.choice([0, 0, 1, 2]), rng.choice([0, 0, 1, 2])
    contract.cost_timing = rng.choice([0, 1, 2, 2])
    if chance(rng, 0.7):
        contract.payment_proportion = rng.choice([0.5, 0.8, 0.95])
    if chance(rng, 0.25):
        contract.price = len(instance.activities) * rng.choice([60, 200, 500])
    if parts < 3:
        return
    if instance.start_date and chance(rng, 0.35):
        contract.payment_interval_days, contract.bill_at_month_end = 0, True
    contract.payment_lag_days, contract.cost_lag_days = rng.choice([0, 0, 1, 4]), rng.choice([0, 0, 1, 3])
    contract.advance_proportion = rng.choice([0, 0, 0.1, 0.3])
    contract.holdback_proportion, contract.holdback_days = rng.choice([0, 0, 0.05, 0.3]), rng.choice([0, 2, 20])
    contract.overhead_per_day = rng.choice([0, 0, 4, 25])
    for activity in instance.activities:
        if contract.pricing != 2 and chance(rng, 0.25):
            activity.value = rng.choice([0, 50, 300, 700])


def add_part_5(rng, instance):
    """Takes an instance that has its due days and the rest of its contract."""
    contract = instance.contract
    for resource in instance.resources:
        resource.standing_cost = rng.choice([0, 0, 6, 35.5])
    for activity in instance.activities:
        if activity.work:
            activity.restart_cost, activity.mode_change_cost = rng.choice([0, 0, 3, 70]), rng.choice([0, 0, 2, 45.5])
            activity.min_run_days = rng.choice([0, 0, 0, 2, 2, 3])
        if activity.HasField("due_day") and contract.incentive_rule != 2:
            activity.early_penalty = rng.choice([0, 0, 4, 30])
    if chance(rng, 0.5):
        paid = contract.payment_proportion if contract.HasField("payment_proportion") else 1
        contract.advance_proportion = rng.choice([0.1, 0.2, 0.3])
        contract.advance_recovery_rate = rng.choice([0, 0.25, 0.25, 0.5, paid])
        contract.advance_recovery_threshold = rng.choice([0, 0.1, 0.3, 0.6])
    if chance(rng, 0.5):
        contract.retention_cap_proportion = rng.choice([0, 0.02, 0.05, 0.15])


def _add_limits(rng, instance, parts, schedule):
    used = Counter()
    for activity, entry in zip(instance.activities, schedule.activities, strict=True):
        for mode in activity.modes[:1]:
            used.update({key: use * len(entry.segments) for key, use in mode.uses.items()})
    for resource in instance.resources:
        if parts >= 2 and chance(rng, 0.2):
            resource.total_limit = used[resource.id] * rng.choice([0.9, 1, 1, 1, 1.1, 1.3])
    if parts >= 4 and chance(rng, 0.45):
        _add_progress(rng, instance, schedule)
    if parts >= 4 and chance(rng, 0.45) and not validate(instance):
        needed = financing_after_status(instance, evaluate(instance, schedule)).amount
        instance.contract.credit_limit = round(needed * rng.choice([0.85, 1, 1, 1, 1.1, 1.3]) + 0.011, 2)


def _add_progress(rng, instance, schedule):
    status_day = instance.progress.status_day = rng.randint(0, instance.deadline_day * 2 // 3)
    for entry in schedule.activities:
        if past := [segment for segment in entry.segments if segment.last_day <= status_day]:
            instance.progress.activities.add(activity_id=entry.activity_id, segments=past)
        elif not entry.segments and entry.finish_day < status_day + rng.randint(0, 1):
            instance.progress.activities.append(entry)
    if status_day and chance(rng, 0.3):
        # The past is fact, even where it broke the rules.
        instance.resources[0].capacity_changes.add(first_day=1, last_day=status_day)
        for entry in instance.progress.activities[-1:]:
            activity = next(activity for activity in instance.activities if activity.id == entry.activity_id)
            activity.release_day = status_day + 2
            if activity.id != "a0":
                activity.predecessors.add(activity_id="a0", lag_days=2)
