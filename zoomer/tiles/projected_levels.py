"""Where a dome or a sphere falls on the map of tiles.

A pixel covers more of the plane the further it lies from the dive's axis, so each level serves a ring of the frame. A
pixel blends the two levels whose samples are nearest to a set share of its own size. A level is widest where its ring
lies at 90 degrees, so behind the viewer a dive needs only tiles that it has already shown in front.
"""

import math

import numpy as np

from zoomer.common.decimals import log2
from zoomer.plan import View
from zoomer.plan.projections import farthest_offset, pixel_angle
from zoomer.scene.records import Scene
from zoomer.tiles.levels import Layer, Level, Pyramid, Window, steps_on

_NO_WINDOW = Window(0.0, 0j, 0j, 1 + 1j)


class ProjectedPyramid(Pyramid):
    """A level has its full weight where a pixel has 4 x `density` of its samples, and none where the next one has.

    In its layers, `first` is the position of the view's centre; `across` and `down` lead from there to the offsets
    1 and -i; and `footprint` is that of a pixel on the axis, which grows with the pixel's scale.
    """

    def __init__(self, scene: Scene, density: float) -> None:
        super().__init__(scene, density)
        self.projection = scene.video.projection
        best, step = 2 * math.sqrt(density), 2**self.doublings
        self.footprints = best / step, best, best * step  # at which a level's weight is 0, 1 and 0 again
        self._farthest = farthest_offset(self.projection, self._size)
        self._largest_scale = math.sqrt(8 / math.pi) if self.projection == "dome" else 1 + self._farthest**2
        self._axis_pixel = pixel_angle(self._size) * min(self._size) / 4  # in pixels of a flat view

    def levels(self, view: View) -> list[Level]:
        """Returns the levels that a view shows, the finest first."""
        return [Level(k, view.julia, stretch) for k in self._numbers(view) for stretch, _ in self._maps(view.stretch)]

    def _numbers(self, view: View) -> range:
        on_axis = log2(view.zoom) - self._base + math.log2(2 / self._axis_pixel)  # the depth of the level that suits it
        finest, coarsest = (on_axis - math.log2(scale) for scale in (1, self._largest_scale))
        return range(math.ceil(finest / self.doublings), math.floor(coarsest / self.doublings) - 1, -1)

    def samples_a_pixel(self, view: View, level: Level) -> float:
        """Returns how many of a level's samples a pixel spans where that level has its full weight.

        Lines are shaded for this size alone. The blend of two levels then has the same mean width in every pixel.
        """
        return self.footprints[1]

    def layers(self, view: View, weight: float = 1.0, focus: complex = 0j) -> list[Layer]:
        """Returns the layers of a view, whose weights add up to `weight` in every pixel. `focus` is not used."""
        return [
            self._disc(view, Level(number, view.julia, stretch), weight * share)
            for number in self._numbers(view)
            for stretch, share in self._maps(view.stretch)
        ]

    def _disc(self, view: View, level: Level, weight: float) -> Layer:
        """Returns a level's layer, with the tiles up to the outer edge of its ring."""
        flat_pixel, largest = super().samples_a_pixel(view, level), self.footprints[2]
        footprint = flat_pixel * self._axis_pixel
        across, down = steps_on(level, view, flat_pixel * min(self._size) / 2)
        column, row, centre = self.place_of(view.centre, level)
        longest = (abs(across - 1j * down) + abs(across + 1j * down)) / 2
        radius = (self._offset_at(largest / footprint) * longest + largest + 2) / self.stride  # with the footprints
        middle = centre / self.stride
        columns, rows = (
            np.arange(math.floor(part - radius), math.floor(part + radius) + 1) for part in (middle.real, middle.imag)
        )
        right, below = (
            np.maximum(abs(k + 0.5 - part) - 0.5, 0) for k, part in ((columns, middle.real), (rows, middle.imag))
        )
        tiles = right**2 + below[:, None] ** 2 <= radius**2
        first, column, row = (
            centre - complex(columns[0], rows[0]) * self.stride,
            column + int(columns[0]),
            row + int(rows[0]),
        )
        return Layer(level, weight, _NO_WINDOW, [], column, row, first, across, footprint, tiles, radius + 1.5, down)

    def _offset_at(self, scale: float) -> float:
        """Returns an offset beyond which the frame has no pixel that is at most `scale` times the one on the axis."""
        # For the offset r, a sphere's scale is 1 + r^2. The square of a dome's is at least (1 + r^2) (1 + r^2 / 4).
        square = (math.sqrt(9 + 16 * scale**2) - 5) / 2 if self.projection == "dome" else scale - 1
        return min(math.sqrt(max(square, 0.0)), self._farthest)
