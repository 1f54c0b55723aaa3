"""Feeding frames to ffmpeg while the next ones are rendered."""

import math
import queue
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from zoomer.common.errors import WorkError
from zoomer.common.ffmpeg import POLL_SECONDS, Process
from zoomer.common.processes import lower_priority
from zoomer.common.progress import Monitor
from zoomer.video.encoding import Frame
from zoomer.video.recipe import Recipe

# The encoder gives way to the renderer, and catches up whenever that leaves a core idle, as at the end of each frame.
# So it needs a backlog that lasts through about a doubling of the zoom.
_QUEUE_PIXELS = 32_000_000  # 48 MB at 8 bits
_QUEUE_FRAMES = 32


def require_frames(found: int, wanted: int) -> None:
    if found != wanted:
        raise WorkError(f"ffmpeg wrote {found:,} frames where {wanted:,} were due. Is the disk full?")


class SegmentEncoder:
    """One ffmpeg, and a thread that feeds it `count` frames, checks the file, and then calls `keep` with it."""

    def __init__(
        self, recipe: Recipe, path: Path, count: int, monitor: Monitor, keep: Callable[[Path], object] | None = None
    ) -> None:
        self._recipe = recipe
        self._monitor = monitor
        self._frames_due = count
        length = min(_QUEUE_FRAMES, math.ceil(_QUEUE_PIXELS / math.prod(recipe.size)))
        self._queue: queue.Queue[memoryview | None] = queue.Queue(length)
        self._error: Exception | None = None
        self._ended = threading.Event()
        self._process = Process(recipe.command(path))
        lower_priority(self._process.pid)
        threading.Thread(target=self._feed, args=(path, count, keep), daemon=True).start()

    def put(self, frame: Frame) -> None:
        """Takes a copy of the next frame, and waits while the queue is full."""
        data = self._recipe.pack(frame)
        while True:
            self.check()
            with suppress(queue.Full):
                self._queue.put(data, timeout=POLL_SECONDS)
                self._frames_due -= 1
                return

    def check(self) -> None:
        self._monitor.check()
        if self._error:
            raise self._error

    def wait(self) -> None:
        while not self._ended.wait(POLL_SECONDS):
            self._monitor.check()
        self.check()

    def stop(self, deadline: float = 0) -> None:
        """Ends ffmpeg and the thread. A segment that has all its frames may complete until the deadline."""
        try:
            if not self._frames_due:
                self._ended.wait(max(0, deadline - time.monotonic()))
        finally:
            self._process.kill()
            with suppress(queue.Full):  # then the thread is not waiting for a frame, and meets the broken pipe
                self._queue.put_nowait(None)
            self._ended.wait()

    def _feed(self, path: Path, count: int, keep: Callable[[Path], object] | None) -> None:
        try:
            for _ in range(count):
                if (data := self._queue.get()) is None:
                    break
                self._process.write(data)
            self._process.finish()
            require_frames(self._recipe.count_frames(path), count)
            if keep:
                keep(path)
        except Exception as error:
            self._error = error
        finally:
            self._ended.set()
