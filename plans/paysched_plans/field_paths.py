"""Field paths, such as "activities[45].modes[1]", in a planner's words. `js/common/field-paths.js` is its twin."""

import re
from collections.abc import Iterator
from typing import Any

from paysched.v1.finding_pb2 import Finding
from paysched.v1.instance_pb2 import Instance
from paysched_plans.findings import quoted

_ROOTS = "instance|contract|employer|progress|settings|result|schedule|(initial|baseline)_schedule"
_PATH = re.compile(rf"[a-z_.]+\[\d+\].*|({_ROOTS})(\.[a-z_]+)+|instance|contract|employer|calendar_id|deadline_day")
_STEP = re.compile(r"""([a-z_]+)(?:\[(\d+|'.*'|".*")\])?""")
_WORDS = {"modes": "crews", "mode_id": "crew", "uses": "resources", "activity_id": "activity", "instance": "plan"}
_ELEMENTS = {"activities": "activity", "modes": "crew", "uses": "resource", "predecessors": "link from"}


def is_field_path(place: str) -> bool:
    """False for the places of a planner's file: its lines, cells, terms and ids."""
    return bool(_PATH.fullmatch(place))


def plain_warning(warning: Finding) -> Finding:
    """Without its place, if that is a field path. The message of such a warning names its subject."""
    if not is_field_path(warning.field):
        return warning
    return Finding(code=warning.code, message=warning.message, count=warning.count)


def plain_fault(fault: Finding) -> Finding:
    """With the name of its field for a place, if that is a field path."""
    if not is_field_path(fault.field):
        return fault
    return Finding(code=fault.code, field=_words(_STEP.findall(fault.field)[-1][0]), message=fault.message)


def steps_in_words(instance: Instance, path: str, start: int) -> str:
    """The steps of a path that begin at `start` or later, such as "crew 'gang', resource 'crane'"."""
    return ", ".join(words for position, words in _steps(instance, path) if position >= start)


def _steps(instance: Instance, path: str) -> Iterator[tuple[int, str]]:
    owner: Any = instance
    for step in _STEP.finditer(path):
        name, key = step.groups()
        owner, words = getattr(owner, name), _words(name)
        if key and key.isdigit():
            owner = owner[int(key)]
            known_as = getattr(owner, "id", "") or getattr(owner, "activity_id", "")
            key = quoted(known_as) if known_as else str(int(key) + 1)
        yield step.start(), f"{_ELEMENTS.get(name, words.removesuffix('s'))} {key}" if key else words


def _words(name: str) -> str:
    return _WORDS.get(name, name.replace("_", " "))
