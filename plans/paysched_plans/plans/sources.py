"""Opens a planning program's file. MPP is read as Microsoft Project XML, and P6 XML as XER."""

import re
from xml.etree.ElementTree import Element, SubElement, tostring

from paysched.v1.plan_service_pb2 import PlanSource
from paysched_plans import kinds
from paysched_plans.findings import Warnings, quoted, refusal
from paysched_plans.limits import check_size
from paysched_plans.numbers import detect_decimal_mark, format_number, parse_number
from paysched_plans.plans.mpxj import convert
from paysched_plans.plans.xer.tables import Tables
from paysched_plans.safe_xml import parse_xml

# The names of P6 XML's elements that hold numbers.
_NUMERIC = re.compile(
    r"(Duration|Units|UnitsPerTime|Costs?|Lag|Float|PercentComplete|PricePerUnit\d?|CostPerQuantity|HoursPer[A-Z][a-z]+)$"
)
_PLAIN_NUMBER = re.compile(r"\s*(-?\d*\.?\d*([eE][-+]?\d+)?)\s*")


def is_from_project(source: PlanSource) -> bool:
    """Whether the file is Microsoft Project's."""
    content = source.file.content
    kind = kinds.kind_to_read(source.file) if content else None
    return kind is kinds.MS_PROJECT_XML or (kind is kinds.MPP and content.startswith(kinds.OLE_MARK))


def project_root(source: PlanSource, warnings: Warnings) -> Element:
    content = source.file.content
    check_size(len(content))
    if content.startswith(kinds.OLE_MARK):
        return _root(convert(content, "xml"), "Project", warnings, "")
    return _root(content, "Project", warnings, source.code_page)


def p6_tables(source: PlanSource, warnings: Warnings) -> Tables:
    content = source.file.content
    check_size(len(content))
    if kinds.kind_to_read(source.file) is kinds.XER:
        return Tables(content, warnings, source.code_page)
    if b"<" not in content[:200]:
        raise refusal("BAD_FILE", "This is neither an MPP file nor P6 XML. Is it damaged?")
    root = _root(content, "APIBusinessObjects", warnings, source.code_page)
    _respell_numbers(root)
    for project in root.iterfind("Project"):
        if project.find("Id") is None:
            SubElement(project, "Id").text = project.findtext("Name") or "project"  # MPXJ fails without one.
    # Written out again, the XML reaches Java with no entities and in UTF-8.
    return Tables(convert(tostring(root, encoding="utf-8", xml_declaration=True), "xer"), warnings)


def _root(content: bytes, name: str, warnings: Warnings, code_page: str) -> Element:
    """The elements under their plain names, with the namespace as an attribute of the root."""
    root = parse_xml(content, warnings, code_page)
    if root.tag.startswith("{"):
        root.set("xmlns", root.tag[1:].partition("}")[0])
    for element in root.iter():
        element.tag = element.tag.rpartition("}")[2]
    if root.tag != name:
        raise refusal("BAD_FILE", "This XML is from neither Microsoft Project nor Primavera P6.")
    return root


def _respell_numbers(root: Element) -> None:
    """P6 may write numbers with a decimal comma, and MPXJ reads what it cannot parse as no value."""
    odd = [
        (parent, element)
        for parent in root.iter()
        for element in parent
        if _NUMERIC.search(element.tag) and re.search(r"\d", element.text or "") and not len(element)
        if not _PLAIN_NUMBER.fullmatch(element.text or "")
    ]
    mark = detect_decimal_mark(element.text or "" for _, element in odd) or ","
    for parent, element in odd:
        try:
            element.text = format_number(parse_number(element.text or "", mark))
        except ValueError as error:
            name = quoted(parent.findtext("Id") or parent.findtext("ObjectId") or "")
            raise refusal("BAD_VALUE", str(error), f"{parent.tag} {name}, {element.tag}") from None
