"""Lets kernels take a named tuple of arrays as one pointer.

Numba would spread it into seven arguments for each array, and unpack each of them on every call from Python, which
doubles the time to compile. Here a tuple is written out once, as 64-bit slots: one for a number, one for the address of
another tuple's slots, and for an array its address and then its shape.
"""

from functools import cached_property
from typing import Any, TypeVar, cast

import numpy as np
from llvmlite import ir
from numba import typeof, types
from numba.core.imputils import lower_getattr_generic
from numba.core.typing.templates import AttributeTemplate
from numba.extending import NativeValue, infer_getattr, models, register_model, typeof_impl, unbox

Bundle = TypeVar("Bundle", bound=type[tuple[Any, ...]])

_SLOT = ir.IntType(64)


class _Reference(types.Type):  # type: ignore[misc]
    def __init__(self, bundle: Any) -> None:
        self.fields: dict[str, tuple[int, Any]] = {}  # By name, the first slot and the type.
        slot = 0
        for name, value in bundle._asdict().items():
            self.fields[name] = slot, typeof(value)
            slot += 1 + getattr(value, "ndim", 0)
        super().__init__(f"&{type(bundle).__module__}.{type(bundle).__name__}")


def pass_by_reference(bundle: Bundle) -> Bundle:
    known: list[_Reference] = []

    def address(value: Any) -> int:
        fields = typeof(value).fields.values()
        slots = [slot for field, (_, kind) in zip(value, fields, strict=True) for slot in _slots(field, kind)]
        # Two threads can come here at once, and both must get the array that is kept.
        return int(vars(value).setdefault("_slots", np.array(slots, np.int64)).ctypes.data)

    members = {"_address": cached_property(address), "__module__": bundle.__module__, "__doc__": bundle.__doc__}
    subclass = type(bundle.__name__, (bundle,), members)

    @typeof_impl.register(subclass)  # type: ignore[untyped-decorator]
    def _(value: tuple[Any, ...], _context: Any) -> _Reference:
        if not known:
            known.append(_Reference(value))
        return known[0]

    return cast("Bundle", subclass)


def _slots(value: Any, kind: Any) -> list[int]:
    if isinstance(kind, types.Array):
        if not value.flags.c_contiguous or typeof(value) != kind:
            raise TypeError(f"expected a contiguous {kind}, not {typeof(value)}")
        return [value.ctypes.data, *value.shape]
    if isinstance(kind, _Reference):
        return [value._address]
    return [int(np.float64(value).view(np.int64) if kind == types.float64 else value)]


@register_model(_Reference)
class _ReferenceModel(models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, reference: _Reference) -> None:
        super().__init__(manager, reference, _SLOT.as_pointer())


@unbox(_Reference)  # type: ignore[untyped-decorator]
def _unbox(_reference: _Reference, value: Any, boxer: Any) -> Any:
    python, builder = boxer.pyapi, boxer.builder
    address = python.object_getattr_string(value, "_address")
    pointer = builder.inttoptr(python.long_as_longlong(address), _SLOT.as_pointer())
    python.decref(address)
    return NativeValue(pointer, is_error=python.c_api_error())


@infer_getattr
class _Fields(AttributeTemplate):  # type: ignore[misc]
    key = _Reference

    def generic_resolve(self, reference: _Reference, name: str) -> Any:
        return reference.fields.get(name, (0, None))[1]


@lower_getattr_generic(_Reference)  # type: ignore[untyped-decorator]
def _read_field(context: Any, builder: Any, reference: _Reference, pointer: Any, name: str) -> Any:
    slot, kind = reference.fields[name]

    def read(offset: int, as_type: Any = _SLOT) -> Any:
        value = builder.load(builder.bitcast(builder.gep(pointer, [_SLOT(slot + offset)]), as_type.as_pointer()))
        # No store to an array can change what is loaded.
        value.set_metadata("invariant.load", builder.module.add_metadata([]))
        return value

    native = context.get_value_type(kind)
    if not isinstance(kind, types.Array):
        return builder.trunc(read(0), native) if isinstance(kind, types.Boolean | types.Integer) else read(0, native)
    # Numba's own layout: two owners, the count of items, their size, the data, the shape and the strides.
    size = _SLOT(context.get_abi_sizeof(context.get_data_type(kind.dtype)))
    array, stride, count = builder.insert_value(native(None), size, 3), size, _SLOT(1)
    for axis in reversed(range(kind.ndim)):
        length = read(1 + axis)
        array = builder.insert_value(builder.insert_value(array, length, [5, axis]), stride, [6, axis])
        stride, count = builder.mul(stride, length), builder.mul(count, length)
    return builder.insert_value(builder.insert_value(array, count, 2), read(0, native.elements[4]), 4)
