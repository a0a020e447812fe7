from paysched_solver.model import find_checks
from tests.support.small import plan, project, task


def checks(*activities, planned=None, **fields):
    return {check.code: check.field for check in find_checks(project(*activities, **fields), planned)}


def test_one_start_and_one_finish_are_no_open_ends():
    assert checks(task("a", 2), task("b", 2, "a"), task("c", 1, "a"), task("end", 0, "b", "c")) == {}


def test_the_first_start_and_the_last_finish_are_the_ones_let_off():
    found = checks(
        task("alone", 9),
        task("delivery", 1, release_day=3),
        task("dig", 2),
        task("fence", 1, "dig"),
        task("build", 4, "dig", "delivery"),
    )
    assert found == {"NO_PREDECESSOR": "alone, delivery", "NO_SUCCESSOR": "alone, fence"}


def test_finished_work_is_no_open_end():
    progress = {"status_day": 1, "activities": plan(a=[(1, 1)], stray=[(1, 1)]).activities}
    found = checks(task("a", 1), task("stray", 1), task("new", 1), task("b", 2, "a", "new"), progress=progress)
    assert found == {"NO_PREDECESSOR": "new"}


def test_no_links_is_said_once_and_not_of_a_single_activity():
    assert checks(task("a", 1), task("b", 1), task("c", 1)) == {"NO_LINKS": ""}
    assert checks(task("a", 1)) == {}


def test_links_that_the_planner_did_not_make_do_not_count():
    assert checks(task("a", 1), task("b", 1), task("end", 0, "a", "b"), planned={"a", "b"}) == {"NO_LINKS": ""}


def test_negative_float_lists_the_latest_first():
    found = checks(task("a", 5, deadline_day=4), task("b", 5, "a"), deadline_day=7)
    assert found == {"NEGATIVE_FLOAT": "b (3 days late), a (1 day late)"}


def test_a_lag_or_lead_is_long_beyond_twenty_days():
    chain = [task(str(n), 30, {"activity_id": str(n - 1), "lag_days": lag}) for n, lag in enumerate([20, 21, -25], 1)]
    (found,) = find_checks(project(task("0", 30), *chain, deadline_day=400))
    assert (found.code, found.count, found.field) == ("LONG_LAG", 2, "2 → 3 (-25 days), 1 → 2 (21 days)")
    assert "more than 20 working days" in found.message


def test_a_long_list_is_cut_but_counted():
    found = find_checks(project(task("a", 1), *(task(f"b{n}", 1, "a") for n in range(30))))
    assert [(check.count, check.field.count(","), check.field[-1]) for check in found] == [(29, 10, "…")]
