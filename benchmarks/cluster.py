"""Two workers of one thread against one, timed as the whole `zoomer run --cluster` on a cluster that is up."""

import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from functools import partial
from pathlib import Path

import psutil

from benchmarks.commands import SCENES
from benchmarks.harness import Figure, report, side_by_side
from zoomer.cluster.local import LocalWorkers

_SCENE = SCENES / "seahorse_valley.yaml"
_CAN_PIN = hasattr(psutil.Process, "cpu_affinity")


@contextmanager
def _on_cores(count: int) -> Iterator[None]:
    """Processes that start within the block keep to `count` cores, and so do their children.

    Else a lone worker's ffmpeg would run on a second core, beside the thread that renders.
    """
    if not _CAN_PIN:
        yield
        return
    process = psutil.Process()
    allowed = process.cpu_affinity()
    # Neighbouring numbers can be two threads of one core; so can numbers half the count apart.
    process.cpu_affinity([allowed[0], allowed[-1]][:count])
    try:
        yield
    finally:
        process.cpu_affinity(allowed)


def measure(size: str = "720p", rounds: int = 1) -> list[Figure]:
    with ExitStack() as stack:
        film = Path(stack.enter_context(tempfile.TemporaryDirectory()), "film.mp4")

        def run(address: str, *flags: str) -> None:
            command = [sys.executable, "-m", "zoomer", "run", str(_SCENE), "-o", str(film), "--size", size, "--quiet"]
            subprocess.run([*command, "--cluster", address, *flags], check=True)

        addresses = []
        for count in (1, 2):
            with _on_cores(count):
                addresses.append(stack.enter_context(LocalWorkers(count, threads=1)).address)
            run(addresses[-1], "--frames", "0:120")  # two segments: each worker loads its kernels
        one, two = side_by_side(*(partial(run, address) for address in addresses), rounds=rounds)
    pinning = "workers and their ffmpeg pinned to as many cores" if _CAN_PIN else "not pinned, so ffmpeg borrows cores"
    detail = f"{_SCENE.stem} at {size}, survey cached: {one:.1f} s on one, {two:.1f} s on two; {pinning}"
    return [Figure("two one-thread workers against one", one / two, at_least=1.7, detail=detail)]


if __name__ == "__main__":
    report(measure())
