"""What callers do to jobs. Every method blocks, and sees only the unexpired jobs of one caller."""

import uuid
from contextlib import suppress

import sqlalchemy as sa

from paysched.v1 import job_service_pb2 as pb
from paysched_service.config import Config
from paysched_service.errors import AlreadyExistsError, ExhaustedError, NotFoundError
from paysched_service.jobs import rows
from paysched_service.jobs.database import Database, DatabaseUnavailableError, Now
from paysched_service.jobs.queue import Queue, new_ticket
from paysched_service.jobs.schema import jobs, labels, requests, results

_DEFAULT_PAGE_SIZE = 50
_MAX_PAGE_SIZE = 1000
_MAX_PAGE_BYTES = 3 * 2**20  # Stock gRPC clients accept 4 MiB.
_LONGEST_EXPIRY_SECONDS = 1000 * 365 * 86_400  # A Timestamp ends with the year 9999.
_UNEXPIRED = sa.or_(jobs.c.expire_time.is_(None), jobs.c.expire_time > Now())


class Store:
    def __init__(self, database: Database, queue: Queue, config: Config) -> None:
        self._database = database
        self._queue = queue
        self._config = config

    def create(self, request: pb.CreateJobRequest, caller: str) -> pb.Job:
        """Stores the job and its ticket in one transaction, so that neither can exist without the other."""
        request_id_digest = rows.digest(request.request_id) if request.request_id else None
        with self._database.writing(lock=f"caller {caller}") as connection:
            job_id = _earlier_job_id(connection, request, caller, request_id_digest)
            if job_id is None:
                self._check_quota(connection, caller)
                job_id = self._insert(connection, request, caller, request_id_digest)
            return _read(connection, job_id, caller, pb.JOB_VIEW_RESULT)

    def get(self, job_id: str, caller: str, view: pb.JobView.ValueType) -> pb.Job:
        with self._database.reading() as connection:
            return _read(connection, job_id, caller, view)

    def page(self, request: pb.ListJobsRequest, caller: str) -> pb.ListJobsResponse:
        size = min(request.page_size or _DEFAULT_PAGE_SIZE, _MAX_PAGE_SIZE)
        query = sa.select(jobs).where(jobs.c.caller == caller, _UNEXPIRED)
        if request.page_token:
            query = query.where(jobs.c.serial <= int(request.page_token))
        if request.states:
            query = query.where(jobs.c.state.in_(set(request.states)))
        for label in request.labels.items():
            query = query.where(jobs.c.id.in_(sa.select(labels.c.job_id).where(labels.c.digest == rows.digest(*label))))
        with self._database.reading() as connection:
            found = connection.execute(query.order_by(jobs.c.serial.desc()).limit(size + 1)).all()

        page, page_bytes = pb.ListJobsResponse(), 0
        for row in found:
            if len(page.jobs) == size or page_bytes > _MAX_PAGE_BYTES:
                page.next_page_token = str(row.serial)
                break
            page.jobs.append(rows.job_of(row))
            page_bytes += page.jobs[-1].ByteSize()
        return page

    def stop(self, job_id: str, caller: str) -> pb.Job:
        """Ends a queued job, or leaves word for the worker of a running one. Returns the job as it was."""
        with self._database.writing() as connection:
            row = _find(connection, sa.select(jobs).with_for_update(), job_id, caller)
            if row.state == pb.JOB_STATE_QUEUED:
                rows.finish_stopped(connection, job_id)
            elif row.state == pb.JOB_STATE_RUNNING:
                rows.update(connection, job_id, stop_requested=True)
        self._withdraw(row)
        return rows.job_of(row)

    def delete(self, job_id: str, caller: str) -> None:
        with self._database.writing() as connection:
            row = _find(connection, sa.select(jobs).with_for_update(), job_id, caller)
            connection.execute(jobs.delete().where(jobs.c.id == job_id))
        self._withdraw(row)

    def _check_quota(self, connection: sa.Connection, caller: str) -> None:
        unfinished = sa.select(sa.func.count()).where(jobs.c.caller == caller, jobs.c.state.in_(rows.UNFINISHED))
        if connection.execute(unfinished).scalar_one() >= self._config.key_job_quota:
            raise ExhaustedError(
                f"You have reached your quota of {self._config.key_job_quota} unfinished jobs. "
                "Wait for one to finish, or stop one."
            )

    def _insert(
        self, connection: sa.Connection, request: pb.CreateJobRequest, caller: str, request_id_digest: str | None
    ) -> str:
        job_id, ticket = str(uuid.uuid4()), new_ticket()
        inserted = connection.execute(
            jobs.insert()
            .returning(jobs.c.serial)
            .values(
                id=job_id,
                caller=caller,
                request_id_digest=request_id_digest,
                state=pb.JOB_STATE_QUEUED,
                description=rows.description_of(request),
                create_time=Now(),
                expiry_seconds=min(self._config.job_expiry_seconds, _LONGEST_EXPIRY_SECONDS),
                ticket=ticket,
            )
        )
        self._queue.add(connection, ticket, caller, serial=inserted.scalar_one())
        connection.execute(requests.insert().values(job_id=job_id, request=request.SerializeToString()))
        if digests := [rows.digest(*label) for label in request.labels.items()]:
            connection.execute(labels.insert(), [{"job_id": job_id, "digest": digest} for digest in digests])
        return job_id

    def _withdraw(self, row: rows.Row) -> None:
        """Spares the workers a ticket that has nothing left to do. One that stays behind does no harm."""
        if row.state == pb.JOB_STATE_QUEUED and row.claim is None:
            with suppress(DatabaseUnavailableError):
                self._queue.remove([row.ticket])


def no_such_job(job_id: str) -> NotFoundError:
    return NotFoundError(f"There is no job {job_id[:60]!r}. It may have expired or been deleted.")


def _find(connection: sa.Connection, query: sa.Select[tuple[object, ...]], job_id: str, caller: str) -> rows.Row:
    if job_id.isprintable():
        row = connection.execute(query.where(jobs.c.id == job_id, jobs.c.caller == caller, _UNEXPIRED)).first()
        if row is not None:
            return row
    raise no_such_job(job_id)


def _read(connection: sa.Connection, job_id: str, caller: str, view: pb.JobView.ValueType) -> pb.Job:
    """One statement reads it all, so that state, figures and result belong together."""
    query = sa.select(jobs)
    if view != pb.JOB_VIEW_BASIC:
        query = query.add_columns(results.c.result).outerjoin_from(jobs, results)
    if view == pb.JOB_VIEW_FULL:
        query = query.add_columns(requests.c.request).join_from(jobs, requests)
    row = _find(connection, query, job_id, caller)
    job = rows.job_of(row)
    if view != pb.JOB_VIEW_BASIC and row.result is not None:
        job.result.ParseFromString(row.result)
    if view == pb.JOB_VIEW_FULL:
        job.request.ParseFromString(row.request)
    return job


def _earlier_job_id(
    connection: sa.Connection, request: pb.CreateJobRequest, caller: str, request_id_digest: str | None
) -> str | None:
    """The job that this request has made already, if any."""
    if request_id_digest is None:
        return None
    same_id = (jobs.c.caller == caller, jobs.c.request_id_digest == request_id_digest)
    connection.execute(jobs.delete().where(*same_id, ~_UNEXPIRED))
    row = connection.execute(sa.select(jobs.c.id, requests.c.request).join_from(jobs, requests).where(*same_id)).first()
    if row is None:
        return None
    # Messages are compared, not bytes: equal messages need not be serialised alike.
    earlier = pb.CreateJobRequest.FromString(row.request)
    # The provenance does not change the search, and its wording may differ from one release to the next.
    earlier.ClearField("provenance")
    if request.HasField("provenance"):
        earlier.provenance.CopyFrom(request.provenance)
    if earlier != request:
        raise AlreadyExistsError(f"The request_id {request.request_id!r} made job {row.id} from a different request.")
    return str(row.id)
