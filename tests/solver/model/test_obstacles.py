"""Proofs of infeasibility."""

import random
from collections import Counter

import pytest

from paysched_solver.model import evaluate, find_obstacles, validate
from paysched_solver.model.critical_path import CriticalPath
from paysched_solver.model.remaining import remaining_work
from tests.support.enumeration import legal_schedules, tiny_instance
from tests.support.instances import random_case
from tests.support.small import FIVE_DAY_WEEK, plan, project, task


def test_a_deadline_shorter_than_the_critical_path_names_the_chain():
    tasks = task("dig", 3), task("fence", 1), task("pour", 4, "dig", "fence"), task("done", 0, "pour")
    (obstacle,) = find_obstacles(project(*tasks, deadline_day=8, **FIVE_DAY_WEEK))
    assert (obstacle.code, obstacle.day) == ("CRITICAL_PATH_TOO_LONG", 9)
    assert obstacle.activity_ids == ["dig", "pour", "done"]
    assert "'dig' -> 'pour' -> 'done'" in obstacle.message
    assert find_obstacles(project(*tasks, deadline_day=9, **FIVE_DAY_WEEK)) == []


def test_an_activitys_own_deadline_counts_too():
    (obstacle,) = find_obstacles(project(task("a", 3, release_day=5, deadline_day=6), task("b", 1, "a")))
    assert (obstacle.activity_ids, obstacle.day) == (["a"], 7)


def test_a_finish_link_holds_back_the_start_only_of_a_continuous_activity():
    def chain(continuous):
        middle = task("b", 2, {"activity_id": "a", "type": "LINK_TYPE_FINISH_TO_FINISH"}, continuous=continuous)
        last = task("c", 6, {"activity_id": "b", "type": "LINK_TYPE_START_TO_START"})
        return find_obstacles(project(task("a", 6), middle, last, deadline_day=9))

    assert chain(continuous=False) == []
    assert [(obstacle.activity_ids, obstacle.day) for obstacle in chain(continuous=True)] == [(["a", "b", "c"], 10)]


def test_a_calendar_with_no_working_day_makes_any_work_late():
    never = {**FIVE_DAY_WEEK, "calendars": [{"id": "week", "rest_days": range(1, 8)}]}
    assert [obstacle.code for obstacle in find_obstacles(project(task("a", 1), **never))] == ["CRITICAL_PATH_TOO_LONG"]


def test_too_little_time_for_a_resources_work_names_the_resource():
    tasks = [task(name, 4, uses={"crane": 1}) for name in "ab"]
    site = {"resources": [{"id": "crane", "capacity": 1}], **FIVE_DAY_WEEK}
    (obstacle,) = find_obstacles(project(*tasks, deadline_day=9, **site))
    assert (obstacle.code, obstacle.resource_id) == ("RESOURCE_TOO_SCARCE", "crane")
    assert "at least 8 unit-days of 'crane', but only 7" in obstacle.message
    assert find_obstacles(project(*tasks, deadline_day=10, **site)) == []


def test_the_past_counts_toward_a_total_limit():
    def obstacles(limit):
        progress = {"status_day": 2, "activities": plan(a=[(1, 2)]).activities}
        resources = [{"id": "steel", "total_limit": limit}]
        return find_obstacles(project(task("a", 5, uses={"steel": 2}), resources=resources, progress=progress))

    assert [(obstacle.code, obstacle.resource_id) for obstacle in obstacles(9.9)] == [("TOTAL_LIMIT_TOO_LOW", "steel")]
    assert obstacles(10) == []


def test_no_obstacle_is_claimed_where_enumeration_finds_a_schedule():
    rng, claimed = random.Random(0), Counter()
    for seed in range(400):
        instance, _ = random_case(seed, activities=rng.randint(2, 4), parts=5, longest=3, slack=0)
        instance.deadline_day -= rng.randint(0, 3)
        for resource in instance.resources:
            resource.capacity = rng.choice([2, 3, resource.capacity or 3])
        if not validate(instance) and (obstacles := find_obstacles(instance)):
            assert next(legal_schedules(instance), None) is None, seed
            claimed.update({obstacle.code for obstacle in obstacles})
    assert len(claimed) == 3


def test_no_obstacle_is_claimed_where_a_tight_schedule_is_known():
    for seed in range(60):
        instance, schedule = random_case(seed, activities=15, parts=5, slack=0)
        assert not (evaluate(instance, schedule).legal and find_obstacles(instance)), seed


@pytest.mark.slow
def test_no_legal_schedule_is_ahead_of_the_critical_path():
    for seed in range(30):
        instance = tiny_instance(seed, parts=5)
        path = CriticalPath(instance, remaining_work(instance))
        for schedule, _ in legal_schedules(instance):
            for index, entry in enumerate(schedule.activities):
                start = entry.segments[0].first_day - 1 if entry.segments else entry.finish_day
                assert start >= path.starts[index].point, seed
                assert entry.finish_day >= path.finishes[index].point, seed
