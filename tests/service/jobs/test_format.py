"""Stores that are older, newer or unusable."""

import asyncio

import pytest
import sqlalchemy as sa

from paysched_service.config import Config, ConfigError
from paysched_service.jobs import open_jobs, schema
from paysched_service.jobs.database import Database


@pytest.fixture
def database(database_url, tmp_path):
    database = Database(Config(data_dir=tmp_path, database_url=database_url))
    schema.migrate(database)
    yield database
    with database.writing() as connection:
        schema.jobs.metadata.drop_all(connection)
    database.engine.dispose()


def add_column(name):
    return lambda connection: connection.execute(sa.text(f"ALTER TABLE paysched_jobs ADD COLUMN {name} INTEGER"))


def format_and_last_column(database):
    with database.reading() as connection:
        version = connection.scalar(sa.select(schema.store_format.c.version))
        return version, sa.inspect(connection).get_columns("paysched_jobs")[-1]["name"]


def refusal(**settings):
    async def try_to_open():
        async with open_jobs(Config(run_jobs=False, **settings), workers=None):
            pass

    with pytest.raises(ConfigError) as caught:
        asyncio.run(try_to_open())
    return str(caught.value)


def test_migrations_run_once_and_in_order_and_an_older_release_then_refuses(database, monkeypatch):
    version, _ = format_and_last_column(database)
    with monkeypatch.context() as later_release:
        later_release.setattr(schema, "MIGRATIONS", [*schema.MIGRATIONS, add_column("one"), add_column("two")])
        schema.migrate(database)
        schema.migrate(database)

    with pytest.raises(ConfigError, match=f"has format {version + 2}, and this release .* up to {version}"):
        schema.migrate(database)
    assert format_and_last_column(database) == (version + 2, "two")


def test_a_migration_that_fails_changes_nothing(database, monkeypatch):
    before = format_and_last_column(database)
    monkeypatch.setattr(schema, "MIGRATIONS", [*schema.MIGRATIONS, add_column("one"), add_column("one")])

    with pytest.raises(Exception, match=r"unavailable|already exists"):
        schema.migrate(database)

    assert format_and_last_column(database) == before


def test_a_damaged_file_is_named_and_left_alone(tmp_path):
    path = tmp_path / "jobs.sqlite"
    path.write_text("not a database, " * 100)

    assert refusal(data_dir=tmp_path) == f"cannot open the job store at {path}: file is not a database"
    assert path.read_text() == "not a database, " * 100


def test_a_data_directory_that_is_a_file_is_named(tmp_path):
    (tmp_path / "data").touch()

    assert f"cannot open the job store at {tmp_path}/data" in refusal(data_dir=tmp_path / "data")


@pytest.mark.parametrize(
    "url", ["mysql://me:hunter2@127.0.0.1/jobs", "hunter2", "postgresql://me:hunter2@127.0.0.1:x/"]
)
def test_a_bad_url_is_refused_without_its_password(url):
    message = refusal(database_url=url)

    assert "must look like postgresql://" in message
    assert "hunter2" not in message


def test_a_missing_database_is_named_without_its_password(postgres):
    message = refusal(database_url=f"postgres://paysched:hunter2@127.0.0.1:{postgres.port}/absent")

    assert 'database "absent" does not exist' in message
    assert "hunter2" not in message
