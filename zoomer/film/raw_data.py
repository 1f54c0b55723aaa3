"""The counts and distance estimates of a frame's pixels, in the form that an OpenEXR file takes them."""

from collections.abc import Callable, Iterator
from functools import partial
from itertools import groupby

import numpy as np

from zoomer.escape.mixed_powers import last_log_powers
from zoomer.plan import Shot
from zoomer.sampling.patches import Patch, patches_of
from zoomer.sampling.references import References
from zoomer.sampling.sampler import Sampler
from zoomer.scene.records import Scene
from zoomer.video.encoding import RawData, RawRows

_Band = list[Callable[[], RawRows]]  # each samples one grid of a row of grids, from the left


def raw_data_of(scene: Scene, shot: Shot, references: References, sampler: Sampler, stage: str = "") -> RawData:
    """Returns the escape data of a shot, which are computed as they are read."""
    bands_of = _flat_bands if scene.video.projection == "flat" else _projected_bands
    return RawData(shot.limit, _rows(bands_of(scene, shot, references, sampler), scene.flip, sampler, stage))


def sample_patch(patch: Patch, limit: int, sampler: Sampler) -> RawRows:
    """Iterates one patch.

    The distance estimate is |z| ln |z| / |dz|. The smooth count is n - log_power(ln |z|) and a constant, so its slope
    has the length 1 / (distance ln power), and points at the set.
    """
    data = sampler.sample(patch.reference, patch.grid, limit, True)
    assert data.slope is not None
    logarithms = last_log_powers(data.smooth, patch.reference.formula)
    with np.errstate(all="ignore"):
        distances = -1 / (data.slope * logarithms)  # the reciprocal also turns y from up to down
    return RawRows(data.counts, data.smooth, np.where((data.counts >= 0) & np.isfinite(distances), distances, 0))


def _rows(bands: list[_Band], flip: bool, sampler: Sampler, stage: str) -> Iterator[RawRows]:
    for number, band in enumerate(bands[::-1] if flip else bands):
        with sampler.monitor.timing("escape"):
            parts = zip(*sampler.threads.map(lambda sample: sample(), band), strict=True)
        if stage:
            sampler.monitor.report(stage, number + 1, len(bands))
        counts, smooth, *distances = (np.hstack(part) for part in parts if part[0] is not None)
        if flip:
            counts, smooth, distances = counts[::-1], smooth[::-1], [part[::-1].conj() for part in distances]
        yield RawRows(counts, smooth, *distances)


def _flat_bands(scene: Scene, shot: Shot, references: References, sampler: Sampler) -> list[_Band]:
    bands = groupby(patches_of(shot.view, scene.video.size, references), lambda patch: patch.rows.start)
    return [[partial(sample_patch, each, shot.limit, sampler) for each in band] for _, band in bands]


def _projected_bands(scene: Scene, shot: Shot, references: References, sampler: Sampler) -> list[_Band]:
    """Returns bands without distances, since the pixels of a dome or a sphere are no measure of the plane."""
    from zoomer.plan.projections import offsets_of
    from zoomer.sampling.scattered import escape_offsets, rectangles_of

    def sample(rows: range, columns: range) -> RawRows:
        offsets = offsets_of(scene.video.projection, scene.video.size, rows, columns)
        return RawRows(*escape_offsets(shot.view, scene.video.size, offsets, shot.limit, references, sampler)[:2])

    bands = groupby(rectangles_of(scene.video.size), lambda rectangle: rectangle[0])
    return [[partial(sample, *rectangle) for rectangle in band] for _, band in bands]
