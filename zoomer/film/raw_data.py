"""The counts and distance estimates of a frame's pixels, in the form that an OpenEXR file takes them."""

import math
from collections.abc import Iterator
from itertools import groupby

import numpy as np

from zoomer.plan import Shot
from zoomer.sampling.patches import Patch, patches_of
from zoomer.sampling.references import References
from zoomer.sampling.sampler import Sampler
from zoomer.scene.records import Scene
from zoomer.video.encoding import RawData, RawRows


def raw_data_of(scene: Scene, shot: Shot, references: References, sampler: Sampler, stage: str = "") -> RawData:
    """Returns the escape data of a shot, which are computed as they are read."""
    return RawData(shot.limit, _rows(scene, shot, references, sampler, stage))


def _rows(scene: Scene, shot: Shot, references: References, sampler: Sampler, stage: str) -> Iterator[RawRows]:
    """Yields the escape data of a shot from the top down, one row of grids at a time."""
    patches = patches_of(shot.view, scene.video.size, references)
    bands = [list(band) for _, band in groupby(patches, lambda patch: patch.rows.start)]

    def sample(patch: Patch) -> RawRows:
        return sampled_rows(patch, shot.limit, scene.formula.power, sampler)

    for number, band in enumerate(bands[::-1] if scene.flip else bands):
        with sampler.monitor.timing("escape"):
            counts, smooth, distances = map(np.hstack, zip(*sampler.threads.map(sample, band), strict=True))
        if stage:
            sampler.monitor.report(stage, number + 1, len(bands))
        flipped = counts[::-1], smooth[::-1], distances[::-1].conj()
        yield RawRows(*flipped) if scene.flip else RawRows(counts, smooth, distances)


def sampled_rows(patch: Patch, limit: int, power: int, sampler: Sampler) -> RawRows:
    """Iterates one patch.

    The distance estimate is |z| ln |z| / |dz|. The smooth count is n - log_power(ln |z|) and a constant, so its slope
    has the length 1 / (distance ln power), and points at the set.
    """
    data = sampler.sample(patch.reference, patch.grid, limit, True)
    assert data.slope is not None
    with np.errstate(all="ignore"):
        distances = -1 / (data.slope * math.log(power))  # the reciprocal also turns y from up to down
    return RawRows(data.counts, data.smooth, np.where((data.counts >= 0) & np.isfinite(distances), distances, 0))
