"""Values as Microsoft Project XML spells them."""

import re
from datetime import datetime
from xml.etree.ElementTree import Element, SubElement

from paysched_plans.findings import Warnings
from paysched_plans.plans.mspdi.elements import COST_SCALE

Value = str | float | bool | datetime | None

HOURS_A_DAY = 8
IN_DAYS, IN_ELAPSED_DAYS = 7, 8
AS_SOON_AS_POSSIBLE, START_NO_EARLIER, FINISH_NO_EARLIER = 0, 4, 6
UNKNOWN_CURRENCY = "XXX"
"""ISO 4217's code for no currency."""
SPARE_TEXT_FIELDS = {str(188743986 + number): f"Text{number}" for number in range(30, 10, -1)}
"""The ids and names of the custom fields that are least likely to be in use."""
_NOT_IN_NAMES = str.maketrans({",": " -", "[": "(", "]": ")"})
_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")


def add(parent: Element, tag: str, **values: Value) -> Element:
    """A new child with these values in it."""
    child = SubElement(parent, tag)
    fill(child, **values)
    return child


def fill(element: Element, **values: Value) -> None:
    """Appends the values that are not None. The program wants them in its schema's order."""
    for tag, value in values.items():
        if value is not None:
            SubElement(element, tag).text = spelled(value)


def duration(hours: float) -> str:
    seconds = round(hours * 3600)
    return f"PT{seconds // 3600}H{seconds // 60 % 60}M{seconds % 60}S"


def money(amount: float) -> float:
    return amount * COST_SCALE


def resource_name(name: str, warnings: Warnings) -> str:
    """The program refuses a file in which a resource's name has a comma or square brackets."""
    allowed = name.translate(_NOT_IN_NAMES)
    if allowed != name:
        message = "Microsoft Project takes no commas or square brackets in a resource's name, so they were replaced."
        warnings.add("NAME_CHANGED", message, name)
    return allowed


def spelled(value: str | float | datetime) -> str:
    if isinstance(value, datetime):
        return value.isoformat(timespec="seconds")
    if isinstance(value, str):
        return _NOT_XML.sub(" ", value)
    return f"{value:.6f}".rstrip("0").rstrip(".")
