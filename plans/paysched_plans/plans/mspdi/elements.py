"""The elements of a Microsoft Project file, read as values."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from xml.etree.ElementTree import Element

from paysched_plans.findings import quoted
from paysched_plans.plans.fields import Fields, Spelling

_AMOUNT = r"(\d{1,12}(?:[.,]\d+)?)"
_DURATION = re.compile(rf"P(?:0Y)?(?:0M)?(?:{_AMOUNT}D)?(?:T(?:{_AMOUNT}H)?(?:{_AMOUNT}M)?(?:{_AMOUNT}S)?)?")
_ESCAPES = {"&amp;": "&", "&lt;": "<", "&gt;": ">", "&quot;": '"', "&apos;": "'", "&#39;": "'"}
_FLAGS = {"1": True, "true": True, "0": False, "false": False}
# Microsoft Project stores costs, though not rates, in hundredths.
COST_SCALE = 100


@dataclass
class Node(Fields):
    element: Element

    @classmethod
    def root(cls, element: Element) -> "Node":
        spelling = Spelling(lambda: (node.text.strip() for node in element.iter() if node.text))
        return cls(_values(element), "Project", spelling, element)

    def all(self, path: str) -> Iterator["Node"]:
        return map(self.of, self.element.iterfind(path))

    def of(self, element: Element) -> "Node":
        """An element within this one."""
        values = _values(element)
        place = f"{element.tag} with UID {values['UID'].strip()}" if "UID" in values else f"{self.place}, {element.tag}"
        return Node(values, place, self.spelling, element)

    def name(self, *fields: str) -> str:
        """Some exporters escape names twice."""
        name = next(filter(None, map(self.text, fields)), "")
        return re.sub("|".join(_ESCAPES), lambda escape: _ESCAPES[escape[0]], name)

    def flag(self, name: str, default: bool = False) -> bool:
        return self.choice(name, _FLAGS, default)

    def money(self, name: str) -> float:
        return self.number(name) / COST_SCALE

    def hours(self, name: str, hours_per_day: float = 8) -> float | None:
        text = self.text(name)
        if not text:
            return None
        duration = _DURATION.fullmatch(text.upper())
        if not duration:
            raise self.refusal(name, f"{quoted(text)} is not a duration such as PT8H0M0S.")
        days, hours, minutes, seconds = (float(part.replace(",", ".")) for part in duration.groups("0"))
        return days * hours_per_day + hours + minutes / 60 + seconds / 3600


def custom_fields(root: Node, alias: str) -> list[str]:
    """The ids of the custom fields that have this name."""
    definitions = root.all("ExtendedAttributes/ExtendedAttribute")
    return [node.text("FieldID") for node in definitions if node.text("Alias").lower() == alias.lower()]


def custom_values(root: Node, nodes: Mapping[str, Node], alias: str) -> dict[str, str]:
    """What those fields hold, by the keys of the nodes that have a value."""
    fields = custom_fields(root, alias)
    return {
        key: value.text("Value")
        for key, node in (nodes.items() if fields else ())
        for value in node.all("ExtendedAttribute")
        if value.text("FieldID") in fields and value.text("Value")
    }


def _values(element: Element) -> dict[str, str]:
    return {child.tag: child.text or "" for child in element}
