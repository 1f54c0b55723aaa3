"""How a dome and a sphere compare with a flat film of as many pixels, in time and in cleanness.

Time is that of `zoomer run` for ten seconds of a dive, with its start and its encoding. Cleanness is measured as in
`clean`, against the same projection with `--exact --samples 64`, in three pairs of frames across a doubling. A dome's
black corners are left out. `python -m benchmarks.projections N` divides the timed sides by N, for a quick look.
"""

import sys
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np

from benchmarks.clean import CLIPS, Clip, scene_file
from benchmarks.commands import scratch, zoomer
from benchmarks.harness import Figure, report
from zoomer import job
from zoomer.common.progress import Monitor
from zoomer.film import Renderer
from zoomer.sampling import open_sampler
from zoomer.scene import Scene, Size, load_scene, scene_text, with_overrides
from zoomer.scene.records import Projection

_SIZES: dict[Projection, Size] = {"flat": Size(1280, 720), "dome": Size(960, 960), "sphere": Size(1360, 680)}
_CLIPS = CLIPS[0], CLIPS[2], CLIPS[-1]  # deep and flat, deep and lit, shallow and folded
_TIMED_FRAMES = 300
_CLEAN_DIVISOR = 4  # of the sides, for cleanness; at half the size the truths alone would take minutes
_PAIRS = 0, 1, 9, 10, 18, 19  # frames after a clip's first


class Cleanness(NamedTuple):
    psnr: float
    flicker: float
    sharpness: float


def _scene(clip: Clip, projection: Projection, divisor: int, folder: Path) -> Scene:
    scene = with_overrides(load_scene(scene_file(clip.scene, folder)), look=clip.look, quality="standard")
    size = Size(*(side // divisor for side in _SIZES[projection]))
    return replace(scene, video=replace(scene.video, size=size, projection=projection))


def _seconds(scene: Scene, clip: Clip, folder: Path) -> tuple[float, float]:
    """Returns the wall and the CPU seconds of a run that ends with the clip, once its kernels and survey are cached."""
    (path := folder / "timed.yaml").write_text(scene_text(scene), encoding="utf-8")
    last = max(clip.first + _PAIRS[-1], _TIMED_FRAMES)
    zoomer("run", path, "--frames", f"{last - 1}:{last}", "-o", folder / "warm.mp4")
    done = zoomer("run", path, "--frames", f"{last - _TIMED_FRAMES}:{last}", "-o", folder / "film.mp4")
    return done.seconds, done.cpu_seconds


def _frames(scene: Scene, clip: Clip, settings: job.Settings) -> np.ndarray:
    with open_sampler(Monitor()) as sampler:
        renderer = Renderer(job.prepare_film(scene, settings, sampler), sampler)
        return np.array([renderer.frame_at((clip.first + k) / scene.video.fps) for k in _PAIRS], np.float32)


def _cleanness(scene: Scene, clip: Clip) -> Cleanness:
    made, truth = (_frames(scene, clip, settings) for settings in (job.Settings(), job.Settings(64, exact=True)))
    shown = np.ones(made.shape[1:3], bool)
    if scene.video.projection == "dome":
        shown = np.hypot(*np.indices(shown.shape) - (len(shown) - 1) / 2) < len(shown) / 2 - 2

    def step(frames: np.ndarray) -> float:
        return float(abs(np.diff(frames, axis=2))[:, shown[:, 1:]].mean())

    errors = (made - truth)[:, shown]
    flicker = np.sqrt(np.mean((errors[1::2] - errors[::2]) ** 2))
    return Cleanness(float(10 * np.log10(255**2 / np.mean(errors**2))), float(flicker), step(made) / step(truth))


def measure(divisor: int = 1) -> Iterator[Figure]:
    for clip in _CLIPS:
        times, results = {}, {}
        for projection in _SIZES:
            with scratch() as folder:
                results[projection] = _cleanness(_scene(clip, projection, _CLEAN_DIVISOR, folder), clip)
                times[projection] = _seconds(_scene(clip, projection, divisor, folder), clip, folder)
        flat, (flat_wall, flat_cpu) = results.pop("flat"), times["flat"]
        for projection, own in results.items():
            name, (wall, cpu) = f"{clip.scene} in `{clip.look}`, {projection}", times[projection]
            detail = f"{wall:.1f} s and {flat_wall:.1f} s; in CPU time {cpu / flat_cpu:.2f}x"
            yield Figure(f"{name}: time, by the flat film's", wall / flat_wall, at_most=2, detail=detail)
            detail = f"{own.psnr:.1f} and {flat.psnr:.1f} dB; flicker {own.flicker:.1f} and {flat.flicker:.1f}"
            yield Figure("PSNR above the flat film's", own.psnr - flat.psnr, "dB", at_least=-2, detail=detail)
            yield Figure("sharpness", own.sharpness, at_least=0.92, detail=f"flat: {flat.sharpness:.2f}")


if __name__ == "__main__":
    report(measure(*map(int, sys.argv[1:])))
