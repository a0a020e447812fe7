"""Work that can pause, so that its caller keeps to a time limit without making the result depend on the clock."""

from collections.abc import Callable, Generator
from typing import TypeVar, cast

Result = TypeVar("Result")
Task = Generator[int, None, Result]  # It yields the operations spent since it last paused: a nanosecond or two each.


def metered(task: Task[Result], on_spent: Callable[[int], None]) -> Task[Result]:
    """The same task, reporting what it spends."""
    while True:
        try:
            spent = next(task)
        except StopIteration as stop:
            return cast("Result", stop.value)
        on_spent(spent)
        yield spent


def finished(task: Task[Result]) -> Result:
    """Runs a task to its end."""
    while True:
        try:
            next(task)
        except StopIteration as stop:
            return cast("Result", stop.value)
