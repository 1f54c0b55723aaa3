"""The steps of drawing a dome or a sphere."""

import math
from collections.abc import Mapping

from zoomer.colour.light import Frame
from zoomer.escape import EscapeData
from zoomer.film.lens import FreshFrame, Lens
from zoomer.plan import View
from zoomer.sampling.adaptive import GBufferSource, Limits
from zoomer.sampling.sampler import Sampler
from zoomer.sampling.scattered import escape_projected
from zoomer.tiles.levels import Level, Pyramid
from zoomer.tiles.projected import OwnTiles, ProjectedCache, draw_points
from zoomer.tiles.projected_levels import ProjectedPyramid

# A blend of two levels is as good as 1 to 2 times the samples of a level alone: 1 / sum(weight^2 / samples). This is
# the harmonic mean of that over a doubling.
_MEAN_WORTH = 1.5


class ProjectedLens(Lens):
    """Maps the plane to the scene's dome or sphere."""

    def pyramid(self, density: float) -> ProjectedPyramid:
        return ProjectedPyramid(self.scene, density)

    def tile_cache(self, pyramid: Pyramid, source: GBufferSource, limits: Mapping[Level, Limits]) -> ProjectedCache:
        return ProjectedCache(pyramid, self.references, source, limits)

    def draw(self, fresh: FreshFrame, source: GBufferSource, frame: Frame, stage: str = "") -> None:
        if fresh.at_middles:
            view, shadings = fresh.views[0], fresh.shadings(1, 0.0)
            draw_points(self.scene, view, shadings, fresh.limit, self.references, source.sampler, frame, stage)
        else:
            self._own_tiles(fresh).draw(source, frame, stage)

    def sample(self, fresh: FreshFrame, source: GBufferSource, frame: Frame) -> None:
        self._own_tiles(fresh).sample(source)

    def escape(self, view: View, limit: int, sampler: Sampler, stage: str = "") -> EscapeData:
        video = self.scene.video
        return escape_projected(view, video.projection, video.size, limit, self.references, sampler, stage)

    def _own_tiles(self, fresh: FreshFrame) -> OwnTiles:
        side = fresh.side / math.sqrt(_MEAN_WORTH) if fresh.on_average else fresh.side
        shadings = fresh.shadings(side, fresh.views[len(fresh.views) // 2].rotation)
        return OwnTiles(self.scene, fresh.views, side, shadings, fresh.limit, self.references)
