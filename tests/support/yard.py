"""A project small enough to check by eye, with every kind of mark that a Gantt chart has.

Day 1 is Monday 22 March 2027. Day 5 is a holiday, days 6 and 7 are a weekend, and day 10 ends the month.
"""

from google.protobuf import json_format

from paysched.v1.gain_pb2 import BASELINE_SOURCE_GIVEN
from paysched.v1.instance_pb2 import Instance
from paysched.v1.result_pb2 import OUTCOME_FEASIBLE, Result
from paysched.v1.schedule_pb2 import ActivitySchedule, Schedule, Segment
from paysched_solver.model import PlainInstance, PlainSchedule, completed, evaluate, explain_gain
from paysched_solver.model.floats import total_floats

MARKUP = '<img src=x onerror=alert(1)></script><b>"R&amp;D"</b>'

_SMALL = {"id": "small", "name": "Small gang", "rate": 1, "uses": {"labour": 1}}
_LARGE = {"id": "large", "name": "Large gang", "rate": 2, "uses": {"labour": 2}}


def yard():
    activities = [
        {"id": "dig", "name": "Dig the trench", "work": 8, "modes": [_SMALL, _LARGE], "due_day": 10, "bonus": 50},
        {"id": "fence", "name": "Fence the façade", "work": 3, "modes": [_SMALL], "due_day": 3, "penalty": 120},
        {"id": "pour", "name": "Pour", "work": 4, "modes": [_SMALL, _LARGE], "predecessors": [{"activity_id": "dig"}]},
        {"id": "handover", "name": "Handover", "predecessors": [{"activity_id": "pour"}, {"activity_id": "fence"}]},
    ]
    fields = {
        "name": "Yard",
        "currency_code": "EUR",
        "start_date": "2027-03-22",
        "deadline_day": 30,
        "calendar_id": "site",
        "calendars": [{"id": "site", "rest_days": ["WEEKDAY_SATURDAY", "WEEKDAY_SUNDAY"], "holidays": ["2027-03-26"]}],
        "resources": [{"id": "labour", "name": "Labourers", "capacity": 3, "unit_cost": 1000}],
        "activities": activities,
        "contract": {
            "margin": 0.5,
            "bill_at_month_end": True,
            "payment_lag_days": 14,
            "overhead_per_day": 200,
            "credit_limit": 20000,
        },
    }
    return json_format.ParseDict(fields, Instance())


def with_small_print(instance):
    """The same project with costs for stopping, changing crew and standing, and an advance that is recovered late."""
    dig, fence, *_ = instance.activities
    dig.mode_change_cost, dig.early_penalty, fence.restart_cost = 30, 20, 70
    instance.resources[0].standing_cost = 10
    contract = instance.contract
    contract.advance_proportion, contract.advance_recovery_rate, contract.advance_recovery_threshold = 0.1, 0.25, 0.2
    return instance


def with_wbs(instance):
    """The same project with all but the handover in WBS branches."""
    for activity, wbs in zip(instance.activities, ["Works / Ground", "Site", "Works / Concrete"], strict=False):
        activity.labels["wbs"] = wbs
    return instance


def marked_up(instance):
    """The same project with markup in its names."""
    modes = [mode for activity in instance.activities for mode in activity.modes[:1]]
    for named in [instance, *instance.resources, *instance.activities, *modes]:
        named.name = MARKUP
    return instance


def _schedule(handover, **worked):
    entries = [
        ActivitySchedule(activity_id=name, segments=[Segment(first_day=a, last_day=b, mode_id=m) for a, b, m in spells])
        for name, spells in worked.items()
    ]
    return Schedule(activities=[*entries, ActivitySchedule(activity_id="handover", finish_day=handover)])


def yard_result(instance):
    """A legal schedule that ends on day 11, against a baseline that ends on day 17."""
    schedule = _schedule(
        11,
        dig=[(1, 2, "large"), (3, 4, "small"), (8, 9, "small")],
        fence=[(1, 1, "small"), (3, 4, "small")],
        pour=[(10, 11, "large")],
    )
    baseline = _schedule(
        17,
        dig=[(1, 4, "small"), (8, 11, "small")],
        fence=[(1, 3, "small")],
        pour=[(12, 12, "small"), (15, 17, "small")],
    )
    return result_of(instance, schedule, baseline)


def decided_result(instance):
    """`yard_result` with floats, and with a decision for each activity that it works differently."""
    result, plain = yard_result(instance), PlainInstance(instance)
    floats = (
        total_floats(plain, PlainSchedule(plain, one)) for one in (result.schedule, result.gain.baseline_schedule)
    )
    for key, days, before in zip(plain.ids, *floats, strict=True):
        result.floats.add(activity_id=key, days=days, baseline_days=before)
    crew, pause, add = ["STEP_KIND_CREW"], ["STEP_KIND_PAUSE"], result.gain.decisions.add
    dig = add(steps=[{"activity_id": "dig", "kinds": crew}], description="Dig with the large gang", worth=650)
    dig.running_gain, dig.completion_shift_days, dig.peak_financing_change = 565, -2, 1500
    dig.moved_count, dig.moved_activity_ids[:] = 2, ["pour", "handover"]
    add(steps=[{"activity_id": "pour", "kinds": crew}], description="Pour with the large gang", worth=400)
    add(steps=[{"activity_id": "fence", "kinds": pause}], description="Pause the fence", float_used_days=5)
    result.gain.decisions[2].running_gain = result.gain.npv
    result.gain.npv_given_up, result.gain.min_change_gain = 12, 20
    return result


def result_of(instance, schedule, baseline=None):
    schedule = completed(instance, schedule)
    result = Result(outcome=OUTCOME_FEASIBLE, schedule=schedule, evaluation=evaluate(instance, schedule))
    if baseline:
        before = evaluate(instance, baseline)
        gain = explain_gain(instance, schedule, result.evaluation, baseline, before, BASELINE_SOURCE_GIVEN)
        result.gain.CopyFrom(gain)
    return result
