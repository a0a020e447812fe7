"""Ctrl-C as a request to stop and keep the best schedule."""

import signal
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from paysched_client import PayschedError
from paysched_service.cli.terminal import note

# Wrappers such as `timeout` pass a signal on, so that one Ctrl-C arrives twice.
_ECHO_SECONDS = 0.1


@contextmanager
def stop_on_interrupt(stop: Callable[[], object]) -> Iterator[None]:
    """The first Ctrl-C calls `stop` on another thread; the second raises KeyboardInterrupt as usual."""

    first_at: float | None = None

    def request_stop() -> None:
        note("Stopping with the best schedule so far. Press Ctrl-C again to abort.", "yellow")
        try:
            stop()
        except PayschedError as error:
            note(f"The search could not be stopped: {error}", "yellow")

    def on_interrupt(*_: object) -> None:
        nonlocal first_at
        if first_at is None:
            first_at = time.monotonic()
            # The interrupted code may hold a lock that printing or an RPC needs.
            stopper.start()
        elif time.monotonic() - first_at > _ECHO_SECONDS:
            raise KeyboardInterrupt

    stopper = threading.Thread(target=request_stop, daemon=True)
    previous = signal.signal(signal.SIGINT, on_interrupt)
    try:
        yield
        if stopper.is_alive():
            stopper.join()
    finally:
        signal.signal(signal.SIGINT, previous)
