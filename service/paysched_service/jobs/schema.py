"""The job store's tables, and the version of their format.

Messages are stored as protobuf bytes, and times as seconds since 1970. To change a table, change it here and append
to `MIGRATIONS` the step that takes an existing store there.
"""

from collections.abc import Callable

import sqlalchemy as sa

from paysched_service.config import ConfigError
from paysched_service.jobs.database import Database

MIGRATIONS: list[Callable[[sa.Connection], None]] = []
"""The first takes a store from format 1 to format 2, and so on."""

_metadata = sa.MetaData()


def _job_id() -> sa.Column[str]:
    return sa.Column("job_id", sa.ForeignKey("paysched_jobs.id", ondelete="CASCADE"), primary_key=True)


store_format = sa.Table("paysched_format", _metadata, sa.Column("version", sa.Integer, nullable=False))

# Rewritten several times a second while a job runs, so whatever is large has a table of its own.
jobs = sa.Table(
    "paysched_jobs",
    _metadata,
    sa.Column("serial", sa.BigInteger().with_variant(sa.Integer, "sqlite"), primary_key=True),
    sa.Column("id", sa.Text, nullable=False, unique=True),
    sa.Column("caller", sa.Text, nullable=False),
    sa.Column("request_id_digest", sa.Text),
    sa.Column("state", sa.Integer, nullable=False),
    sa.Column("description", sa.LargeBinary, nullable=False),  # Job: the fields that never change
    sa.Column("figures", sa.LargeBinary),  # JobSummary: the fields that come from the result
    sa.Column("progress", sa.LargeBinary),  # ProgressEvent: the latest
    sa.Column("error", sa.Text, nullable=False, default=""),
    sa.Column("create_time", sa.Double, nullable=False),
    sa.Column("start_time", sa.Double),
    sa.Column("end_time", sa.Double),
    sa.Column("expiry_seconds", sa.Double, nullable=False),
    sa.Column("expire_time", sa.Double, index=True),
    sa.Column("ticket", sa.Text, nullable=False, unique=True),  # The one entry of the queue that may run the job
    sa.Column("claim", sa.Text),  # The one attempt that may write to the job
    sa.Column("worker_id", sa.Text),
    sa.Column("stop_requested", sa.Boolean, nullable=False, default=False),
    sa.Column("attempts", sa.Integer, nullable=False, default=0),
    sa.Column("crashes", sa.Integer, nullable=False, default=0),
    sa.Column("seconds_used", sa.Double, nullable=False, default=0),
    sa.UniqueConstraint("caller", "request_id_digest"),
    sa.Index("paysched_jobs_by_caller", "caller", "serial"),
    sa.Index("paysched_jobs_by_state", "state", "caller"),
    sqlite_autoincrement=True,
)
requests = sa.Table("paysched_requests", _metadata, _job_id(), sa.Column("request", sa.LargeBinary, nullable=False))
results = sa.Table("paysched_results", _metadata, _job_id(), sa.Column("result", sa.LargeBinary, nullable=False))
labels = sa.Table("paysched_labels", _metadata, _job_id(), sa.Column("digest", sa.Text, primary_key=True, index=True))
events = sa.Table(
    "paysched_events",
    _metadata,
    _job_id(),
    sa.Column("number", sa.BigInteger, primary_key=True),
    sa.Column("event", sa.LargeBinary, nullable=False),
)
workers = sa.Table(
    "paysched_workers",
    _metadata,
    sa.Column("id", sa.Text, primary_key=True),
    sa.Column("slots", sa.Integer, nullable=False),
    sa.Column("seen_time", sa.Double, nullable=False),
)


def migrate(database: Database) -> None:
    """Creates the tables or brings them up to date, in one transaction. Leaves a newer store untouched."""
    current = len(MIGRATIONS) + 1
    with database.writing(lock="format") as connection:
        if not sa.inspect(connection).has_table(store_format.name):
            _metadata.create_all(connection)
            connection.execute(store_format.insert().values(version=current))
            return
        found = connection.execute(sa.select(store_format.c.version)).scalar_one()
        if found > current:
            raise ConfigError(
                f"the job store at {database.place} has format {found}, and this release of paysched reads formats "
                f"up to {current}. Upgrade paysched, or use another store."
            )
        for version in range(found, current):
            MIGRATIONS[version - 1](connection)
            connection.execute(store_format.update().values(version=version + 1))
