"""Films beside release 1.0, whose `zoomer` command ZOOMER_RELEASE names; and how even their grain is."""

import os
import subprocess
import sys
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

import imageio_ffmpeg
import numpy as np
from PIL import Image

from benchmarks.commands import cpu_seconds_in_turns, run, scratch
from benchmarks.harness import Figure, report
from benchmarks.places import PLACES
from zoomer import job
from zoomer.common.progress import Monitor
from zoomer.film import Renderer
from zoomer.sampling import open_sampler
from zoomer.scene import load_scene, parse_scene

_DIVE = """
video: {{{video}}}
keyframes:
  - {{time: 0, centre: [{re}, {im}], zoom: 1e{depth}, iterations: {limit}, motion: linear}}
  - {{time: 6, zoom: 64e{depth}, iterations: {limit}}}
"""
_THIS = sys.executable, "-m", "zoomer"
_TURN_SECONDS = 0.5
_TAIL = {"re": "-0.74329189085243020293162432597251075717635", "im": "0.13124055230879760477084590658147814307711"}


class Case(NamedTuple):
    name: str
    last_frames: int | None  # None for all
    checks: int  # frames that are compared with 16 samples
    target: float
    cycle: int | None = None  # pinned, so that both programs have the same colours


class Result(NamedTuple):
    cpu_seconds: float
    size: int
    psnr: float


CASES = (
    Case("seahorse_valley", None, 11, 1.5),
    Case("julia_loop", None, 7, 2.5),
    Case("eye_of_the_universe", 150, 2, 3),
    Case("eye_of_the_universe", 150, 2, 3, cycle=400_000),
    Case("blurred_dive", None, 4, 1.7),
)


def _decoded(film: Path, number: int) -> np.ndarray:
    picking = f"select=eq(n\\,{number}),scale=flags=accurate_rnd+full_chroma_int+bicubic"
    words = "-v", "error", "-i", str(film), "-vf", picking, "-frames:v", "1", "-pix_fmt", "rgb24", "-f", "rawvideo", "-"
    data = subprocess.run([imageio_ffmpeg.get_ffmpeg_exe(), *words], capture_output=True, check=True).stdout
    return np.frombuffer(data, np.uint8).reshape(720, 1280, 3)


def try_case(programs: Sequence[Sequence[str]], case: Case, scene: Path) -> list[Result]:
    """For the release and for this version. Each is compared with its own frames of 16 samples."""
    count = load_scene(scene).frame_count
    frames = range(count - (case.last_frames or count), count)
    films = [scene.with_suffix(f".{k}.mp4") for k in range(len(programs))]
    commands = [(*program, "run", scene, "-q", "-o", film) for program, film in zip(programs, films, strict=True)]
    for command in commands:
        run(*command, "--frames", f"{count - 2}:{count}")  # compiles and surveys
    timed = [(*command, "--frames", f"{frames.start}:{count}") for command in commands]
    seconds = cpu_seconds_in_turns(timed, (_TURN_SECONDS * case.target, _TURN_SECONDS))
    return [
        Result(spent, film.stat().st_size, _psnr(program, scene, film, frames, case.checks))
        for program, film, spent in zip(programs, films, seconds, strict=True)
    ]


def _psnr(program: Sequence[str], scene: Path, film: Path, frames: range, checks: int) -> float:
    still, errors = scene.with_suffix(".png"), []
    for k in range(checks):
        number = int((k + 0.3) / checks * len(frames))
        run(*program, "preview", scene, "-q", "-o", still, "--frame", frames[number], "--samples", 16)
        errors.append(np.mean((_decoded(film, number) - np.asarray(Image.open(still), float)) ** 2))
    return float(10 * np.log10(255**2 / np.mean(errors)))


def write_scene(release: str, case: Case, folder: Path) -> Path:
    scene, place = folder / f"{case.name}.yaml", PLACES["seahorse-1e25"]
    if case.name == "blurred_dive":
        scene.write_text(_DIVE.format(video="motion_blur: 0.5", re=place.re, im=place.im, depth=20, limit=place.limit))
    else:
        run(release, "new", scene, "--like", case.name)
    if case.cycle:
        scene.write_text(f"{scene.read_text()}colouring: {{cycle: {case.cycle}}}\n")
    return scene


def grain_swing(size: str = "1280x720") -> float:
    """The greatest error against 36 samples a pixel by the least, in the frames of one doubling."""
    scene = parse_scene(_DIVE.format(video=f"size: {size}", **_TAIL, depth=8, limit=20_000))
    streams = []
    with open_sampler(Monitor()) as sampler:
        for settings in (job.Settings(), job.Settings(36, exact=True)):
            film = job.prepare_film(scene, settings, sampler)
            film.schedule(sampler.monitor)
            streams.append(Renderer(film, sampler).frames(range(45, 75, 2)))
        errors = [np.sqrt(np.mean((frame - truth.astype(float)) ** 2)) for frame, truth in zip(*streams, strict=True)]
    return max(errors) / min(errors)


def first_runs(release: str) -> Iterator[Figure]:
    """Two frames with an empty cache, so nearly all of it is compiling."""
    with scratch() as folder:
        shallow = folder / "shallow.yaml"
        shallow.write_text("keyframes: [{time: 0}, {time: 1, zoom: 2}]")
        for name, scene in (("a shallow film", shallow), (CASES[0].name, write_scene(release, CASES[0], folder))):
            commands = [
                (
                    "env",
                    f"ZOOMER_CACHE_DIR={folder / name / str(k)}",
                    *program,
                    "run",
                    scene,
                    "-q",
                    "--frames",
                    "0:2",
                    "-o",
                    folder / f"{k}.mp4",
                )
                for k, program in enumerate(([release], _THIS))
            ]
            old, new = cpu_seconds_in_turns(commands, (_TURN_SECONDS, _TURN_SECONDS))
            yield Figure(f"the first run of {name}: time", new / old, at_most=1, detail=f"{old:.1f} s, {new:.1f} s")


def measure() -> Iterator[Figure]:
    yield Figure("the grain's swing within a doubling", grain_swing(), at_most=1.3)
    if not (release := os.environ.get("ZOOMER_RELEASE")):
        return
    yield from first_runs(release)
    for case in CASES:
        with scratch() as folder:
            scene = write_scene(release, case, folder)
            old, new = try_case(([release], _THIS), case, scene)
        name = case.name + (f", the last {case.last_frames} frames" if case.last_frames else "")
        name += f", with `cycle: {case.cycle}`" if case.cycle else ""
        seconds = f"{old.cpu_seconds:.1f} s, {new.cpu_seconds:.1f} s"
        yield Figure(f"{name}: speed", old.cpu_seconds / new.cpu_seconds, at_least=case.target, detail=seconds)
        detail = f"{old.psnr:.2f} dB, {new.psnr:.2f} dB"
        yield Figure("its PSNR against 16 samples, gained", new.psnr - old.psnr, "dB", at_least=-0.2, detail=detail)
        yield Figure("its size", new.size / old.size, at_most=1.1, detail=f"{old.size / 1e6:.1f} MB")


if __name__ == "__main__":
    report(measure())
