"""Who runs next and on how many threads. Pure bookkeeping: the pool holds the lock and the processes."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from paysched_service.errors import ExhaustedError
from paysched_service.workers.task import Task


@dataclass
class Roster:
    cores: int
    queue_size: int
    caller_quota: int
    """The most tasks, running and waiting, that one authenticated caller may have calls waiting for."""
    waiting: list[Task[Any]] = field(default_factory=list)
    running: dict[Task[Any], int] = field(default_factory=dict)
    """With the threads that each was granted."""

    def add(self, task: Task[Any]) -> None:
        """Queues a task, or raises ExhaustedError."""
        if task.lane.refusable:
            self._check_room(task)
        self.waiting.append(task)

    def start(self) -> Iterator[tuple[Task[Any], int]]:
        """Moves every task that may run now out of the queue. Whoever has the fewest running goes first."""
        while startable := [task for task in self.waiting if self._may_start(task)]:
            held = Counter((task.caller, task.lane) for task in self.running)
            task = min(startable, key=lambda task: held[task.caller, task.lane])
            # Extra threads come only from cores that are idle and that nobody in the queue is about to take.
            share = (self.cores - sum(self.running.values())) // len(self.waiting)
            self.waiting.remove(task)
            task.started = True
            self.running[task] = max(1, min(task.threads, share))
            yield task, self.running[task]

    def _may_start(self, task: Task[Any]) -> bool:
        """A search may run for a day, so a lane or a caller that others have shut out gets a worker on top."""
        callers = {other.caller for other in self.running}
        return (
            len(self.running) < self.cores
            or all(other.lane is not task.lane for other in self.running)
            or (task.caller not in callers and len(callers) < self.cores)
        )

    def _check_room(self, task: Task[Any]) -> None:
        calls = [other for other in (*self.waiting, *self.running) if other.lane.refusable]
        if task.caller and sum(other.caller == task.caller for other in calls) >= self.caller_quota:
            raise ExhaustedError(f"You have {self.caller_quota} calls under way, which is your quota. Try again later.")
        queued = sum(other.lane is task.lane for other in self.waiting)
        # Tasks that wait although a core is free are waiting for the kernels, and take no place in the queue.
        places = self.queue_size + max(self.cores - len(self.running), int(self._may_start(task)))
        if queued >= places:
            raise ExhaustedError("Every worker is busy and the queue is full. Try again later.")
