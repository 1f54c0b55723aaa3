"""A scene inside a picture, or one that is imported, reaches no file but those beside it."""

import os
from pathlib import Path

import numpy as np
import pytest
from click.testing import CliRunner

from tests.exchange.samples import opened
from zoomer.cli import main
from zoomer.common.errors import InputError
from zoomer.exchange import open_scene
from zoomer.scene import load_scene, parse_scene
from zoomer.video import write_picture

ELSEWHERE = [
    "~/private/memo",
    "/private/memo",
    "../memo",
    "sub/memo",
    "./../memo",
    "..\\memo",
    "C:memo",
    "C:\\private\\memo",
    "\\\\nowhere.invalid\\share\\memo",
    "//nowhere.invalid/share/memo",
    "\\\\?\\UNC\\nowhere.invalid\\memo",
    "NUL",
    "com1",
]


def with_sound(path, more=""):
    return f"video: {{soundtrack: '{path}'{more}}}\nkeyframes: [{{time: 0}}, {{time: 2, zoom: 9}}]\n"


def with_palette(path):
    return f"version: 1\nkeyframes: [{{palette: '{path}'}}]\n"


def in_picture(folder, text):
    write_picture(folder / "a.png", np.zeros((2, 2, 3), "uint8"), text)
    return opened(folder, "a.png", (folder / "a.png").read_bytes())


@pytest.mark.parametrize("path", ELSEWHERE)
def test_another_folder_is_refused_without_a_look_at_it(monkeypatch, path):
    def forbidden(*arguments, **_):
        raise AssertionError(f"the file system was asked about {arguments}")

    remarks, folder = [], Path("downloads")
    with monkeypatch.context() as patch:
        for owner, name in ((os, "stat"), (os, "lstat"), (os.path, "realpath"), (Path, "open"), (Path, "resolve")):
            patch.setattr(owner, name, forbidden)
        scene = parse_scene(with_sound(f"{path}.wav"), folder=folder, guest=remarks.append)
        with pytest.raises(InputError, match=r"palette: .*only files beside it"):
            parse_scene(with_palette(f"{path}.map"), folder=folder, guest=remarks.append)
    assert scene.video.soundtrack is None
    assert len(remarks) == 1 and "only files beside it" in remarks[0]


def test_files_beside_a_picture_are_used_and_announced(tmp_path):
    (tmp_path / "~song.wav").write_bytes(b"RIFF")
    (tmp_path / "sea.map").write_text("1 2 3\n")
    scene, warnings = in_picture(tmp_path, with_sound("./~song.wav"))
    assert scene.video.soundtrack == tmp_path / "~song.wav" and "uses '~song.wav'" in warnings
    scene, warnings = in_picture(tmp_path, with_palette("sea.map"))
    assert scene.keyframes[0].palette.colours[0].to_bytes() == (1, 2, 3) and "uses 'sea.map'" in warnings


@pytest.mark.parametrize(
    ("name", "cause"), [("gone.wav", "not beside"), ("link.wav", "link"), ("list.wav", "list of"), ("x" * 999, "not")]
)
def test_a_soundtrack_that_is_missing_or_leads_elsewhere_is_left_out(tmp_path, name, cause):
    (tmp_path / "downloads").mkdir()
    (tmp_path / "memo.wav").write_bytes(b"RIFF")
    (tmp_path / "downloads/link.wav").symlink_to(tmp_path / "memo.wav")
    (tmp_path / "downloads/list.wav").write_text("ffconcat version 1.0\nfile sub/memo.wav\n")
    scene, warnings = in_picture(tmp_path / "downloads", with_sound(name, ", length: soundtrack"))
    assert (scene.video.soundtrack, scene.duration) == (None, 2)
    assert "soundtrack is left out" in warnings and cause in warnings


def test_an_imported_scene_is_a_guest_but_ones_own_is_not(tmp_path):
    (tmp_path / "sub").mkdir()
    theirs, mine = tmp_path / "sub/theirs.yaml", tmp_path / "mine.yaml"
    theirs.write_text(with_sound("../memo.wav"))
    assert open_scene(theirs).video.soundtrack == tmp_path / "memo.wav"
    assert "left out" in CliRunner().invoke(main, ["import", str(theirs), "-o", str(mine)]).stderr
    assert load_scene(mine).video.soundtrack is None
