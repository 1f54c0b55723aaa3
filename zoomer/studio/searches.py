"""The searches of `zoomer find`, from the view in the picture."""

import secrets
from dataclasses import replace
from decimal import Decimal
from typing import NamedTuple

from zoomer.common.decimals import ROUGH, context
from zoomer.common.errors import InputError
from zoomer.common.formulas import Formula
from zoomer.common.progress import Monitor
from zoomer.find import Target, find_dive, find_minibrot, find_misiurewicz
from zoomer.plan import View
from zoomer.scene import Scene
from zoomer.studio.views import as_c, plane_fractal

KINDS = ("minibrot", "halfway", "spiral", "dive")

_SPIRAL_ZOOM = 8  # times the view's: the spiral is in the middle, and still the one that was aimed at
_DIVE_ZOOM = Decimal("1e40")  # times the view's: deep enough for new shapes, and found in a few seconds
_DEEPEST_DIVE = Decimal("1e1000")


class Found(NamedTuple):
    view: View
    name: str
    film: Scene | None = None  # of a dive


def kinds_for(scene: Scene) -> tuple[str, ...]:
    return KINDS if scene.formula.is_quadratic else tuple(kind for kind in KINDS if kind != "spiral")


def search(kind: str, scene: Scene, view: View, monitor: Monitor) -> Found:
    if view.julia is not None:
        raise InputError("The searches work in the Mandelbrot set", "Go there first.")
    if kind not in kinds_for(scene):
        raise InputError(f"A {kind} is found only for z^2 + c", "Search for a minibrot instead.")
    centre, shape = as_c(scene, view.centre), scene.video.size
    formula = replace(scene.formula, julia=None, mirrored=False)
    if kind == "dive":
        return _dive(scene, formula, view, monitor)
    if kind == "spiral":
        target = find_misiurewicz(centre, view.zoom, monitor, rotation=view.rotation, shape=shape)
        return Found(_towards(scene, view, target, ROUGH.multiply(view.zoom, _SPIRAL_ZOOM)), target.name)
    target = find_minibrot(
        centre, view.zoom, monitor, rotation=view.rotation, shape=shape, formula=formula, stretch=view.stretch
    )
    if kind == "halfway":
        # A minibrot's surroundings first double at half of its depth below the view that it was found in.
        zoom = ROUGH.sqrt(ROUGH.multiply(view.zoom, target.zoom))
        return Found(
            _towards(scene, replace(view, stretch=target.stretch), target, zoom),
            f"Halfway to the {target.name.lower()}",
        )
    return Found(_framing(scene, view, target), target.name)


def _dive(scene: Scene, formula: Formula, view: View, monitor: Monitor) -> Found:
    if view.zoom >= _DEEPEST_DIVE:
        raise InputError(f"A dive ends at a zoom of {_DEEPEST_DIVE:.0e} at most", "Search for a minibrot instead.")
    to = min(ROUGH.multiply(max(view.zoom, Decimal(1)), _DIVE_ZOOM), _DEEPEST_DIVE)
    centre, seed = as_c(scene, view.centre), secrets.randbelow(10**9)
    target = find_dive(centre, view.zoom, monitor, to=to, seed=seed, formula=formula, stretch=view.stretch)
    film = target.scene()
    keyframes = tuple(replace(key, centre=as_c(scene, key.centre)) for key in film.keyframes)
    film = replace(film, keyframes=keyframes, fractal=plane_fractal(scene), power=scene.power)
    return Found(_framing(scene, view, target), target.name, film)


def _towards(scene: Scene, view: View, target: Target, zoom: Decimal) -> View:
    return replace(view, centre=as_c(scene, target.centre), zoom=context(6).plus(zoom))


def _framing(scene: Scene, view: View, target: Target) -> View:
    """Upright, by the shortest turn."""
    rotation = round(target.rotation + 360 * round((view.rotation - target.rotation) / 360), 2)
    return replace(
        view, centre=as_c(scene, target.centre), zoom=target.zoom, rotation=rotation + 0.0, stretch=target.stretch
    )
