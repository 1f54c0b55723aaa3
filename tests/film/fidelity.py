"""How near shared samples come to frames with sixteen samples a pixel, beside frames with one."""

from dataclasses import dataclass

import numpy as np

from zoomer import job
from zoomer.common.progress import Monitor
from zoomer.film.renderer import Renderer
from zoomer.sampling import open_sampler
from zoomer.scene import parse_scene

_ZOOM_PAN_AND_TURN = """
video: {{size: {size}, fps: 30}}
keyframes:
  - {{time: 0, centre: -0.74364085 + 0.13182733i, zoom: 3e4, iterations: 5000, motion: linear}}
  - {{time: 4, centre: -0.74362 + 0.13184i, zoom: 1.7e5, iterations: 5000, rotation: 50}}
"""


@dataclass(frozen=True)
class Fidelity:
    least_psnr_gain: float  # dB, in the frame where it is least
    flicker_share: float
    flicker_peak: float  # by the median


def compare(size: str) -> Fidelity:
    scene = parse_scene(_ZOOM_PAN_AND_TURN.format(size=size))
    errors, flickers, before = [], [], None
    with open_sampler(Monitor()) as sampler:
        streams = []
        for settings in (job.Settings(16, exact=True), job.Settings(), job.Settings(1, exact=True)):
            film = job.prepare_film(scene, settings, sampler)
            film.schedule(sampler.monitor)
            streams.append(Renderer(film, sampler).frames(range(scene.frame_count)))
        for truth, *tried in zip(*streams, strict=True):
            error = np.array(tried, np.float32) - truth
            errors.append((error**2).mean(axis=(1, 2, 3)))
            if before is not None:
                flickers.append(((error - before) ** 2).mean(axis=(1, 2, 3)))
            before = error
    (shared_error, single_error), (shared, single) = np.array(errors).T, np.array(flickers).T
    return Fidelity(
        float(10 * np.log10(single_error / shared_error).min()),
        float(np.sqrt(shared.mean() / single.mean())),
        float(np.sqrt(shared.max() / np.median(shared))),
    )
