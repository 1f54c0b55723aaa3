"""The kernels of the filter and of calm grids, beside the same formulas in plain numpy."""

import numpy as np
import pytest

from zoomer.colour.light import CHANNELS, WHITE, transfer_for
from zoomer.escape.records import SIDE
from zoomer.sampling.adaptive import _SPACING, _interpolate, _second_differences
from zoomer.tiles.resample import LAYER, SLOT, convolve_grid, resample
from zoomer.tiles.turns import turn_grid


@pytest.mark.parametrize("across", [0.7, 5.3, 1.3 * np.exp(0.4j), -4.6j], ids=["fine", "coarse", "turned", "a quarter"])
def test_a_pixel_is_the_mean_of_its_footprint_times_the_window(across):
    random, (width, height), stride, footprint = np.random.default_rng(12), (43, 23), 118, max(abs(across), 1)
    plane = random.integers(0, WHITE, (2 * stride + SIDE, 2 * stride + SIDE, CHANNELS), np.uint16)
    atlas, slots = np.zeros((9, SLOT), np.uint16), random.permutation(9)
    for (row, column), slot in zip(np.ndindex(3, 3), slots, strict=True):
        atlas[slot, : SIDE * SIDE * CHANNELS] = plane[row * stride :, column * stride :][:SIDE, :SIDE].ravel()
    middle, edge, feather = 21 + 11j, 15 + 8j, 6 + 2.5j
    first, (left, top, right, bottom) = stride * (1.03 + 1.01j) - across * middle, (3, 4, 41, 20)
    geometry = first, across, 1j * across, footprint, 0.3, 0.6, middle, edge, feather
    layers = np.array(
        [(*geometry, left, top, right, bottom, np.ceil(footprint) + 1, stride, SIDE * CHANNELS, 0, 3)], LAYER
    )
    frame = np.empty((height, width, 3), np.uint16)
    resample(atlas, layers, slots * SLOT, bool(across.imag), range(height), range(width), frame)

    expected, edges = np.zeros(frame.shape), np.arange(len(plane) + 1)
    for y in range(top, bottom):
        for x in range(left, right):
            start, offset = first + across * complex(x, y), complex(x, y) - middle
            rows, columns = (np.diff(edges.clip(at, at + footprint)) / footprint for at in (start.imag, start.real))
            window = np.clip((edge.real - abs(offset.real)) / feather.real, 0, 1)
            window *= np.clip((edge.imag - abs(offset.imag)) / feather.imag, 0, 1)
            touched = plane[np.ix_(rows > 0, columns > 0)][..., :3]
            expected[y, x] = (0.3 + 0.6 * window) * np.einsum("i,j,ijk", rows[rows > 0], columns[columns > 0], touched)
    np.testing.assert_allclose(np.searchsorted(transfer_for("uint16").levels, frame), expected, atol=5)


def test_a_sample_takes_from_its_neighbours_by_its_noise():
    random, size = np.random.default_rng(13), SIDE * SIDE * CHANNELS
    light, noise = random.integers(0, WHITE, SLOT, np.uint16), random.integers(0, 256, (SIDE, SIDE), np.uint8)
    result = np.zeros(SLOT, np.uint16)
    convolve_grid(light, noise.reshape(1, -1), -0.14, 0.12, result)
    grid = light[:size].reshape(SIDE, SIDE, CHANNELS).astype(float)
    own, around = grid[1:-1, 1:-1], grid[:-2, 1:-1] + grid[2:, 1:-1] + grid[1:-1, :-2] + grid[1:-1, 2:]
    expected = own + (around - 4 * own) * np.interp(noise[1:-1, 1:-1, None], [0, 255], [-0.14, 0.12])
    np.testing.assert_allclose(result[:size].reshape(grid.shape)[:-2, :-2], expected.clip(0, WHITE), atol=0.55)


@pytest.mark.parametrize("quarters", [1, 2, 3])
def test_a_grids_light_is_turned_to_the_left(quarters):
    light, result = np.random.default_rng(15).integers(0, 2**63, (2, SIDE, SIDE), np.uint64)
    turn_grid(light.ravel(), SIDE - 2, quarters, result.ravel())
    assert np.array_equal(result[:-2, :-2], np.rot90(light[:-2, :-2], quarters))


def test_roughness_comes_from_second_differences_along_both_axes():
    random = np.random.default_rng(14)
    counts, (smooth, positions) = random.integers(0, 10, (7, 12)), random.random((2, 7, 12))

    def bends(values):
        return abs(np.append(np.diff(values, 2, axis=0), np.diff(values, 2, axis=1)))

    expected = np.sqrt(np.mean(bends(positions) ** 2) / 6), bends(positions).max(), np.mean(bends(smooth) > 0.5)
    assert _second_differences(counts, smooth, positions, 9) == pytest.approx(expected)
    for inside in (-2, -1, 10):
        counts[6, 11] = inside
        assert np.isnan(_second_differences(counts, smooth, positions, 9)[0])


@pytest.mark.parametrize(("sparse", "shape"), [((40, 40), (SIDE, SIDE)), ((6, 17), (16, 51))])
def test_a_sparse_grid_is_filled_in_by_straight_lines(sparse, shape):
    few, values = np.random.default_rng(15).random(sparse), np.empty(shape)
    _interpolate(few, np.empty((len(few), shape[1])), values)
    for axis, side in enumerate(shape):
        knots = np.arange(sparse[axis]) * _SPACING
        few = np.apply_along_axis(lambda line: np.interp(range(side), knots, line), axis, few)  # noqa: B023
    np.testing.assert_allclose(values, few)
