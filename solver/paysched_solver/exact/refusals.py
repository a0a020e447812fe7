"""What EXACT will not take on. It models every rule, so all of this is a matter of size."""

from paysched.v1.finding_pb2 import Finding
from paysched.v1.instance_pb2 import Instance
from paysched_solver.bound.problem import build_problem
from paysched_solver.bound.sizes import TooLargeError
from paysched_solver.bound.tasks import finished
from paysched_solver.tables.records import Tables

MOST_ACTIVITIES = 150
_CODE = "TOO_LARGE_FOR_EXACT"
_ADVICE = "AUTO takes it, and says how far from the best its schedule can be"


def refusals(instance: Instance, tables: Tables) -> list[Finding]:
    """Fields are paths from a `SolveRequest`."""
    unfinished = int((~tables.activities["ended"]).sum())
    if unfinished > MOST_ACTIVITIES:
        message = (
            f"EXACT takes up to {MOST_ACTIVITIES} unfinished activities, and this plan has {unfinished:,}; {_ADVICE}"
        )
        return [Finding(code=_CODE, field="instance.activities", message=message)]
    try:
        problem = finished(build_problem(tables))
    except TooLargeError as error:
        return [Finding(code=_CODE, field="instance", message=f"EXACT needs a bound. {error}")]
    return [
        Finding(
            code=_CODE,
            field=f"instance.activities[{index}].modes",
            message=f"{instance.activities[index].id!r} can mix its crews in more ways than EXACT can list; "
            "round their rates, let it keep one crew, or use AUTO",
        )
        for index, graph in enumerate(problem.graphs if problem else [])
        if not graph.exact
    ]
