import os
import queue
import signal
from contextlib import closing

import psutil
import pytest
import structlog

from paysched_service.errors import UnavailableError, WorkerCrashedError
from paysched_service.workers.pool import Pool
from paysched_service.workers.roster import Roster
from paysched_service.workers.task import Lane, Task
from paysched_solver.model import InvalidInputError
from tests.support import chores
from tests.support.server import has_ended, wait_until
from tests.support.shared import ROOT


@pytest.fixture(scope="module", autouse=True)
def importable_chores():
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("PYTHONPATH", str(ROOT), prepend=os.pathsep)
        yield


def open_pool(prepare=chores.prepare):
    return closing(Pool("test", prepare, Roster(cores=2, queue_size=2, caller_quota=9)))


@pytest.fixture(scope="module")
def pool():
    with open_pool() as pool:
        yield pool


def reply(pool, work):
    return pool.submit(Task(work, None)).future.result(30)


def begin(pool, work, **options):
    """A task that is running, and its worker's process id."""
    pids = queue.Queue()
    task = pool.submit(Task(work, None, on_progress=pids.put, **options))
    return task, pids.get(timeout=30)


def test_a_worker_is_used_again(pool):
    assert reply(pool, chores.whoami) == reply(pool, chores.whoami)


def test_stop_keeps_the_reply_and_does_not_reach_the_next_task(pool):
    checkpoints = []
    task, _ = begin(pool, chores.until_stopped, on_checkpoint=checkpoints.append)
    task.stop()
    assert (task.future.result(30), checkpoints) == ("stopped", ["best so far"])

    following, _ = begin(pool, chores.until_stopped)
    with pytest.raises(TimeoutError):
        following.future.result(0.1)
    following.stop()
    following.future.result(30)


def test_cancel_ends_even_work_that_does_not_listen(pool):
    task, pid = begin(pool, chores.deaf)
    task.cancel()
    wait_until(lambda: has_ended(pid))


def test_a_crash_takes_nothing_else_down(pool):
    (victim, pid), (bystander, _) = begin(pool, chores.deaf), begin(pool, chores.until_stopped)
    os.kill(pid, signal.SIGKILL)
    with pytest.raises(WorkerCrashedError, match="died"):
        victim.future.result(30)
    assert reply(pool, chores.whoami)[0] != pid
    bystander.stop()
    assert bystander.future.result(30) == "stopped"


def test_a_worker_that_died_while_idle_fails_no_task(pool):
    pid, _ = reply(pool, chores.whoami)
    os.kill(pid, signal.SIGKILL)
    wait_until(lambda: has_ended(pid))
    assert reply(pool, chores.whoami)[0] != pid


def test_a_dead_nursery_is_replaced(pool):
    _, nursery = reply(pool, chores.whoami)
    with structlog.testing.capture_logs() as logs:
        os.kill(nursery, signal.SIGKILL)
        wait_until(lambda: logs)
    assert reply(pool, chores.whoami)[1] not in (nursery, 1)


def test_faults_reach_the_owner_but_a_bugs_details_only_the_log(pool):
    with pytest.raises(InvalidInputError, match="here: Not so"):
        reply(pool, chores.refuse)
    with structlog.testing.capture_logs() as logs, pytest.raises(WorkerCrashedError) as raised:
        reply(pool, chores.blunder)
    assert "private" not in str(raised.value)
    assert "a private detail" in logs[-1]["exception"]


def test_a_callbacks_own_error_is_not_taken_for_a_crash(pool):
    def full_disk(_):
        raise OSError("disk full")

    with pytest.raises(OSError, match="disk full"):
        pool.submit(Task(chores.until_stopped, None, on_checkpoint=full_disk)).future.result(30)


def test_draining_turns_callers_away_and_closing_ends_everything():
    with open_pool() as pool:
        running, pids = zip(*(begin(pool, chores.deaf) for _ in range(2)), strict=True)
        queued = pool.submit(Task(chores.whoami, None))
        assert pool.drain() == list(running)
        assert isinstance(queued.future.exception(0), UnavailableError)
        with pytest.raises(UnavailableError):
            pool.submit(Task(chores.whoami, None))
        assert pool.submit(Task(chores.whoami, None, Lane.JOB)).future.result(30)
    assert all(isinstance(task.future.exception(0), UnavailableError) for task in running)
    wait_until(lambda: all(map(has_ended, pids)))


def test_compiling_is_logged_and_tasks_wait_for_it():
    before = set(psutil.Process().children())
    with structlog.testing.capture_logs() as logs, open_pool(chores.prepare_for_ever) as pool:
        task = pool.submit(Task(chores.whoami, None))
        assert "compiling" in wait_until(lambda: logs)[0]["event"]
        assert not pool.started.done()
        assert not task.future.done()
    assert set(psutil.Process().children()) <= before


def test_a_pool_that_cannot_start_says_so():
    with open_pool(chores.fail_to_prepare) as pool:
        pool.broken.result(30)
        assert not pool.started.done()
