"""200 jobs on PostgreSQL, under repeated kill -9 of workers and API replicas and one crash of the database."""

import sys
import tempfile

from tests.support.chaos import run_chaos
from tests.support.postgres import start_postgres

if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder, start_postgres() as postgres:
        report = run_chaos(folder, postgres, jobs=200, job_seconds=0.5, kills=12, pause_seconds=1)
    print(f"200 jobs in {report.seconds:.0f} s; killed: {dict(report.kills)}; resumed: {report.resumed}")
    print(f"lost: {report.lost}, doubled: {report.doubled}, illegal: {report.illegal}")
    sys.exit(bool(report.lost or report.doubled or report.illegal))
