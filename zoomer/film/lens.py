"""The steps of drawing that depend on `video.projection`. Only a dome or a sphere imports their versions for it."""

from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

from zoomer.colour.light import Frame
from zoomer.colour.shader import Shadings
from zoomer.escape import EscapeData
from zoomer.plan import View
from zoomer.sampling.adaptive import GBufferSource, Limits
from zoomer.sampling.patches import escape_view
from zoomer.sampling.references import References
from zoomer.sampling.sampler import Sampler
from zoomer.scene.records import Scene
from zoomer.tiles.fresh import draw_fresh
from zoomer.tiles.levels import Level, Pyramid
from zoomer.tiles.tile_cache import TileCache


class FreshFrame(NamedTuple):
    """A frame that shares no samples: the mean of some views, each with side x side samples a pixel."""

    views: Sequence[View]
    side: int
    limit: int
    shadings: Callable[[float, float], Shadings]  # for the samples along a pixel, and their rotation
    at_middles: bool = False  # whether a pixel's only sample must lie in its middle
    on_average: bool = False  # whether some pixels may have fewer samples, if others have more


class Lens:
    """Maps the plane to a flat frame of the scene's size."""

    def __init__(self, scene: Scene, references: References) -> None:
        self.scene, self.references = scene, references

    def pyramid(self, density: float) -> Pyramid:
        return Pyramid(self.scene, density)

    def tile_cache(self, pyramid: Pyramid, source: GBufferSource, limits: Mapping[Level, Limits]) -> TileCache:
        return TileCache(pyramid, self.references, source, limits)

    def draw(self, fresh: FreshFrame, source: GBufferSource, frame: Frame, stage: str = "") -> None:
        shadings = fresh.shadings(fresh.side, 0.0)
        draw_fresh(fresh.views, fresh.side, shadings, fresh.limit, self.references, source, frame, stage)

    def sample(self, fresh: FreshFrame, source: GBufferSource, frame: Frame) -> None:
        """Does most of the work of `draw` in one `map` of the source's threads, so that a part of it can be timed."""
        self.draw(fresh, source, frame)

    def escape(self, view: View, limit: int, sampler: Sampler, stage: str = "") -> EscapeData:
        """Returns the counts and smooth counts at the middle of each pixel."""
        return escape_view(view, self.scene.video.size, limit, self.references, sampler, stage)
