"""Whether the segments of two ffmpegs can be joined.

A film has one header for its decoder, that of its first segment. So segments join if their headers agree,
whatever the versions that wrote them are called.
"""

import io
import tempfile
from pathlib import Path
from typing import BinaryIO

from zoomer.common import ffmpeg
from zoomer.common.errors import WorkError
from zoomer.video.boxes import find_boxes, read_box, sample_entries
from zoomer.video.recipe import Recipe

_TRIAL_FRAMES = 5  # enough for the encoder to reorder some
_HVCC_BYTES = 22  # before its lists of units
_HEVC_NOTES = (39, 40)  # SEI units, in which x265 names its build and the processor


def stream_header(recipe: Recipe) -> bytes:
    """What a decoder is told of the segments that this machine makes, found by encoding a few blank frames."""
    if not recipe.encoder:
        return b""
    with tempfile.TemporaryDirectory(prefix="zoomer-") as folder:
        path = Path(folder, "trial")
        process = ffmpeg.Process(recipe.command(path))
        try:
            for _ in range(_TRIAL_FRAMES):
                process.write(bytes(recipe.packed_bytes))
            process.finish()
        finally:
            process.kill()
        with path.open("rb") as file:  # VP9 in WebM has no such header: each key frame says all
            return b"" if recipe.segment_format == "webm" else _header(file)


def require_joinable(recipe: Recipe, header: bytes) -> None:
    """Refuses this machine's ffmpeg if its segments differ from those of the one that made `recipe` and `header`."""
    if (
        recipe.encoder
        and (own := ffmpeg.abilities().version) != recipe.ffmpeg_version
        and stream_header(recipe) != header
    ):
        raise WorkError(
            f"the segments of its ffmpeg {own} cannot be joined to those of the client's ffmpeg "
            f"{recipe.ffmpeg_version}. Set IMAGEIO_FFMPEG_EXE to the same release of ffmpeg on both, or render "
            "ProRes or PNG frames, which always join."
        )


def _header(file: BinaryIO) -> bytes:
    """The clock's rate and the decoder's configuration."""
    clock = read_box(file, next(find_boxes(file, "moov/trak/mdia/mdhd")))
    parts = [clock[20:24] if clock[0] else clock[12:16]]
    _, settings = next(sample_entries(file))
    for kind in ("avcC", "hvcC", "av1C", "vpcC"):
        for box in find_boxes(file, kind, settings):
            parts.append(_without_notes(read_box(file, box)) if kind == "hvcC" else read_box(file, box))
    return b"".join(parts)


def _without_notes(configuration: bytes) -> bytes:
    data = io.BytesIO(configuration)
    kept = data.read(_HVCC_BYTES)
    for _ in range(data.read(1)[0]):
        kind, count = data.read(1)[0] & 63, int.from_bytes(data.read(2))
        units = b"".join(data.read(int.from_bytes(data.read(2))) for _ in range(count))
        kept += b"" if kind in _HEVC_NOTES else units
    return kept
