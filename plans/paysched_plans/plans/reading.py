"""From a planning program's file to a plan."""

from paysched.v1.plan_service_pb2 import PlanSource
from paysched_plans.findings import Warnings
from paysched_plans.plan import PROJECT_LABEL, Draft
from paysched_plans.plans.days.instance import plan_of
from paysched_plans.plans.mspdi.reader import MspdiProject
from paysched_plans.plans.sources import is_from_project, p6_tables, project_root
from paysched_plans.plans.xer.reader import XerProject


def read_xer(source: PlanSource, warnings: Warnings) -> Draft:
    xer = XerProject(p6_tables(source, warnings), source.project, warnings)
    plan = plan_of(xer.project, warnings)
    plan.projects = list(xer.projects.values())
    plan.instance.labels[PROJECT_LABEL] = xer.project.id
    return plan


def read_project_xml(source: PlanSource, warnings: Warnings) -> Draft:
    return plan_of(MspdiProject(project_root(source, warnings), warnings).project, warnings)


def read_with_mpxj(source: PlanSource, warnings: Warnings) -> Draft:
    return (read_project_xml if is_from_project(source) else read_xer)(source, warnings)
