"""A real PostgreSQL of the tests' own, on a free loopback port."""

import os
import shutil
import socket
import subprocess
import tempfile
import uuid
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

import psycopg

from tests.support.needs import need

_NOBODY = 65534
# PostgreSQL refuses to run as root. Popen's own `user` would fork, which can crash while gRPC calls are under way.
_AS_NOBODY = ["setpriv", f"--reuid={_NOBODY}", f"--regid={_NOBODY}", "--clear-groups"] if os.geteuid() == 0 else []


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


@dataclass
class Postgres:
    programs: Path
    folder: Path
    port: int

    def new_database(self):
        """The URL of an empty database."""
        name = f"test_{uuid.uuid4().hex}"
        with psycopg.connect(self._url("postgres"), autocommit=True) as connection:
            connection.execute(f"CREATE DATABASE {name}")
        return self._url(name)

    def initialise(self):
        self._run("initdb", "--username", "paysched", "--auth", "trust", "--encoding", "UTF8", "--no-sync")

    def start(self):
        options = f"-c listen_addresses=127.0.0.1 -c port={self.port} -c unix_socket_directories=''"
        self._run("pg_ctl", "start", "--wait", "--log", "log", "--options", options)

    def crash(self):
        """Stops it without a checkpoint, so that the next start has to recover from its log."""
        self._run("pg_ctl", "stop", "--mode", "immediate", check=False)

    def _run(self, program, *arguments, check=True):
        env = {"PGDATA": str(self.folder / "data"), "LC_ALL": "C"}
        command = [*_AS_NOBODY, self.programs / program, *arguments]
        subprocess.run(command, cwd=self.folder, env=env, check=check, stdout=subprocess.DEVNULL)

    def _url(self, name):
        return f"postgresql://paysched@127.0.0.1:{self.port}/{name}"


@contextmanager
def start_postgres():
    initdb = shutil.which("initdb") or max(Path("/usr/lib/postgresql").glob("*/bin/initdb"), default=None)
    need(initdb, "PostgreSQL's server programs")
    with tempfile.TemporaryDirectory(prefix="paysched-postgres-") as folder:
        if _AS_NOBODY:
            shutil.chown(folder, _NOBODY)
        postgres = Postgres(Path(initdb).resolve().parent, Path(folder), free_port())
        postgres.initialise()
        postgres.start()
        try:
            yield postgres
        finally:
            postgres.crash()
