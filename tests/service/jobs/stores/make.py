"""Adds a backup of each database in the current format: `python -m tests.service.jobs.stores.make`.

Run it once for each new format. The backups of a format that has been released must never be made again.
"""

import gzip
import sqlite3
import subprocess
import tempfile
from contextlib import closing
from pathlib import Path

from paysched.v1.plan_service_pb2 import File, PlanSource
from paysched_client import Client
from paysched_service.jobs.schema import MIGRATIONS
from tests.support.jobs import lasting, wait_for_checkpoint
from tests.support.postgres import start_postgres
from tests.support.server import start_server
from tests.support.yard import yard


def fill(folder, *flags):
    """Leaves one job each that has succeeded, was cancelled, is running and is queued."""
    with (
        start_server(folder, "--workers", 1, "--job-expiry-seconds", 1e12, *flags) as server,
        Client(server.address) as client,
    ):

        def create(name, seconds):
            source = PlanSource(file=File(name="yard.csv", content=b"id,name\n"))
            naming = {"request_id": name, "display_name": name, "labels": {"kind": name}}
            return client.create_job(yard(), lasting(seconds), source=source, **naming).id

        client.watch_job(create("succeeded", 0.3)).result()
        running = create("running", 2)
        client.stop_job(create("cancelled", 1))
        create("queued", 0.1)
        wait_for_checkpoint(client, running)
        server.kill()


def main():
    stem = Path(__file__).with_name(f"format-{len(MIGRATIONS) + 1}")
    with tempfile.TemporaryDirectory() as folder, start_postgres() as postgres:
        fill(folder)
        with closing(sqlite3.connect(f"{folder}/data/jobs.sqlite")) as connection:
            connection.execute("VACUUM INTO ?", [f"{folder}/backup"])
        with stem.with_suffix(".sqlite.gz").open("xb") as file:
            file.write(gzip.compress(Path(folder, "backup").read_bytes(), mtime=0))

        url = postgres.new_database()
        fill(folder, "--database-url", url)
        dump = subprocess.run([postgres.programs / "pg_dump", "--format=custom", url], check=True, capture_output=True)
        with stem.with_suffix(".pg_dump.gz").open("xb") as file:
            file.write(gzip.compress(dump.stdout, mtime=0))


if __name__ == "__main__":
    main()
