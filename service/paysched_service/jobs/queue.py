"""The durable queue, on DBOS: it hands each ticket to one worker, and again if that worker dies.

A ticket is a DBOS workflow without arguments or result. The job's row names its ticket and holds everything else.
"""

import logging
import uuid
from collections.abc import Callable

import sqlalchemy as sa
from dbos import DBOS, DBOSClient, DBOSPortableJSONSerializer, WorkflowStatus
from dbos._dbos import _get_or_create_dbos_registry

from paysched_service.config import Config
from paysched_service.jobs.database import Database, outage_as_unavailable

_APPLICATION = "paysched"
_QUEUE = "jobs"
_WORKFLOW = "run_job"
# Not the release's version: DBOS gives a ticket only to workers of the version that it was queued with.
_VERSION = "1"
_POLL_SECONDS = 0.1
_ENDED = ["SUCCESS", "ERROR", "CANCELLED", "MAX_RECOVERY_ATTEMPTS_EXCEEDED"]

_dbos_log = logging.getLogger("dbos")


def new_ticket() -> str:
    return str(uuid.uuid4())


class Queue:
    """DBOS is a singleton, so a process can have only one of these open at a time."""

    def __init__(self, database: Database, config: Config) -> None:
        self._database = database
        self._config = config
        self._client = DBOSClient(
            system_database_engine=database.engine,
            serializer=DBOSPortableJSONSerializer(),
            application_name=_APPLICATION,
            retry_connection_errors=False,
        )

    def open(self, worker_id: str, run: Callable[[str], None]) -> None:
        """Unless this process runs no jobs, calls `run` with each ticket that it gets, on a thread of its own."""
        # DBOS adds a plain-text handler to a logger that has none. With this one, its lines reach the server's log.
        _dbos_log.handlers, _dbos_log.disabled = [logging.NullHandler()], False
        DBOS(
            config={
                "name": _APPLICATION,
                "application_version": _VERSION,
                "executor_id": worker_id,
                "system_database_engine": self._database.engine,
                "serializer": DBOSPortableJSONSerializer(),
                "use_listen_notify": False,
                "notification_listener_polling_interval_sec": 0.2,
                "log_level": "WARNING",
            }
        )

        @DBOS.workflow(name=_WORKFLOW)
        def run_job() -> None:
            assert DBOS.workflow_id is not None
            run(DBOS.workflow_id)

        if self._config.run_jobs:
            # DBOS.register_queue keeps one worker_concurrency in the database for all workers, whatever their size.
            _get_or_create_dbos_registry()._register_internal_queue(
                _QUEUE,
                worker_concurrency=self._config.workers,
                # With a partition for each caller, a free slot goes to any waiting caller with equal chance.
                partition_worker_concurrency=min(self._config.workers, self._config.key_running_quota or 2**31),
                partition_concurrency=self._config.key_running_quota,
                polling_interval_sec=_POLL_SECONDS,
            )
        DBOS.launch()

    def close(self) -> None:
        """Takes no more tickets. Calls of `run` that are under way go on, and their tickets wait to be taken back."""
        DBOS.destroy(destroy_registry=True)
        _dbos_log.disabled = True  # It would report each of those as an error.

    def add(self, connection: sa.Connection, ticket: str, caller: str, serial: int) -> None:
        """Queues a ticket if and when the transaction commits."""
        self._client.enqueue_in_transaction(
            connection,
            {
                "workflow_name": _WORKFLOW,
                "queue_name": _QUEUE,
                "workflow_id": ticket,
                "app_version": _VERSION,
                "queue_partition_key": f"caller:{caller}",
                # Lowest first. DBOS would go by the time of arrival, which on SQLite is in whole seconds.
                "priority": min(serial, 2**31 - 1),
            },
        )

    def remove(self, tickets: list[str]) -> None:
        with outage_as_unavailable():
            self._client.delete_workflows(tickets)

    def ended_tickets(self, limit: int) -> list[str]:
        return [status.workflow_id for status in self._list(_ENDED, limit)]

    def ticket_holders(self) -> set[str]:
        """The ids of the workers, dead or alive, that have taken tickets and not ended them."""
        return {status.executor_id for status in self._list(["PENDING"]) if status.executor_id}

    def take_back(self, worker_ids: set[str]) -> None:
        """Returns these workers' tickets to their old places in the queue."""
        with outage_as_unavailable():
            DBOS.recover_workflows(list(worker_ids))

    def _list(self, statuses: list[str], limit: int | None = None) -> list[WorkflowStatus]:
        with outage_as_unavailable():
            return self._client.list_workflows(status=statuses, limit=limit, load_input=False, load_output=False)
