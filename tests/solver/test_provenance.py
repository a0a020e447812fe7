"""Caveats, adjusted baselines and gaps, in a solve. Nothing is discounted, so a day sooner saves its overhead."""

import pytest

from paysched.v1.finding_pb2 import Finding
from paysched.v1.gain_pb2 import BASELINE_SOURCE_ADJUSTED, BASELINE_SOURCE_GIVEN, BASELINE_SOURCE_LEVELLED
from paysched.v1.provenance_pb2 import Provenance
from paysched.v1.settings_pb2 import ALGORITHM_SA, Settings
from paysched_solver import InvalidInputError, evaluate, solve
from paysched_solver.model import completed
from paysched_solver.model.waiting import with_waits
from paysched_solver.model.work import points_of
from tests.support.instances import random_case
from tests.support.small import FIVE_DAY_WEEK, plan, project, task

QUICK = Settings(max_evaluations=500)
CAVEATS = [Finding(code="FINISH_MOVED", message="Moved.", headline=True), Finding(code="SMALL", message="Small.")]


def yard(**fields):
    contract = {"overhead_per_day": 100, "price": 5000, "holdback_days": 1}
    return project(task("a", 2), task("b", 2, "a"), task("c", 2, "b"), **{"contract": contract, **fields})


def solved(baseline, instance=None, settings=QUICK, on_checkpoint=None, **fields):
    provenance = Provenance(caveats=CAVEATS, **fields)
    return solve(
        instance or yard(), settings, baseline_schedule=baseline, provenance=provenance, on_checkpoint=on_checkpoint
    )


def codes(result):
    return [warning.code for warning in result.warnings]


LATE = plan(a=[(1, 2)], b=[(6, 7)], c=[(9, 10)])
"""`b` waits for three days, and `c` for one."""


@pytest.mark.parametrize(
    ("gaps", "loss", "headline"), [([], 0, False), (["unknown"], 0, False), (["b"], 300, True), (["b", "c"], 400, True)]
)
def test_the_gain_from_gaps_is_what_waiting_would_lose(gaps, loss, headline):
    result = solved(LATE, gap_activity_ids=gaps)
    assert (result.gain.npv, result.gain.npv_from_gaps) == (400, loss)
    assert codes(result) == ["FINISH_MOVED", *["GAIN_FROM_GAPS"] * headline, "SMALL", "TERM_WITHOUT_EFFECT"]
    assert result.gain.baseline_source == BASELINE_SOURCE_GIVEN


def test_half_the_gain_is_no_headline():
    result = solved(plan(a=[(1, 2)], b=[(5, 6)], c=[(9, 10)]), gap_activity_ids=["b"])
    assert (result.gain.npv_from_gaps, "GAIN_FROM_GAPS" in codes(result)) == (200, False)


def test_the_loss_is_never_more_than_the_gain():
    # Waiting with the quick crew's dearer days would be worse than the baseline.
    instance = yard()
    instance.activities[0].modes.add(id="quick", rate=2, daily_cost=50)
    gain = solved(LATE, instance, gap_activity_ids=["c"]).gain
    assert (gain.npv, gain.npv_from_gaps) == (450, 450)


def test_checkpoints_have_it_too():
    checkpoints, settings = [], Settings(algorithm=ALGORITHM_SA, max_evaluations=3000)
    solved(LATE, settings=settings, on_checkpoint=checkpoints.append, baseline_adjusted=True)
    assert (codes(checkpoints[0])[0], checkpoints[0].gain.baseline_source) == ("FINISH_MOVED", BASELINE_SOURCE_ADJUSTED)


def test_gaps_and_adjustment_belong_to_the_callers_baseline_alone():
    gain = solved(plan(a=[(1, 2)]), gap_activity_ids=["b"], baseline_adjusted=True).gain
    assert (gain.baseline_source, gain.npv_from_gaps) == (BASELINE_SOURCE_LEVELLED, 0)


def test_a_result_without_a_schedule_has_its_caveats():
    assert codes(solved(None, yard(deadline_day=3)))[:2] == ["FINISH_MOVED", "SMALL"]


def test_too_many_caveats_are_refused():
    with pytest.raises(InvalidInputError, match=r"provenance\.caveats: has 202 caveats"):
        solve(yard(), provenance=Provenance(caveats=CAVEATS * 101))


def test_waiting_keeps_crews_and_pauses_across_days_off():
    instance = project(task("a", 3), task("b", 1, "a"), task("end", 0, "b"), **FIVE_DAY_WEEK)
    instance.activities[0].modes.add(id="other", rate=1)
    pushed = with_waits(instance, plan(a=[(1, 2), (4, 4, "other")], b=[(5, 5)], end=5), {"a": 4})
    expected = plan(a=[(5, 5), (8, 8), (10, 10, "other")], b=[(11, 11)], end=11)
    assert completed(instance, pushed) == completed(instance, expected)


def test_waiting_moves_only_the_rest_of_work_under_way():
    link = {"activity_id": "a", "type": "LINK_TYPE_FINISH_TO_FINISH"}
    instance = project(
        task("a", 1), task("b", 3, link), progress={"status_day": 2, "activities": plan(b=[(1, 2)]).activities}
    )
    pushed = with_waits(instance, plan(a=[(3, 3)], b=[(1, 3)]), {"a": 5})
    assert completed(instance, pushed) == completed(instance, plan(a=[(6, 6)], b=[(1, 2), (6, 6)]))


@pytest.mark.parametrize("seed", range(60))
def test_waiting_keeps_every_link_and_calendar(seed):
    instance, schedule = random_case(seed)
    begun = {entry.activity_id for entry in instance.progress.activities}
    entries = [entry for entry in schedule.activities if entry.activity_id not in begun]
    starts = {entry.activity_id: points_of(entry)[0] + 1 + seed % 9 for entry in entries[::2]}

    pushed = with_waits(instance, schedule, starts)

    before, after = ({violation.code for violation in evaluate(instance, one).violations} for one in (schedule, pushed))
    assert after - before <= {"AFTER_DEADLINE", "OVER_CAPACITY", "OVER_CREDIT_LIMIT", "INTERRUPTED"}
    assert all(points_of(entry)[0] >= starts.get(entry.activity_id, 0) for entry in pushed.activities)
