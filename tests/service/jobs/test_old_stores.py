"""Every release must open the backups in stores/, read their jobs and finish those that were under way."""

import gzip
import subprocess
from pathlib import Path

import pytest

from paysched.v1 import job_service_pb2 as pb
from paysched_client import Client
from paysched_service.jobs.schema import MIGRATIONS
from tests.support.server import start_server
from tests.support.shared import judge

STORES = Path(__file__).with_name("stores")


def restore_sqlite(backup, request, folder):
    (folder / "data").mkdir()
    (folder / "data/jobs.sqlite").write_bytes(backup)
    return []


def restore_pg_dump(backup, request, folder):
    postgres = request.getfixturevalue("postgres")
    url = postgres.new_database()
    subprocess.run([postgres.programs / "pg_restore", "--dbname", url], input=backup, check=True)
    return ["--database-url", url]


@pytest.mark.parametrize("version", range(1, len(MIGRATIONS) + 2))
@pytest.mark.parametrize(
    ("kind", "restore"), [("sqlite", restore_sqlite), pytest.param("pg_dump", restore_pg_dump, marks=pytest.mark.slow)]
)
def test_a_released_store_opens_and_its_jobs_finish(request, tmp_path, version, kind, restore):
    flags = restore(gzip.decompress((STORES / f"format-{version}.{kind}.gz").read_bytes()), request, tmp_path)

    with start_server(tmp_path, *flags) as server, Client(server.address) as client:
        ended = {job.display_name: client.watch_job(job.id).result() for job in client.list_jobs().jobs}
        (old,) = client.list_jobs(labels={"kind": "succeeded"}).jobs
        history = list(client.watch_job(old.id))
        sent = client.get_job(old.id, view=pb.JOB_VIEW_FULL).request
        naming = {"request_id": sent.request_id, "display_name": sent.display_name, "labels": sent.labels}
        again = client.create_job(sent.instance, sent.settings, source=sent.source, **naming)

    assert {name: (job.state, job.attempts) for name, job in ended.items()} == {
        "succeeded": (pb.JOB_STATE_SUCCEEDED, 1),
        "running": (pb.JOB_STATE_SUCCEEDED, 2),
        "queued": (pb.JOB_STATE_SUCCEEDED, 1),
        "cancelled": (pb.JOB_STATE_CANCELLED, 0),
    }
    assert [judge(sent.instance, ended[name].result)[0] for name in ("succeeded", "running", "queued")] == [[], [], []]
    assert (again.id, history[-1], sent.source.file.name) == (old.id, old.progress, "yard.csv")
