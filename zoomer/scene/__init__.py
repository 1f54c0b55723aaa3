"""Scenes: from YAML as people type it to frozen records, and back.

`repairs` and `document` turn text into a tree, `reader` gives it meaning by the table in `keys`, and
`checks` applies the rules between values. Importing this package loads neither numpy nor numba.
"""

from zoomer.scene.arguments import check_effort, frames_of, moment_of
from zoomer.scene.changes import check_scene, dive_scene, opened_with_song, with_overrides, with_song
from zoomer.scene.checks import check_rules, has_shape, size_for
from zoomer.scene.document import Node, read_document
from zoomer.scene.python_values import completed, read_value, scene_of_mapping
from zoomer.scene.reader import line_of_setting, load_scene, parse_scene
from zoomer.scene.records import (
    PAPER_SIZES,
    SMOOTH_METHODS,
    TRANSPARENT,
    Colouring,
    Corner,
    Extent,
    Fractal,
    Keyframe,
    ListedStep,
    LookName,
    Method,
    Motion,
    Projection,
    Quality,
    Scene,
    SceneFractal,
    Size,
    Video,
    Wording,
)
from zoomer.scene.song_doubts import music_advice
from zoomer.scene.soundtrack import song_of, song_video
from zoomer.scene.steps import FormulaFields, fold_words, formula_adding_c, formula_fields, formula_name, parse_fractal
from zoomer.scene.timing import DEFAULT_SPEED, doublings_between, fitted, loosened, retimed, unscaled
from zoomer.scene.writer import scene_text

__all__ = [
    "DEFAULT_SPEED",
    "PAPER_SIZES",
    "SMOOTH_METHODS",
    "TRANSPARENT",
    "Colouring",
    "Corner",
    "Extent",
    "FormulaFields",
    "Fractal",
    "Keyframe",
    "ListedStep",
    "LookName",
    "Method",
    "Motion",
    "Node",
    "Projection",
    "Quality",
    "Scene",
    "SceneFractal",
    "Size",
    "Video",
    "Wording",
    "bundled",
    "check_effort",
    "check_rules",
    "check_scene",
    "completed",
    "dive_scene",
    "doublings_between",
    "editing",
    "fitted",
    "fold_words",
    "formula_adding_c",
    "formula_fields",
    "formula_name",
    "frames_of",
    "has_shape",
    "keys",
    "kinds",
    "limits",
    "line_of_setting",
    "load_scene",
    "loosened",
    "mappings",
    "moment_of",
    "music_advice",
    "notation",
    "opened_with_song",
    "parse_fractal",
    "parse_scene",
    "places",
    "read_document",
    "read_value",
    "retimed",
    "scene_of_mapping",
    "scene_text",
    "size_for",
    "song_of",
    "song_video",
    "unscaled",
    "with_overrides",
    "with_song",
]
