"""XML from strangers: any encoding, no entities."""

import re
from contextlib import suppress
from xml.etree.ElementTree import Element, ParseError

from defusedxml import DefusedXmlException, ElementTree

from paysched_plans.findings import Warnings, refusal
from paysched_plans.text import decode, detect_encoding

_DECLARED_ENCODING = re.compile(rb"\s*<\?xml[^>]{0,100}?encoding\s*=\s*[\"']([\w.-]{1,40})")


def parse_xml(content: bytes, warnings: Warnings, code_page: str = "") -> Element:
    """The root element. A document type is refused, since that is where entities are declared."""
    try:
        text = decode(content, warnings, code_page) if code_page else _text(content, warnings)
        return ElementTree.fromstring(text.lstrip(), forbid_dtd=True)
    except DefusedXmlException:
        raise refusal("XML_ENTITIES", "XML with a document type or entities is not accepted.") from None
    except ParseError as error:
        cause, (line, column) = str(error).split(":")[0], error.position
        raise refusal("BAD_XML", f"This is not valid XML: {cause}.", f"line {line}, column {column + 1}") from None


def _text(content: bytes, warnings: Warnings) -> str:
    """Editors save a file in a new encoding and leave its declaration, so that only chooses among code pages."""
    declared = _DECLARED_ENCODING.match(content)
    if declared and not declared[1].lower().startswith(b"utf") and not detect_encoding(content).startswith("utf"):
        with suppress(LookupError, UnicodeError):
            return content.decode(declared[1].decode())
    return decode(content, warnings)
