"""Read the rows of a matrix of any number type as float64 costs, without copying the matrix.

Kernels see the matrix as bytes and a type code, so one compilation serves every type.
"""

from typing import Any, NamedTuple

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.np.numpy_support import from_dtype
from numpy.typing import NDArray

from auction_core.solver.exact.compiling import inlined, instruction, summing

Floats = NDArray[np.float64]
Indices = NDArray[np.int64]

DTYPES = tuple(map(np.dtype, ("f8", "f4", "f2", "i8", "i4", "i2", "i1", "u8", "u4", "u2", "u1")))
FIRST_INTEGER = DTYPES.index(np.dtype("i8"))

# Sums and prices of costs below this magnitude cannot overflow.
LARGEST = 2.0**960


class Costs(NamedTuple):
    """A minimisation with no more rows than columns. An infinite cost forbids its pair."""

    cells: NDArray[np.uint8]  # the bytes of each row
    dtype: int  # an index into DTYPES
    forbidden: NDArray[np.bool_]  # of the matrix's shape, or empty
    scale: float  # turns a cell into a cost: a power of two, negative when maximising
    rows: int
    columns: int


@inlined
def whole_limit(costs: Costs) -> float:
    """Whole costs below this magnitude add up exactly along any path, in 53 bits."""
    return 2.0**50 / (costs.rows + 1)


@inlined
def survey(costs: Costs, some: Floats, whole: bool) -> tuple[bool, bool]:
    """Whether costs that were `whole` so far still add exactly, and whether these are in range."""
    # Counts make shorter vector code than flags do.
    limit, inexact, invalid = whole_limit(costs), 0, 0
    if not _sum_of_magnitudes(some) < limit:
        for index in range(len(some)):
            cost = some[index]
            inexact += (abs(cost) >= limit) & (cost != np.inf)
            invalid += (not abs(cost) < LARGEST) & (cost != np.inf)
    if whole and costs.dtype < FIRST_INTEGER:
        for index in range(len(some)):
            inexact += np.floor(some[index]) != some[index]
    return whole and not inexact, not invalid


@summing
def _sum_of_magnitudes(some: Floats) -> float:
    total = 0.0
    for index in range(len(some)):
        total += abs(some[index])
    return total


@inlined
def read_row(costs: Costs, row: int, out: Floats) -> None:
    """Put a row's costs at the start of `out`. Rows past the last are dummies, and all zero."""
    if row >= costs.rows:
        for column in range(costs.columns):
            out[column] = 0.0
        return
    _convert(costs.cells[row], costs.dtype, costs.scale, costs.columns, out)
    if len(costs.forbidden):
        for column in range(costs.columns):
            out[column] = np.inf if costs.forbidden[row, column] else out[column]


@inlined
def prefetch(costs: Costs, row: int, offset: int) -> None:
    """Start to fetch two cache lines of a row from memory. Any row and offset are harmless."""
    _prefetch(costs.cells, row * costs.cells.shape[1] + offset)
    _prefetch(costs.cells, row * costs.cells.shape[1] + offset + 64)


@instruction
def _convert(_: Any, cells: Any, dtype: Any, scale: Any, count: Any, out: Any) -> Any:
    """`out[:count] = scale * cells.view(DTYPES[dtype])`, as one loop for each type."""

    def emit(context: Any, builder: Any, _: Any, values: Any) -> None:
        source = context.make_array(cells)(context, builder, values[0]).data
        target = context.make_array(out)(context, builder, values[4]).data
        dtype, scale, count = values[1:4]
        end = builder.append_basic_block()
        switch = builder.switch(dtype, end)
        for code, number in enumerate(DTYPES):
            half = number == np.float16  # Numba has no such type on processors.
            stored = types.int16 if half else from_dtype(number)
            builder.position_at_end(builder.append_basic_block())
            switch.add_case(code, builder.block)
            numbers = builder.bitcast(source, context.get_data_type(stored).as_pointer())
            with cgutils.for_range(builder, count) as loop:
                cell = builder.load(builder.gep(numbers, [loop.index]), align=1)
                if half:
                    cell = _widen_half(builder, cell)
                else:
                    cell = context.cast(builder, cell, stored, types.float64)
                builder.store(builder.fmul(cell, scale), builder.gep(target, [loop.index]))
            builder.branch(end)
        builder.position_at_end(end)

    return types.void(cells, dtype, scale, count, out), emit


def _widen_half(builder: Any, half: Any) -> Any:
    """The float64 for a float16's bits. LLVM's own conversion needs a library on some machines."""
    word, double = ir.IntType(64), ir.DoubleType()
    # Put the sign, exponent and fraction in their places. Infinity and NaN fill the exponent.
    bits = builder.shl(builder.sext(half, word), word(42))
    bits = builder.and_(bits, word(1 << 63 | 0x7FFF << 42))
    finite = builder.icmp_unsigned("!=", builder.and_(bits, word(0x1F << 52)), word(0x1F << 52))
    bits = builder.select(finite, bits, builder.or_(bits, word(0x7FF << 52)))
    return builder.fmul(builder.bitcast(bits, double), double(2.0 ** (1023 - 15)))  # The biases.


@instruction
def _prefetch(_: Any, cells: Any, offset: Any) -> Any:
    def emit(context: Any, builder: Any, _: Any, values: Any) -> None:
        source = context.make_array(cells)(context, builder, values[0]).data
        flag = ir.IntType(32)
        shape = ir.FunctionType(ir.VoidType(), [source.type, flag, flag, flag])
        hint = builder.module.declare_intrinsic("llvm.prefetch.p0", fnty=shape)
        reading, second_level, data = flag(0), flag(2), flag(1)
        builder.call(hint, [builder.gep(source, values[1:]), reading, second_level, data])

    return types.void(cells, offset), emit
