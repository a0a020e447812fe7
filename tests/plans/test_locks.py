"""Terms that keep the plan's own dates and crews."""

import pytest

from paysched.v1.plan_service_pb2 import File, ImportPlanRequest, PlanSource
from paysched.v1.result_pb2 import Result
from paysched.v1.settings_pb2 import Settings
from paysched_plans.importing import import_plan
from paysched_plans.protojson import to_json
from paysched_plans.terms.own_limits import as_planned
from paysched_solver import solve
from paysched_solver.model import PlainInstance, PlainSchedule, completed, evaluate
from paysched_solver.model.floats import total_floats
from paysched_solver.model.money import fixed_values
from tests.support.files import codes, faults, read, write
from tests.support.instances import random_case
from tests.support.plan_files import Imported, days_of, p6_task, xer

# From Monday 1 March 2027. The yard waits for nothing, and the sign is put up late.
PLAN = """\
ID,Duration,Predecessors,Resources,Start,Finish,WBS
frame,10,,fitter: 2,2027-03-01,,Hall / Structure
roof,10,frame,fitter: 2,2027-03-15,,Hall / Structure
yard,4,,paver: 2,2027-03-01,,Structure
sign,2,,paver: 1,2027-03-22,,Outside
opening,0,roof; yard; sign,,,2027-03-26,
"""
TERMS = "overhead_per_day = 2000\n"
RULES = '[[resource]]\nid = "*"\ncost_per_day = 300\n[[crew]]\nsize = 2\nefficiency_percent = 110\n'


def lock(selection, value="true"):
    return f"[[activity]]\n{selection}\nlocked = {value}\n"


def plan(terms=""):
    return read(PLAN, "plan.csv", TERMS + terms + RULES)


def locked(imported):
    return [activity.id for activity in imported.instance.activities if activity.own_limits.locked]


def best(imported):
    return solve(imported.instance, Settings(max_evaluations=2000), baseline_schedule=imported.baseline_schedule)


def test_a_locked_activity_keeps_its_dates_its_crew_and_its_price():
    free, held = plan(), plan(lock('id = ["frame", "sign"]'))
    own = days_of(free.baseline_schedule)
    moved = [{key for key, days in days_of(best(one).schedule).items() if days != own[key]} for one in (free, held)]
    assert moved[0] >= {"frame", "roof", "sign"}
    assert moved[1] & {"frame", "roof", "sign"} == {"roof"}
    assert fixed_values(held.instance) == fixed_values(free.instance)
    assert "GAPS" in codes(free) - codes(held)


@pytest.mark.parametrize(
    ("terms", "ids"),
    [
        (lock('wbs = "Structure"'), ["frame", "roof", "yard"]),
        (lock('wbs = "/ Structure"'), ["yard"]),
        (lock('wbs = "Hall"') + lock('id = "roof"', "false"), ["frame"]),
        ("lock_weeks = 2\n", ["frame", "yard"]),
        ('lock_weeks = "4 weeks"\n' + lock('id = "yard"', "false"), ["frame", "roof", "sign", "opening"]),
        ("lock_weeks = 0\n", []),
    ],
)
def test_what_is_locked(terms, ids):
    assert locked(plan(terms)) == ids


def test_no_work_moves_into_the_locked_weeks():
    pays_early = '[[activity]]\nid = "sign"\ncompletion_cash = 1e6\n'
    starts = [days_of(best(plan(terms + pays_early)).schedule)["sign"][0] for terms in ("", "lock_weeks = 2\n")]
    assert starts == [1, 15]


def test_the_weeks_count_from_the_status_date_and_hold_work_under_way():
    tasks = [
        p6_task("done", 8, act_start_date="2027-03-01 08:00", act_end_date="2027-03-01 17:00"),
        p6_task("begun", 160, act_start_date="2027-03-01 08:00", remain_drtn_hr_cnt=80),
        p6_task("soon", 8, cstr_type="CS_MSOA", cstr_date="2027-03-19 08:00"),
        p6_task("later", 8, cstr_type="CS_MSOA", cstr_date="2027-03-23 08:00"),
    ]
    imported = Imported(xer(*tasks, project={"last_recalc_date": "2027-03-15 08:00"}), terms="lock_weeks = 1")
    assert locked(imported) == ["begun", "soon"]
    assert imported.activities["begun"].deadline_day == imported.days["begun"][1]


@pytest.mark.parametrize(
    ("terms", "place", "cause"),
    [
        (
            "deadline = 20\nlock_weeks = 3\n",
            "lock_weeks",
            "'roof' cannot be locked: the plan finishes it on 2027-03-26",
        ),
        (lock('id = "yard"\nnot_before = 3'), "activity 1: locked", "may not start before 2027-03-03"),
        (
            lock('id = "roof"') + '[[activity]]\nid = "frame"\nnot_before = 12\n',
            "activity 1: locked",
            "It follows from 'frame' -> 'roof'",
        ),
        ("deadline = 17\n" + lock('id = "frame"'), "activity 1: locked", "after its deadline, 2027-03-17"),
        (
            'lock_weeks = 1\n[[resource]]\nid = "paver"\ncapacity = 1\nfrom = 2\nto = 3\n',
            "lock_weeks",
            "on 2027-03-02 the locked work (yard) needs 2 of 'paver', whose capacity is 1",
        ),
        ("lock_weeks = 1.5\n", "lock_weeks", "not a whole number of weeks"),
        (lock('id = "yard"', '"maybe"'), "activity 1: locked", "neither yes nor no"),
    ],
)
def test_a_lock_that_cannot_be_kept_is_an_error(terms, place, cause):
    assert cause in faults(PLAN, "plan.csv", TERMS + terms + RULES)[place]


def test_a_plan_without_dates_is_locked_at_its_earliest():
    imported = read("ID,Duration,Predecessors\na,3,\nb,2,a\nc,9,", "plan.csv", lock('id = "b"'))
    second = imported.instance.activities[1]
    assert (second.release_day, second.deadline_day) == (4, 5)
    assert "EARLIEST_DATES_KEPT" in codes(imported)


@pytest.mark.parametrize("name", ["better.xlsx", "better.csv", "better.xml"])
def test_an_export_gains_nothing_from_a_lock_or_a_least_float(name):
    free, held = plan(), plan("lock_weeks = 1\nleast_float_days = 3\n" + lock('id = "opening"'))
    result = Result(schedule=free.baseline_schedule)
    first, second = (read(write(one.instance, name, result=result), name).instance for one in (free, held))
    assert held.instance != free.instance
    assert first == second


def test_a_lock_does_not_make_work_critical():
    def floats(imported):
        plain = PlainInstance(imported.instance)
        return total_floats(plain, PlainSchedule(plain, imported.baseline_schedule))

    assert floats(plan("lock_weeks = 9\nleast_float_days = 2\n")) == floats(plan()) == [0, 0, 16, 3, 0]


def test_a_later_crew_rule_leaves_a_lock_alone_and_a_later_rule_lifts_it():
    instance = plan(lock('id = "frame"')).instance
    assert len(read(instance, terms="[[crew]]\nsize = 3").instance.activities[0].modes) == 1
    assert read(instance, terms=lock('id = "frame"', "false")).instance == plan().instance


@pytest.mark.parametrize("seed", range(25))
def test_locking_everything_leaves_only_the_plan(seed):
    instance, schedule = random_case(seed)
    if not (before := evaluate(instance, schedule)).legal:
        return
    files = {"file": File(content=to_json(instance).encode()), "terms": File(content=lock('id = "*"').encode())}
    imported = import_plan(ImportPlanRequest(source=PlanSource(**files), baseline_schedule=schedule))
    after = evaluate(imported.instance, schedule)
    assert (after.legal, after.npv) == (True, pytest.approx(before.npv))
    assert as_planned(imported.instance) == instance
    if "LOCK_LOOSE" not in codes(imported):
        assert solve(imported.instance, Settings(max_evaluations=500)).schedule == completed(instance, schedule)
