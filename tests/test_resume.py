"""The real `zoomer run` is stopped, and the same command is given again."""

import os
import signal

import numpy as np
import psutil
import pytest

from tests.runs import FRAMES, HYBRID, Trap, ending, is_alive, kept_segments, run, running, stats, write_scene
from tests.video.decode import decode
from tests.video.test_resume import posix_only, wait_for

pytestmark = posix_only


@pytest.fixture(scope="module")
def unbroken(tmp_path_factory):
    folder = write_scene(tmp_path_factory.mktemp("unbroken"))
    said = run(folder, environment={"PYTHONPROFILEIMPORTTIME": "1"})
    imported = {line.rpartition("|")[2].strip() for line in said.splitlines()}
    assert "Resuming" not in said and "numba" in imported and not {"dask", "distributed"} & imported
    return decode(folder / "film.mp4")


@pytest.fixture
def folder(tmp_path):
    return write_scene(tmp_path)


@pytest.fixture
def trap(tmp_path_factory):
    return Trap(tmp_path_factory.mktemp("trap"))


def stop(folder, trap, how, kept, **moment):
    """Signals a run, as a terminal would, while its ffmpeg hangs and `kept` segments are done."""
    with trap.set(**moment), running(folder, environment=trap.environment) as process:
        hanging = trap.sprung()
        wait_for(lambda: len(kept_segments(folder)) == kept)
        os.killpg(process.pid, how)
        said = ending(process, 130 if how == signal.SIGINT else -how)
        assert how != signal.SIGINT or not any(map(is_alive, hanging))
        # A call that was only just starting must meet this trap, and not the next.
        wait_for(
            lambda: not any(f"{folder}/" in str(other.info["cmdline"]) for other in psutil.process_iter(["cmdline"]))
        )
    assert not (folder / "film.mp4").exists()
    return said


def assert_resumes(folder, unbroken, done):
    assert f"Resuming: {done} of {FRAMES} frames" in run(folder)
    assert stats(folder)["frames"] == FRAMES - done
    assert np.array_equal(decode(folder / "film.mp4"), unbroken)
    assert {path.name for path in folder.iterdir()} == {"scene.yaml", "colours.map", "film.mp4", "stats.json"}


def test_kills_before_the_first_segment_and_midway(folder, trap, unbroken):
    stop(folder, trap, signal.SIGKILL, kept=0)
    assert "Resuming" not in stop(folder, trap, signal.SIGKILL, kept=1, spare=1)
    assert f"Resuming: 5 of {FRAMES}" in stop(folder, trap, signal.SIGKILL, kept=3, spare=2)
    assert_resumes(folder, unbroken, done=15)


def test_a_kill_in_the_join(folder, trap, unbroken):
    stop(folder, trap, signal.SIGKILL, kept=4, word="concat")
    assert_resumes(folder, unbroken, done=FRAMES)
    assert stats(folder)["samples"] == 0


def test_ctrl_c(folder, trap, unbroken):
    assert "interrupted" in stop(folder, trap, signal.SIGINT, kept=2, spare=2)
    assert_resumes(folder, unbroken, done=10)


def test_a_changed_palette_file_gets_no_stale_segment(folder, trap, unbroken):
    stop(write_scene(folder, first_colour="0 120 0"), trap, signal.SIGKILL, kept=2, spare=2)
    assert not np.array_equal(decode(kept_segments(folder)[0])[0], unbroken[0])
    said = run(write_scene(folder))
    assert "Starting afresh" in said and "Resuming" not in said
    assert stats(folder)["frames"] == FRAMES
    assert np.array_equal(decode(folder / "film.mp4"), unbroken)


def test_a_hybrid_resumes_but_not_from_other_steps(folder, trap):
    stop(write_scene(folder, head=HYBRID.replace("keep", "abs")), trap, signal.SIGKILL, kept=1, spare=1)
    assert "Starting afresh" in run(write_scene(folder, head=HYBRID))
    frames = decode(folder / "film.mp4")
    assert stats(folder)["frames"] == FRAMES and np.ptp(frames[-1]) > 100
    (folder / "film.mp4").unlink()
    stop(folder, trap, signal.SIGKILL, kept=2, spare=2)
    assert_resumes(folder, frames, done=10)
