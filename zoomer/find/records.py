"""What a search gives back."""

from dataclasses import dataclass, replace
from decimal import Decimal
from fractions import Fraction

from zoomer.common.decimals import Point
from zoomer.common.errors import WorkError
from zoomer.common.formulas import QUADRATIC, Formula, fractal_value
from zoomer.common.progress import Monitor
from zoomer.common.stretch import NO_STRETCH, Stretch
from zoomer.find.directing import paced
from zoomer.scene import Keyframe, Scene, Video, dive_scene, formula_fields, keys


class NothingFoundError(WorkError):
    """A search ended without a result. The text says what to try."""


@dataclass(frozen=True)
class Target:
    """A point c whose orbit from z_0 = 0 has z_(preperiod + period) = z_preperiod, and a view that shows it."""

    centre: Point
    zoom: Decimal
    rotation: float  # degrees; it turns a minibrot's spike to the left
    period: int
    preperiod: int = 0  # 0 for a minibrot
    seed: int | None = None  # of the dive that led here
    stretch: Stretch = NO_STRETCH
    formula: Formula = QUADRATIC

    @property
    def name(self) -> str:
        if self.preperiod:
            return f"Misiurewicz point of preperiod {self.preperiod} and period {self.period}"
        fractal, kind = fractal_value(self.formula), "Minibrot"
        if self.formula.is_folded or self.formula.is_hybrid:
            kind = f"Mini {fractal.replace('-', ' ')}" if isinstance(fractal, str) else "Mini"
        return f"{kind} of period {self.period}" + ("" if self.seed is None else f", by the dive with seed {self.seed}")

    def scene(
        self, length: Fraction | None = None, video: Video | None = None, monitor: Monitor | None = None
    ) -> Scene:
        """Returns a paced film from the whole set down to this view."""
        dive = self.steady_scene()
        return paced(replace(dive, video=video or dive.video), monitor, length)

    def steady_scene(self) -> Scene:
        """Returns a film of two keyframes: the whole set, and this view."""
        last = Keyframe(
            Fraction(0), self.centre, self.zoom, keys.FINISHED_PALETTE, rotation=self.rotation, stretch=self.stretch
        )
        return dive_to(last, self.formula, self.name)


def dive_to(view: Keyframe, formula: Formula, title: str) -> Scene:
    """Returns a steady dive from the whole set to a view, in zoomer's own colours, with any ship's masts up."""
    has_ship = any(step.name == "burning-ship" for step in formula.steps)
    return dive_scene(view, title=title, colouring=keys.FINISHED_COLOURING, flip=has_ship, **formula_fields(formula))
