"""The G-buffer's kernels and the prefilter, beside the same formulas in plain numpy."""

import numpy as np
import pytest

from tests.colour.plain import halves
from zoomer.colour.albedo import POSITION_UNIT, WEIGHTS
from zoomer.colour.curve import Curve
from zoomer.colour.gbuffer import GBufferSpec, blend_normals, build_gbuffer, build_prefiltered
from zoomer.colour.prefilter import FOOTPRINTS, Footprints, new_scratch, prefilter, samples_across, summarise
from zoomer.escape import EscapeData

CURVE = Curve(np.array([0.0, 1100.0, 1e5]), np.array([0.0, 11.0, 400.0]))
LIT = GBufferSpec("smooth", CURVE, with_slope=True, texture="stripes")
PRECISION = 2**-8  # of a packed number


def random_data(shape, inside=0.0):
    """Counts and slopes have no more digits than the disk cache keeps."""
    random = np.random.default_rng(9)
    smooth = 1000 + random.integers(0, 64, shape) / 64
    slope = np.exp(random.uniform(-4, 4, shape) + 1j * random.uniform(0, 7, shape)).astype(np.complex64)
    slope, is_inside = (slope.view(np.uint32) & 0xFFFF0000).view(np.complex64), random.random(shape) < inside
    counts, angle = np.where(is_inside, -1, 1000), random.integers(0, 2**16, shape, np.uint16)
    return EscapeData(
        counts, np.where(is_inside, np.nan, smooth), np.where(is_inside, slope / abs(slope), slope), angle
    )


def normals_of(gbuffer):
    x, y = halves(gbuffer.normals)
    return (x + 1j * y)[: len(gbuffer.counts)]


def noise_of(smooth, spread):
    def around(values):
        return values[:-2, 1:-1] + values[2:, 1:-1] + values[1:-1, :-2] + values[1:-1, 2:]

    rise = abs(smooth[:-2, 1:-1] - smooth[2:, 1:-1]) + abs(smooth[1:-1, :-2] - smooth[1:-1, 2:])
    difference = abs(smooth[1:-1, 1:-1] - around(smooth) / 4) + 0.27 * rise * (spread[1:-1, 1:-1] > 0)
    ratio = difference / (around(spread) + spread[1:-1, 1:-1] + 0.3)
    return np.pad(np.nan_to_num(255 * (ratio - 0.6).clip(0, 1), nan=160), 1, "edge")


@pytest.mark.parametrize("shape", [(21, 13), (3, 40), (2, 9), (9, 2), (1, 1)])
def test_noise_is_the_distance_from_the_neighbours_mean(shape):
    data = random_data(shape, inside=0.02)
    expected = noise_of(data.smooth, np.zeros(shape)) if min(shape) > 2 else 160
    np.testing.assert_allclose(build_gbuffer(data, LIT, 2000).noise.reshape(shape), expected, atol=1)


@pytest.mark.parametrize("texture", [None, "stripes"])
def test_a_normal_is_the_direction_of_the_slope_and_fades_in_a_look(texture):
    data = random_data((21, 13))
    slope = data.slope.ravel().astype(complex)
    data.slope[0, :3] = 0, np.inf, np.nan
    gbuffer = build_gbuffer(data, GBufferSpec("smooth", CURVE, with_slope=True, texture=texture), 2000)
    expected = slope / abs(slope) * (np.interp(abs(slope), [2, 10], [1, 0]) if texture else 1)
    np.testing.assert_allclose(normals_of(gbuffer), [0, 0, 0, *expected[3:]], atol=PRECISION)
    steepness, textures = halves(gbuffer.surface[: len(slope)])
    np.testing.assert_allclose(steepness, [0, 1e15, 1e15, *abs(slope[3:])], rtol=PRECISION)
    assert np.isfinite(textures).all()


def test_a_smooth_field_takes_over_far_from_the_set():
    gbuffer = build_gbuffer(random_data((21, 13)), LIT, 2000)
    own, field = normals_of(gbuffer), np.exp(1j * np.arange(21 * 13)).astype(np.complex64)
    blend_normals(gbuffer, field.real.copy(), field.imag.copy(), 3.0)
    share = np.interp(3 * halves(gbuffer.surface)[0][: len(own)], [0.4, 1.2], [1, 0])
    np.testing.assert_allclose(normals_of(gbuffer), own + (field - own) * share, atol=PRECISION)


def plane_table():
    """Returns a table whose lanes are linear in z and in the level, and the function that gives them."""
    random, side = np.random.default_rng(10), samples_across(FOOTPRINTS[0])
    side = round(len(summarise(np.ones((side, side)), np.ones((side, side), np.complex64))) ** 0.5)
    # Three means, three deviations, the bulk's mean and spread, the normal, the nearness, and the dense share.
    middle = np.array([10, 40, 300, 1, 9, 100, 20, 3, 0.3, -0.4, 0.6, 0.2, 0, 0, 0, 0])
    gains = middle * random.uniform(-0.01, 0.01, (3, 16))

    def lanes(level, x, y):
        return middle + np.stack([level, x, y], -1) @ gains

    level, y, x = np.indices((len(FOOTPRINTS), side, side))
    return lanes(level, x - side // 2, side // 2 - y).reshape(-1, 16).astype(np.float32), lanes


def stopped_data(shape):
    """Returns samples of which most have stopped, and the level of each one's footprint."""
    random, data = np.random.default_rng(11), random_data(shape)
    level, steps = random.integers(0, len(FOOTPRINTS), shape), random.integers(900, 1200, shape)
    d = FOOTPRINTS[level] * 2 ** random.uniform(-0.2, 0.2, shape) * np.exp(1j * random.uniform(0, 7, shape))
    z = FOOTPRINTS[level] * (random.uniform(-6, 6, shape) + 1j * random.uniform(-6, 6, shape))
    stopped = random.random(shape) < 0.8
    slope, stops = (np.where(stopped, *pair).astype(np.complex64) for pair in ((d, data.slope), (z, np.nan)))
    counts, smooth = np.where(stopped, steps, data.counts), np.where(stopped, steps, data.smooth)
    return EscapeData(counts, smooth, slope, data.angle, stops), level


def test_the_prefilter_reads_the_table_where_the_orbit_stopped():
    (table, lanes), (data, level), size, limit = plane_table(), stopped_data((700,)), 700, 1400
    counts, smooth, slopes = data.counts.astype(np.int32), data.smooth.copy(), data.slope.copy()
    positions = np.zeros((3, size), np.uint32)
    footprints = Footprints(*(np.zeros(size, dtype) for dtype in (np.float32, np.float32, np.uint8)))
    beyond = prefilter(data.stops, table, CURVE, limit, counts, smooth, slopes, positions, footprints, new_scratch())
    stopped = np.isfinite(data.stops)
    for result, given in ((counts, data.counts), (smooth, data.smooth), (slopes, data.slope), (footprints.spread, 0)):
        assert (result == given)[~stopped].all()
    assert not positions[:, ~stopped].any()

    side, steps = FOOTPRINTS[level[stopped]], data.smooth[stopped]
    place = 3 * data.stops[stopped] / side
    entry = lanes(level[stopped], place.real, place.imag).T
    means, deviations, (mean, spread, x, y, nearness, dense) = steps + entry[:3], entry[3:6], entry[6:12]
    np.testing.assert_allclose(counts[stopped], means[1] - 0.5, atol=0.501)
    np.testing.assert_allclose(smooth[stopped], steps + mean, atol=1e-3)
    assert 10 < beyond == pytest.approx((WEIGHTS @ (means + deviations > limit)).sum())

    words, straight = positions[:, stopped], abs(means - 1100) > 10  # elsewhere a chord cuts the curve's corner
    assert (words >> 31).all()
    np.testing.assert_allclose((words % 2**27 / POSITION_UNIT)[straight], CURVE.positions(means)[straight], atol=1e-4)
    widths = deviations * (CURVE.positions(means + 1) - CURVE.positions(means))
    np.testing.assert_allclose(
        (words >> 27 & 15)[straight], (2 * np.log2(256 * widths)).clip(0, 15)[straight], atol=0.501
    )

    normal, steepness = x + 1j * y, 4 * (nearness - dense) / (1 - nearness) / side
    expected = normal / abs(normal) * steepness * data.slope[stopped].conj()
    np.testing.assert_allclose(slopes[stopped], expected, rtol=1e-3)
    np.testing.assert_allclose([footprints.spread[stopped], footprints.coherence[stopped]], [spread, abs(normal)], 1e-4)
    np.testing.assert_allclose(footprints.dense[stopped], 255 * dense, atol=0.501)


def test_a_noisy_footprint_is_dense_and_leans_nowhere():
    (table, lanes), (data, level) = plane_table(), stopped_data((21, 13))
    stopped = np.isfinite(data.stops)
    data.smooth[stopped] = data.counts[stopped] = 970 + data.counts[stopped] % 30
    gbuffer, _ = build_prefiltered(data, table, LIT, 2000, 2000)
    place = np.nan_to_num(3 * data.stops / FOOTPRINTS[level])
    mean, spread, x, y, _, dense = np.moveaxis(lanes(level, place.real, place.imag), -1, 0)[6:12] * stopped
    noise = noise_of(data.smooth + mean, spread)
    assert noise.std() > 30
    np.testing.assert_allclose(gbuffer.noise, noise.ravel(), atol=1.1)
    lengths = abs(normals_of(gbuffer)).reshape(noise.shape)
    np.testing.assert_allclose(lengths[stopped], (np.hypot(x, y) * (1 - noise / 255))[stopped], atol=0.006)
    np.testing.assert_allclose(
        gbuffer.dense[: noise.size], (np.maximum(255 * dense, noise) * stopped).ravel(), atol=1.1
    )
