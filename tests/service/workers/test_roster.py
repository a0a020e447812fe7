import pytest

from paysched_service.errors import ExhaustedError
from paysched_service.workers.roster import Roster
from paysched_service.workers.task import Lane, Task


def add(roster, count=1, **options):
    tasks = [Task(print, None, **options) for _ in range(count)]
    for task in tasks:
        roster.add(task)
    return tasks


def run(roster, count=1, **options):
    """Adds tasks one at a time, as a pool does, and returns the threads of those that started."""
    return [threads for _ in range(count) if add(roster, **options) for _, threads in roster.start()]


def test_a_lone_solve_gets_the_threads_it_wants_and_later_ones_what_is_left():
    assert run(Roster(cores=8, queue_size=4, caller_quota=9), 3, threads=6) == [6, 2, 1]


def test_solves_that_start_together_share_the_cores_evenly():
    roster = Roster(cores=8, queue_size=4, caller_quota=9)
    add(roster, 4, threads=8)
    assert [threads for _, threads in roster.start()] == [2, 2, 2, 2]


@pytest.mark.parametrize("queue_size", [0, 3])
def test_the_queue_is_bounded(queue_size):
    roster = Roster(cores=2, queue_size=queue_size, caller_quota=1)
    assert len(run(roster, 2 + queue_size)) == 2
    with pytest.raises(ExhaustedError, match="queue is full"):
        add(roster)
    add(roster, 50, lane=Lane.JOB)


def test_as_many_are_accepted_while_the_kernels_compile():
    roster = Roster(cores=2, queue_size=3, caller_quota=1)
    add(roster, 5)
    with pytest.raises(ExhaustedError):
        add(roster)


@pytest.mark.parametrize(("first", "second"), [(Lane.JOB, Lane.CALL), (Lane.CALL, Lane.JOB)])
def test_jobs_and_calls_never_shut_each_other_out(first, second):
    roster = Roster(cores=2, queue_size=5, caller_quota=9)
    assert len(run(roster, 4, lane=first)) == 2
    assert run(roster, 3, lane=second, threads=2) == [1]


def test_one_caller_cannot_shut_out_another_but_many_do_not_swamp_the_cores():
    roster = Roster(cores=2, queue_size=9, caller_quota=9)
    run(roster, 3, caller="alice")
    assert run(roster, caller="bob") == [1]
    assert run(roster, caller="carol") == []


def test_a_free_worker_goes_to_the_caller_with_the_fewest_running():
    roster = Roster(cores=3, queue_size=9, caller_quota=9)
    for caller in ("alice", "bob", "carol", "alice", "dan"):
        run(roster, caller=caller)
    roster.running.popitem()
    assert [task.caller for task, _ in roster.start()] == ["dan"]


def test_a_callers_quota_leaves_room_for_others():
    roster = Roster(cores=1, queue_size=9, caller_quota=2)
    run(roster, 2, caller="alice")
    with pytest.raises(ExhaustedError, match="quota"):
        add(roster, caller="alice")
    add(roster, caller="bob")
