"""A film that must fit a size: how the bytes are shared out, and the least that the film can take."""

import math
import re
import tempfile
from collections.abc import Callable
from pathlib import Path

from zoomer.common import ffmpeg
from zoomer.common.errors import InputError
from zoomer.common.messages import quoted, size_text
from zoomer.common.progress import Monitor
from zoomer.video.encoding import Encoding
from zoomer.video.metadata import tag_file
from zoomer.video.presets import ENCODERS, Container
from zoomer.video.recipe import Recipe
from zoomer.video.shrinking import Shrinker
from zoomer.video.sound import sound_filters

_KEY = "max_size"
_STAGE = "Fitting the size"
_SIZE = re.compile(r"([0-9]{1,15}(?:\.[0-9]{0,15})?|\.[0-9]{1,15}) *(?:([kmg])(i?))?b?")
# The least that a picture takes: bytes once, bytes for each frame with its entry in the index, and bits for each pixel.
# They are half as much again as any encoder needed for a fast dive, blurred to one colour a frame, at 64x64 to 720p.
_HEADER_BYTES, _FRAME_BYTES, _LEAST_BITS = 3000, 45, 0.0015
_X265_NOTE_BYTES = 2000  # its list of settings
_BLOCKY_BITS = 0.03  # for a pixel
_SOUND_SHARE, _LEAST_SOUND, _MODEST_SOUND, _MOST_SOUND = 0.15, 12_000, 32_000, 160_000  # bits a second
_LEAST_FOR_STEREO = 64_000  # below that, one channel at a lower sample rate sounds cleaner
_USUAL_TRIES = 2  # for the progress bar
_COVER_SHARE = 0.2  # at most, of the bytes that the picture and the sound can spare

# Makes a film from the file of its picture (None: the segments), ffmpeg's options for the sound, and a cover.
Mux = Callable[[Path | None, list[str], Path | None], Path]


def parse_file_size(size: object) -> int:
    """Bytes, from a number of them or from 10MB, 500 kB or 1.5GiB."""
    parts = _SIZE.fullmatch(str(size).strip().lower())
    if not parts:
        raise InputError(f"{quoted(str(size))} is not a size", "Write it as 10MB or 500kB.", key=_KEY)
    return math.floor(round(float(parts[1]) * (1024 if parts[3] else 1000) ** " kmg".index(parts[2] or " "), 3))


class SizeLimit:
    """Refuses on creation what cannot be done."""

    def __init__(self, recipe: Recipe, container: Container | None, encoding: Encoding, frames: range) -> None:
        if not (container and ENCODERS[recipe.encoder].by_rate):
            problem = "cannot be met by PNG or EXR frames, a GIF or ProRes, whose size follows from the picture"
            raise InputError(problem, "Write an .mp4 or a .webm.", key=_KEY)
        assert encoding.max_size is not None
        self.most = encoding.max_size
        self._recipe = recipe
        self._container = container
        self._encoding = encoding
        self._frames = frames
        self._seconds = float(len(frames) / encoding.fps)
        pixels = len(frames) * math.prod(encoding.size)
        self._tag_bytes = len(tag_file(encoding.title, encoding.scene))
        header = _HEADER_BYTES + _X265_NOTE_BYTES * (recipe.encoder == "libx265") + self._tag_bytes
        silent = header + _FRAME_BYTES * len(frames) + _LEAST_BITS * pixels / 8
        # The sound never gets more than half of what the picture can spare.
        whole_rate, spare_rate = (8 * size / self._seconds for size in (self.most, self.most - silent))
        wanted = min(max(_SOUND_SHARE * whole_rate, _MODEST_SOUND), _MOST_SOUND, spare_rate / 2)
        self._sound_rate = max(round(wanted), _LEAST_SOUND)
        # An encoder may miss its rate either way, so the sound is measured where that could decide.
        is_tight = spare_rate < 3 * _LEAST_SOUND
        self._least = silent + (self._sound_bytes(_LEAST_SOUND, Monitor()) if is_tight else 0)
        sound = _MODEST_SOUND * self._seconds / 8 if encoding.soundtrack else 0
        self._fair = max(silent + sound + _BLOCKY_BITS * pixels / 8, self._least)
        if self.most < self._least:
            better = f"; it stays sharper from {_rounded_up(self._fair)} on" * (self._fair > 1.2 * self._least)
            raise self._too_small(f"{_rounded_up(self._least)}{better}.")

    @property
    def advice(self) -> str:
        if self.most >= self._fair:
            return ""
        return f"{size_text(self.most)} is very little for this film, and fine detail will blur. A smaller size helps."

    def fit(self, film: Path, picture_bytes: int, cover: Path | None, mux: Mux, monitor: Monitor) -> Path:
        """Returns a version of `film` within the limit. Its picture, of `picture_bytes`, is kept if it can be."""
        monitor.report(_STAGE, 0, _USUAL_TRIES)
        if cover and cover.stat().st_size > _COVER_SHARE * (self.most - self._least):
            cover = None
        others = self._tag_bytes + self._sound_bytes(self._sound_rate, monitor) + (cover.stat().st_size if cover else 0)
        sizes: list[int] = []
        fitting: dict[int, Path] = {}

        def finish(picture: Path | None) -> int:
            draft = mux(picture, self._sound_options(self._sound_rate), cover)
            sizes.append(size := draft.stat().st_size)
            if size <= self.most:
                fitting[size] = draft
            else:
                draft.unlink()
            monitor.report(_STAGE, len(sizes), max(len(sizes) + 1, _USUAL_TRIES))
            return size

        if picture_bytes + others > self.most or finish(None) > self.most:
            with tempfile.TemporaryDirectory(prefix="zoomer-") as folder:
                shrinker = Shrinker(self._recipe, film, self._seconds, finish, Path(folder), monitor)
                blur = shrinker.fit(self.most, others + _HEADER_BYTES)
            if not fitting:
                raise self._too_small(f"{_rounded_up(1.1 * min(sizes))}. The frames are kept for that.")
            if blur > 1:
                remedy = "A smaller frame size or a higher limit keeps it sharp, if you make the film again."
                monitor.warn(f"The picture had to be blurred to fit {size_text(self.most)}. {remedy}")
        monitor.report(_STAGE, len(sizes), len(sizes))
        return fitting[max(fitting)]

    def _sound_options(self, rate: int) -> list[str]:
        mono = ["-ac", "1", "-ar", "24000" if rate >= 24_000 else "16000"]
        return [*self._container.small_audio.split(), "-b:a", str(rate), *(mono if rate < _LEAST_FOR_STEREO else [])]

    def _sound_bytes(self, rate: int, monitor: Monitor) -> int:
        """Encodes the sound alone at this rate, and returns the size of that file."""
        if not self._encoding.soundtrack:
            return 0
        source = ["-i", ffmpeg.url(self._encoding.soundtrack), "-map", "0:a:0", "-map_metadata", "-1"]
        sound = ["-map_chapters", "-1", "-af", sound_filters(self._encoding, self._frames), *self._sound_options(rate)]
        with tempfile.TemporaryDirectory(prefix="zoomer-") as folder:
            path = Path(folder, "sound")
            ffmpeg.run(ffmpeg.command(*source, *sound, "-f", self._container.muxer, ffmpeg.url(path)), monitor)
            return path.stat().st_size

    def _too_small(self, least: str) -> InputError:
        remedy = f"Make the film smaller or shorter, or allow at least {least}"
        return InputError(f"{size_text(self.most)} is too little for this film", remedy, key=_KEY)


def _rounded_up(size: float) -> str:
    """Returns the size to three digits, as a text that `parse_file_size` reads as no less."""
    unit = 10 ** max(0, len(str(math.ceil(size))) - 3)
    return size_text(math.ceil(size / unit) * unit).replace(" ", "")
