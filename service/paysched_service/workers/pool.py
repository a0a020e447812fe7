"""A pool of warm worker processes with a bounded, fair queue."""

import threading
import time
from concurrent.futures import Future
from typing import Any

import structlog

from paysched_service import metrics
from paysched_service.errors import ShuttingDownError, WorkerCrashedError
from paysched_service.workers.child import Prepare
from paysched_service.workers.nursery import Nursery, Worker, WorkerLostError
from paysched_service.workers.protocol import Reply, Report
from paysched_service.workers.roster import Roster
from paysched_service.workers.task import Task

log = structlog.get_logger()

# Only a long task can have grown a worker much, and a fresh one gives that memory back.
_REUSE_SECONDS = 1.0


class Pool:
    """Runs tasks, each in a process of its own. May be used from any thread."""

    def __init__(self, name: str, prepare: Prepare, roster: Roster) -> None:
        self.started: Future[None] = Future()
        """Done once the workers are warm. Tasks wait until then."""
        self.broken: Future[None] = Future()
        """Done if workers cannot be started, at first or later."""
        self._name = name
        self._prepare = prepare
        self._roster = roster
        self._lock = threading.RLock()
        self._idle: list[Worker] = []
        self._warm = self._draining = self._closed = False
        self._nursery = Nursery(prepare)
        metrics.WORKERS.labels(name).set(roster.cores)
        metrics.BUSY_WORKERS.labels(name).set_function(lambda: len(roster.running))
        metrics.QUEUED_TASKS.labels(name).set_function(lambda: len(roster.waiting))
        metrics.WORKER_CRASHES.labels(name)
        threading.Thread(target=self._keep_nursery, name=f"{name}-nursery", daemon=True).start()

    def submit(self, task: Task[Reply]) -> Task[Reply]:
        """Queues the task and returns it. Raises ExhaustedError if there is no room for it."""
        with self._lock:
            if self._closed or (self._draining and task.lane.refusable):
                raise ShuttingDownError()
            self._roster.add(task)
            task.future.add_done_callback(lambda _: self._unqueue(task))
            self._dispatch()
        return task

    def drain(self) -> list[Task[Any]]:
        """Turns away callers from now on, those in the queue too. Returns the running tasks that callers wait for."""
        with self._lock:
            self._draining = True
            for task in [task for task in self._roster.waiting if task.lane.refusable]:
                task.settle(ShuttingDownError())
            return [task for task in self._roster.running if task.lane.refusable]

    def close(self) -> None:
        """Fails every task that is left, and ends every process."""
        with self._lock:
            self._closed, self._warm = True, False
            for task in [*self._roster.waiting, *self._roster.running]:
                task.settle(ShuttingDownError())
            self._nursery.kill()

    def _keep_nursery(self) -> None:
        """Replaces the nursery if it is killed. One that dies before it is ready would do so again."""
        while True:
            try:
                self._nursery.wait_until_ready()
            except WorkerLostError:
                if not self._closed:
                    self.broken.set_result(None)
                return
            with self._lock:
                self._warm = not self._closed
                self._dispatch()
            if not self.started.done():
                self.started.set_result(None)
            self._nursery.wait_until_dead()
            with self._lock:
                if self._closed:
                    return
                log.error("the process that forks workers died; starting another", pool=self._name)
                self._warm = False
                self._nursery.kill()
                self._nursery = Nursery(self._prepare)

    def _unqueue(self, task: Task[Any]) -> None:
        with self._lock:
            if task in self._roster.waiting:
                self._roster.waiting.remove(task)

    def _dispatch(self) -> None:
        if self._warm:
            for task, threads in self._roster.start():
                threading.Thread(target=task.variables.run, args=(self._run, task, threads), daemon=True).start()

    def _run(self, task: Task[Any], threads: int) -> None:
        try:
            outcome = self._carry_out(task, threads)
        except WorkerLostError:
            outcome = self._crash(task, "Its process died: it was killed, or ran out of memory.")
        except Exception as error:  # From a callback: the owner's to deal with.
            outcome = error
        # The place is freed first, so that a caller who has the reply finds room for the next task.
        with self._lock:
            del self._roster.running[task]
            self._dispatch()
        task.settle(outcome)

    def _carry_out(self, task: Task[Any], threads: int) -> object:
        worker = self._take_worker()
        log.debug("task started", pool=self._name, worker_pid=worker.pid, threads=threads)
        began = time.monotonic()
        reusable = False
        try:
            report, content = task.follow(worker, threads)
            reusable = report in (Report.REPLY, Report.INVALID) and time.monotonic() - began < _REUSE_SECONDS
        finally:
            if reusable:
                self._idle.append(worker)
            else:
                worker.kill()
        if report is Report.FAILED:
            return self._crash(task, "This is a bug in paysched; the server's log has the details.", exception=content)
        return content

    def _take_worker(self) -> Worker:
        with self._lock:
            while self._idle:
                worker = self._idle.pop()
                if not worker.connection.poll():
                    return worker
                worker.connection.close()  # An idle worker says nothing, so this one has died.
        return self._nursery.fork()

    def _crash(self, task: Task[Any], cause: str, **details: object) -> WorkerCrashedError:
        if not task.future.done():
            metrics.WORKER_CRASHES.labels(self._name).inc()
            log.error("worker crashed", pool=self._name, cause=cause, **details)
        return WorkerCrashedError(f"The worker crashed. {cause}")
