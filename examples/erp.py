"""An ERP's nightly planning run: work orders in; crew bookings and a cash forecast out.

    python examples/erp.py examples/erp_orders.json [--server HOST:PORT] [--seconds N]

It needs only `paysched-client`. The solve is a job whose `request_id` names the project's revision, so a run that is
cut short and started again picks up the same job. Set PAYSCHED_API_KEY if the server asks for a key.
"""

import argparse
import json
import math
import os
import sys
from collections import defaultdict
from collections.abc import Iterator
from datetime import date, timedelta
from pathlib import Path
from typing import Any

from paysched.v1.calendar_pb2 import WEEKDAY_SATURDAY, WEEKDAY_SUNDAY, Calendar
from paysched.v1.contract_pb2 import COST_TIMING_DAILY, Contract
from paysched.v1.instance_pb2 import Activity, Instance, Link, Mode, Resource
from paysched.v1.job_service_pb2 import JOB_STATE_SUCCEEDED
from paysched.v1.result_pb2 import Result
from paysched.v1.settings_pb2 import Settings
from paysched_client import Client, PayschedError

Record = dict[str, Any]

HOURS_A_DAY = 8


def to_instance(project: Record) -> Instance:
    """The ERP's own codes serve as ids, so nothing has to be mapped back."""
    start = date.fromisoformat(project["start"])

    def day(text: str) -> int:
        return (date.fromisoformat(text) - start).days + 1

    handover = Activity(
        id="handover",
        predecessors=[Link(activity_id=order["number"]) for order in project["orders"]],
        due_day=day(project["promised_finish"]),
        penalty=project["damages_per_day"],
    )
    return Instance(
        name=project["title"],
        currency_code=project["currency"],
        start_date=project["start"],
        deadline_day=day(project["latest_finish"]),
        calendars=[Calendar(id="weekdays", rest_days=[WEEKDAY_SATURDAY, WEEKDAY_SUNDAY])],
        calendar_id="weekdays",
        resources=[
            Resource(id=centre["code"], capacity=centre["people"], unit_cost=centre["hourly_rate"] * HOURS_A_DAY)
            for centre in project["work_centres"]
        ],
        activities=[*map(to_activity, project["orders"]), handover],
        contract=Contract(
            discount_rate_per_day=math.log1p(project["cost_of_capital_percent"] / 100) / 365,
            bill_at_month_end=True,
            payment_proportion=1 - project["retention_percent"] / 100,
            payment_lag_days=project["days_to_pay"],
            cost_timing=COST_TIMING_DAILY,
            overhead_per_day=project["overhead_per_day"],
        ),
    )


def to_activity(order: Record) -> Activity:
    """Work is counted in hours, and each crew size that the order allows is a mode."""
    return Activity(
        id=order["number"],
        name=order["text"],
        work=order["hours"],
        modes=[Mode(id=str(size), rate=size * HOURS_A_DAY, uses={order["centre"]: size}) for size in order["crews"]],
        predecessors=[Link(activity_id=number) for number in order["after"]],
        fixed_cost=order["materials"],
        value=order["sales_value"],
        labels={"centre": order["centre"]},
    )


def plan(client: Client, project: Record, seconds: float) -> Result:
    job = client.create_job(
        to_instance(project),
        Settings(time_limit_seconds=seconds),
        request_id=f"{project['project']}/revision {project['revision']}/{seconds} s",
        labels={"project": project["project"]},
    )
    print(f"Job {job.id}", file=sys.stderr)
    job = client.watch_job(job.id).result()
    if job.state != JOB_STATE_SUCCEEDED:
        sys.exit(f"The job did not finish: {job.error or 'it was cancelled'}")
    if not job.result.HasField("schedule"):
        sys.exit("\n".join(["There is no schedule.", *(obstacle.message for obstacle in job.result.obstacles)]))
    return job.result


def bookings(result: Result, start: date) -> Iterator[Record]:
    for entry in result.schedule.activities:
        for segment in entry.segments:
            yield {
                "order": entry.activity_id,
                "centre": entry.labels["centre"],
                "people": int(segment.mode_id),
                "from": str(start + timedelta(segment.first_day - 1)),
                "to": str(start + timedelta(segment.last_day - 1)),
            }


def cash_by_month(result: Result) -> dict[str, float]:
    months: dict[str, float] = defaultdict(float)
    for flow in result.evaluation.cash_flows:
        months[flow.date[:7]] += flow.amount
    return {month: round(amount, 2) for month, amount in months.items()}


def main() -> None:
    parser = argparse.ArgumentParser(description="Plan an ERP project's work orders.")
    parser.add_argument("orders", type=Path)
    parser.add_argument("--server", default="localhost:50051")
    parser.add_argument("--seconds", type=float, default=5)
    arguments = parser.parse_args()
    project = json.loads(arguments.orders.read_bytes())
    try:
        with Client(arguments.server, api_key=os.environ.get("PAYSCHED_API_KEY")) as client:
            result = plan(client, project, arguments.seconds)
    except PayschedError as error:
        sys.exit(str(error))
    posting = {
        "project": project["project"],
        "finish": result.evaluation.completion_date,
        "npv": round(result.evaluation.npv, 2),
        "peak_financing": round(result.evaluation.peak_financing, 2),
        "cash_by_month": cash_by_month(result),
        "bookings": list(bookings(result, date.fromisoformat(project["start"]))),
    }
    print(json.dumps(posting, indent=2))


if __name__ == "__main__":
    main()
