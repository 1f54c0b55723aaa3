"""A scene as the page is told of it."""

from dataclasses import replace
from fractions import Fraction
from pathlib import Path
from typing import Any

from zoomer.common.caches import fingerprint
from zoomer.palette import Palette, colour_text
from zoomer.scene import SMOOTH_METHODS, Colouring, Keyframe, Scene, Video, formula_name, keys, kinds
from zoomer.scene.editing import ends_with_song
from zoomer.scene.notation import fraction_text
from zoomer.studio.actions import SETTINGS
from zoomer.studio.choices import folds_of, swatch
from zoomer.studio.pacing import leg_speed, steady_speed
from zoomer.studio.recolouring import editable, relief_of
from zoomer.studio.scene_file import SceneFile
from zoomer.studio.searches import kinds_for
from zoomer.studio.songs import song_key
from zoomer.studio.views import plane_fractal, view_of, view_texts

_LIGHT = ("relief", "lamp", "texture", "texture_scale", "pearls")
_TEXTURE = ("texture", "texture_scale")


def describe_scene(file: SceneFile) -> dict[str, Any]:
    scene, video = file.scene, file.scene.video
    palettes = {palette: number for number, palette in enumerate(dict.fromkeys(k.palette for k in scene.keyframes))}
    colourings = {colouring: _colouring(colouring) for colouring in dict.fromkeys(scene.colourings)}
    speeds = [leg_speed(scene, number) for number in range(len(scene.keyframes))]
    path = [_keyframe(key, scene) for key in scene.keyframes]
    looks = [
        {"palette": palettes[key.palette], "caption": key.caption, **colourings[colouring]}
        for key, colouring in zip(scene.keyframes, scene.colourings, strict=True)
    ]
    plane, fractal_text = plane_fractal(scene), keys.TOP["fractal"].kind.write
    length = kinds.SOUNDTRACK if ends_with_song(scene) else video.length and fraction_text(video.length)
    return {
        "revision": file.revision,
        "opened": file.first_revision,
        "opensAt": file.opens_at,
        "file": {"name": file.path.name, "path": str(file.path), "isNew": file.is_new, "isEdited": file.is_edited},
        "steps": file.steps,
        "text": file.text,
        "title": scene.title,
        "fractal": fractal_text(scene.fractal),
        "planeFractal": fractal_text(plane),
        "formulaName": formula_name(scene.formula),
        "formulaSteps": [{"power": step.power, **folds_of(step)} for step in scene.formula.steps],
        "power": scene.power,
        "isFolded": scene.formula.is_folded,
        "searches": kinds_for(scene),
        "flip": scene.flip,
        "video": _texts(video, keys.VIDEO, ("size", "fps", "quality", "fade", "projection")) | {"length": length},
        "counter": video.counter,
        "inset": video.inset,
        "pixels": video.size,
        "usualFormat": "mov" if video.codec == "prores" else "mp4",
        "song": video.soundtrack and {"name": video.soundtrack.name, "key": song_key(video.soundtrack)},
        "music": _music(video),
        "font": video.font.name if isinstance(video.font, Path) else video.font,
        "aspect": video.size.width / video.size.height,
        "fps": float(video.fps),
        "duration": float(scene.duration),
        "steadySpeed": _speed(steady_speed(speeds)),
        "colouring": _colouring(scene.colouring)["colouring"],
        "keyframes": [
            key | look | {"speed": _speed(speed)} for key, look, speed in zip(path, looks, speeds, strict=True)
        ],
        "palettes": [swatch(palette) | {"stops": _stops(palette)} for palette in palettes],
        "wholeSets": {
            "julia": view_texts(view_of(keys.whole_set(plane, scene.power, is_julia=True), scene)),
            "mandelbrot": view_texts(view_of(keys.whole_set(plane, scene.power), scene)),
        },
        # Pictures are out of date when one of these changes.
        "pathKey": fingerprint(
            path, replace(video, soundtrack=None, fade=Fraction(0)), scene.formula, scene.flip, scene.music
        ),
        "lookKey": fingerprint(list(map(hash, palettes)), looks, video.fade),
    }


def _music(video: Video) -> dict[str, Any]:
    """Describes how the film follows its song. `beatsKey` changes when the beats do, and is None without any."""
    sources = [song_key(path) for path in (video.soundtrack, video.beats) if path]
    beats_key = fingerprint(sources, video.soundtrack_start) if sources else None
    return {"start": float(video.soundtrack_start), "sync": video.sync, "pulse": video.pulse, "beatsKey": beats_key}


def _keyframe(key: Keyframe, scene: Scene) -> dict[str, Any]:
    """`time` is exact, to ask for its picture by."""
    return _texts(key, keys.KEYFRAME, ("time", "iterations", "motion")) | {
        "seconds": float(key.time),
        "rest": float(key.hold),
        "view": view_texts(view_of(key, scene)),
    }


def _colouring(colouring: Colouring) -> dict[str, Any]:
    """With the keys that have no effect in it."""
    colour = colour_text(colouring.inside.rounded())
    texts = _texts(colouring, keys.COLOURING, SETTINGS["colouring"])
    texts |= {} if colouring.is_transparent else {"inside": colour}
    idle = _LIGHT if colouring.method not in SMOOTH_METHODS else _TEXTURE if colouring.look == "flat" else ()
    return {"colouring": texts, "idle": idle, "relief": relief_of(colouring), "insideColour": colour}


def _texts(record: object, table: keys.Table, names: tuple[str, ...]) -> dict[str, Any]:
    return {name: table[name].kind.write(getattr(record, name)) for name in names}


def _speed(speed: float | None) -> float | None:
    return speed and float(f"{speed:.3g}")


def _stops(palette: Palette) -> list[tuple[float, str]]:
    plain = editable(palette)
    return list(zip(plain.positions or (), map(colour_text, plain.colours), strict=True))
