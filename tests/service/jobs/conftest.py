import pytest

from paysched_client import Client
from tests.support.postgres import start_postgres
from tests.support.server import KEYS, key_flags, start_server


@pytest.fixture(scope="session")
def postgres():
    with start_postgres() as running:
        yield running


@pytest.fixture(scope="module", params=["sqlite", "postgresql"])
def database_url(request):
    return request.getfixturevalue("postgres").new_database() if request.param == "postgresql" else None


@pytest.fixture(scope="module")
def server(database_url, tmp_path_factory):
    """Runs one job at a time, and lets a caller have 12 unfinished."""
    folder = tmp_path_factory.mktemp("server")
    flags = ["--workers", 1, "--key-job-quota", 12, *key_flags(folder)]
    with start_server(folder, *flags, env={"PAYSCHED_DATABASE_URL": database_url or ""}) as running:
        yield running


def _caller(server, name):
    with Client(server.address, api_key=KEYS[name]) as client:
        yield client
        for job in client.list_jobs().jobs:
            client.delete_job(job.id)


@pytest.fixture
def alice(server):
    yield from _caller(server, "alice")


@pytest.fixture
def bob(server):
    yield from _caller(server, "bob")
