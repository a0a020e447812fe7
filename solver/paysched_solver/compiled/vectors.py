"""Operations on blocks of 16 values: float32 for the dynamic program, packed capacities for the decoders.

These loops are too short for LLVM's own vectoriser to pay off, so their steps are spelled as vectors
here. LLVM splits them to fit whatever the processor has. Nothing checks the bounds of a block.
"""

from collections.abc import Callable
from typing import Any, cast

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, models, register_model

LANES = 16
_VECTOR = ir.VectorType(ir.FloatType(), LANES)
_WORD = ir.IntType(64)
_WORDS = ir.VectorType(_WORD, LANES)


def _intrinsic(definition: Callable[..., Any]) -> Callable[..., Any]:
    """Kernels call it without its first argument, and get what the code that it builds returns."""
    return cast("Callable[..., Any]", intrinsic(definition))


class _BlockType(types.Type):  # type: ignore[misc]
    pass


_BLOCK = _BlockType("block")


@register_model(_BlockType)
class _BlockModel(models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, block_type: Any) -> None:
        super().__init__(manager, block_type, _VECTOR)


def _address(context: Any, builder: Any, signature: Any, args: Any, vector: Any = _VECTOR) -> Any:
    data = cgutils.create_struct_proxy(signature.args[0])(context, builder, value=args[0]).data
    return builder.bitcast(builder.gep(data, [args[1]]), vector.as_pointer())


def _shuffle(builder: Any, block: Any, lanes: list[int]) -> Any:
    return builder.shuffle_vector(block, block, ir.Constant(ir.VectorType(ir.IntType(32), LANES), lanes))


def _spread(builder: Any, value: Any) -> Any:
    return _shuffle(
        builder, builder.insert_element(ir.VectorType(value.type, LANES)(None), value, ir.IntType(32)(0)), [0] * LANES
    )


def _higher(builder: Any, first: Any, second: Any) -> Any:
    return builder.select(builder.fcmp_ordered(">", first, second), first, second)


@_intrinsic
def filled(_typing: Any, value: Any) -> Any:
    """A block with `value` in every lane."""
    return _BLOCK(types.float32), lambda _context, builder, _signature, args: _spread(builder, args[0])


@_intrinsic
def load(_typing: Any, array: Any, offset: Any) -> Any:
    """The block `array[offset : offset + LANES]`."""

    def build(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.load(_address(context, builder, signature, args), align=4, typ=_VECTOR)

    return _BLOCK(array, types.int64), build


@_intrinsic
def store(_typing: Any, array: Any, offset: Any, block: Any) -> Any:
    """Writes `block` to `array[offset : offset + LANES]`."""

    def build(context: Any, builder: Any, signature: Any, args: Any) -> None:
        builder.store(args[2], _address(context, builder, signature, args), align=4)

    return types.void(array, types.int64, _BLOCK), build


@_intrinsic
def raised(_typing: Any, block: Any, other: Any, gain: Any) -> Any:
    """In each lane, the higher of `block` and `other + gain`."""

    def build(_context: Any, builder: Any, _signature: Any, args: Any) -> Any:
        return _higher(builder, builder.fadd(args[1], _spread(builder, args[2])), args[0])

    return _BLOCK(_BLOCK, _BLOCK, types.float32), build


@_intrinsic
def highest(_typing: Any, block: Any) -> Any:
    """The highest value in `block`."""

    def build(_context: Any, builder: Any, _signature: Any, args: Any) -> Any:
        best = args[0]
        for distance in (8, 4, 2, 1):
            best = _higher(builder, best, _shuffle(builder, best, [lane ^ distance for lane in range(LANES)]))
        return builder.extract_element(best, ir.IntType(32)(0))

    return types.float32(_BLOCK), build


@_intrinsic
def fitting_days(_typing: Any, free: Any, offset: Any, packed: Any, guard: Any) -> Any:
    """One bit for each of the 16 packed capacities from `offset`, set if it has room for `packed`."""

    def build(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        block = builder.load(_address(context, builder, signature, args, _WORDS), align=8, typ=_WORDS)
        guards = _spread(builder, args[3])
        room = builder.icmp_unsigned("==", builder.and_(builder.sub(block, _spread(builder, args[2])), guards), guards)
        return builder.zext(builder.bitcast(room, ir.IntType(LANES)), _WORD)

    return types.int64(free, types.int64, types.int64, types.int64), build


@_intrinsic
def take_days(_typing: Any, free: Any, offset: Any, packed: Any, days: Any) -> Any:
    """Subtracts `packed` from `days` packed capacities from `offset`, but from no more than 16."""

    def build(context: Any, builder: Any, signature: Any, args: Any) -> None:
        address = _address(context, builder, signature, args, _WORDS)
        taken = builder.icmp_signed("<", _WORDS(list(range(LANES))), _spread(builder, args[3]))
        amounts = builder.select(taken, _spread(builder, args[2]), _WORDS(None))
        builder.store(builder.sub(builder.load(address, align=8, typ=_WORDS), amounts), address, align=8)

    return types.void(free, types.int64, types.int64, types.int64), build


@_intrinsic
def copy_days(_typing: Any, source: Any, target: Any, offset: Any) -> Any:
    """Copies 16 packed capacities from `offset`."""

    def build(context: Any, builder: Any, signature: Any, args: Any) -> None:
        source, target = (_address(context, builder, signature, (array, args[2]), _WORDS) for array in args[:2])
        builder.store(builder.load(source, align=8, typ=_WORDS), target, align=8)

    return types.void(source, target, types.int64), build


@_intrinsic
def lowest_bit(_typing: Any, bits: Any) -> Any:
    """The position of the lowest set bit, or 64."""
    return types.int64(types.int64), lambda _context, builder, _signature, args: builder.cttz(
        args[0], cgutils.false_bit
    )


@_intrinsic
def highest_bit(_typing: Any, bits: Any) -> Any:
    """The position of the highest set bit, or -1."""
    return types.int64(types.int64), lambda _context, builder, _signature, args: builder.sub(
        _WORD(63), builder.ctlz(args[0], cgutils.false_bit)
    )
