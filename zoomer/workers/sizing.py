"""Chooses how many processes make a film: as many as pay for their start, and as memory allows."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from zoomer.common.machine import free_memory
from zoomer.film import Film
from zoomer.video import Recipe

# Of a process's work, the share during which its other threads wait: for the interpreter's lock, or for a frame's last
# tile. The encoder's work is counted in. benchmarks/cores.py measures it.
_WAITING_SHARE = 0.12
_FRESH_WAITING_SHARE = 0.4  # frames that share no tiles have four times the grids, which mostly cost little
START_SECONDS = 1.5  # of one core, for a process to import zoomer and load its kernels
_STARTS = 2  # at a new place in the film, for each worker: its own run, and one that it takes over

# Peak memory of a process with its encoder, fitted to benchmarks/memory.py in its costliest look.
_PROCESS_BYTES = 200e6
_TILE_BYTES = 330  # for a pixel, at one sample a pixel
_X264_BYTES, _OTHER_ENCODER_BYTES = 180, 600  # for a pixel; the second also serves x264 at high quality
_BYTES_A_CORE = 700e6  # so that a small machine stays usable; two cores then make 1080p in one process


class Costs(NamedTuple):
    """Estimates, in seconds of one core."""

    frames: NDArray[np.float64]  # for each frame of the film
    start: float  # for the first tiles at a new place
    fresh: float = 0.0  # the share of all that is in frames which are computed on their own

    def of(self, frames: range) -> float:
        return float(self.frames[frames.start : frames.stop].sum())


def wall_seconds(work: float, start: float, processes: int, cores: float, fresh: float = 0.0) -> float:
    """Returns the time that some processes take on these cores, by Amdahl's law for the threads of each."""
    threads = max(1.0, cores / processes)
    total = work + start + (processes - 1) * (START_SECONDS + _STARTS * start)
    waiting = _WAITING_SHARE + fresh * (_FRESH_WAITING_SHARE - _WAITING_SHARE)
    return total / cores * (1 + waiting * (threads - 1))


def process_count(work: float, start: float, segments: int, cores: int, room: int, fresh: float = 0.0) -> int:
    """Returns the quickest number of processes, with `room` in memory for so many.

    Beyond two, each has at least two threads: more would cost much memory and gain little.
    """
    most = max(1, min(segments, room, cores, max(2, cores // 2)))
    return min(range(1, most + 1), key=lambda processes: wall_seconds(work, start, processes, cores, fresh))


def room_for(film: Film, recipe: Recipe, cores: int, film_bytes: int = 0) -> int:
    """Returns how many processes fit into half of the free memory. `film_bytes` is the size of the pickled film."""
    is_light = recipe.encoder in ("libx264", "") and film.scene.video.quality != "high"
    a_pixel = _TILE_BYTES * film.sampling.density + (_X264_BYTES if is_light else _OTHER_ENCODER_BYTES)
    each = _PROCESS_BYTES + a_pixel * math.prod(recipe.size) + 2 * film_bytes
    return int(min(free_memory() / 2, _BYTES_A_CORE * cores) // each)
