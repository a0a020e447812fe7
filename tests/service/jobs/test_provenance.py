"""A plan's provenance, on its way through a real server."""

import asyncio

import pytest

from paysched.v1.event_pb2 import ProgressEvent
from paysched.v1.gain_pb2 import BASELINE_SOURCE_ADJUSTED
from paysched.v1.job_service_pb2 import CreateJobRequest
from paysched.v1.plan_service_pb2 import File, PlanSource
from paysched.v1.provenance_pb2 import Provenance
from paysched.v1.settings_pb2 import Settings
from paysched_client import AsyncClient, InvalidRequestError
from paysched_service.jobs.resume import Past
from paysched_solver import solve
from tests.support.cli import paysched
from tests.support.files import read
from tests.support.server import KEYS
from tests.support.small import project, task

QUICK = Settings(max_evaluations=500)
LATE = b"ID,Duration,Predecessors,Start\nframe,2,,2027-03-01\nroof,3,frame,2027-03-22\n"
CODES = ["NO_COSTS", "GAIN_FROM_GAPS", "TERMS_ASSUMED", "GAPS"]


@pytest.fixture(scope="module")
def database_url():
    """A provenance is stored inside the request, so SQLite will do."""


def codes(result):
    return [warning.code for warning in result.warnings]


def test_both_clients_pass_it_to_solves_and_jobs(server, alice):
    plan = alice.import_plan(PlanSource(file=File(name="late.csv", content=LATE)))
    plan.provenance.baseline_adjusted = True
    given = {"baseline_schedule": plan.baseline_schedule, "provenance": plan.provenance}

    async def solve_with_asyncio():
        async with AsyncClient(server.address, api_key=KEYS["alice"]) as client:
            return await client.solve(plan.instance, QUICK, **given)

    job = alice.watch_job(alice.create_job(plan.instance, QUICK, **given).id).result()
    for result in (job.result, alice.solve(plan.instance, QUICK, **given), asyncio.run(solve_with_asyncio())):
        assert (codes(result), result.gain.baseline_source) == (CODES, BASELINE_SOURCE_ADJUSTED)
    assert (job.summary.gain_from_gaps, job.summary.headline_count) == (job.result.gain.npv_from_gaps, 2)
    with pytest.raises(InvalidRequestError, match=r"provenance\.caveats"):
        alice.create_job(plan.instance, provenance=Provenance(caveats=[{}] * 201))


def test_a_request_id_gives_the_same_job_whatever_the_provenance(alice):
    first, again = (
        alice.create_job(project(task("a", 1)), QUICK, provenance=provenance, request_id="again")
        for provenance in (None, Provenance(baseline_adjusted=True))
    )
    assert first.id == again.id


def test_validate_gives_the_checks(alice):
    assert [check.code for check in alice.validate(project(task("a", 1), task("b", 1))).checks] == ["NO_LINKS"]


def test_the_commands_show_it(server, alice, tmp_path):
    (tmp_path / "late.csv").write_bytes(LATE)
    there = "--server", server.address, "--api-key", KEYS["alice"]
    job_id = paysched("jobs", "submit", tmp_path / "late.csv", "--max-evaluations", 500, *there).out.strip()
    solving = "solve", tmp_path / "late.csv", "--max-evaluations", 500
    for command in (("jobs", "watch", job_id), ("jobs", "get", job_id), solving):
        assert "Caution: All of the gain comes from closing gaps" in paysched(*command, *there).out


@pytest.mark.parametrize("own_baseline", [True, False])
def test_a_resumed_job_says_what_its_final_gain_rests_on(own_baseline):
    plan = read(LATE, "late.csv")
    plan.provenance.baseline_adjusted = True
    given = {"baseline_schedule": plan.baseline_schedule if own_baseline else None, "provenance": plan.provenance}
    # Stopped at once, it has gained nothing yet.
    checkpoint = solve(plan.instance, QUICK, **given, should_stop=lambda: True)
    past = Past(1, ProgressEvent(), checkpoint)

    rest = past.remaining(CreateJobRequest(instance=plan.instance, settings=QUICK, **given))
    parts = {name: getattr(rest, name) for name in ("initial_schedule", *given)}
    resumed = past.continue_result(solve(rest.instance, rest.settings, **parts))

    unbroken = solve(plan.instance, QUICK, **given)
    assert (resumed.warnings, resumed.gain) == (unbroken.warnings, unbroken.gain)
    assert (codes(resumed) == CODES, bool(rest.provenance.gap_activity_ids)) == (own_baseline, own_baseline)
