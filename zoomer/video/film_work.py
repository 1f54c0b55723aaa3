"""A film in the making: a file for each segment, named by key, frames and checksum."""

import math
import os
import shutil
import tempfile
import time
from collections import deque
from collections.abc import Iterable
from contextlib import ExitStack
from functools import partial
from pathlib import Path
from typing import Any

from zoomer.common.files import move_over
from zoomer.common.progress import Monitor
from zoomer.video.encoding import Encoding, Frame
from zoomer.video.folder import checksum
from zoomer.video.frame_pipe import SegmentEncoder, require_frames
from zoomer.video.join import join
from zoomer.video.presets import Container
from zoomer.video.recipe import Recipe
from zoomer.video.segments import numbered
from zoomer.video.size_limit import SizeLimit
from zoomer.video.work import Render, Work

_GRACE_SECONDS = 0.5  # for a segment that is being flushed when the work stops
_LARGE_PIXELS = 2_000_000  # from 1080p on, a second encoder costs much memory and saves next to no time


class FilmWork(Work):
    def __init__(self, container: Container, encoding: Encoding, limit: SizeLimit | None, *common: Any) -> None:
        super().__init__(*common)
        self._container = container
        self._encoding = encoding
        self._limit = limit
        self._target = Path(os.path.realpath(self._path))  # so that a link stays a link
        self._files: dict[range, Path] = {}

    def _recover(self) -> None:
        kept = {path.name.rpartition("-")[0]: path for path in self._folder.kept()}
        for segment in self._segments:
            self._monitor.check()
            if segment not in self._files and (path := kept.get(self._stem(segment))):
                if path == self._name_for(segment, path):
                    self._record(segment, path)
                else:
                    self._monitor.note(f"Frames {segment.start} to {segment[-1]} were damaged and are made again.")
                    path.unlink()

    def _encode(self, render: Render, segments: Iterable[range]) -> None:
        running: deque[SegmentEncoder] = deque()  # the one being fed, and the one before it, which may be flushing
        most = 2 if math.prod(self._recipe.size) < _LARGE_PIXELS else 1
        try:
            for segment in segments:
                if len(running) == most:
                    running[0].wait()
                    running.popleft()
                keep = partial(self._keep, segment)
                running.append(SegmentEncoder(self._recipe, self._folder.draft(), len(segment), self._monitor, keep))
                for _, frame in numbered(segment, render(segment)):
                    running[0].check()
                    running[-1].put(frame)
            for encoder in running:
                encoder.wait()
        finally:
            deadline = time.monotonic() + _GRACE_SECONDS
            with ExitStack() as stack:  # which stops them all, newest first, even through a second Ctrl-C
                for encoder in running:
                    stack.callback(encoder.stop, deadline)

    def _store(self, segment: range, data: bytes) -> None:
        draft = self._folder.draft()
        draft.write_bytes(data)
        require_frames(self._recipe.count_frames(draft), len(segment))
        self._keep(segment, draft)

    def _finish(self) -> int:
        files = {segment: self._files[segment] for segment in self._segments}
        film = join(files, self._recipe, self._container, self._encoding, self._limit, self._folder, self._monitor)
        # The segments go next, so the film must be on the disk before a power cut can take both.
        with film.open("r+b") as file:
            os.fsync(file.fileno())
        if self._target.exists():
            shutil.copymode(self._target, film)
        move_over(film, self._target)
        return self._target.stat().st_size

    def _keep(self, segment: range, draft: Path) -> None:
        self._record(segment, draft.replace(self._name_for(segment, draft)))

    def _record(self, segment: range, path: Path) -> None:
        self._files[segment] = path
        self._done.update(segment)

    def _stem(self, segment: range) -> str:
        return f"{self._key}-{segment.start:06}-{segment.stop:06}"

    def _name_for(self, segment: range, contents: Path) -> Path:
        return self._folder.path / f"{self._stem(segment)}-{checksum(contents)}.{self._recipe.segment_format}"


def film_segment(recipe: Recipe, segment: range, frames: Iterable[Frame], monitor: Monitor) -> bytes:
    with tempfile.TemporaryDirectory(prefix="zoomer-") as folder:
        path = Path(folder, "segment")
        encoder = SegmentEncoder(recipe, path, len(segment), monitor)
        try:
            for _, frame in numbered(segment, frames):
                encoder.put(frame)
            encoder.wait()
        finally:
            encoder.stop()
        return path.read_bytes()
