"""Gives kernels functions on vectors, beyond the operators of `vector_type`.

Each function here runs while a kernel is being compiled: it receives types and emits LLVM code. Complex vectors are
stored as two rows of a table, so that they load without shuffling.
"""

import functools
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from zoomer.common.jit.vector_type import (
    COMPLEX,
    DOUBLE,
    LANES,
    PAIR,
    PART_COUNTS,
    SINGLE,
    Parts,
    Value,
    broadcast,
    call_llvm,
    common_type,
    pack,
    product,
    shuffle,
    unpack,
    widen,
)

Lanes = Any  # annotates a vector; Python itself never holds one
ALL = (1 << LANES) - 1  # the mask of all lanes


def _arithmetic(operands: tuple[Any, ...], build: Callable[..., Parts], returns: Any = None) -> Any:
    """Returns the signature and the emitter of an operation on the parts of its operands. Any may be a scalar."""
    common = common_type(*operands) or (COMPLEX if isinstance(operands[0], types.Complex) else DOUBLE)

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Value:
        parts = [unpack(context, builder, *pair, common) for pair in zip(values, signature.args, strict=True)]
        return pack(builder, build(builder, *parts))

    return (returns or common)(*operands), emit


@intrinsic
def splat(_: Any, scalar: Any) -> Any:
    """Returns a vector with the same double or complex number in all lanes."""
    return _arithmetic((scalar,), lambda _, parts: parts)


@intrinsic
def complex_lanes(_: Any, real: Any, imag: Any) -> Any:
    return _arithmetic((real, imag), lambda _, x, y: x + y, COMPLEX)


@intrinsic
def pair(_: Any, first: Any, second: Any) -> Any:
    return _arithmetic((first, second), lambda _, x, y: x + y, PAIR)


@intrinsic
def reflected(_: Any, z: Any, sides: Any) -> Any:
    """Negates the real parts where the real part of `sides` has a minus sign, and likewise the imaginary ones."""

    def build(builder: Any, parts: Parts, sides: Parts) -> Parts:
        integers = ir.VectorType(ir.IntType(64), LANES)
        signs = [builder.and_(builder.bitcast(side, integers), integers([1 << 63] * LANES)) for side in sides]
        flipped = (builder.xor(builder.bitcast(part, integers), signs[k % 2]) for k, part in enumerate(parts))
        return tuple(builder.bitcast(part, parts[0].type) for part in flipped)

    return _arithmetic((z, sides), build)


@intrinsic
def fold_sides(_: Any, z: Any, fold: Any) -> Any:
    """Returns the sides with which `reflected` folds z, without a branch.

    `fold` is a pair of integers, one for each part. An even one takes its absolute value, and a negative one negates.
    """

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Value:
        integers, sides = ir.VectorType(ir.IntType(64), LANES), []
        parts = unpack(context, builder, values[0], COMPLEX, COMPLEX)
        for part, how in zip(parts, cgutils.unpack_tuple(builder, values[1], 2), strict=True):
            if_even = broadcast(builder, builder.shl(builder.not_(how), how.type(63)))
            signs = builder.xor(builder.and_(builder.bitcast(part, integers), if_even), broadcast(builder, how))
            sides.append(builder.bitcast(signs, part.type))
        return pack(builder, tuple(sides))

    return COMPLEX(COMPLEX, types.UniTuple(types.int64, 2)), emit


@intrinsic
def mul_add(_: Any, a: Any, b: Any, c: Any) -> Any:
    """Returns a * b + c, fused where the processor can."""
    return _arithmetic((a, b, c), product)


@intrinsic
def square_add(_: Any, z: Any, c: Any) -> Any:
    """Returns z^2 + c, in three fused multiply-adds and one addition."""

    def build(builder: Any, z: Parts, c: Parts) -> Parts:
        x, y = z
        real = product(builder, (x,), (x,), product(builder, (builder.fneg(y),), (y,), c[:1]))
        return real + product(builder, (builder.fadd(x, x),), (y,), c[1:])

    return _arithmetic((z, c), build)


@intrinsic
def norm(_: Any, z: Any) -> Any:
    """Returns |z|^2."""
    return _arithmetic((z,), lambda builder, z: product(builder, z[:1], z[:1], product(builder, z[1:], z[1:])), DOUBLE)


def _greater(builder: Any, a: Value, b: Value) -> Value:
    return builder.select(builder.fcmp_ordered(">", a, b), a, b)


@intrinsic
def maximum(_: Any, a: Any, b: Any) -> Any:
    """Returns the greater in each lane, and b where a is NaN."""
    return _arithmetic((a, b), lambda builder, a, b: (_greater(builder, a[0], b[0]),))


@intrinsic
def minimum(_: Any, a: Any, b: Any) -> Any:
    """Returns the lesser in each lane, and b where a is NaN."""
    return _arithmetic((a, b), lambda builder, a, b: (builder.select(builder.fcmp_ordered("<", *a, *b), *a, *b),))


@intrinsic
def extent(_: Any, z: Any) -> Any:
    """Returns max(|Re z|, |Im z|): a size that cannot underflow as a square can."""

    def build(builder: Any, parts: Parts) -> Parts:
        sizes = (call_llvm(builder, "fabs", part) for part in parts)
        return (functools.reduce(functools.partial(_greater, builder), sizes),)

    return _arithmetic((z,), build, DOUBLE)


@intrinsic
def floor(_: Any, x: Any) -> Any:
    return _arithmetic((x,), lambda builder, x: (call_llvm(builder, "floor", *x),))


@intrinsic
def sqrt(_: Any, x: Any) -> Any:
    return _arithmetic((x,), lambda builder, x: (call_llvm(builder, "sqrt", *x),))


@intrinsic
def rolled(_: Any, x: Any) -> Any:
    """Rotates the lanes: each gets the value of the next, and the last that of the first."""
    order = [*range(1, LANES), 0]
    return _arithmetic((x,), lambda builder, x: tuple(shuffle(builder, part, order) for part in x))


def _reduction(name: str, x: Any) -> Any:
    def build(builder: Any, parts: Parts) -> Parts:
        element = parts[0].type.element
        start = (element(-0.0),) if name == "fadd" else ()
        return tuple(call_llvm(builder, f"vector.reduce.{name}", *start, part, returns=element) for part in parts)

    return _arithmetic((x,), build, x.scalar)


@intrinsic
def largest(_: Any, x: Any) -> Any:
    """Returns the largest of the lanes, none of which may be NaN."""
    return _reduction("fmax", x)


@intrinsic
def smallest(_: Any, x: Any) -> Any:
    """Returns the smallest of the lanes, none of which may be NaN."""
    return _reduction("fmin", x)


@intrinsic
def total(_: Any, x: Any) -> Any:
    """Returns the sum of the lanes, none of which may be NaN."""
    return _reduction("fadd", x)


@intrinsic
def select(_: Any, mask: Any, chosen: Any, otherwise: Any) -> Any:
    """Returns `chosen` in the lanes of the mask, and `otherwise` in the rest."""
    common = common_type(chosen, otherwise) or DOUBLE

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Value:
        flags = builder.bitcast(builder.trunc(values[0], ir.IntType(LANES)), ir.VectorType(ir.IntType(1), LANES))
        count = PART_COUNTS[common]
        a, b = (widen(unpack(context, builder, values[k], signature.args[k], common), count) for k in (1, 2))
        return pack(builder, tuple(builder.select(flags, *pair) for pair in zip(a, b, strict=True)))

    return common(types.int64, chosen, otherwise), emit


@intrinsic
def lane(_: Any, x: Any, index: Any) -> Any:
    """Returns the number in one lane."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Value:
        parts = unpack(context, builder, values[0], x, x)
        numbers = tuple(builder.extract_element(part, values[1]) for part in parts)
        if x == PAIR:
            return context.make_tuple(builder, x.scalar, (pack(builder, numbers[:2]), pack(builder, numbers[2:])))
        return pack(builder, numbers)

    return x.scalar(x, types.int64), emit


@intrinsic
def first_lane(_: Any, mask: Any) -> Any:
    """Returns the lowest lane of a mask that is not empty."""
    return types.int64(types.int64), lambda _, builder, __, values: builder.cttz(values[0], cgutils.true_bit)


@intrinsic
def last_lane(_: Any, mask: Any) -> Any:
    """Returns the highest lane of a mask that is not empty."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Value:
        return builder.sub(values[0].type(63), builder.ctlz(values[0], cgutils.true_bit))

    return types.int64(types.int64), emit


@intrinsic
def binary_exponent(_: Any, x: Any) -> Any:
    """Splits positive doubles into (k, x / 2^k), with the quotient between sqrt(1/2) and sqrt(2)."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Value:
        integers = ir.VectorType(ir.IntType(64), LANES)
        bits = builder.bitcast(values[0], integers)
        root_half, fraction_bits = integers([0x3FE6A09E667F3BCD] * LANES), integers([52] * LANES)
        power = builder.ashr(builder.sub(bits, root_half), fraction_bits)
        quotient = builder.bitcast(builder.sub(bits, builder.shl(power, fraction_bits)), values[0].type)
        narrow = builder.trunc(power, ir.VectorType(ir.IntType(32), LANES))
        return context.make_tuple(builder, signature.return_type, (builder.sitofp(narrow, values[0].type), quotient))

    return types.UniTuple(DOUBLE, 2)(DOUBLE), emit


def vector_address(
    context: Any, builder: Any, array_type: Any, array: Value, indices: Any, count: int = LANES
) -> Value:
    """Returns a pointer to `count` neighbouring elements of an array. Nothing checks the bounds."""
    fields = context.make_array(array_type)(context, builder, array)
    element = cgutils.get_item_pointer(context, builder, array_type, fields, list(indices), wraparound=False)
    return builder.bitcast(element, ir.VectorType(context.get_data_type(array_type.dtype), count).as_pointer())


def _rows(context: Any, builder: Any, table: Any, values: Any, count: int) -> list[Value]:
    array, row, column = values[:3]
    return [
        vector_address(context, builder, table, array, (builder.add(row, row.type(k)), column)) for k in range(count)
    ]


def _loading(table: Any, vector: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Value:
        rows = _rows(context, builder, table, values, PART_COUNTS[vector])
        return pack(builder, tuple(builder.load(row, align=1) for row in rows))

    return vector(table, types.intp, types.intp), emit


@intrinsic
def load(_: Any, table: Any, row: Any, column: Any) -> Any:
    """Loads sixteen floats of a row, from `column` on."""
    return _loading(table, SINGLE if table.dtype == types.float32 else DOUBLE)


@intrinsic
def load_complex(_: Any, table: Any, row: Any, column: Any) -> Any:
    """Loads sixteen complex numbers: real parts from `row`, imaginary parts from the row below."""
    return _loading(table, COMPLEX)


@intrinsic
def load_pair(_: Any, table: Any, row: Any, column: Any) -> Any:
    """Loads a pair of complex vectors from four rows, from `row` down."""
    return _loading(table, PAIR)


@intrinsic
def store(_: Any, table: Any, row: Any, column: Any, x: Any) -> Any:
    """Stores a vector in as many rows as its load reads. An integer table gets the values cut to whole numbers."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> None:
        parts = unpack(context, builder, values[3], x, x)
        if isinstance(table.dtype, types.Integer):
            parts = (builder.fptosi(*parts, ir.VectorType(ir.IntType(table.dtype.bitwidth), LANES)),)
        for part, address in zip(parts, _rows(context, builder, table, values, len(parts)), strict=True):
            builder.store(part, address, align=1)

    return types.void(table, types.intp, types.intp, x), emit


@intrinsic
def is_set(_: Any, flag: Any) -> Any:
    """Returns whether another thread has set the first byte of `flag`. A plain read could be hoisted out of a loop."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Value:
        byte = builder.load_atomic(context.make_array(flag)(context, builder, values[0]).data, "monotonic", 1)
        return builder.icmp_unsigned("!=", byte, byte.type(0))

    return types.boolean(flag), emit
