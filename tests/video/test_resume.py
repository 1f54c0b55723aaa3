"""Interruptions of every kind, with real processes."""

import errno
import os
import signal
import subprocess
import sys
import threading
import time
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

import imageio.v3 as imageio
import numpy as np
import psutil
import pytest

from tests.video.decode import decode
from tests.video.films import FRAMES, SMALL, frame, make
from zoomer.common.errors import CancelledError, InputError, WorkError
from zoomer.common.progress import Monitor
from zoomer.video import Output

posix_only = pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals and limits")


@pytest.fixture
def film(tmp_path):
    """An older film, which no failure may touch."""
    path = tmp_path / "film.mp4"
    path.write_bytes(b"older")
    return path


def segments(film):
    return sorted(film.parent.glob("*.zoomer-work/*.mp4"))


def wait_for(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.01)


@contextmanager
def running(target, hang_at=None):
    """Another process that makes the film. It is killed outright at the end of the block."""
    command = [sys.executable, "-m", "tests.video.films", str(target), str(hang_at)]
    with subprocess.Popen(command, cwd=Path(__file__).parents[2], stdout=subprocess.PIPE) as process:
        try:
            assert hang_at is None or process.stdout.readline()
            yield process
        finally:
            process.kill()


def interrupt(film, done):
    """Leaves the first `done` segments of the film behind."""
    output = Output(str(film), SMALL, FRAMES)

    def render(segment):
        if segment.start == 15 * done:
            wait_for(lambda: work.missing[0] == segment)
            raise KeyboardInterrupt
        return map(frame, segment)

    with pytest.raises(KeyboardInterrupt), output.open("key", Monitor()) as work:
        work.encode(render)


def assert_resumes(film, unbroken, frames):
    assert film.read_bytes() == b"older"
    assert make(film) == list(frames)
    assert np.array_equal(decode(film), unbroken)
    assert list(film.parent.iterdir()) == [film]


def test_kills_at_several_moments(film, unbroken):
    for hang_at, done in ((4, 0), (50, 3)):
        with running(film, hang_at):
            wait_for(lambda done=done: len(segments(film)) == done)
            with pytest.raises(InputError, match="another run"):
                make(film, key="another scene")
    assert_resumes(film, unbroken, range(45, 60))


def test_an_ffmpeg_that_outlives_a_kill_in_the_join_does_no_harm(film, unbroken, stand_in, tmp_path_factory):
    signs = tmp_path_factory.mktemp("signs")
    # The first join waits until it is told to go on, and then writes rubbish to the file that it was given.
    orphan = f'until [ -e "{signs}/go" ]; do sleep 0.02; done; for last; do :; done; echo rubbish > "$last"'
    stand_in("auto_convert", f'if mkdir "{signs}/joining"; then {orphan}; touch "{signs}/gone"; exit; fi')
    try:
        with running(film):
            wait_for((signs / "joining").exists)
        with Output(str(film), SMALL, FRAMES).open("key", Monitor()) as work:
            (signs / "go").touch()
            wait_for((signs / "gone").exists)
            assert not work.missing
    finally:
        (signs / "go").touch()
    assert_resumes(film, unbroken, [])


def test_a_killed_sequence_goes_on_at_the_frame(tmp_path):
    (tmp_path / "000070.png").write_bytes(b"the user's")
    with running(f"{tmp_path}/", hang_at=20):
        wait_for((tmp_path / "000019.png").exists)
    (tmp_path / "000003.png").write_bytes((tmp_path / "000004.png").read_bytes())
    (tmp_path / "000007.png").unlink()
    with Output(f"{tmp_path}/", SMALL, FRAMES).open("another scene", Monitor()) as work:
        assert sum(map(len, work.missing)) == 60
    assert make(f"{tmp_path}/") == [3, 7, *range(20, 60)]
    assert all(np.array_equal(imageio.imread(tmp_path / f"{n:06}.png"), frame(n)) for n in FRAMES)
    assert len(list(tmp_path.iterdir())) == 61


@posix_only
def test_ctrl_c_ends_a_stuck_ffmpeg(film, stand_in):
    stand_in("rawvideo", "sleep 600")
    with running(film, hang_at=16) as process:
        children = psutil.Process(process.pid).children(recursive=True)
        process.send_signal(signal.SIGINT)
        process.wait(60)
    assert len(children) >= 2
    wait_for(lambda: all(not child.is_running() or child.status() == psutil.STATUS_ZOMBIE for child in children))
    assert [path.read_bytes() for path in film.parent.iterdir()] == [b"older"]


def test_a_stuck_ffmpeg_holds_the_renderer_back_until_it_is_cancelled(film, stand_in):
    stand_in("rawvideo", "sleep 600")
    monitor, drawn = Monitor(), []

    def draw(number, size, dtype):
        drawn.append(number)
        if number == 2:
            threading.Timer(0.3, monitor.cancel).start()
        return np.zeros((2160, 3840, 3), dtype)

    with pytest.raises(CancelledError):
        make(film, replace(SMALL, size=(3840, 2160)), draw=draw, monitor=monitor)
    assert len(drawn) <= 6  # the backlog's four at this size, one in the pipe, and one that waits


@pytest.mark.parametrize(
    ("word", "script", "words", "again"),
    [
        ("rawvideo", "echo '[mp4 @ 0x1f] No space left' >&2; exit 1", r"ffmpeg failed \(No space left\)", 30),
        ("rawvideo", "head -c 20000 > /dev/null; kill -9 $$", "ended by a signal", 30),
        ("rawvideo", "exit 0", "before it had taken all frames|wrote 0 frames", 30),
        ("rawvideo", 'head -c 92160 | "$FFMPEG" "$@"; cat > /dev/null; exit', "10 frames where 15", 30),
        ("auto_convert", "exit 3", "exit status 3.* 60 frames are kept", 60),
        ("auto_convert", "exit 0", "0 frames where 60", 60),
    ],
)
def test_a_failing_ffmpeg(film, unbroken, stand_in, monkeypatch, word, script, words, again):
    interrupt(film, done=2)
    stand_in(word, script)
    with pytest.raises(WorkError, match=words):
        make(film)
    monkeypatch.delenv("IMAGEIO_FFMPEG_EXE")
    assert_resumes(film, unbroken, range(again, 60))


@posix_only
def test_a_full_disk(film, unbroken, tmp_path_factory):
    import resource

    interrupt(film, done=2)
    size = max(path.stat().st_size for path in segments(film))
    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    sequence = f"{tmp_path_factory.mktemp('frames')}/"
    messages = []
    for target, most_bytes in ((film, size // 2), (film, size * 2), (sequence, 500)):
        resource.setrlimit(resource.RLIMIT_FSIZE, (most_bytes, limits[1]))
        try:
            make(target)
        except WorkError as error:
            messages.append(str(error))
        finally:
            resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    assert len(messages) == 3
    assert "30 frames are kept" in messages[0] and "60 frames are kept" in messages[1]
    assert os.strerror(errno.EFBIG) in messages[2] and not any(Path(sequence).iterdir())
    assert_resumes(film, unbroken, [])


def test_damaged_segments_are_made_again(film, unbroken):
    interrupt(film, done=3)
    flipped, _, cut = segments(film)
    data = bytearray(flipped.read_bytes())
    data[len(data) // 2] ^= 1
    flipped.write_bytes(data)
    cut.write_bytes(cut.read_bytes()[:-1])
    remarks = []
    with Output(str(film), SMALL, FRAMES).open("key", Monitor(remarks.append)):
        assert [remark.message for remark in remarks] == [
            "Frames 0 to 14 were damaged and are made again.",
            "Frames 30 to 44 were damaged and are made again.",
            "Resuming: 15 of 60 frames are already done.",
        ]
    assert_resumes(film, unbroken, [*range(15), *range(30, 60)])


def test_only_the_same_pixels_and_encoding_resume(film, monkeypatch):
    interrupt(film, done=1)

    def done(key="key", **changes):
        with Output(str(film), replace(SMALL, **changes), FRAMES).open(key, Monitor()) as work:
            return 60 - sum(map(len, work.missing))

    assert done("another scene") == done(size=(64, 96)) == done(quality="high") == done(bits=10) == 0
    assert done() == done(title="only a tag") == 15
    monkeypatch.setattr("zoomer.video.work.__version__", "99")
    assert done() == 0


def test_stale_segments_go_and_the_users_files_stay(film):
    interrupt(film, done=1)
    notes = segments(film)[0].with_name("notes.mp4")
    notes.write_text("mine")
    assert make(film, frames=range(15), key="another scene") == list(range(15))
    assert list(notes.parent.iterdir()) == [notes]
