"""Vector operations on 32 floats at once, which LLVM maps to whatever the processor has.

Numba vectorises neither a minimum of floats nor a search, and the solver does little else.
Comparisons give a bit mask, lane 0 lowest. A NaN compares false.
"""

from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import models, register_model
from numpy.typing import NDArray

from auction_core.solver.exact.compiling import allocating, inlined, instruction

WIDTH = 32

_VECTOR = ir.VectorType(ir.DoubleType(), WIDTH)
_INT32, _INT64 = ir.IntType(32), ir.IntType(64)


class _LanesType(types.Type):
    pass


@register_model(_LanesType)
class _LanesModel(models.PrimitiveModel):
    def __init__(self, manager: Any, lanes_type: Any) -> None:
        super().__init__(manager, lanes_type, _VECTOR)  # type: ignore[no-untyped-call]


_LANES = _LanesType("Lanes")


def _operation(result: Any, *operands: Any) -> Callable[[Any], Callable[..., Any]]:
    """Make `emit(builder, *values)` callable from kernels, with one or two operands."""

    def declare(emit: Any) -> Callable[..., Any]:
        typed = result(*operands), lambda _, builder, __, values: emit(builder, *values)
        return instruction((lambda _, a: typed) if len(operands) == 1 else (lambda _, a, b: typed))

    return declare


def _shuffle(builder: Any, lanes: Any, order: list[int]) -> Any:
    return builder.shuffle_vector(lanes, lanes, ir.VectorType(_INT32, len(order))(order))


def _lesser(builder: Any, a: Any, b: Any) -> Any:
    return builder.select(builder.fcmp_ordered("<", a, b), a, b)


def _mask(builder: Any, truths: Any) -> Any:
    return builder.zext(builder.bitcast(truths, ir.IntType(WIDTH)), _INT64)


@instruction
def load(_: Any, array: Any, start: Any) -> Any:
    """`array[start : start + WIDTH]`, all of which must exist."""

    def emit(context: Any, builder: Any, _: Any, values: Any) -> Any:
        first = builder.gep(context.make_array(array)(context, builder, values[0]).data, values[1:])
        return builder.load(builder.bitcast(first, _VECTOR.as_pointer()), align=8)

    return _LANES(array, types.int64), emit


@instruction
def store(_: Any, array: Any, start: Any, lanes: Any) -> Any:
    """`array[start : start + WIDTH] = lanes`, all of which must exist."""

    def emit(context: Any, builder: Any, _: Any, values: Any) -> None:
        data = context.make_array(array)(context, builder, values[0]).data
        first = builder.gep(data, [values[1]])
        builder.store(values[2], builder.bitcast(first, _VECTOR.as_pointer()), align=8)

    return types.void(array, types.int64, _LANES), emit


@_operation(_LANES, types.float64)
def spread(builder: Any, number: Any) -> Any:
    """The number in every lane."""
    return _shuffle(builder, builder.insert_element(_VECTOR(None), number, _INT32(0)), [0] * WIDTH)


@_operation(_LANES, _LANES, _LANES)
def add(builder: Any, a: Any, b: Any) -> Any:
    return builder.fadd(a, b)


@_operation(_LANES, _LANES, _LANES)
def lesser(builder: Any, a: Any, b: Any) -> Any:
    """The lesser in each lane; `b` where `a` is NaN."""
    return _lesser(builder, a, b)


@_operation(types.int64, _LANES, _LANES)
def below(builder: Any, a: Any, b: Any) -> Any:
    return _mask(builder, builder.fcmp_ordered("<", a, b))


@_operation(types.int64, _LANES, _LANES)
def equal(builder: Any, a: Any, b: Any) -> Any:
    return _mask(builder, builder.fcmp_ordered("==", a, b))


@_operation(types.float64, _LANES)
def least(builder: Any, lanes: Any) -> Any:
    """The least of the lanes, none of which may be NaN."""
    while (half := lanes.type.count // 2) > 0:
        low, high = (list(range(start, start + half)) for start in (0, half))
        lanes = _lesser(builder, _shuffle(builder, lanes, low), _shuffle(builder, lanes, high))
    return builder.extract_element(lanes, _INT32(0))


@_operation(types.float64, _LANES, types.int64)
def ranked(builder: Any, lanes: Any, rank: Any) -> Any:
    """`sorted(lanes)[rank]`, by Batcher's bitonic network, which has no branches.

    Each rank is kept in the lane whose bits are its own in reverse. Neighbouring ranks meet most
    often, and so lie in different registers, where comparing them takes no shuffle.
    """
    bits = WIDTH.bit_length() - 1
    rank_of = [int(f"{lane:0{bits}b}"[::-1], 2) for lane in range(WIDTH)]
    for stage in range(bits):
        for flip in ((2 << stage) - 1, *(1 << step for step in reversed(range(stage)))):
            lows = [lane for lane in range(WIDTH) if rank_of[lane] < rank_of[lane] ^ flip]
            highs = [lane ^ rank_of[flip] for lane in lows]
            a, b = _shuffle(builder, lanes, lows), _shuffle(builder, lanes, highs)
            greater = builder.select(builder.fcmp_ordered(">", a, b), a, b)
            order = ir.VectorType(_INT32, WIDTH)(list(map((lows + highs).index, range(WIDTH))))
            lanes = builder.shuffle_vector(_lesser(builder, a, b), greater, order)
    lane = builder.lshr(builder.bitreverse(rank), _INT64(64 - bits))
    return builder.extract_element(lanes, lane)


@_operation(types.int64, types.int64)
def first_lane(builder: Any, mask: Any) -> Any:
    """The lowest lane in a mask, or 64 if it is empty."""
    return builder.cttz(mask, ir.IntType(1)(0))


@_operation(types.int64, types.int64)
def count_lanes(builder: Any, mask: Any) -> Any:
    return builder.ctpop(mask)


@allocating
def vectors(size: int, fill: float) -> NDArray[np.float64]:
    """An array that starts on a cache line, so that no vector straddles two."""
    room = np.empty(size + 8, np.float64)
    for index in range(len(room)):
        room[index] = fill
    start = -np.int64(room.ctypes.data) % 64 // 8
    return room[start : start + size]


@inlined
def round_up(count: int, multiple: int) -> int:
    return -(-count // multiple) * multiple
