"""Complex numbers with a binary exponent of their own, for sizes far beyond a double's range."""

import math

from zoomer.common.jit.compiler import inlined, routine
from zoomer.common.jit.maths import exponent_of, pow2
from zoomer.escape.records import ZERO_EXPONENT

Wide = tuple[complex, int]


@inlined
def squared_size(value: complex) -> float:
    return value.real * value.real + value.imag * value.imag


@inlined
def times(value: complex, scale: float) -> complex:
    """Returns value * scale, for which numba would first make `scale` complex."""
    return complex(value.real * scale, value.imag * scale)


@routine
def wide(value: complex, exponent: int) -> Wide:
    """Returns value 2^exponent, normalised so that the larger part of its mantissa is between 1/2 and 1."""
    size = max(abs(value.real), abs(value.imag))
    shift = exponent_of(size)
    scale = pow2(-shift)
    return complex(value.real * scale, value.imag * scale), exponent + shift if size else ZERO_EXPONENT


@routine
def wide_mul_add(a: Wide, b: Wide, c: Wide) -> Wide:
    exponent = max(a[1] + b[1], c[1])
    return wide(a[0] * b[0] * pow2(a[1] + b[1] - exponent) + c[0] * pow2(c[1] - exponent), exponent)


@routine
def wide_log2(number: Wide) -> float:
    return 0.5 * math.log2(max(squared_size(number[0]), 1e-300)) + number[1]
