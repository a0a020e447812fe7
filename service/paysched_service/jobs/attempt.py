"""One attempt at a job: a solve in a worker process, whose news is stored as it comes."""

import threading
import time
from collections.abc import Callable
from concurrent.futures import wait

import structlog

from paysched.v1.event_pb2 import ProgressEvent
from paysched.v1.result_pb2 import STOP_REASON_REQUESTED, Result
from paysched_service.errors import UnavailableError, WorkerCrashedError
from paysched_service.jobs import history
from paysched_service.jobs.claims import Claim, News
from paysched_service.jobs.database import DatabaseUnavailableError
from paysched_service.workers.pools import Workers
from paysched_service.workers.task import Lane
from paysched_solver import InvalidInputError

_REPORT_SECONDS = 0.2
_RETRY_SECONDS = 1

log = structlog.get_logger()


class Attempt:
    """The pool's thread only gathers news, and `run` stores it. So a database that is down holds up no search."""

    def __init__(self, claim: Claim, workers: Workers, closing: threading.Event) -> None:
        self._claim = claim
        self._closing = closing
        self._lock = threading.Lock()
        self._start_time: float | None = None
        self._end_time: float | None = None
        self._events: list[ProgressEvent] = []
        self._result: Result | None = None
        self._task = workers.start_solve(
            claim.past.remaining(claim.request),
            lane=Lane.JOB,
            caller=claim.caller,
            on_start=self._note_start,
            on_progress=self._note_event,
            on_checkpoint=self._note_result,
        )

    def run(self) -> bool:
        """Follows the solve to its end. Returns whether it crashed, and so should be tried again."""
        try:
            self._follow()
            return self._conclude()
        finally:
            self._task.cancel()

    def _follow(self) -> None:
        while not self._task.future.done():
            if self._closing.is_set() and self._start_time is None:
                self._task.cancel()
            elif self._closing.is_set() or self._report():
                self._task.stop()
            wait([self._task.future], _REPORT_SECONDS)
        self._end_time = time.monotonic()

    def _report(self) -> bool:
        """Returns whether the caller has asked the job to stop."""
        news = self._news()
        try:
            stop_requested = self._claim.report(news)
        except DatabaseUnavailableError:
            return False
        with self._lock:
            stored = news.events[-1].number if news.events else 0
            self._events = [event for event in self._events if event.number > stored]
            if self._result is news.result:
                self._result = None
        return stop_requested

    def _conclude(self) -> bool:
        claim, future = self._claim, self._task.future
        error = UnavailableError() if future.cancelled() else future.exception()
        result = None if error else future.result()
        if result is not None and self._closing.is_set() and result.stop_reason == STOP_REASON_REQUESTED:
            if result.HasField("schedule"):
                result.ClearField("stop_reason")
                self._note_result(result)
            self._persist(lambda news: claim.give_up(news, None))
        elif result is not None:
            self._note_result(result)
            self._persist(claim.succeed)
        elif isinstance(error, InvalidInputError):
            self._persist(lambda news: claim.fail(news, str(error)))
        else:
            crash = None if isinstance(error, UnavailableError) else str(error)
            self._persist(lambda news: claim.give_up(news, crash))
        return isinstance(error, WorkerCrashedError)

    def _persist(self, store: Callable[[News], None]) -> None:
        """Outwaits a database that is down. If this process closes first, another resumes from the checkpoint."""
        while True:
            try:
                return store(self._news())
            except DatabaseUnavailableError:
                if self._closing.wait(_RETRY_SECONDS):
                    return None

    def _news(self) -> News:
        with self._lock:
            seconds = None if self._start_time is None else (self._end_time or time.monotonic()) - self._start_time
            return News(seconds, list(self._events), self._result)

    def _note_start(self) -> None:
        self._start_time = time.monotonic()
        log.info("job started", seconds_used=round(self._claim.past.seconds, 3))

    def _note_event(self, event: ProgressEvent) -> None:
        with self._lock:
            history.append(self._events, self._claim.past.continue_event(event))

    def _note_result(self, result: Result) -> None:
        with self._lock:
            self._result = self._claim.past.continue_result(result)
