"""The texture kernels beside the same formulas in plain numpy, which skip no layer."""

import math

import numpy as np
import pytest

from tests.colour.plain import smoothstep, wave
from zoomer.colour import textures
from zoomer.colour.textures import ANGLE, COUNT, GAIN, POSITION, ROWS, SPREAD, STEEPNESS, TEXTURE
from zoomer.common.formulas import NEGATE, NEGATED_ABS, Fold, Step, formula_of, step_of

SAMPLES = 1024


def random_table(samples=SAMPLES):
    """The steepness and the gain are sorted, so that whole vectors may skip layers."""
    random, table = np.random.default_rng(4), np.zeros((ROWS, samples))
    table[COUNT], table[ANGLE] = random.uniform(0, 5000, samples), random.random(samples)
    table[STEEPNESS] = np.sort(np.exp(random.uniform(-9, 4, samples)))
    table[GAIN] = np.sort(np.exp(random.uniform(-10, 0, samples)))[::-1] * random.choice([-1, 1], samples)
    table[SPREAD] = random.uniform(-40, 10, samples).clip(0)
    table[POSITION] = random.uniform(0, 0.5, samples)
    table[STEEPNESS, 1:3] = 0, 1e15
    return table


@pytest.mark.parametrize("scale", [1.0, 0.4])
@pytest.mark.parametrize("power", [2, 3])
@pytest.mark.parametrize(
    "fractal", ["mandelbrot", "burning-ship", "tricorn", "celtic", "buffalo", "perpendicular-ship"]
)
def test_stripes_follow_the_angle_of_further_steps(fractal, power, scale):
    table, formula, doublings = random_table(), formula_of(fractal, power), math.log2(power)
    textures.draw_stripes(table, formula, scale)
    whole, part = np.divmod(table[COUNT] + 3 / doublings, 1)
    frequency = 0.61 * doublings * table[STEEPNESS] * (1 + (power - 1) * (1 - part) ** 2)
    z, expected = np.exp(2j * np.pi * table[ANGLE]), 0
    for layer in range(11):
        fineness = (1 - part + layer) * doublings + math.log2(scale)
        weight = 0.17 * smoothstep(fineness, 0, 1.5) * smoothstep(fineness, 8, 4) * (table[SPREAD] == 0)
        weight *= smoothstep(frequency * power**layer, 0.5, 0.25)
        expected += weight * (wave(np.angle(z) / (2 * np.pi) + (whole + layer) * (3 - 5**0.5) / 2) - weight / 4)
        z = np.array([formula.step(each, 0)[0] for each in z.tolist()])
    assert expected.std() > 0.03
    np.testing.assert_allclose(table[TEXTURE], expected, atol=1e-8)


@pytest.mark.parametrize("n", [6, 7, 8])
def test_a_hybrids_stripes_have_no_seam_where_the_count_steps(n):
    """There, z_n has just reached 256 on one side, and takes one more step on the other."""
    formula = formula_of([step_of("celtic", 3), Step(), Step(4, Fold(NEGATED_ABS, NEGATE), Fold(NEGATE, NEGATED_ABS))])
    last, table = 256 * np.exp(1j * np.linspace(-3, 3, 16)), np.zeros((ROWS, 32))
    table[COUNT] = n + 1 - math.log(8, 3) + np.repeat([-1e-4, 1e-4], 16)
    table[ANGLE] = np.angle([*last, *formula.step(last, 0, n=n)[0]]) / (2 * np.pi) % 1
    textures.draw_stripes(table, formula, 1.0)
    one, other = table[TEXTURE].reshape(2, 16)
    assert abs(one - other).max() < 0.01 * np.ptp(one)


@pytest.mark.parametrize("scale", [1.0, 2.5])
def test_terraces_equal_their_formula(scale):
    table, tone = random_table(), 1
    textures.terraces(table, scale)
    for size in 4.0 ** np.arange(-2, 12):
        step = size * scale
        cycles, per_sample = abs(table[GAIN]) * size, table[STEEPNESS] / step
        weight = smoothstep(cycles, 0.3, 0.15) * (0.42 + smoothstep(cycles, 0.015, 0.09) / 2)
        weight *= np.maximum(smoothstep(per_sample, 0.6, 0.15), smoothstep(cycles, 0.008, 0.04))
        weight *= smoothstep(table[SPREAD] / step, 0.45, -0.1)
        weight *= smoothstep(per_sample, 0.2, 0.03) * (0.35 + 0.6 * size) if size < 1 else 1
        x, edge = table[COUNT] / step % 1, np.clip(0.7 * per_sample, 0.001, 0.3)
        tone *= 1 - weight * ((x + 3 * x**5) / 4 * np.minimum((1 - x) / edge, 1) - (1 - edge) ** 2 / 4)
    assert tone.std() > 0.1
    np.testing.assert_allclose(table[TEXTURE], tone.clip(0.36, 3) - 1, atol=1e-8)


@pytest.mark.parametrize("chaotic", [False, True])
@pytest.mark.parametrize("shape", [(24, 20), (4, 4), (3, 16), (16, 1)])
def test_confetti_equals_its_formula(shape, chaotic):
    table, confetti = random_table(math.prod(shape)), np.empty(shape, np.uint8)
    table[POSITION, 5] = np.nan  # a sample of the inside
    textures.find_confetti(table, chaotic, confetti)
    rows = table.reshape(ROWS, *shape)

    def neighbours(axis):
        side, own = shape[axis], rows[POSITION]
        middles = np.array([2, *range(1, side - 1), side - 3])
        return [own.take(middles + step, axis) if side > 3 else np.zeros(shape) for step in (-1, 1)]

    (above, below), (left, right) = neighbours(0), neighbours(1)
    change = np.hypot(right - left, above - below) / 2 - 0.1
    if chaotic and min(shape) > 3:
        steps = sum(abs(rows[POSITION] - other) for other in (above, below, left, right))
        change = (steps / 2 - 0.1) * np.minimum(rows[STEEPNESS] / 10, 1)
    change = np.where(rows[SPREAD] > 0, 0.6 * (2 * abs(rows[GAIN]) * rows[SPREAD] - 0.1), change)
    assert confetti.any()
    np.testing.assert_allclose(confetti, np.nan_to_num(600 * change).clip(0, 240 if chaotic else 210), atol=1)
