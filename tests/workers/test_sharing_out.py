"""How segments are dealt out, how many processes are started, and what the machine is taken to have."""

import pickle
import random
from itertools import pairwise

import numpy as np
import pytest

from tests.film.films import film_of, scene_of
from zoomer.common import machine
from zoomer.common.progress import Monitor
from zoomer.escape import EscapeData
from zoomer.sampling import DiskStore
from zoomer.video import Recipe
from zoomer.workers import sizing
from zoomer.workers.shares import Shares


def dealt(costs, speeds):
    """The segments, of one frame each, that processes of these speeds take in turn."""
    shares = Shares([range(k, k + 1) for k in range(len(costs))], np.array(costs), len(speeds))
    free, taken = dict.fromkeys(range(len(speeds)), 0.0), [[] for _ in speeds]
    while free:
        process = min(free, key=free.get)
        if segment := shares.take(process):
            taken[process].append(segment.start)
            free[process] += costs[segment.start] / speeds[process]
        else:
            del free[process]
    return taken


@pytest.mark.parametrize("seed", range(20))
def test_every_segment_is_dealt_once(seed):
    chance = random.Random(seed)
    costs = [chance.lognormvariate(0, 2) for _ in range(chance.randint(6, 40))]
    taken = dealt(costs, [chance.uniform(0.1, 1) for _ in range(chance.randint(1, 6))])
    assert all(taken) and sorted(segment for own in taken for segment in own) == list(range(len(costs)))


def test_runs_are_long_and_even_by_cost():
    assert dealt([1, 1, 1, 1, 4], [1, 1]) == [[0, 1, 2, 3], [4]]
    taken = dealt([1] * 400, [1, 2, 1, 0.5])
    assert sum(after != before + 1 for own in taken for before, after in pairwise(own)) <= 12
    assert len(taken[1]) == pytest.approx(400 * 2 / 4.5, abs=2)


@pytest.mark.parametrize(
    ("work", "segments", "cores", "room", "processes"),
    [
        (5, 3, 2, 9, 1),
        (600, 50, 1, 9, 1),
        (600, 50, 2, 9, 2),
        (600, 50, 2, 0, 1),
        (6000, 500, 16, 99, 8),
        (6000, 500, 16, 3, 3),
        (600, 5, 32, 99, 5),
    ],
)
def test_processes_are_started_where_they_pay_and_fit(work, segments, cores, room, processes):
    assert sizing.process_count(work, 0.5, segments, cores, room) == processes


def test_frames_that_share_no_tiles_get_a_second_process_sooner():
    assert [sizing.process_count(12, 0, 3, 2, 9, fresh) for fresh in (0, 1)] == [1, 2]


@pytest.mark.parametrize(
    ("size", "gigabytes", "cores", "room"),
    [((1280, 720), 24, 2, 2), ((1920, 1080), 24, 2, 1), ((3840, 2160), 8, 16, 1), ((3840, 2160), 64, 16, 3)],
)
def test_memory_follows_the_machine(monkeypatch, size, gigabytes, cores, room):
    monkeypatch.setattr(sizing, "free_memory", lambda: gigabytes * 1e9)
    film = film_of(scene_of("time: 0, iterations: 50", "time: 1, zoom: 2", head="colouring: {method: bands}"))
    assert sizing.room_for(film, Recipe(size, 30, "uint8", "libx264"), cores) == room


def test_a_containers_limits_count(tmp_path, monkeypatch):
    monkeypatch.setattr(machine, "_CGROUP", tmp_path)
    cores = machine.core_count()
    (tmp_path / "cpu.max").write_text("max 100000\n")
    (tmp_path / "memory.max").write_text("max\n")
    assert machine.core_count() == cores and machine.free_memory() > 10**6
    (tmp_path / "cpu.max").write_text("50000 100000\n")
    (tmp_path / "memory.max").write_text("1000000\n")
    assert machine.core_count() == 1 and machine.free_memory() < 10**6


def test_processes_keep_the_size_limit_of_a_cache_together(tmp_path):
    counts = np.random.default_rng(1).integers(1, 10**6, (8, 8))
    data = EscapeData(counts, counts + 0.5, np.ones((8, 8), np.complex64), np.zeros((8, 8), np.uint16))
    for run in range(2):
        first = DiskStore(tmp_path, Monitor(), most_bytes=10_000)
        for number, store in enumerate([first, *pickle.loads(pickle.dumps(first.split(2)))]):
            store.monitor = Monitor()
            for entry in range(50):
                store.put(f"{run}{number}{entry:030}", data)
            assert store.get(f"{run}{number}{0:030}")
        assert 7_000 < sum(path.stat().st_size for path in tmp_path.iterdir()) <= 10_000
