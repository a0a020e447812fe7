import os
import signal

from grpc import StatusCode

import paysched_solver
from paysched.v1 import result_pb2
from paysched.v1.scheduler_service_pb2 import EvaluateRequest, StopSolveRequest, ValidateRequest
from tests.support.calls import endless_request, metric, quick_request, refused, until_searching
from tests.support.server import has_ended, wait_until


def test_solve_streams_numbered_progress_and_then_what_the_library_gives(scheduler):
    request = endless_request(max_evaluations=2000, progress_interval_seconds=0)
    *events, last = responses = list(scheduler.Solve(request))
    assert [event.progress.number for event in events] == list(range(1, len(events) + 1))
    assert events[-1].progress.generation.number > 0
    assert len({response.solve_id for response in responses}) == 1
    assert last.result.schedule == paysched_solver.solve(request.instance, request.settings).schedule


def test_stop_solve_keeps_the_best_schedule(scheduler):
    stream = scheduler.Solve(endless_request())
    seen = until_searching(stream)
    scheduler.StopSolve(StopSolveRequest(solve_id=seen.solve_id))
    result = list(stream)[-1].result
    assert result.stop_reason == result_pb2.STOP_REASON_REQUESTED
    assert result.evaluation.npv >= seen.progress.best_npv - 0.01
    with refused(StatusCode.NOT_FOUND):
        scheduler.StopSolve(StopSolveRequest(solve_id=seen.solve_id))


def test_stopping_a_queued_solve_does_not_wait_for_its_turn(scheduler):
    running = scheduler.Solve(endless_request())
    next(running)
    queued = scheduler.Solve(quick_request())
    scheduler.StopSolve(StopSolveRequest(solve_id=next(queued).solve_id))
    (last,) = queued
    assert last.result.outcome == result_pb2.OUTCOME_NOT_FOUND
    assert last.result.stop_reason == result_pb2.STOP_REASON_REQUESTED
    assert running.cancel()


def test_a_nearer_deadline_still_brings_a_schedule(scheduler):
    result = list(scheduler.Solve(endless_request(), timeout=3))[-1].result
    assert result.stop_reason == result_pb2.STOP_REASON_TIME_LIMIT
    assert result.evaluation.legal


def test_a_cancelled_call_frees_its_worker(small_server, scheduler, http):
    stream = scheduler.Solve(endless_request())
    until_searching(stream)
    pid = small_server.solving_pid()
    stream.cancel()
    wait_until(lambda: has_ended(pid))
    assert metric(http, "paysched_rpcs_total", method="Solve", code="CANCELLED") >= 1


def test_a_crashed_solve_fails_alone(small_server, scheduler, http):
    victim = scheduler.Solve(endless_request())
    until_searching(victim)
    queued = scheduler.Solve(quick_request())
    next(queued)
    os.kill(small_server.solving_pid(), signal.SIGKILL)
    with refused(StatusCode.INTERNAL):
        list(victim)
    assert list(queued)[-1].result.evaluation.legal
    assert metric(http, "paysched_worker_crashes_total", pool="solve") == 1


def test_a_full_server_refuses_solves_and_answers_the_rest(scheduler, http):
    request = quick_request()
    schedule = list(scheduler.Solve(request))[-1].result.schedule
    running = scheduler.Solve(endless_request())
    until_searching(running)
    queued = scheduler.Solve(request)
    assert next(queued).progress.number == 1
    assert metric(http, "paysched_queued_tasks", pool="solve") == 1

    with refused(StatusCode.RESOURCE_EXHAUSTED):
        next(scheduler.Solve(request))
    assert not scheduler.Validate(ValidateRequest(instance=request.instance)).faults
    assert scheduler.Evaluate(EvaluateRequest(instance=request.instance, schedule=schedule)).evaluation.legal
    assert http.get("/readyz").status_code == 200

    queued.cancel()
    wait_until(lambda: metric(http, "paysched_queued_tasks", pool="solve") == 0)
    running.cancel()


def test_a_solve_gets_no_more_threads_than_the_server_has_cores(scheduler):
    request = quick_request()
    request.settings.threads = 8
    assert list(scheduler.Solve(request))[-1].result.statistics.threads == 1


def test_for_validate_faults_are_the_answer_and_for_evaluate_an_error(scheduler):
    instance = quick_request().instance
    instance.activities[3].work = -1
    assert [fault.field for fault in scheduler.Validate(ValidateRequest(instance=instance)).faults] == [
        "activities[3].work"
    ]
    with refused(StatusCode.INVALID_ARGUMENT) as caught:
        scheduler.Evaluate(EvaluateRequest(instance=instance))
    assert "instance.activities[3].work" in caught.error.details()


def test_solves_are_counted_by_algorithm_and_outcome(scheduler, http):
    def counts():
        solves = metric(http, "paysched_solves_total", algorithm="ga", outcome="feasible")
        return solves, metric(http, "paysched_evaluations_total")

    solves, evaluations = counts()
    result = list(scheduler.Solve(endless_request(max_evaluations=2000)))[-1].result
    assert counts() == (solves + 1, evaluations + result.statistics.evaluations)
