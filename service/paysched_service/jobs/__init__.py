"""Durable jobs, in SQLite or PostgreSQL.

A job is a row (`schema`), made together with a ticket in the `queue`. The `runner` that gets the ticket takes a claim
on the row (`claims`) and makes an `attempt`. When a worker's `heartbeat` ends, `housekeeping` returns its tickets, and
the next attempt `resume`s from the checkpoint. Callers reach the `store` and the `feeds` through the `service`.
"""

from paysched_service.jobs.opening import open_jobs

__all__ = ["open_jobs"]
