"""The far side of the pipes: a nursery process, and the workers that it forks.

The nursery loads or compiles everything once. A fork of it is warm within milliseconds and shares its memory, so a
worker is cheap to kill. The server itself cannot fork safely: it has threads, and gRPC.
"""

import faulthandler
import gc
import os
import signal
import sys
import threading
import traceback
from collections.abc import Callable
from contextlib import suppress
from multiprocessing import Pipe
from multiprocessing.connection import Connection, wait
from multiprocessing.reduction import recv_handle
from typing import NoReturn

from paysched_service.workers.protocol import STOP, Assignment, Context, Report
from paysched_solver.model import InvalidInputError

Prepare = Callable[[Callable[[], None]], None]
"""Loads what the workers will need, and calls its argument first if that means compiling."""


def run_nursery(server: Connection) -> NoReturn:
    """Forks a worker for each pipe that the server sends, and takes them all down when the server goes."""
    faulthandler.enable()
    try:
        _prepare(server, server.recv())
        signal.signal(signal.SIGCHLD, signal.SIG_IGN)  # Leaves no zombies.
        gc.freeze()  # Or the collector would write to, and so copy, every page that the workers share.
        server.send((Report.READY, None))
        while True:
            with Connection(recv_handle(server)) as connection:
                if os.fork() == 0:
                    server.close()
                    _run_worker(connection)
    except (EOFError, ConnectionError):
        _end_process_group()


def _prepare(server: Connection, prepare: Prepare) -> None:
    """Compiling takes a while, and must not outlive the server either. The watcher is gone before any fork."""
    finished, finishing = Pipe(duplex=False)

    def watch() -> None:
        if server in wait([server, finished]):
            _end_process_group()

    watcher = threading.Thread(target=watch)
    watcher.start()
    with finishing:
        prepare(lambda: server.send((Report.COMPILING, None)))
    watcher.join()
    finished.close()


def _end_process_group() -> NoReturn:
    os.killpg(os.getpid(), signal.SIGKILL)
    sys.exit(1)


def _run_worker(server: Connection) -> NoReturn:
    try:
        signal.signal(signal.SIGCHLD, signal.SIG_DFL)  # Work may start programs, and wait for them.
        with suppress(EOFError, ConnectionError):
            server.send((Report.READY, os.getpid()))
            while True:
                message = server.recv()
                if message is not STOP:  # A stop may cross with the reply.
                    server.send(_carry_out(message, server))
    except Exception:
        traceback.print_exc()
    finally:
        os._exit(0)


def _carry_out(assignment: Assignment, server: Connection) -> tuple[Report, object]:
    context = Context(server, assignment.threads, assignment.deadline, assignment.wants_checkpoints)
    try:
        return Report.REPLY, assignment.work(assignment.request, context)
    except InvalidInputError as error:
        return Report.INVALID, error
    except Exception:
        return Report.FAILED, traceback.format_exc()


if __name__ == "__main__":
    run_nursery(Connection(int(sys.argv[1])))
