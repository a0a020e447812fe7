import pytest

from paysched.v1.contract_pb2 import PRICING_COST_PLUS
from paysched.v1.instance_pb2 import Activity, Instance, Mode
from paysched_solver.bound import Relaxation
from paysched_solver.bound.program import Program, Sum
from paysched_solver.exact import prove, refusals
from paysched_solver.generator.project import generate
from paysched_solver.generator.recipe import Recipe
from paysched_solver.model import evaluate
from paysched_solver.tables.build import build_tables
from tests.support.enumeration import legal_schedules, tiny_instance
from tests.support.shared import judge, shared_instance, shared_names, shared_table


def run(instance, schedule=None, npv=None, **changes):
    tables = build_tables(instance)
    assert not refusals(instance, tables)
    options = {"seconds": 200, "target_gap": 0, "should_stop": lambda: False, "on_update": lambda *_: None, **changes}
    return prove(instance, tables, Relaxation(tables), schedule, npv, **options)


def check_against_enumeration(seed):
    instance = tiny_instance(seed, activities=2 + seed % 3, most=100)
    legal = sorted(
        ((evaluation.npv, schedule) for schedule, evaluation in legal_schedules(instance)), key=lambda pair: pair[0]
    )
    npv, schedule = legal[len(legal) // 2] if legal and seed % 2 else (None, None)
    proof = run(instance, schedule, npv)
    assert (proof.optimal, proof.infeasible) == (bool(legal), not legal)
    if legal:
        evaluation = evaluate(instance, proof.schedule)
        assert evaluation.legal
        assert evaluation.npv == proof.npv == pytest.approx(legal[-1][0], rel=1e-6, abs=1e-6)
        assert proof.upper_bound >= legal[-1][0] - 1e-9


@pytest.mark.parametrize("seed", range(1000, 1060))
def test_it_proves_what_enumeration_finds(seed):
    check_against_enumeration(seed)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(1060, 1300))
def test_it_proves_what_enumeration_finds_on_many_more(seed):
    check_against_enumeration(seed)


@pytest.mark.parametrize("seed", range(8))
def test_the_size_of_the_currency_does_not_matter(seed):
    instance = tiny_instance(seed, parts=1, most=60)
    instance.contract.pricing = PRICING_COST_PLUS
    instance.contract.ClearField("price")
    for resource in instance.resources:
        resource.unit_cost *= 1e9
    best = max((evaluation.npv for _, evaluation in legal_schedules(instance)), default=None)
    assert run(instance).npv == pytest.approx(best, rel=1e-6, abs=1e-3)


@pytest.mark.slow
@pytest.mark.parametrize("name", shared_names("cases/part?-*[0-9].json"))
def test_it_proves_the_reference_cases(name):
    instance = shared_instance(name)
    optimum = shared_table("cases/optimum.csv")[name.removeprefix("cases/")]["optimal_npv"]
    proof = run(instance)
    if optimum == "infeasible":
        assert proof.infeasible
        assert proof.schedule is None
    else:
        faults, figures = judge(instance, proof.schedule)
        assert not faults
        assert proof.optimal
        assert figures["npv"] == pytest.approx(float(optimum), rel=1e-6, abs=1e-6)


@pytest.mark.slow
def test_it_proves_ten_activities_from_nothing_and_reports_on_the_way():
    updates = []
    proof = run(shared_instance("bench/n10-4.json"), on_update=lambda *update: updates.append(update))
    assert proof.optimal
    assert proof.npv >= float(shared_table("bench/reference.csv")["n10-4.json"]["best_known_npv"]) - 0.01
    bounds = [bound for _, bound in updates if bound is not None]
    assert bounds == sorted(bounds, reverse=True)
    assert bounds[0] > bounds[-1] == proof.upper_bound
    assert [schedule for schedule, _ in updates if schedule][-1] == proof.schedule


@pytest.mark.parametrize("ending", [{"seconds": 0}, {"should_stop": lambda: True}])
def test_it_stops_without_claiming_a_proof(ending):
    proof = run(generate(Recipe(activities=30)), **ending)
    assert not proof.optimal
    assert not proof.infeasible


def test_an_interrupted_program_claims_no_more_than_it_knows():
    program = Program()
    columns = program.add_columns(40, whole=True)
    weights = 1000.0 + columns**3 % 997
    program.require(Sum(0, columns, weights), high=20_001.5)
    program.objective = Sum(0, columns, weights)
    stopped = program.solve(0, 60, lambda: True)
    assert stopped.bound >= 20_001 - 1e-6


def test_it_refuses_too_many_activities():
    instance = generate(Recipe(activities=151))
    (finding,) = refusals(instance, build_tables(instance))
    assert (finding.code, finding.field) == ("TOO_LARGE_FOR_EXACT", "instance.activities")
    assert "151" in finding.message


def test_it_refuses_rates_with_too_many_mixtures_unless_there_is_one_mode_throughout():
    modes = [Mode(id=str(rate), rate=rate**0.5) for rate in (1, 2, 3)]
    instance = Instance(deadline_day=120, activities=[Activity(id="gate"), Activity(id="dig", work=100, modes=modes)])
    (finding,) = refusals(instance, build_tables(instance))
    assert finding.field == "instance.activities[1].modes"
    instance.activities[1].single_mode = True
    assert run(instance).optimal
