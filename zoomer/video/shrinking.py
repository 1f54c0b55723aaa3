"""Encodes a film's picture again, so that it takes no more than a given number of bytes."""

import math
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

from zoomer.common import ffmpeg
from zoomer.common.errors import WorkError
from zoomer.common.progress import Monitor
from zoomer.video.presets import ENCODERS
from zoomer.video.recipe import Recipe

_AIM = 0.98  # of the room, since an encoder misses by about so much
_WELL_USED = 0.88  # of the room; a fuller film would not be worth another encoding
_RATE_TRIES = 3
# SVT-AV1 takes no rate above 100 Mbit/s, and its first pass crashes on small frames.
_WITHOUT_PASSES = ("libsvtav1",)
_BLURS = (2, 4, 8, 16, 64, 256, 16_384)  # pixels; the last leaves one colour in any frame


class _Scale(NamedTuple):
    """An encoder's constant rate factors (CRF)."""

    usual: int
    coarsest: int
    halving: int  # about so many steps halve the size


_SCALES = {"h264": _Scale(28, 51, 6), "h265": _Scale(28, 51, 6), "av1": _Scale(40, 63, 11), "vp9": _Scale(40, 63, 11)}


class Shrinker:
    """Looks for the best picture that fits. `finish` makes the film from a picture's file, and returns its size."""

    def __init__(
        self, recipe: Recipe, film: Path, seconds: float, finish: Callable[[Path], int], folder: Path, monitor: Monitor
    ) -> None:
        self._recipe = recipe
        source = [*recipe.decoder, "-r", str(recipe.fps), "-i", ffmpeg.url(film)]
        self._source = [*source, "-map", "0:v:0", "-fps_mode", "passthrough"]
        self._seconds = seconds
        self._finish = finish
        self._folder = folder
        self._monitor = monitor

    def fit(self, most: int, others: int) -> int:
        """Tries encodings until a film has at most `most` bytes, of which about `others` are not picture.

        Returns the blur that this took, in pixels: 1 for none.
        """
        if self._recipe.encoder not in _WITHOUT_PASSES and self._fit_by_rate(most, others):
            return 1
        return self._fit_by_quality(most)

    def _fit_by_rate(self, most: int, others: int) -> bool:
        """Two passes spend the bits where they are needed, but fail near the least that an encoder can do."""
        rate, fitted = 8 * _AIM * (most - others) / self._seconds, False

        def options(number: int) -> list[str]:
            log = str(self._folder / "pass")
            return ["-b:v", str(max(1000, round(rate))), "-pass", str(number), "-passlogfile", log]

        try:
            self._encode(options(1))
            for _ in range(_RATE_TRIES):
                picture = self._encode(options(2))
                size, picture_size = self._finish(picture), picture.stat().st_size
                room = most - (size - picture_size)
                fitted |= size <= most
                if _WELL_USED * room <= picture_size <= room:
                    break
                rate *= min(_AIM**2 * room / picture_size, 2)
        except WorkError:  # if the cause is not the rate, the next encoding meets it again
            pass
        return fitted

    def _fit_by_quality(self, most: int) -> int:
        """Searches a ladder whose rungs are all rate factors, and then ever more blur at the coarsest of them."""
        scale = _SCALES[ENCODERS[self._recipe.encoder].codec]
        ladder = [(factor, 1) for factor in range(1, scale.coarsest + 1)] + [(scale.coarsest, blur) for blur in _BLURS]
        last_sharp = scale.coarsest - 1
        too_large, fitting = -1, len(ladder)
        rung = scale.usual if self._recipe.encoder in _WITHOUT_PASSES else last_sharp
        while too_large + 1 < fitting:
            factor, blur = ladder[rung]
            picture = self._encode(["-crf", str(factor), *self._blur_options(blur)])
            size, picture_size = self._finish(picture), picture.stat().st_size
            fill = picture_size / max(1, most - (size - picture_size))
            too_large, fitting = (too_large, rung) if size <= most else (rung, fitting)
            if _WELL_USED <= fill <= 1:
                break
            guess = min(rung + math.ceil(scale.halving * math.log2(fill)), last_sharp)
            rung = (
                (too_large + fitting) // 2 if too_large >= last_sharp else min(max(guess, too_large + 1), fitting - 1)
            )
        return ladder[min(fitting, len(ladder) - 1)][1]

    def _blur_options(self, blur: int) -> list[str]:
        width, height = self._recipe.size
        smaller = f"{math.ceil(width / blur)}:{math.ceil(height / blur)}"
        return ["-vf", f"scale={smaller}:flags=area,scale={width}:{height},setsar=0"] if blur > 1 else []

    def _encode(self, options: list[str]) -> Path:
        picture = self._folder / f"picture.{self._recipe.segment_format}"
        arguments = [*self._source, *self._recipe.encoder_by_rate(), *options, "-map_metadata", "-1"]
        ffmpeg.run(ffmpeg.command(*arguments, ffmpeg.url(picture)), self._monitor)
        return picture
