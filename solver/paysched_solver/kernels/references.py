"""Lets kernels pass a named tuple of arrays as one pointer.

Numba would spread it into seven arguments for each array, which doubles the time to compile and slows every call.
"""

from typing import Any, TypeVar

from llvmlite import ir
from numba import typeof, types
from numba.core import cgutils
from numba.core.imputils import lower_getattr_generic
from numba.core.typing.templates import AttributeTemplate
from numba.extending import NativeValue, infer_getattr, models, register_model, typeof_impl, unbox

Bundle = TypeVar("Bundle", bound=type[tuple[Any, ...]])


class _Reference(types.Type):  # type: ignore[misc]
    def __init__(self, target: Any) -> None:
        self.target = target
        super().__init__(f"&{target.instance_class.__name__}")

    @property
    def key(self) -> Any:
        return self.target


def by_reference(bundle: Bundle) -> Bundle:
    """Decorates a NamedTuple that is made in Python and only read in kernels. Its arrays may be written to.

    The types of its fields are taken from the first one seen, so all must be made alike, with contiguous arrays.
    """
    known: list[_Reference] = []

    @typeof_impl.register(bundle)  # type: ignore[untyped-decorator]
    def _(value: tuple[Any, ...], _context: Any) -> _Reference:
        if not known:
            known.append(_Reference(types.NamedTuple([typeof(field) for field in value], bundle)))
        return known[0]

    return bundle


@register_model(_Reference)
class _ReferenceModel(models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, reference: _Reference) -> None:
        super().__init__(manager, reference, manager.lookup(reference.target).get_value_type().as_pointer())


@unbox(_Reference)  # type: ignore[untyped-decorator]
def _unbox(reference: _Reference, value: Any, boxer: Any) -> Any:
    native = boxer.unbox(reference.target, value)
    return NativeValue(cgutils.alloca_once_value(boxer.builder, native.value), native.is_error, native.cleanup)


@infer_getattr
class _Fields(AttributeTemplate):  # type: ignore[misc]
    key = _Reference

    def generic_resolve(self, reference: _Reference, name: str) -> Any:
        return dict(zip(reference.target.fields, reference.target.types, strict=True)).get(name)


@lower_getattr_generic(_Reference)  # type: ignore[untyped-decorator]
def _read_field(_context: Any, builder: Any, reference: _Reference, pointer: Any, name: str) -> Any:
    return _read(builder, cgutils.gep_inbounds(builder, pointer, 0, reference.target.fields.index(name)))


def _read(builder: Any, pointer: Any) -> Any:
    """Loads part by part, telling LLVM that no store to an array can change what is loaded."""
    kind = pointer.type.pointee
    if not isinstance(kind, ir.Aggregate):
        value = builder.load(pointer)
        value.set_metadata("invariant.load", builder.module.add_metadata([]))
        return value
    value = kind(ir.Undefined)
    for index in range(len(kind.elements)):
        value = builder.insert_value(value, _read(builder, cgutils.gep_inbounds(builder, pointer, 0, index)), index)
    return value
