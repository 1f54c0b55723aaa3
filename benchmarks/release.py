"""The speed of films beside release 1.1, whose `zoomer` command ZOOMER_RELEASE names; and how even their grain is."""

import os
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np

from benchmarks.clean import THIS, scene_file
from benchmarks.commands import run, scratch
from benchmarks.harness import Figure, report
from zoomer import job
from zoomer.common.progress import Monitor
from zoomer.film import Renderer
from zoomer.sampling import open_sampler
from zoomer.scene import parse_scene

_DIVE = """
video: {{size: {size}}}
keyframes:
  - time: 0
    centre: [-0.74329189085243020293162432597251075717635, 0.13124055230879760477084590658147814307711]
    zoom: 1e8
    iterations: 20000
    motion: linear
  - {{time: 6, zoom: 64e8, iterations: 20000}}
"""


class Case(NamedTuple):
    scene: str
    clips: tuple[str, ...]  # ranges of frames
    speed: float | None = None  # the target


CASES = (
    Case("seahorse_valley", ("0:1350",), 1.15),
    Case("readme", ("0:720",), 1.15),
    Case("eye_of_the_universe", tuple(f"{start}:{start + 300}" for start in (9000, 21000, 33000, 45000)), 1.5),
    Case("burning_ship", ("150:450",)),
    Case("julia_loop", ("0:450",)),
)


def try_case(release: str, case: Case, folder: Path) -> Iterator[Figure]:
    """Renders each clip at 720p with the release and then with this version, both with warm caches."""
    scene, film, totals = scene_file(case.scene, folder), folder / "film.mp4", np.zeros((2, 3))
    commands = [(*program, "run", scene, "-q", "-o", film) for program in ([release], THIS)]
    for command in commands:
        last = int(case.clips[-1].split(":")[1])
        run(*command, "--frames", f"{last - 2}:{last}")  # compiles and surveys
    for clip in case.clips:
        for total, command in zip(totals, commands, strict=True):
            done = run(*command, "--frames", clip)
            total += done.seconds, done.cpu_seconds, film.stat().st_size
    (old_wall, old_cpu, old_size), (wall, cpu, size) = totals
    yield Figure(f"{case.scene}: speed", old_wall / wall, at_least=case.speed, detail=f"{old_wall:.1f} s, {wall:.1f} s")
    yield Figure("its CPU time", cpu / old_cpu, at_most=1.2, detail=f"{old_cpu:.1f} s, {cpu:.1f} s")
    yield Figure("its size", size / old_size, at_most=1, detail=f"{size / 1e6:.1f} MB")


def grain_swing(size: str = "640x360") -> float:
    """Returns the greatest error against 36 samples a pixel by the least, in the frames of one doubling."""
    scene, streams = parse_scene(_DIVE.format(size=size)), []
    with open_sampler(Monitor()) as sampler:
        for settings in (job.Settings(), job.Settings(36, exact=True)):
            streams.append(Renderer(job.prepare_film(scene, settings, sampler), sampler).frames(range(45, 75, 2)))
        errors = [np.sqrt(np.mean((frame - truth.astype(float)) ** 2)) for frame, truth in zip(*streams, strict=True)]
    return max(errors) / min(errors)


def measure() -> Iterator[Figure]:
    yield Figure("the grain's swing within a doubling", grain_swing(), at_most=1.3)
    for case in CASES if (release := os.environ.get("ZOOMER_RELEASE", "")) else ():
        with scratch() as folder:
            yield from try_case(release, case, folder)


if __name__ == "__main__":
    report(measure())
