"""The middle of each pixel of a dome and a sphere, beside plain iteration at the point that the manual defines."""

import math
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest

from tests.escape.places import SEAHORSE, Place, assert_right, point
from zoomer import job
from zoomer.common.progress import Monitor
from zoomer.common.stretch import Stretch
from zoomer.escape import EscapeData
from zoomer.palette import DEFAULT_PALETTE
from zoomer.scene import Keyframe, Scene, Size
from zoomer.scene.records import Video

SIZES = {"dome": (141, 141), "sphere": (140, 70)}  # each has more than one grid


@dataclass(frozen=True)
class Projected(Place):
    projection: str = "dome"

    def angle_and_azimuth(self, x, y):
        width, height = self.size
        right, up = (x + 0.5 - width / 2) * math.pi / height, (height / 2 - y - 0.5) * math.pi / height
        if self.projection == "dome":
            return math.hypot(right, up), math.atan2(up, right)
        right, up, ahead = math.cos(up) * math.sin(right), math.sin(up), math.cos(up) * math.cos(right)
        return math.atan2(math.hypot(right, up), ahead), math.atan2(up, right)

    def precise(self, x, y):
        angle, azimuth = self.angle_and_azimuth(x, y)
        if self.projection == "dome" and angle > math.pi / 2:
            return -1, math.nan
        (width, height), radius = self.size, math.tan(angle / 2) * min(self.size) / 2  # in pixels of a flat view
        return super().precise(
            width / 2 - 0.5 + radius * math.cos(azimuth), height / 2 - 0.5 - radius * math.sin(azimuth)
        )

    def escape(self, flip=False):
        key = Keyframe(
            Fraction(0),
            self.centre,
            Decimal(self.zoom),
            DEFAULT_PALETTE,
            iterations=self.limit,
            rotation=self.rotation,
            julia=self.julia,
            stretch=self.stretch,
        )
        video = Video(size=Size(*self.size), projection=self.projection)
        scene = Scene((key,), video=video, fractal=self.fractal, flip=flip)
        return job.escape_frame(scene, Fraction(0), job.Settings(threads=1), Monitor())


PLACES = {
    "whole set": {"centre": point("-0.6"), "zoom": "1.3", "limit": 300},
    "turned": {"centre": point(*SEAHORSE), "zoom": "1e9", "limit": 5000, "rotation": 33.0},
    "1e100": {"centre": point("0", "1"), "zoom": "1e100", "limit": 2000, "rotation": -100.0},
    "stretched": {
        "centre": point("0", "1"),
        "zoom": "1e100",
        "limit": 2000,
        "rotation": 20.0,
        "stretch": Stretch(3, 70),
    },
    "julia": {"centre": point("0", "1"), "zoom": "1e30", "limit": 2000, "julia": point("0", "1"), "fractal": "julia"},
    "ship": {"centre": point("-1.76", "-0.03"), "zoom": "40", "limit": 200, "fractal": "burning-ship"},
}


@pytest.mark.parametrize("projection", SIZES)
@pytest.mark.parametrize("name", PLACES)
def test_counts_are_those_of_plain_iteration(projection, name):
    (width, height), place = SIZES[projection], Projected(size=SIZES[projection], projection=projection, **PLACES[name])
    behind_and_poles = [(0, height // 2), (width - 1, height // 2 - 1), (width // 2, 0), (5, height - 1)]
    data = assert_right(place, also=behind_and_poles)
    assert len(np.unique(data.counts)) > 8


def test_a_dome_has_no_counts_beyond_its_rim_and_flips():
    place = Projected(point("0", "1"), "100", 500, (41, 41))
    data, flipped = place.escape(), place.escape(flip=True)
    beyond = np.hypot(*np.indices((41, 41)) - 20) > 20.5
    beyond[20, 20] = True  # i itself never escapes
    assert np.array_equal(data.counts < 0, beyond) and np.array_equal(np.isnan(data.smooth), beyond)
    assert_right(place, data=EscapeData(flipped.counts[::-1], flipped.smooth[::-1]))
