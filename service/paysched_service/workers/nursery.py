"""The server's hold on a nursery process and on the workers that it forks. `child.py` is the other side."""

import os
import signal
import subprocess
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from multiprocessing import Pipe
from multiprocessing.connection import Connection
from multiprocessing.reduction import send_handle
from typing import Any

import structlog

from paysched_service.workers.child import Prepare
from paysched_service.workers.protocol import Report

log = structlog.get_logger()


class WorkerLostError(Exception):
    """The process at the other end of a pipe has died."""


@contextmanager
def _talking() -> Iterator[None]:
    try:
        yield
    except (EOFError, OSError) as error:
        raise WorkerLostError from error


@dataclass(frozen=True)
class Worker:
    pid: int
    connection: Connection

    def send(self, message: object) -> None:
        with _talking():
            self.connection.send(message)

    def receive(self, seconds: float) -> tuple[Report | None, Any]:
        """The worker's next report and its content, or None for both if it has nothing to say in that time."""
        with _talking():
            return self.connection.recv() if self.connection.poll(seconds) else (None, None)

    def kill(self) -> None:
        with suppress(ProcessLookupError):
            os.kill(self.pid, signal.SIGKILL)
        self.connection.close()


class Nursery:
    """Starts the process. Its methods raise WorkerLostError once that has died."""

    def __init__(self, prepare: Prepare) -> None:
        self._lock = threading.Lock()
        self._connection, far_end = Pipe()
        self._connection.send(prepare)
        with far_end:
            self._process = subprocess.Popen(
                [sys.executable, "-P", "-m", "paysched_service.workers.child", str(far_end.fileno())],
                pass_fds=[far_end.fileno()],
                stdin=subprocess.DEVNULL,
                stdout=subprocess.DEVNULL,
                # A process with threads is not safe to fork, and these would take cores that were not granted.
                env=os.environ | {"OPENBLAS_NUM_THREADS": "1"},
                # In a group of its own, Ctrl-C does not reach it and one signal ends all its workers.
                process_group=0,
            )

    @_talking()
    def wait_until_ready(self) -> None:
        while self._connection.recv()[0] is Report.COMPILING:
            log.info("compiling the kernels, which is done once and takes about half a minute; solves wait for it")

    def wait_until_dead(self) -> None:
        self._process.wait()

    @_talking()
    def fork(self) -> Worker:
        connection, far_end = Pipe()
        with far_end, self._lock:
            send_handle(self._connection, far_end.fileno(), self._process.pid)
        return Worker(connection.recv()[1], connection)

    def kill(self) -> None:
        """Ends the nursery and all its workers."""
        with suppress(ProcessLookupError):
            os.killpg(self._process.pid, signal.SIGKILL)
        self._process.wait()
