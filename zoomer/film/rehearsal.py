"""Goes through a piece of work at a tiny size and without kernels, which shows the kernels that it will need.

Where the samples decide whether a kernel is called, the stand-ins decide that it is not. It is then compiled when it
is called, so a film never waits for a kernel that it does not use.
"""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any, ClassVar

from zoomer.colour.curve import straight_curve
from zoomer.common.progress import Monitor
from zoomer.escape.records import DIRECT_SPREAD, UNDECIDED, Results, Task
from zoomer.film.exposure import Sampling
from zoomer.film.extras import Extras
from zoomer.film.film import Film
from zoomer.film.renderer import Renderer
from zoomer.flashing import measure_cells
from zoomer.plan import Plan
from zoomer.sampling import References, escape_view, open_sampler
from zoomer.scene import Scene, Size
from zoomer.survey import probe_size

_SHORTER_SIDE = 64  # pixels; with more, a view near the depth at which perturbation starts is judged better
_LIMIT = 100
_MOST_MOMENTS = 4  # more would find little else, and in a long film each plans a chapter


def _finish_grid(task: Task, *arguments: Any) -> None:
    """Gives a Mandelbrot set no inside, which might get pearls, and a Julia set too much of it for prefiltering."""
    results = next(argument for argument in arguments if isinstance(argument, Results))
    results.counts[:] = results.smooth[:] = _LIMIT // 2
    if task.is_julia:
        results.counts[1::2], results.smooth[1::2] = UNDECIDED, math.nan


def _iterate_orbit(state: Any, *_: object) -> None:
    state["length"], state["ended"] = 2, True


@dataclass(frozen=True)
class Rehearsal:
    """The work on a scene: its survey if it is `surveyed`, and its frames at these times."""

    scene: Scene
    surveyed: bool
    sampling: Sampling
    times: tuple[Fraction, ...] = ()
    dtype: str = "uint8"
    alpha: bool = False

    stand_ins: ClassVar[Mapping[str, Callable[..., Any]]] = {
        "finish_grid": _finish_grid,
        "iterate_orbit": _iterate_orbit,
        "perturb_grid": lambda *_: True,
        "spread_near": lambda *_: (DIRECT_SPREAD, True),
        "spread_for_julia": lambda *_: DIRECT_SPREAD,
    }

    def __call__(self) -> None:
        video = self.scene.video
        size = Size(*(math.ceil(side * min(1, _SHORTER_SIDE / min(video.size))) for side in video.size))
        scene = replace(self.scene, video=replace(video, size=size, counter=None))
        plan, references = Plan(scene, lambda _: _LIMIT), References(scene)
        with open_sampler(Monitor(), 1) as sampler:
            if self.surveyed:
                deepest = max(scene.keyframes, key=lambda key: key.zoom)
                escape_view(plan.path.view(deepest.time), probe_size(size), _LIMIT, references, sampler)
            if self.times:
                film = Film(plan, None, straight_curve(_LIMIT), references, self.sampling, Extras(self.alpha))
                renderer = Renderer(film, sampler, self.dtype)
                for time in self.times[:: -math.ceil(len(self.times) / _MOST_MOMENTS)]:
                    frame = renderer.frame_at(time)
                if self.sampling.density:  # a film, which is screened for flashes
                    measure_cells(frame)
