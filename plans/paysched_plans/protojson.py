"""Strict ProtoJSON. The library's parser stops at the first fault and names no path; this one reports them all."""

import base64
import json
import math
import re
from itertools import pairwise
from typing import Any, TypeVar

from google.protobuf import json_format, message_factory
from google.protobuf.descriptor import Descriptor, EnumDescriptor, FieldDescriptor
from google.protobuf.message import Message

from paysched_plans.findings import Faults, quoted, refusal, suggestion
from paysched_plans.text import decode

M = TypeVar("M", bound=Message)

_NUMBER = re.compile(r"-?\d+(\.\d+)?([eE][+-]?\d+)?", re.ASCII)
_INTEGER_RANGES = {
    FieldDescriptor.CPPTYPE_INT32: range(-(2**31), 2**31),
    FieldDescriptor.CPPTYPE_INT64: range(-(2**63), 2**63),
    FieldDescriptor.CPPTYPE_UINT32: range(2**32),
    FieldDescriptor.CPPTYPE_UINT64: range(2**64),
}
_LONGEST_INTEGER = 20


class JsonObject(dict[str, Any]):
    """A JSON object that remembers which of its keys were given more than once."""

    def __init__(self, pairs: list[tuple[str, Any]]) -> None:
        super().__init__(pairs)
        self.repeated_keys: list[str] = []
        if len(self) < len(pairs):
            keys = sorted(key for key, _ in pairs)
            self.repeated_keys = sorted({key for key, following in pairwise(keys) if key == following})


def parse_json(content: bytes | str, message_type: type[M]) -> M:
    """Reads a message, in snake_case or camelCase. Raises InvalidInputError with every fault and its field path."""
    return to_message(load_json(content), message_type)


def to_json(message: Message) -> str:
    """The message with snake_case field names, indented, ending in a newline."""
    return json.dumps(to_object(message), indent=2, ensure_ascii=False) + "\n"


def to_object(message: Message) -> dict[str, Any]:
    """The message as JSON's values. The keys of its maps are sorted, since the library's order changes between runs."""
    fields = json_format.MessageToDict(message, preserving_proto_field_name=True)
    _sort_maps(fields, message.DESCRIPTOR)
    return fields


def load_json(content: bytes | str) -> Any:
    text = decode(content) if isinstance(content, bytes) else content
    try:
        return json.loads(text, object_pairs_hook=JsonObject, parse_int=_json_number)
    except json.JSONDecodeError as error:
        place = f"line {error.lineno}, column {error.colno}"
        raise refusal("BAD_JSON", f"This is not valid JSON: {error.msg.removesuffix(' at')}.", place) from None
    except RecursionError:
        raise refusal("BAD_JSON", "The JSON is nested too deeply.") from None


def to_message(value: Any, message_type: type[M], path: str = "") -> M:
    """The message for what `load_json` gave."""
    faults = Faults()
    descriptor: Any = message_type.DESCRIPTOR
    fields = _fields(value, descriptor, path, faults)
    faults.raise_if_any()
    return message_type(**fields)


def _sort_maps(fields: dict[str, Any], descriptor: Any) -> None:
    for name, value in fields.items():
        inner = descriptor.fields_by_name[name].message_type if isinstance(value, dict | list) else None
        if inner is None or inner.file.package == "google.protobuf":
            continue
        if inner.GetOptions().map_entry:
            fields[name] = dict(sorted(value.items()))
        else:
            for item in value if isinstance(value, list) else [value]:
                _sort_maps(item, inner)


def _fields(value: Any, descriptor: Descriptor, path: str, faults: Faults) -> dict[str, Any]:
    fields: dict[str, Any] = {}
    taken = set()
    for key, item in _entries(value, path, faults).items():
        field = descriptor.fields_by_name.get(key) or descriptor.fields_by_camelcase_name.get(key)
        if field is None:
            message = f"{descriptor.name} has no field {quoted(key)}.{suggestion(key, descriptor.fields_by_name)}"
            faults.add("UNKNOWN_FIELD", message, _join(path, key if key.isidentifier() else quoted(key)))
        elif item is not None:
            slot = field.containing_oneof or field
            if slot in taken:
                faults.add("DUPLICATE_FIELD", f"{slot.name} is given more than once.", _join(path, field.name))
            taken.add(slot)
            fields[field.name] = _field(item, field, _join(path, field.name), faults)
    return fields


def _field(value: Any, field: FieldDescriptor, path: str, faults: Faults) -> Any:
    if not field.is_repeated:
        return _single(value, field, path, faults)
    if field.message_type and field.message_type.GetOptions().map_entry:
        item_field = field.message_type.fields_by_name["value"]
        entries = _entries(value, path, faults).items()
        return {key: _single(item, item_field, f"{path}[{json.dumps(key)}]", faults) for key, item in entries}
    if not isinstance(value, list):
        faults.add("WRONG_TYPE", f"Expected a list, found {_described(value)}.", path)
        return []
    return [_single(item, field, f"{path}[{index}]", faults) for index, item in enumerate(value)]


def _entries(value: Any, path: str, faults: Faults) -> dict[str, Any]:
    if not isinstance(value, JsonObject):
        faults.add("WRONG_TYPE", f"Expected an object, found {_described(value)}.", path)
        return {}
    for key in value.repeated_keys:
        faults.add("DUPLICATE_FIELD", f"{quoted(key)} is given more than once.", path)
    if not _is_unicode("".join(value)):
        faults.add("WRONG_TYPE", "A key is not valid Unicode.", path)
        return {}
    return value


def _single(value: Any, field: FieldDescriptor, path: str, faults: Faults) -> Any:
    if field.message_type and field.message_type.file.package != "google.protobuf":
        return _fields(value, field.message_type, path, faults)
    try:
        return _scalar(value, field)
    except ValueError as expected:
        code = "NOT_FINITE" if _is_not_finite(value) else "WRONG_TYPE"
        faults.add(code, f"Expected {expected}, found {_described(value)}.", path)
        return None


def _scalar(value: Any, field: FieldDescriptor) -> Any:
    """Raises a ValueError whose text is what was expected."""
    if field.message_type:
        return _well_known(value, field.message_type)
    if field.enum_type:
        return _enum(value, field.enum_type)
    if field.type == FieldDescriptor.TYPE_BYTES:
        return _bytes(value)
    if field.type == FieldDescriptor.TYPE_STRING:
        if isinstance(value, str) and _is_unicode(value):
            return value
        raise ValueError("Unicode text in double quotes")
    if field.type == FieldDescriptor.TYPE_BOOL:
        if isinstance(value, bool):
            return value
        raise ValueError("true or false")
    return _number(value, _INTEGER_RANGES.get(field.cpp_type))


def _number(value: Any, integers: range | None) -> float:
    if isinstance(value, str) and _NUMBER.fullmatch(value):
        value = _json_number(value)
    if isinstance(value, bool) or not isinstance(value, int | float) or not math.isfinite(value):
        raise ValueError("a finite number" if integers is None else "a whole number")
    if integers is None:
        return value
    if value != int(value):
        raise ValueError("a whole number")
    if int(value) not in integers:
        raise ValueError(f"a whole number from {integers.start:,} to {integers.stop - 1:,}")
    return int(value)


def _enum(value: Any, enum: EnumDescriptor) -> int:
    if isinstance(value, str) and _is_unicode(value) and value in enum.values_by_name:
        return int(enum.values_by_name[value].number)
    if type(value) is int and any(value == known.number for known in enum.values):
        return value
    raise ValueError("one of " + ", ".join(known.name for known in enum.values if known.number))


def _bytes(value: Any) -> bytes:
    try:
        return base64.b64decode(value + "=" * (-len(value) % 4), altchars="-_", validate=True)
    except (ValueError, TypeError):
        raise ValueError("base64 text") from None


def _well_known(value: Any, descriptor: Descriptor) -> Message:
    try:
        return json_format.ParseDict(value, message_factory.GetMessageClass(descriptor)())
    except (json_format.ParseError, TypeError, ValueError, AttributeError):
        raise ValueError(f"a {descriptor.full_name}") from None


def _json_number(text: str) -> float:
    # Python refuses to read very long integers; as floats they are merely out of range.
    return int(text) if len(text) <= _LONGEST_INTEGER and text.lstrip("-").isdigit() else float(text)


def _is_not_finite(value: Any) -> bool:
    return value in ("NaN", "Infinity", "-Infinity") or (isinstance(value, float) and not math.isfinite(value))


def _is_unicode(text: str) -> bool:
    return text.isascii() or not re.search("[\ud800-\udfff]", text)


def _described(value: Any) -> str:
    if isinstance(value, list | dict):
        return "a list" if isinstance(value, list) else "an object"
    return f"the text {quoted(value)}" if isinstance(value, str) else json.dumps(value)


def _join(path: str, name: str) -> str:
    return f"{path}.{name}" if path else name
