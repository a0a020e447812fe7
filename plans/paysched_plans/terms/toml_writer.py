"""Terms given in Python, as the TOML file that says the same. A plan's source can then go to a server as it is."""

import json
from collections.abc import Mapping
from datetime import date
from decimal import Decimal
from numbers import Integral, Real
from typing import Any

import numpy as np

from paysched.v1.plan_service_pb2 import File
from paysched_plans.findings import refusal

# A list of rules, a rule, a list in it, and an item of that.
_DEEPEST = 4


def terms_file(terms: Mapping[str, Any]) -> File:
    """A value of None is the same as none given. Raises InvalidInputError for a value of a type that no term takes."""
    lines = (f"{_text(key)} = {_value(value, str(key), 1)}\n" for key, value in terms.items())
    return File(name="terms.toml", content="".join(lines).encode(errors="replace"))


def _value(value: object, place: str, depth: int) -> str:
    if depth > _DEEPEST:
        raise refusal("BAD_VALUE", "Expected a single value or a plain list.", place)
    if isinstance(value, Mapping):
        pairs = (f"{_text(key)} = {_value(item, f'{place}: {key}', depth + 1)}" for key, item in value.items())
        return f"{{{', '.join(pairs)}}}"
    if isinstance(value, list | tuple):
        items = (_value(item, f"{place} {number}", depth + 1) for number, item in enumerate(value, 1))
        return f"[{', '.join(items)}]"
    if isinstance(value, bool | np.bool_):
        return str(value).lower()
    if isinstance(value, str | Integral | None):
        return _text("" if value is None else value)
    if isinstance(value, Real | Decimal):
        return repr(float(value))
    if isinstance(value, date | np.datetime64):
        return _text(str(value)[: len("YYYY-MM-DD")])
    raise refusal("BAD_VALUE", f"Expected text, a number, a date or a list, not {type(value).__name__}.", place)


def _text(value: object) -> str:
    """A JSON string is a TOML string, but for the character DEL."""
    return json.dumps(str(value), ensure_ascii=False).replace("\x7f", "\\u007f")
