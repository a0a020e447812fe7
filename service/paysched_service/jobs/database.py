"""The connection to SQLite or PostgreSQL, and the few things that the two do differently."""

import sqlite3
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import sqlalchemy as sa
from sqlalchemy.ext.compiler import compiles
from sqlalchemy.sql.functions import FunctionElement

from paysched_service.config import Config, ConfigError
from paysched_service.errors import UnavailableError

SQLITE_FILE = "jobs.sqlite"


class DatabaseUnavailableError(UnavailableError):
    """The database is down, locked or full. Trying again may work."""

    def __init__(self) -> None:
        super().__init__("The job store is unavailable. Try again shortly.")


class Now(FunctionElement[float]):
    """Seconds since 1970 on the database's clock, which is the one clock that all machines share."""

    type = sa.Double()
    inherit_cache = True


@compiles(Now, "sqlite")
def _sqlite_now(*_: Any, **__: Any) -> str:
    return "((julianday('now') - 2440587.5) * 86400.0)"


@compiles(Now, "postgresql")
def _postgresql_now(*_: Any, **__: Any) -> str:
    return "date_part('epoch', statement_timestamp())"


class Database:
    """May be used from any thread. Every call blocks."""

    def __init__(self, config: Config) -> None:
        self.is_sqlite = config.database_url is None
        if config.database_url is None:
            self.place = str(config.data_dir / SQLITE_FILE)
            self.engine = _sqlite_engine(self.place)
        else:
            url = _postgresql_url(config.database_url.get_secret_value())
            self.place = url.set(query={}).render_as_string(hide_password=True)
            self.engine = _postgresql_engine(url)

    @contextmanager
    def reading(self) -> Iterator[sa.Connection]:
        with outage_as_unavailable(), self.engine.connect() as connection:
            yield connection

    @contextmanager
    def writing(self, lock: str | None = None) -> Iterator[sa.Connection]:
        """A transaction. Those that name the same lock run one at a time, as all do in SQLite."""
        with outage_as_unavailable(), self.engine.begin() as connection:
            if self.is_sqlite:
                connection.exec_driver_sql("BEGIN IMMEDIATE")
            elif lock is not None:
                connection.execute(sa.select(sa.func.pg_advisory_xact_lock(zlib.crc32(f"paysched {lock}".encode()))))
            yield connection


@contextmanager
def outage_as_unavailable() -> Iterator[None]:
    try:
        yield
    except (sa.exc.OperationalError, sa.exc.InterfaceError, sa.exc.InternalError, sa.exc.TimeoutError) as error:
        raise DatabaseUnavailableError from error


def cause_of(error: BaseException) -> str:
    """The driver's own words, without the statement and its parameters."""
    if isinstance(error, DatabaseUnavailableError):
        error = error.__cause__ or error
    return str(getattr(error, "orig", error)).partition("\n")[0]


def _sqlite_engine(path: str) -> sa.Engine:
    engine = sa.create_engine(
        sa.URL.create("sqlite", database=path),
        connect_args={"timeout": 10, "isolation_level": "IMMEDIATE"},
        pool_size=15,
        hide_parameters=True,
    )

    @sa.event.listens_for(engine, "connect")
    def configure(connection: sqlite3.Connection, _: object) -> None:
        # FULL, so that an acknowledged job survives a power cut as well as a crash.
        connection.executescript("PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL; PRAGMA foreign_keys = ON")

    return engine


def _postgresql_url(text: str) -> sa.URL:
    try:
        url = sa.make_url(text.strip())
    except (sa.exc.ArgumentError, ValueError):
        url = None
    if url is None or url.get_backend_name() not in ("postgresql", "postgres"):
        raise ConfigError(
            "--database-url (PAYSCHED_DATABASE_URL) must look like postgresql://USER:PASSWORD@HOST:5432/DATABASE. "
            "Leave it out to keep jobs in SQLite under --data-dir."
        )
    return url.set(drivername="postgresql+psycopg")


def _postgresql_engine(url: sa.URL) -> sa.Engine:
    defaults = {"application_name": "paysched", "connect_timeout": "5", "tcp_user_timeout": "10000"}
    engine = sa.create_engine(
        url.set(query={**defaults, **url.query}),
        pool_size=5,
        max_overflow=7,
        pool_timeout=5,
        pool_pre_ping=True,
        hide_parameters=True,
    )

    @sa.event.listens_for(engine, "connect")
    def configure(connection: Any, _: object) -> None:
        # A machine that vanishes in a transaction must not keep its job's row locked against the next worker.
        connection.execute("SET idle_in_transaction_session_timeout = '10s'")
        connection.commit()

    return engine
