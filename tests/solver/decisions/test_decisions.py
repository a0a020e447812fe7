"""Tiny cases, each told in words."""

from itertools import accumulate

import pytest

from paysched.v1 import decision_pb2 as kinds
from paysched.v1 import result_pb2
from paysched.v1.provenance_pb2 import Provenance
from paysched.v1.settings_pb2 import ALGORITHM_AUTO, ALGORITHM_GA, Settings
from paysched_solver import InvalidInputError, evaluate, solve, solving
from paysched_solver.decisions.selection import Selection
from paysched_solver.schedule.conversion import to_layout
from paysched_solver.schedule.evaluation import LEGAL
from tests.support.small import plan, project, task

CREW, PAUSE, SWAP = kinds.STEP_KIND_CREW, kinds.STEP_KIND_PAUSE, kinds.STEP_KIND_SWAP
HOLD_BACK, BRING_FORWARD = kinds.STEP_KIND_HOLD_BACK, kinds.STEP_KIND_BRING_FORWARD
OVERHEAD = {"price": 10_000, "overhead_per_day": 100}
CRANE = {"resources": [{"id": "crane", "capacity": 1}]}


def crashable(name, days, *after, extra):
    """It can be done in half the time, for so much more in all."""
    activity = task(name, days, *after, continuous=True, single_mode=True)
    activity["modes"].append({"id": "double", "rate": 2, "daily_cost": extra / (days / 2)})
    return activity


def solved(instance, baseline=None, *, initial=None, planners_file=False, **settings):
    settings, provenance = Settings(max_evaluations=500, **settings), Provenance(planners_file=planners_file)
    return solve(instance, settings, baseline_schedule=baseline, initial_schedule=initial, provenance=provenance)


def steps_of(result):
    return [{step.activity_id: list(step.kinds) for step in decision.steps} for decision in result.gain.decisions]


def days_of(result):
    return {entry.activity_id: (entry.start_day, entry.finish_day) for entry in result.schedule.activities}


def codes_of(result):
    return [warning.code for warning in result.warnings]


def chain():
    """Doubling the crews saves 400, 200 and 100 of overhead, and costs 100, 50 and 95."""
    activities = crashable("a", 8, extra=100), crashable("b", 4, "a", extra=50), crashable("c", 2, "b", extra=95)
    return project(*activities, contract=OVERHEAD), plan(a=[(1, 8)], b=[(9, 12)], c=[(13, 14)])


def test_decisions_come_by_worth_with_a_running_total_and_their_consequences():
    result = solved(*chain())
    assert steps_of(result) == [{"a": [CREW]}, {"b": [CREW]}, {"c": [CREW]}]
    assert [each.worth for each in result.gain.decisions] == pytest.approx([300, 150, 5])
    assert [each.running_gain for each in result.gain.decisions] == pytest.approx([300, 450, 455])
    first = result.gain.decisions[0]
    assert (list(first.moved_activity_ids), first.completion_shift_days) == (["b", "c"], -4)
    assert first.description.startswith("Work 'a' with 'double', in 4 working days instead of 8. 2 other activities")
    assert (result.gain.step_count, result.gain.npv_given_up) == (3, 0)


def test_a_decision_worth_too_little_is_dropped_and_the_result_is_then_not_optimal():
    result = solved(*chain(), min_change_gain=20)
    assert steps_of(result) == [{"a": [CREW]}, {"b": [CREW]}]
    assert (result.gain.npv, result.gain.npv_given_up) == pytest.approx((450, 5))
    assert result.outcome == result_pb2.OUTCOME_FEASIBLE


def test_the_least_gain_is_a_ten_thousandth_of_the_price_only_for_a_planners_file():
    instance, baseline = chain()
    instance.contract.price = 100_000
    assert solved(instance, baseline).gain.step_count == 3
    assert solved(instance, baseline, planners_file=True, min_change_gain=0).gain.step_count == 3
    gain = solved(instance, baseline, planners_file=True).gain
    assert (gain.min_change_gain, gain.step_count) == (pytest.approx(10), 2)


def test_crews_on_parallel_paths_only_pay_together():
    """Two paths of 8 days: doubling both crews saves 400 for 300, and doubling one saves nothing."""
    instance = project(crashable("a", 8, extra=150), crashable("b", 8, extra=150), contract=OVERHEAD)
    baseline = plan(a=[(1, 8)], b=[(1, 8)])
    result = solved(instance, baseline)
    assert steps_of(result) == [{"a": [CREW], "b": [CREW]}]
    assert result.gain.decisions[0].worth == pytest.approx(100)
    assert not solved(instance, baseline, max_changes=1).gain.changes


def test_a_group_is_dropped_though_each_of_its_steps_is_worth_more():
    """As above, for 100. Undoing one crew alone would lose 250. The 300 from `c` stays."""
    activities = crashable("a", 8, extra=150), crashable("b", 8, extra=150), crashable("c", 8, "a", "b", extra=100)
    instance, baseline = project(*activities, contract=OVERHEAD), plan(a=[(1, 8)], b=[(1, 8)], c=[(9, 16)])
    assert steps_of(solved(instance, baseline, min_change_gain=120)) == [{"c": [CREW]}]


def row():
    """Ten activities in a row. Doubling a crew saves 200, and costs less the later it comes."""
    names = [f"a{number}" for number in range(10)]
    activities = [
        crashable(name, 4, *names[:number][-1:], extra=150 - 10 * number) for number, name in enumerate(names)
    ]
    baseline = plan(**{name: [(4 * number + 1, 4 * number + 4)] for number, name in enumerate(names)})
    return project(*activities, contract=OVERHEAD, deadline_day=40), baseline


def test_the_best_few_changes_are_found_in_a_project_too_large_to_enumerate():
    result = solved(*row(), max_changes=3)
    assert steps_of(result) == [{"a9": [CREW]}, {"a8": [CREW]}, {"a7": [CREW]}]
    assert result.gain.npv == pytest.approx(140 + 130 + 120)


def test_the_first_listed_decisions_are_taken_if_nothing_better_is_found(monkeypatch):
    monkeypatch.setattr(Selection, "search", lambda *_: None)
    listed = solved(*row()).gain.decisions
    assert solved(*row(), max_changes=3).gain.npv == pytest.approx(listed[2].running_gain)


def test_an_earlier_schedule_is_taken_if_it_is_the_better_once_small_decisions_are_dropped(monkeypatch):
    """The search is made to find the crew of `a9`, worth 140, and then those of `a0` to `a2`, worth 50, 60 and 70."""
    instance, baseline = row()

    def doubled(*numbers):
        days = [2 if number in numbers else 4 for number in range(10)]
        runs = [
            (end - length + 1, end, "double" if length == 2 else "only")
            for length, end in zip(days, accumulate(days), strict=True)
        ]
        return plan(**{f"a{number}": [run] for number, run in enumerate(runs)})

    def search(run):
        for schedule in doubled(9), doubled(0, 1, 2):
            run.offer(to_layout(instance, run.tables, schedule), LEGAL, evaluate(instance, schedule).npv)
            run.goes_on(lambda: None)

    monkeypatch.setitem(solving._SEARCHES, ALGORITHM_AUTO, search)
    monkeypatch.setattr(Selection, "search", lambda *_: None)
    gain = solved(instance, baseline, min_change_gain=100).gain
    assert (gain.npv, gain.npv_given_up) == pytest.approx((140, 40))


def test_stops_and_moves_that_earn_nothing_do_not_stay():
    """Only the crew on `a` earns anything. The search starts from a best schedule in which the rest is scattered."""
    instance = project(crashable("a", 16, extra=100), task("b", 3), task("c", 2), task("m", 0), contract=OVERHEAD)
    baseline = plan(a=[(1, 16)], b=[(1, 3)], c=[(4, 5)], m=12)
    scattered = plan(a=[(1, 8, "double")], b=[(2, 2), (4, 4), (7, 7)], c=[(1, 1), (8, 8)], m=0)
    result = solved(instance, baseline, initial=scattered)
    # The milestone comes forward only as far as it must, to let the project end.
    assert days_of(result) == {"a": (1, 8), "b": (1, 3), "c": (4, 5), "m": (8, 8)}
    assert steps_of(result) == [{"a": [CREW]}, {"m": [BRING_FORWARD]}]


def test_work_that_gains_too_little_by_following_stays_where_it_was():
    """With `a` done sooner, `side` could follow and earn a bonus of 4."""
    side = task("side", 1, "a", due_day=9, bonus=1, continuous=True)
    instance = project(crashable("a", 8, extra=100), task("b", 6, "a", continuous=True), side, contract=OVERHEAD)
    baseline = plan(a=[(1, 8)], b=[(9, 14)], side=[(9, 9)])
    assert days_of(solved(instance, baseline))["side"] == (5, 5)
    assert days_of(solved(instance, baseline, min_change_gain=10))["side"] == (9, 9)


def test_of_two_crews_that_earn_the_same_the_one_with_the_lower_overdraft_is_taken():
    """Both cost 120, and end before the due day. The slower has spent less when the first payment comes."""
    modes = [("only", 1, 0), ("fast", 4, 60), ("slower", 2, 30)]
    activity = task("a", 8, due_day=4, penalty=500, continuous=True, single_mode=True)
    activity["modes"] = [{"id": name, "rate": rate, "daily_cost": cost} for name, rate, cost in modes]
    contract = {"price": 1_000, "payment_interval_days": 2, "cost_timing": "COST_TIMING_DAILY"}
    instance = project(activity | {"value": 1_000}, task("b", 8, continuous=True), contract=contract)
    result = solved(instance, plan(a=[(1, 8)], b=[(1, 8)]), initial=plan(a=[(1, 2, "fast")], b=[(1, 8)]))
    assert result.schedule.activities[0].segments[0].mode_id == "slower"


def test_a_swap_names_what_goes_first():
    first, urgent = (task(name, 3, uses={"crane": 1}, continuous=True) for name in ("first", "urgent"))
    instance = project(first, urgent | {"due_day": 3, "penalty": 10}, **CRANE)
    result = solved(instance, plan(first=[(1, 3)], urgent=[(4, 6)]))
    (decision,) = result.gain.decisions
    assert (steps_of(result), decision.steps[0].other_activity_id) == ([{"first": [SWAP]}], "urgent")
    assert decision.worth == pytest.approx(30)
    assert decision.description.startswith("Let 'urgent' go before 'first'.")


def test_a_pause_is_told_with_its_days():
    """`long` must start at once and end by day 6, so it can only pause for `urgent`."""
    long = task("long", 5, uses={"crane": 1}, due_day=6, penalty=50)
    urgent = task("urgent", 1, uses={"crane": 1}, release_day=3, due_day=3, penalty=10)
    result = solved(project(long, urgent, **CRANE), plan(long=[(1, 5)], urgent=[(6, 6)]))
    assert steps_of(result) == [{"long": [PAUSE]}]
    assert result.gain.decisions[0].description.startswith("Pause 'long' for 1 working day from day 3.")


def test_holding_work_back_shows_the_float_that_it_uses():
    """The road only costs, so it is best built last."""
    road = task("road", 2, cost=100, value=0, continuous=True)
    contract = {"discount_rate_per_day": 0.001, "cost_timing": "COST_TIMING_DAILY"}
    instance = project(task("house", 18, value=5_000, continuous=True), road, contract=contract)
    result = solved(instance, plan(house=[(1, 18)], road=[(1, 2)]))
    assert steps_of(result) == [{"road": [HOLD_BACK]}]
    assert result.gain.decisions[0].float_used_days == 16
    assert [(each.days, each.baseline_days) for each in result.floats] == [(0, 0), (0, 16)]
    assert "uses 16 working days of float, and leaves none" in result.gain.decisions[0].description


def test_a_loss_a_later_end_and_a_higher_overdraft_are_pointed_out():
    instance = project(task("a", 2, cost=100, value=0), contract={"discount_rate_per_day": 0.01})
    assert codes_of(solved(instance, plan(a=[(1, 2)]))) == ["NEGATIVE_NPV", "ENDS_LATER"]
    contract = {"price": 1_000, "cost_timing": "COST_TIMING_DAILY"}
    instance = project(crashable("a", 8, extra=100), contract=contract)
    instance.activities[0].deadline_day = 4
    assert codes_of(solved(instance, plan(a=[(1, 8)]))) == ["OVERDRAFT_RISES"]


def test_too_few_changes_to_mend_the_baseline_is_said_plainly():
    instance, baseline = chain()
    instance.deadline_day = 8
    result = solved(instance, baseline, max_changes=1)
    assert (result.outcome, result.HasField("schedule")) == (result_pb2.OUTCOME_NOT_FOUND, False)
    assert result.obstacles[0].message.startswith("No legal schedule has at most 1 change. The best one found has 3.")
    mended = solved(instance, baseline, max_changes=2)
    assert steps_of(mended) == [{"a": [CREW]}, {"b": [CREW]}]
    assert not any(decision.HasField("worth") for decision in mended.gain.decisions)


def test_a_stopped_solve_still_keeps_to_the_limit():
    instance, baseline = chain()
    best = solved(instance, baseline).schedule
    settings = Settings(max_changes=1)
    result = solve(instance, settings, initial_schedule=best, baseline_schedule=baseline, should_stop=lambda: True)
    assert result.stop_reason == result_pb2.STOP_REASON_REQUESTED
    assert result.gain.step_count <= 1


def test_other_algorithms_list_decisions_but_take_no_limits():
    instance, baseline = chain()
    assert steps_of(solved(instance, baseline, algorithm=ALGORITHM_GA))[0] == {"a": [CREW]}
    with pytest.raises(InvalidInputError) as refusal:
        solved(instance, baseline, algorithm=ALGORITHM_GA, max_changes=1, min_change_gain=-1)
    assert {(fault.code, fault.field) for fault in refusal.value.faults} == {
        ("CONFLICT", "settings.max_changes"),
        ("CONFLICT", "settings.min_change_gain"),
        ("OUT_OF_RANGE", "settings.min_change_gain"),
    }
