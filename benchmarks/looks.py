"""What each look costs beside `flat`, and how far `palette: auto` travels."""

import sys
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction

import numpy as np
from PIL import Image

from benchmarks.commands import SCENES, cpu_seconds_in_turns, scratch, zoomer
from benchmarks.harness import Figure, report
from benchmarks.places import PLACES
from zoomer import job, load_scene
from zoomer.colour.looks import LOOKS
from zoomer.common.progress import Monitor
from zoomer.film import Renderer
from zoomer.sampling import open_sampler

_DIVE = """
keyframes:
  - {{time: 0, centre: [{0.re}, {0.im}], zoom: 1e20, iterations: {0.limit}, motion: linear, palette: {1}}}
  - {{time: 5, zoom: 3.2e21, iterations: {0.limit}}}
"""
_TURN_SECONDS = 0.3


def costs() -> dict[str, float]:
    """CPU seconds with the encoder, for five doublings in five seconds."""
    with scratch() as folder:
        scene, looks = folder / "dive.yaml", list(LOOKS)
        scene.write_text(_DIVE.format(PLACES["seahorse-1e25"], "ultra"))
        runs = [("run", scene, "--look", look, "-o", folder / f"{look}.mp4") for look in looks]
        for words in runs:
            zoomer(*words, "--frames", "0:2")  # compiles, if need be
        commands = [(sys.executable, "-m", "zoomer", *words, "-q") for words in runs]
        return dict(zip(looks, cpu_seconds_in_turns(commands, [_TURN_SECONDS] * len(looks)), strict=True))


def leading_hues() -> int:
    """Of twelve, in the 20 frames of a contact sheet of ten minutes of Eye of the Universe."""
    scene = load_scene(SCENES / "eye_of_the_universe.yaml", size="160x90")
    last = replace(scene.keyframes[-1], time=Fraction(600), zoom=Decimal("1e270"), colouring=())
    leaders = set()
    with open_sampler(Monitor()) as sampler:
        film = job.prepare_film(replace(scene, keyframes=(scene.keyframes[0], last)), job.Settings(exact=True), sampler)
        for k in range(20):
            frame = Renderer(film, sampler).frame_at(Fraction(600 * k, 19))
            hue, saturation, value = np.asarray(Image.fromarray(frame).convert("HSV"), float).reshape(-1, 3).T
            leaders.add(np.bincount((hue * 12 / 256).astype(int), saturation * value).argmax())
    return len(leaders)


def measure() -> list[Figure]:
    seconds, figures = costs(), []
    for look in list(LOOKS)[1:]:
        detail = f"{seconds[look]:.1f} s, {seconds['flat']:.1f} s"
        figures.append(
            Figure(f"`{look}`: a dive, by the flat one", seconds[look] / seconds["flat"], at_most=1.5, detail=detail)
        )
    return [*figures, Figure("hues that lead in a ten-minute dive with `auto`", leading_hues(), "of 12", at_least=6)]


if __name__ == "__main__":
    report(measure())
