"""From a planning program's file to a plan."""

from xml.etree.ElementTree import Element, tostring

from paysched.v1.plan_service_pb2 import File, PlanSource
from paysched_service.formats.findings import Warnings, refusal
from paysched_service.formats.kinds import OLE_MARK
from paysched_service.formats.plan import Plan
from paysched_service.formats.plans.days.instance import PROJECT_LABEL, plan_of
from paysched_service.formats.plans.mpxj import convert
from paysched_service.formats.plans.mspdi.reader import read_project
from paysched_service.formats.plans.xer.reader import XerProject
from paysched_service.formats.plans.xer.tables import Tables
from paysched_service.formats.safe_xml import parse_xml


def read_xer(given: PlanSource, warnings: Warnings) -> Plan:
    source = XerProject(Tables(given.file.content, warnings, given.code_page), given.project, warnings)
    plan = plan_of(source.project, warnings)
    plan.projects = list(source.projects.values())
    plan.instance.labels[PROJECT_LABEL] = source.project.id
    return plan


def read_project_xml(source: PlanSource, warnings: Warnings) -> Plan:
    return plan_of(read_project(_root(source.file.content, "Project", warnings), warnings), warnings)


def read_with_mpxj(source: PlanSource, warnings: Warnings) -> Plan:
    """Reads MPP as Microsoft Project XML and P6 XML as XER, so that each keeps its own program's rules."""
    content = source.file.content
    if content.startswith(OLE_MARK):
        return read_project_xml(PlanSource(file=File(content=convert(content, "xml"))), warnings)
    if b"<" not in content[:200]:
        raise refusal("BAD_FILE", "This is neither an MPP file nor P6 XML. Is it damaged?")
    # Written out again, the XML reaches Java with no entities and in UTF-8.
    xml = tostring(_root(content, "APIBusinessObjects", warnings), encoding="utf-8", xml_declaration=True)
    return read_xer(PlanSource(file=File(content=convert(xml, "xer")), project=source.project), warnings)


def _root(content: bytes, name: str, warnings: Warnings) -> Element:
    """The elements under their plain names, with the namespace as an attribute of the root."""
    root = parse_xml(content, warnings)
    root.set("xmlns", root.tag.rpartition("}")[0].lstrip("{"))
    for element in root.iter():
        element.tag = element.tag.rpartition("}")[2]
    if root.tag != name:
        raise refusal("BAD_FILE", "This XML is from neither Microsoft Project nor Primavera P6.")
    return root
