"""Where a film goes, and in what format."""

import os
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

from zoomer.common.errors import InputError, WorkError
from zoomer.common.files import reason, require_writable
from zoomer.common.progress import Monitor
from zoomer.scene import Scene, scene_text
from zoomer.video.encoding import Encoding, Frame
from zoomer.video.film_work import FilmWork, film_segment
from zoomer.video.folder import WorkFolder
from zoomer.video.players import player_advice
from zoomer.video.presets import CONTAINERS
from zoomer.video.recipe import Recipe, film_recipe, sequence_recipe
from zoomer.video.sequence_work import SequenceWork, frame_name, sequence_segment
from zoomer.video.size_limit import SizeLimit, parse_file_size
from zoomer.video.sound import check_soundtrack
from zoomer.video.work import Work


class Output:
    """A film or a sequence of frames to be. Whatever would fail after the rendering raises an InputError here."""

    def __init__(self, target: str, encoding: Encoding, frames: range) -> None:
        self.path = Path(target)
        self.encoding = encoding
        self.frames = frames
        if not frames:
            raise InputError("would have no frames", "Make the film or the range of frames longer.", file=target)
        ending = self.path.suffix.lower()
        if (is_exr := target.lower().endswith(".exr")) or target.endswith(("/", os.sep)):
            self.path = Path(target[: -len(".exr")]) if is_exr else self.path
            self._container = None
            self.recipe = sequence_recipe(encoding, ".exr" if is_exr else ".png")
            require_writable(self.path / frame_name(frames.start, self.recipe))
            self._folder = WorkFolder.inside(self.path.resolve())
        elif ending in CONTAINERS:
            self._container = CONTAINERS[ending]
            self.recipe = film_recipe(encoding, ending)
            if encoding.soundtrack and self._container.audio:
                check_soundtrack(encoding.soundtrack, self._container)
            require_writable(self.path)
            self._folder = WorkFolder.beside(Path(os.path.realpath(self.path)))
        else:
            remedy = f"Use one of {', '.join(CONTAINERS)}, .exr for EXR frames, or end the path in / for PNG frames."
            raise InputError("has no ending of a film", remedy, file=target)
        self._limit = None if encoding.max_size is None else SizeLimit(self.recipe, self._container, encoding, frames)

    @property
    def dtype(self) -> str:
        """The type of the frames that this output takes: "uint8" or "uint16"."""
        return self.recipe.dtype

    @contextmanager
    def open(self, key: str, monitor: Monitor) -> Iterator[Work]:
        """Locks the output, and resumes what was made under the same `key`, a hash of all that decides the pixels."""
        with ExitStack() as stack:
            try:
                stack.enter_context(self._folder.locked(self.path, monitor))
                work = self.share(key, monitor)
                work.resume()
            except OSError as error:
                raise WorkError(f"The working folder {self._folder.path} cannot be used ({reason(error)}).") from error
            if self.encoding.soundtrack and not (self._container and self._container.audio):
                monitor.warn(f"{self.path} cannot hold sound, so the soundtrack is left out.")
            if self.encoding.transparent and not self.recipe.alpha:
                remedy = "ProRes in a .mov, VP9 in a .webm, and PNG or EXR frames keep it."
                monitor.warn(f"{self.path} cannot hold transparency, so the inside is black. {remedy}")
            elif self.recipe.alpha and self.encoding.bits > 8 and self.dtype == "uint8":
                monitor.warn("VP9 with transparency has only 8 bits. ProRes in a .mov has 10.")
            for remark in player_advice(self.recipe):
                monitor.warn(remark)
            if self._limit and self._limit.advice:
                monitor.warn(self._limit.advice)
            yield work

    def share(self, key: str, monitor: Monitor) -> Work:
        """Returns the work without locking or resuming it, for a process that helps the one which has it open."""
        common = (self.path, self.recipe, self.frames, self._folder, key, monitor)
        container = self._container
        return FilmWork(container, self.encoding, self._limit, *common) if container else SequenceWork(*common)

    def __getstate__(self) -> dict[str, object]:
        return {**vars(self), "_folder": WorkFolder(self._folder.path)}  # without its open files


def encode_segment(recipe: Recipe, segment: range, frames: Iterable[Frame], monitor: Monitor | None = None) -> bytes:
    """Encodes one segment of an output with this `recipe`, on any machine, for `Work.store`."""
    encode = film_segment if recipe.encoder else sequence_segment
    return encode(recipe, segment, frames, monitor or Monitor())


def output_for(scene: Scene, target: str, frames: range | None = None, max_size: int | str | None = None) -> Output:
    """Where a scene's film, or some frames of it, will go. `max_size` is in bytes, or a text such as 10MB."""
    if not scene.duration:
        raise InputError(
            "one keyframe is a still, and a film needs two",
            "Add a second keyframe with a later `time` and another `zoom`, or use `zoomer preview`."
            if not scene.keyframes[0].place
            else "To dive there, put the keyframe `- zoom: 1.5` before it; or use `zoomer preview`.",
            key="keyframes",
        )
    frames = range(scene.frame_count) if frames is None else frames
    if frames.step != 1 or not 0 <= frames.start < frames.stop <= scene.frame_count:
        remedy = f"Use A:B with 0 <= A < B <= {scene.frame_count}."
        raise InputError(f"{frames.start}:{frames.stop} is no part of this film", remedy, key="frames")
    video = scene.video
    encoding = Encoding(
        video.size,
        video.fps,
        video.quality,
        video.codec,
        video.bits,
        video.soundtrack,
        scene.title,
        scene_text(scene),
        length=scene.frame_count / video.fps,
        fade=video.fade,
        max_size=None if max_size is None else parse_file_size(max_size),
        soundtrack_start=video.soundtrack_start,
        transparent=scene.has_transparency,
        is_sphere=video.projection == "sphere",
    )
    return Output(target, encoding, frames)
