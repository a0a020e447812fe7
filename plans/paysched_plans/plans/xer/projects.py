"""Chooses one of the projects in an XER."""

from paysched.v1.plan_service_pb2 import PlanProject
from paysched_plans.findings import Warnings, quoted, refusal, suggestion
from paysched_plans.plans.project import unique_names
from paysched_plans.plans.xer.tables import Tables

_LISTED = 20


def list_projects(tables: Tables) -> dict[str, PlanProject]:
    """By `proj_id`. Stubs, which P6 adds for the outside ends of links, are left out."""
    rows, tasks = tables.by("PROJECT", "proj_id"), tables.grouped("TASK", "proj_id")
    keys = [key for key, row in rows.items() if row.text("export_flag") != "N"]
    if not any(tasks.get(key) for key in keys):
        keys = list(tasks)
    roots = {row.text("proj_id"): row for row in tables["PROJWBS"] if row.text("proj_node_flag") == "Y"}
    ids = unique_names((key in rows and rows[key].text("proj_short_name")) or key or "project" for key in keys)
    return {
        key: PlanProject(
            id=project_id,
            name=roots[key].text("wbs_name") if key in roots else "",
            activity_count=len(tasks.get(key, [])),
        )
        for key, project_id in zip(keys, ids, strict=True)
    }


def choose_project(projects: dict[str, PlanProject], wanted: str, warnings: Warnings) -> str:
    """Marks the project that is wanted, or else the largest, as selected. Returns its `proj_id`."""
    if not projects:
        raise refusal("NO_ACTIVITIES", "The file holds no activities: its TASK table is missing or empty.")
    key = max(_named(projects, wanted) if wanted else projects, key=lambda key: projects[key].activity_count)
    chosen = projects[key]
    if not chosen.activity_count:
        raise refusal(
            "NO_ACTIVITIES", f"Project {quoted(chosen.id)} has no activities. {_listing(projects)}", "project"
        )
    if not wanted and len(projects) > 1:
        message = f"The largest project, {quoted(chosen.id)}, was read; name another to read that. {_listing(projects)}"
        warnings.add("PROJECT_CHOSEN", message)
    chosen.selected = True
    return key


def _named(projects: dict[str, PlanProject], wanted: str) -> list[str]:
    """An exact id comes before a name, a database key or another letter case."""
    folded = wanted.strip().casefold()
    keys = [key for key, project in projects.items() if project.id == wanted] or [
        key for key, project in projects.items() if folded in (project.id.casefold(), project.name.casefold(), key)
    ]
    if not keys:
        hint = suggestion(wanted, (project.id for project in projects.values()))
        raise refusal("UNKNOWN_PROJECT", f"There is no project {quoted(wanted)}.{hint} {_listing(projects)}", "project")
    if len(keys) > 1:
        message = f"{len(keys)} projects are called {quoted(wanted)}; give the id of one. {_listing(projects)}"
        raise refusal("UNKNOWN_PROJECT", message, "project")
    return keys


def _listing(projects: dict[str, PlanProject]) -> str:
    largest = sorted(projects.values(), key=lambda project: -project.activity_count)
    entries = [f"{quoted(project.id)} ({project.activity_count})" for project in largest[:_LISTED]]
    return f"Projects, with their activities: {', '.join(entries + ['…'] * (len(largest) > _LISTED))}."
