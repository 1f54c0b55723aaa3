import pickle

import pytest

from zoomer import job
from zoomer.common.progress import Monitor
from zoomer.exchange import open_scene
from zoomer.film.orbits import grow_orbits
from zoomer.film.renderer import Renderer
from zoomer.sampling import open_sampler

SEAHORSE = "-0.743643887037158704752191506114774 + 0.131825904205311970493132056385139i"


def grows_an_orbit(film):
    """Whether a worker that gets this film has to."""
    stages = set()
    with open_sampler(Monitor(lambda report: stages.add(report.stage)), 1) as sampler:
        list(Renderer(pickle.loads(pickle.dumps(film)), sampler).frames(range(film.scene.frame_count)))
    return "Reference orbit" in stages


@pytest.mark.parametrize(
    ("fractal", "first", "exact"),
    [
        ("mandelbrot", f"centre: {SEAHORSE}", False),
        ("mandelbrot", f"centre: {SEAHORSE}", True),
        ("[mandelbrot, burning-ship]", "centre: -2 + 1e-17i", False),
        ("julia", "centre: 0 + 1i, julia: 0 + 1i", False),
    ],
)
def test_workers_find_the_orbits_made(tmp_path, fractal, first, exact):
    path = tmp_path / "scene.yaml"
    path.write_text(
        f"video: {{size: 32x18, fps: 3, quality: draft}}\nfractal: {fractal}\ncolouring: {{method: bands}}\n"
        f"keyframes:\n  - {{time: 0, {first}, zoom: 1e16, iterations: 5000}}\n"
        "  - {time: 1, zoom: 3e16, iterations: 20000}\n  - {time: 2, zoom: 1e16, iterations: 5000}\n"
    )
    with open_sampler(Monitor()) as sampler:
        film = job.prepare_film(open_scene(path), job.Settings(exact=exact), sampler)
        film.schedule(sampler.monitor)
        assert grows_an_orbit(film)  # this scene needs no survey, which would have made them
        grow_orbits(film, [range(6)], sampler.threads)
    assert not grows_an_orbit(film)
