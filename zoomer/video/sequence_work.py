"""PNG or EXR frames in the making. Each frame goes straight to its place, and a journal holds its checksum."""

import io
import re
import zipfile
from collections import deque
from collections.abc import Callable, Iterable
from concurrent.futures import Future, ThreadPoolExecutor
from pathlib import Path
from typing import TYPE_CHECKING, cast

from zoomer.common.errors import WorkError
from zoomer.common.files import move_over
from zoomer.common.machine import core_count
from zoomer.common.progress import Monitor
from zoomer.video.encoding import Frame, RawData
from zoomer.video.folder import checksum
from zoomer.video.recipe import Recipe
from zoomer.video.segments import numbered
from zoomer.video.still import encode_picture
from zoomer.video.work import Render, Work

if TYPE_CHECKING:
    from zoomer.video.raw import RawFrame

_WAITING_BYTES = 100_000_000  # of frames that are being compressed


def frame_name(number: int, recipe: Recipe) -> str:
    return f"{number:06}{recipe.ending}"


class SequenceWork(Work):
    @property
    def _journal(self) -> Path:
        return self._folder.path / f"{self._key}.log"

    def _recover(self) -> None:
        if not self._journal.exists():
            return
        entries = re.findall(r"(\d{1,12}) ([0-9a-f]{8});", self._journal.read_text("ascii", errors="replace"))
        for number, expected in {int(number): expected for number, expected in entries}.items():
            self._monitor.check()
            is_wanted = number in self._frames and number not in self._done
            if is_wanted and checksum(self._path / frame_name(number, self._recipe)) == expected:
                self._done.add(number)

    def _encode(self, render: Render, segments: Iterable[range]) -> None:
        frames = (pair for segment in segments for pair in numbered(segment, render(segment)))
        _compress(self._recipe, frames, self._keep, self._monitor, core_count())

    def _store(self, segment: range, data: bytes) -> None:
        try:
            with zipfile.ZipFile(io.BytesIO(data)) as archive:
                for number in segment:
                    self._keep(number, archive.read(frame_name(number, self._recipe)))
        except (zipfile.BadZipFile, KeyError) as error:
            raise WorkError(f"frames {segment.start} to {segment[-1]} arrived damaged") from error

    def _finish(self) -> int:
        return sum((self._path / frame_name(number, self._recipe)).stat().st_size for number in self._frames)

    def _keep(self, number: int, picture: bytes) -> None:
        draft = self._folder.draft()
        draft.write_bytes(picture)
        # The entry comes first, so that every frame that can be seen is one that a later run can trust.
        with self._journal.open("a", encoding="ascii") as journal:
            journal.write(f"\n{number} {checksum(draft)};")
        move_over(draft, self._path / frame_name(number, self._recipe))
        self._done.add(number)


def sequence_segment(recipe: Recipe, segment: range, frames: Iterable[Frame], monitor: Monitor) -> bytes:
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w") as archive:

        def keep(number: int, picture: bytes) -> None:
            archive.writestr(zipfile.ZipInfo(frame_name(number, recipe)), picture)

        _compress(recipe, numbered(segment, frames), keep, monitor, threads=1)
    return data.getvalue()


def _compress(
    recipe: Recipe,
    frames: Iterable[tuple[int, Frame]],
    keep: Callable[[int, bytes], None],
    monitor: Monitor,
    threads: int,
) -> None:
    """Compresses frames while the next ones are rendered, and keeps each as soon as those before it are kept."""

    def save(number: int, frame: Frame, raw: RawData | None, previous: Future[None] | None) -> None:
        picture = io.BytesIO()
        encode_picture(picture, recipe.ending, frame, recipe.scene, raw, recipe.fps)
        if previous:
            previous.result()
        keep(number, picture.getvalue())

    waiting: deque[Future[None]] = deque()
    pool = ThreadPoolExecutor(threads)
    try:
        for number, frame in frames:
            monitor.check()
            recipe.require_fit(frame)
            most = max(1, min(threads + 1, _WAITING_BYTES // recipe.frame_bytes))
            while waiting and (len(waiting) >= most or waiting[0].done()):
                waiting.popleft().result()
            raw = cast("RawFrame", frame).raw if recipe.holds_escape_data else None
            waiting.append(pool.submit(save, number, frame.copy(), raw, waiting[-1] if waiting else None))
        for saved in waiting:
            saved.result()
    finally:
        pool.shutdown(cancel_futures=True)
