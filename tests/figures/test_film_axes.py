import pickle
from fractions import Fraction
from itertools import pairwise
from pathlib import Path

import numpy as np
import pytest

from tests.cli.conftest import zoomer as zoomer
from tests.figures.test_axes import RED, strokes, view_of
from tests.video.decode import decode
from zoomer import load_scene
from zoomer.figures.axes import size_within, with_axes
from zoomer.figures.film_axes import FilmAxes
from zoomer.plan import CameraPath
from zoomer.scene import Size

SIZE = 400, 300


def axes_of(*keyframes):
    return FilmAxes(load_scene({"video": {"size": SIZE}, "keyframes": list(keyframes)}))


def page(axes, frame):
    """The frame round a red picture, with that picture's left and top."""
    result = axes.around(np.full((*axes.scene.video.size[::-1], 3), RED, np.uint8), Fraction(frame, 30))
    rows, columns = np.nonzero(result[..., 0] > result[..., 1])
    assert result.shape == (*SIZE[::-1], 3) and len(rows) == np.prod(axes.scene.video.size)
    return result, columns.min(), rows.min()


def test_ticks_follow_their_values_to_a_tenth_of_a_pixel():
    axes = axes_of({"centre": "-0.6", "zoom": 1.5}, {"time": 4, "centre": "-0.65", "zoom": 1.6})
    (width, height), path = axes.scene.video.size, CameraPath(axes.scene)
    for frame in range(40, 60):
        (figure, left, top), view = page(axes, frame), path.view(Fraction(frame, 30))
        found = strokes(figure[top + height + 3, left : left + width]) - width / 2
        pitch = 4 / float(view.zoom) / height
        values = float(view.centre.re) + found * pitch
        assert len(values) >= 4 and abs(values - np.round(2 * values) / 2).max() < 0.1 * pitch


@pytest.mark.parametrize(
    ("start", "end"),
    [
        ({"zoom": 2}, {"zoom": 12}),
        ({"zoom": 1e4}, {"zoom": 2e5}),
        ({"zoom": "1e1000"}, {"zoom": "6e1000"}),
        ({"rotation": 35}, {"rotation": 55}),
    ],
)
def test_no_label_pops_in_or_out(monkeypatch, start, end):
    axes = axes_of({"centre": "-0.74+0.13i", "motion": "linear", **start}, {"time": 2, **end})
    drawn = []
    monkeypatch.setattr(
        "zoomer.figures.film_axes._draw_mask",
        lambda ink, mask, place, opacity: drawn[-1].setdefault(mask.tobytes(), []).append((place, opacity)),
    )
    for frame in range(60):
        drawn.append({})
        page(axes, frame)
    for one, other in [*pairwise(drawn), *pairwise(drawn[::-1])]:
        for text, labels in one.items():
            for place, opacity in labels:
                before = [share for near, share in other.get(text, ()) if abs(near - place) < 15]
                assert opacity - max(before, default=0) < 0.15
    assert drawn[0].keys() != drawn[-1].keys()


def test_a_frame_does_not_depend_on_those_before_it():
    axes = axes_of({"zoom": 2}, {"time": 1, "zoom": 40})
    fresh = pickle.loads(pickle.dumps(axes))
    assert ([page(axes, frame)[0] for frame in range(8, 16)][-1] == page(fresh, 15)[0]).all()


def test_a_film_with_axes_keeps_its_size(zoomer):
    zoomer("run scene.yaml --axes --size 320x180 --frames 0:2 -o a.mp4 --threads 1")
    frames = decode("a.mp4")
    assert frames.shape == (2, 180, 320, 3) and frames[:, :, :4].min() > 245 and frames[:, 70:90, 170:190].max() < 40


def test_axes_need_room_and_a_flat_picture(zoomer):
    assert "no room" in zoomer("run scene.yaml --axes", 2).output
    Path("dome.yaml").write_text("video: {projection: dome}\nkeyframes: [{zoom: 2}, {time: 1}]")
    for command in ("run", "preview"):
        assert "--axes: cannot be drawn round a dome" in zoomer(f"{command} dome.yaml --axes", 2).output


@pytest.mark.parametrize("view", [view_of("-0.74364", "-0.13182", "2e4", 30), view_of("-0.7", "0.1", "1e900", 30)])
def test_a_picture_and_its_axes_fit_on_their_paper(view):
    paper = Size(2480, 1748)
    figure = with_axes(np.zeros((*size_within(paper)[::-1], 3), np.uint8), view, False, paper)
    assert figure.shape == (1748, 2480, 3)
    assert all((edge == 255).all() for edge in (figure[:9], figure[-9:], figure[:, :9], figure[:, -9:]))
