"""Runs zoomer as a user does, and times the whole process."""

import json
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import psutil

from benchmarks.places import Place

SCENES = Path(__file__).parents[1] / "scenes"


@dataclass(frozen=True)
class Run:
    seconds: float
    cpu_seconds: float  # with its children; 0 on Windows
    peak_bytes: int  # of the process and its children together, if it was watched
    stats: dict[str, Any]


@contextmanager
def scratch() -> Iterator[Path]:
    with tempfile.TemporaryDirectory(prefix="zoomer-benchmark-") as folder:
        yield Path(folder)


def run(*command: object, watch_memory: bool = False, env: dict[str, str] | None = None) -> Run:
    before, start, peak = _children_seconds(), time.perf_counter(), 0
    # An installed release has its bytecode, so a checkout must be allowed to keep its own.
    env = os.environ | {"PYTHONDONTWRITEBYTECODE": ""} | (env or {})
    process = psutil.Popen([str(word) for word in command], stdout=subprocess.DEVNULL, env=env)
    while watch_memory and process.poll() is None:
        with suppress(psutil.Error):
            peak = max(peak, sum(member.memory_info().rss for member in (process, *process.children(recursive=True))))
        time.sleep(0.02)
    if process.wait():
        raise RuntimeError(f"{command} failed")
    return Run(time.perf_counter() - start, _children_seconds() - before, peak, {})


def cpu_seconds_in_turns(commands: Sequence[Sequence[object]], turns: Sequence[float]) -> list[float]:
    """Each command runs alone for its turn's seconds while the others are suspended, so all meet the same noise."""
    processes = [psutil.Popen([str(word) for word in command], stdout=subprocess.DEVNULL) for command in commands]
    seconds: dict[int, float] = {}
    for process in processes:
        _tell_all(process, psutil.Process.suspend)
    try:
        while len(seconds) < len(processes):
            for k, process in enumerate(processes):
                if k not in seconds:
                    before = _children_seconds()
                    _tell_all(process, psutil.Process.resume)
                    time.sleep(turns[k])
                    if process.poll() is None:
                        _tell_all(process, psutil.Process.suspend)
                    elif process.returncode:
                        raise RuntimeError(f"{commands[k]} failed")
                    else:
                        seconds[k] = _children_seconds() - before
    finally:
        for process in processes:
            _tell_all(process, psutil.Process.kill)
    return [seconds[k] for k in range(len(processes))]


def _tell_all(process: psutil.Process, action: Callable[[psutil.Process], None]) -> None:
    with suppress(psutil.NoSuchProcess):
        for member in (process, *process.children(recursive=True)):
            with suppress(psutil.NoSuchProcess):
                action(member)


def _children_seconds() -> float:
    """Of those that have ended."""
    times = os.times()
    return times.children_user + times.children_system


def zoomer(*arguments: object, **options: Any) -> Run:
    """For `run` and `preview`."""
    with scratch() as folder:
        stats = folder / "stats.json"
        done = run(sys.executable, "-m", "zoomer", *arguments, "--quiet", "--stats", stats, **options)
        return Run(done.seconds, done.cpu_seconds, done.peak_bytes, json.loads(stats.read_text()))


def still_text(place: Place) -> str:
    view = f"centre: [{place.re}, {place.im}], zoom: {place.zoom}, iterations: {place.limit}"
    if place.stretch.ratio != 1:
        view += f", stretch: {{ratio: {place.stretch.ratio}, angle: {place.stretch.angle}}}"
    formula = f"fractal: {place.fractal}\npower: {place.power}\n" * ((place.fractal, place.power) != ("mandelbrot", 2))
    return f"{formula}keyframes: [{{{view}}}]"
