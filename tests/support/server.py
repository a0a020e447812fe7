"""A real `paysched serve` or `paysched worker`, on free loopback ports, with its data and log in a folder."""

import json
import os
import subprocess
import sys
import time
import uuid
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

import grpc
import psutil

KEYS = {"alice": "alice-0123456789abcdef", "bob": "bob-0123456789abcdef"}


@dataclass
class Server:
    process: subprocess.Popen
    log_path: Path
    address: str = ""
    """Of the gRPC port, as HOST:PORT."""
    url: str = ""
    """Of the HTTP port, with no slash at the end."""

    def logs(self, event=None):
        """The log so far, as dictionaries: all of it, or the lines of one event."""
        lines = self.log_path.read_text().splitlines(keepends=True)
        entries = [json.loads(line) for line in lines if line.startswith("{") and line.endswith("\n")]
        return [entry for entry in entries if event in (None, entry["event"])]

    def wait_for_log(self, event, seconds=200):
        def found():
            ended = self.process.poll() is not None
            entries = self.logs(event)
            assert entries or not ended, f"the server ended:\n{self.log_path.read_text()}"
            return entries

        return wait_until(found, seconds)[0]

    def channel(self):
        return grpc.insecure_channel(self.address, [("grpc.max_receive_message_length", -1)])

    def descendants(self):
        return psutil.Process(self.process.pid).children(recursive=True)

    def solving_pid(self):
        """The worker that took the latest solve. Needs `--log-level debug`."""
        return [entry for entry in self.logs("task started") if entry["pool"] == "solve"][-1]["worker_pid"]

    def kill(self):
        """As `kill -9` does."""
        self.process.kill()
        self.process.wait()

    def stop(self):
        """Shuts it down gracefully, and returns its exit code."""
        self.process.terminate()
        try:
            return self.process.wait(60)
        finally:
            self.kill()


def server_command(folder, *flags, command="serve"):
    ports = ["--http-port", "0", *(["--port", "0"] if command == "serve" else [])]
    data = ["--data-dir", str(Path(folder) / "data")]
    return [sys.executable, "-m", "paysched_service.cli", command, *ports, *data, *map(str, flags)]


def clean_environment(env=None):
    return {name: value for name, value in os.environ.items() if not name.startswith("PAYSCHED_")} | (env or {})


@contextmanager
def start_server(folder, *flags, env=None, command="serve", wait_for="ready"):
    """Later flags win, so `"--port", 1234` keeps a port over a restart. The same folder keeps the jobs.

    For keys pass `*key_flags(folder)`, for TLS `*Authority(folder).server_flags()` from tests.support.certificates,
    and for PostgreSQL `"--database-url", url`. `wait_for="listening"` does not wait for the workers.
    """
    Path(folder).mkdir(parents=True, exist_ok=True)
    log_path = Path(folder) / f"{command}-{uuid.uuid4().hex[:8]}.log"
    with log_path.open("wb") as log:
        arguments = server_command(folder, *flags, command=command)
        server = Server(subprocess.Popen(arguments, stdout=log, stderr=log, env=clean_environment(env)), log_path)
    try:
        listening = server.wait_for_log("listening")
        server.address, server.url = listening["grpc_address"], listening["http_url"]
        server.wait_for_log(wait_for)
        yield server
    finally:
        server.stop()


def key_flags(folder):
    """The flags for a server that knows `KEYS`."""
    path = Path(folder) / "keys.txt"
    path.write_text("".join(f"{name} {key}\n" for name, key in KEYS.items()))
    return ["--api-keys-file", path]


def wait_until(condition, seconds=30):
    """The first true value that `condition` gives."""
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, f"not within {seconds} s"
        time.sleep(0.02)
    return value


def has_ended(pid):
    try:
        return psutil.Process(pid).status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True
