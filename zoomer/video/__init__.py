"""Frames to files. Importing this package costs little: numpy, numba and imageio come when a frame does."""

from zoomer.common import ffmpeg
from zoomer.video.encoding import Encoding, RawData
from zoomer.video.file_size import likely_size
from zoomer.video.joinable import require_joinable, stream_header
from zoomer.video.output import Output, encode_segment, output_for
from zoomer.video.players import browser_trouble
from zoomer.video.recipe import Recipe, film_recipe
from zoomer.video.segments import split
from zoomer.video.still import check_picture_path, picture_dtype, picture_has_alpha, write_picture
from zoomer.video.work import Work

__all__ = [
    "Encoding",
    "Output",
    "RawData",
    "Recipe",
    "Work",
    "browser_trouble",
    "check_picture_path",
    "encode_segment",
    "ffmpeg",
    "film_recipe",
    "likely_size",
    "output_for",
    "picture_dtype",
    "picture_has_alpha",
    "require_joinable",
    "split",
    "stream_header",
    "write_picture",
]
