"""The real `zoomer run` in a process of its own, and an ffmpeg that stops it at a chosen moment."""

import json
import os
import shlex
import subprocess
import sys
from contextlib import contextmanager, suppress
from pathlib import Path

import psutil

from tests.video.decode import FFMPEG
from tests.video.test_resume import wait_for

ROOT = Path(__file__).parents[1]

# Four segments of five frames, deep enough to need a reference orbit.
SCENE = """\
video: {size: 64x36, fps: 1, quality: draft}
keyframes:
  - {time: 0, centre: 0 + 1i, zoom: 1e14, palette: colours.map}
  - {time: 20, zoom: 1e16}
"""
FRAMES = 20


# The third step finds the orbit of i at -1 + i, which its fold leaves alone. So this set too has detail at i.
HYBRID = "fractal: [mandelbrot, mandelbrot, {before: [-abs, keep]}, mandelbrot]\n"


def write_scene(folder, first_colour="0 0 90", head=""):
    (folder / "scene.yaml").write_text(head + SCENE)
    (folder / "colours.map").write_text(f"{first_colour}\n255 255 255\n250 160 0\n")
    return folder


@contextmanager
def started(folder, *arguments, environment=(), python=sys.executable, **options):
    """A Python module in a process group of its own, as a shell starts a command. It ends with the block."""
    command = [python, "-m", *map(str, arguments)]
    env = os.environ | {"PYTHONPATH": str(ROOT)} | dict(environment)
    with subprocess.Popen(command, cwd=folder, env=env, text=True, start_new_session=True, **options) as process:
        try:
            yield process
        finally:
            process.kill()


def running(folder, *flags, output="film.mp4", environment=()):
    arguments = "zoomer", "run", "scene.yaml", "-o", output, "--stats", "stats.json", *flags
    return started(folder, *arguments, environment=environment, stderr=subprocess.PIPE)


def ending(process, status=0):
    """All that a run said, once it has ended as it should."""
    said = process.communicate(timeout=300)[1]
    assert process.returncode == status and "Traceback" not in said, said
    return said


def run(folder, *flags, status=0, **options):
    with running(folder, *flags, **options) as process:
        return ending(process, status)


def stats(folder):
    return json.loads((folder / "stats.json").read_text())


def kept_segments(folder):
    return sorted(folder.glob("*.zoomer-work/*.mp4"))


def is_alive(process):
    with suppress(psutil.NoSuchProcess):
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    return False


class Trap:
    """A stand-in for ffmpeg. It is the real one, but for the calls that it is set for."""

    def __init__(self, folder):
        self._folder = folder
        self.environment = {"IMAGEIO_FFMPEG_EXE": str(folder / "ffmpeg")}
        (folder / "ffmpeg").write_text(
            f"#!/bin/sh\nHERE={shlex.quote(str(folder))}\n"
            '[ -e "$HERE/rule" ] && . "$HERE/rule"\n'
            f'exec {shlex.quote(FFMPEG)} "$@"\n'
        )
        (folder / "ffmpeg").chmod(0o755)

    @contextmanager
    def set(self, word="rawvideo", spare=0, action='echo $$ >> "$HERE/caught"; exec sleep 300'):
        """Catches the calls that hold `word`, after the first `spare` of them. By default they hang."""
        passes = "".join(f'mkdir "$HERE/pass{number}" 2>/dev/null || ' for number in range(spare))
        (self._folder / "caught").write_text("")
        (self._folder / "rule").write_text(f'case "$*" in *{word}*) {passes}{{ {action}; }};; esac\n')
        self._caught = {}
        try:
            yield self
        finally:
            (self._folder / "rule").unlink()
            for process in filter(is_alive, self._look()):
                process.kill()
            for number in range(spare):
                with suppress(FileNotFoundError):
                    (self._folder / f"pass{number}").rmdir()

    def sprung(self):
        """Waits until it has caught a call, and gives the processes that hang."""
        wait_for(self._look)
        return self._look()

    def _look(self):
        for pid in {*map(int, (self._folder / "caught").read_text().split())} - self._caught.keys():
            with suppress(psutil.NoSuchProcess):
                self._caught[pid] = psutil.Process(pid)
        return list(self._caught.values())
