"""Finds every fault of the input at once, each with a field path and a stable code."""

from paysched.v1.finding_pb2 import Finding
from paysched.v1.instance_pb2 import Instance
from paysched.v1.provenance_pb2 import Provenance
from paysched.v1.settings_pb2 import ALGORITHM_AUTO, ALGORITHM_UNSPECIFIED, Settings
from paysched_solver.collection import no_collection
from paysched_solver.model.limits import MAX_CAVEATS, MAX_GA_GENES
from paysched_solver.model.plain import AnyInstance, plain_instance
from paysched_solver.model.schedules import AnySchedule, PlainSchedule, plain_schedule
from paysched_solver.model.validation.faults import Faults
from paysched_solver.model.validation.instance import check_instance
from paysched_solver.model.validation.schedules import check_entries, check_schedule


@no_collection()
def validate(instance: Instance) -> list[Finding]:
    """The faults of an instance, up to 100. It is valid if there are none."""
    with Faults() as faults:
        check_instance(faults, "", instance)
    return faults.found


@no_collection()
def request_faults(
    instance: AnyInstance,
    settings: Settings | None = None,
    initial_schedule: AnySchedule | None = None,
    baseline_schedule: AnySchedule | None = None,
    provenance: Provenance | None = None,
) -> list[Finding]:
    """The faults of a solve's input, with paths as in a SolveRequest. The schedules may be partial or stale."""
    plain = plain_instance(instance)
    with Faults() as faults:
        if settings is not None:
            faults.check_fields("settings.", settings)
            faults.check_fields("settings.ga.", settings.ga)
            faults.check_fields("settings.sa.", settings.sa)
            for name in "min_change_gain", "max_changes":
                if settings.HasField(name) and settings.algorithm not in (ALGORITHM_UNSPECIFIED, ALGORITHM_AUTO):
                    faults.add("CONFLICT", f"settings.{name}", "applies only to the algorithm AUTO")
            if settings.ga.population_size * len(plain.instance.activities) > MAX_GA_GENES:
                message = f"times the number of activities, it must be at most {MAX_GA_GENES:,}"
                faults.add("LIMIT_EXCEEDED", "settings.ga.population_size", message)
        check_instance(faults, "instance.", plain)
        for path, schedule in ("initial_schedule.", initial_schedule), ("baseline_schedule.", baseline_schedule):
            if schedule is not None:
                check_entries(faults, path, plain_schedule(plain, schedule))
        if provenance is not None:
            faults.check_count("provenance.caveats", len(provenance.caveats), MAX_CAVEATS, "caveats")
    return faults.found


def evaluation_faults(schedule: PlainSchedule) -> list[Finding]:
    """The faults of an evaluation's input, with paths as in an EvaluateRequest."""
    with Faults() as faults:
        check_instance(faults, "instance.", schedule.plain)
        if not faults.found:
            check_schedule(faults, "schedule.", schedule)
    return faults.found
