"""The inset: a small map of the whole set, marked where the camera is, or where a Julia set's constant is."""

import math
from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from PIL import Image, ImageDraw

from zoomer.colour.light import Frame
from zoomer.common.decimals import ORIGIN, Point
from zoomer.common.stretch import NO_STRETCH
from zoomer.film.layers import Box, Layer, bands, blend
from zoomer.film.raw_data import sample_patch
from zoomer.plan import CameraPath, View, turn
from zoomer.sampling.patches import patches_of
from zoomer.sampling.references import References
from zoomer.sampling.sampler import Sampler
from zoomer.scene.records import Scene, Size

# The map's side and its gap from the edges, as shares of the frame's shorter side.
_SIDE, _GAP = 0.3, 0.025
_SHRINKING = (1, 0.8, 0.6)  # of the side, where captions leave no room for all of it
_REACH, _PROBE_SIDE = 2.1, 128  # every set lies within |c| = 2
_ROOM = 1.14  # the map's span over that of what it must show
_LIMIT = 300  # higher ones change nothing that so small a map shows
_MOST_SAMPLES = 1536  # along the side; only a poster's map is larger, and is enlarged from these
_PATH_STEPS = 48  # for each leg
# The look was chosen by eye, to be readable over any picture. Widths are in lines, of which the side has 160.
_LINES = 160
_GROUND, _SET, _BORDER, _PATH = (14, 16, 28, 235), (226, 230, 240), (150, 156, 176), (255, 128, 48)
_MARK = np.array([1.0, 0.25, 0.2], np.float32)
_CONSTANT, _CENTRE, _RING = 3.4, 1.4, 5.5  # radii: of the two dots, and of the outline of a view that is too small


class Inset(NamedTuple):
    map: Layer
    centre: complex  # the point in the map's middle
    span: float  # of the plane, along its side
    size: Size  # the frame's
    flip: bool

    def stamp(self, frame: Frame, view: View) -> None:
        """Lays the map and the view's mark over the frame. The mark moves by fractions of a pixel."""
        self.map.lay_over(frame)
        area, side = self.map.area_in(frame), self.map.width
        line, steps = max(1.0, side / _LINES), np.arange(side, dtype=np.float32) + np.float32(0.5)
        place = self.place_of(complex(view.centre if view.julia is None else view.julia))
        on_map = complex(*(min(max(part, 0), side) for part in (place.real, place.imag)))
        for rows in bands(area):
            pixels = steps + 1j * steps[rows, None]
            distances = abs(pixels - on_map) - (_CENTRE if view.julia is None else _CONSTANT) * line
            if view.julia is None:
                distances = np.minimum(distances, self._outline(pixels - place, view, line))
            ink, rim = (np.clip(0.5 + width - distances, 0, 1)[..., None] for width in (0, 0.9 * line))
            # A constant has a white rim, which sets it off from its path, and the camera's mark a dark one.
            blend(area[rows], ink * _MARK + (rim - ink) * (view.julia is not None), rim)

    def place_of(self, point: complex) -> complex:
        """Returns where a point of the plane lies on the map, as x + iy in pixels from its top left corner."""
        offset = (point - self.centre) / self.span
        return ((offset if self.flip else offset.conjugate()) + 0.5 + 0.5j) * self.map.width

    def _outline(self, offsets: NDArray[np.complex64], view: View, line: float) -> NDArray[np.float32]:
        """Returns how far pixels lie from the line round the view, which turns into a ring as that shrinks."""
        pitch = float(4 / view.zoom) / min(self.size) * self.map.width / self.span  # a frame's pixel in the map's
        across, up = (view.stretch.applied(turn(view.rotation) * axis) for axis in (1, 1j))
        offsets = offsets if self.flip else offsets.conj()
        right, top = across * pitch * self.size.width / 2, up * pitch * self.size.height / 2  # the edges' middles
        beyond, gaps = [], []
        for middle, along, half in ((right, up, abs(top)), (top, across, abs(right))):
            # Turned so that two opposite edges run along x. A stretch shifts them against each other.
            turned, edge = offsets * (abs(along) / along), middle * (abs(along) / along)
            beyond.append(np.abs(turned.imag) - abs(edge.imag))
            gaps += [np.hypot(np.maximum(np.abs(d.real) - half, 0), d.imag) for d in (turned - edge, turned + edge)]
        within = np.max(beyond, axis=0)  # negative inside the view
        distance = np.where(within < 0, within, np.min(gaps, axis=0))
        rounding = max(0.0, _RING * line - pitch * min(self.size) / 2)
        return np.asarray(np.abs(distance - rounding) - 0.8 * line)


def draw_inset(scene: Scene, path: CameraPath, taken: Sequence[Box], sampler: Sampler) -> Inset:
    """Draws a scene's map, in a place that the boxes `taken` leave free."""
    left, top, side = _free_place(scene, taken)
    constants = _constants(scene, path)
    centre, span = _framing(scene, constants, sampler)
    inset = Inset(Layer(left, top, side, side, b""), centre, span, scene.video.size, scene.flip)
    fine = min(3 * side, _MOST_SAMPLES)  # it is drawn larger, and then reduced
    line = max(1.0, side / _LINES) * fine / side
    cover = _cover(scene, centre, span, fine, 0.16 * line, sampler)
    picture = Image.new("RGBA", (fine, fine), _GROUND)
    picture.paste((*_SET, 255), mask=Image.fromarray(np.uint8(255 * (cover[::-1] if scene.flip else cover))))
    draw, places = ImageDraw.Draw(picture), (inset.place_of(constant) * fine / side for constant in constants)
    if len(constants) > 1:
        draw.line([(place.real, place.imag) for place in places], _PATH, max(1, round(line)), joint="curve")
    draw.rectangle((0, 0, fine - 1, fine - 1), outline=_BORDER, width=max(1, round(0.8 * line)))
    reduced = picture.convert("RGBa").resize((side, side), Image.Resampling.HAMMING)
    return inset._replace(map=Layer.of(left, top, np.asarray(reduced)))


def _free_place(scene: Scene, taken: Sequence[Box]) -> tuple[int, int, int]:
    """Returns the map's left, top and side: as near its corner as it can be, up or down that edge of the frame.

    It stays on its own half of the edge. If no place there is free, it takes the one that covers least.
    """
    (width, height), corner = scene.video.size, scene.video.inset or ""
    gap, choices = round(_GAP * min(width, height)), []
    for side in (max(1, round(share * _SIDE * min(width, height))) for share in _SHRINKING):
        left = gap if corner.endswith("left") else width - gap - side
        for shift in range(gap, max(gap, (height - side) // 2) + 1):
            top = shift if corner.startswith("top") else height - shift - side
            covered = sum(_overlap((left, top, left + side, top + side), box) for box in taken)
            if not covered:
                return left, top, side
            choices.append((covered / side**2, (left, top, side)))
    return min(choices, key=lambda choice: choice[0])[1]


def _overlap(one: Box, other: Box) -> int:
    return math.prod(max(0, min(one[k + 2], other[k + 2]) - max(one[k], other[k])) for k in (0, 1))


def _constants(scene: Scene, path: CameraPath) -> list[complex]:
    """Returns the path of a Julia film's constant, and nothing for another film."""
    times = [scene.duration]
    for start, end in zip(scene.keyframes[-2::-1], scene.keyframes[::-1], strict=False):
        steps = _PATH_STEPS if start.julia != end.julia else 0
        times += [end.time - (end.time - start.departure) * Fraction(k + 1, steps) for k in range(steps)]
    return [complex(julia) for time in times if (julia := path.view(time).julia) is not None]


def _framing(scene: Scene, constants: list[complex], sampler: Sampler) -> tuple[complex, float]:
    """Returns the middle and the side of a square that holds the whole set and the constants."""
    rows, columns = np.nonzero(_cover(scene, 0j, 2 * _REACH, _PROBE_SIDE, 1.0, sampler) > 0.5)
    points = np.append(((columns + 0.5 - 1j * (rows + 0.5)) * 2 / _PROBE_SIDE - 1 + 1j) * _REACH, constants)
    low, high = (complex(end(points.real), end(points.imag)) for end in (np.min, np.max))
    return (low + high) / 2, _ROOM * max((high - low).real, (high - low).imag)


def _cover(
    scene: Scene, centre: complex, span: float, side: int, width: float, sampler: Sampler
) -> NDArray[np.float32]:
    """Returns how much of each sample the set of all c covers, with filaments that reach `width` samples."""
    view = View(Point(Decimal(centre.real), Decimal(centre.imag)), Decimal(4 / span))
    home = replace(scene.keyframes[0], centre=ORIGIN, zoom=Decimal(1), julia=None, stretch=NO_STRETCH)
    patches = patches_of(view, Size(side, side), References(replace(scene, keyframes=(home,))))
    parts = sampler.threads.map(lambda patch: sample_patch(patch, _LIMIT, sampler), patches)
    cover = np.empty((side, side), np.float32)
    for patch, part in zip(patches, parts, strict=True):
        assert part.distances is not None
        cover[patch.rows, patch.columns] = np.clip(1.5 - abs(part.distances) / width, 0, 1)
    return cover
