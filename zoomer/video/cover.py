"""The cover of a film that fades in. File managers and players show it in place of the black first frame."""

from fractions import Fraction
from pathlib import Path

from zoomer.common import ffmpeg
from zoomer.common.progress import Monitor
from zoomer.video.encoding import Encoding
from zoomer.video.recipe import Recipe

MUXERS = ("mp4", "matroska")  # ffmpeg writes no cover into a MOV, and WebM has none

_USUAL, _SMALL = (1280, 3), (320, 8)  # the longest side, and JPEG's quantiser


def cover_time(length: Fraction, fade: Fraction) -> Fraction:
    """Returns the last moment at full brightness, which shows where the film leads; at the earliest, its middle."""
    return max(length - fade, length / 2)


def cover_jpeg(
    files: dict[range, Path], recipe: Recipe, encoding: Encoding, monitor: Monitor, target: Path, *, small: bool
) -> Path:
    """Writes the cover to `target`, from the files of consecutive segments, and returns that path."""
    segments = list(files)
    length = encoding.length or segments[-1].stop / encoding.fps
    wanted = int(cover_time(length - 1 / encoding.fps, encoding.fade) * encoding.fps)
    frame = min(max(wanted, segments[0].start), segments[-1][-1])
    segment = next(segment for segment in segments if frame in segment)
    side, quantiser = _SMALL if small else _USUAL
    width, height = (max(2, round(own * min(1, side / max(encoding.size)))) for own in encoding.size)
    on_black = "format=gbrap,premultiply=inplace=1," * recipe.alpha
    filters = (
        rf"select=eq(n\,{segment.index(frame)}),{on_black}scale={width}:{height}:out_color_matrix=bt601:out_range=pc"
    )
    picture = f"-vf {filters} -frames:v 1 -pix_fmt yuv420p -c:v mjpeg -q:v {quantiser} -f image2pipe".split()
    ffmpeg.run(ffmpeg.command(*recipe.decoder, "-i", ffmpeg.url(files[segment]), *picture, ffmpeg.url(target)), monitor)
    return target


def cover_options(cover: Path, muxer: str, input_number: int) -> tuple[list[str], list[str]]:
    """Returns ffmpeg's options for the inputs and for the output, in which the film is the first video stream."""
    if muxer == "matroska":
        tags = ["-metadata:s:t", "mimetype=image/jpeg", "-metadata:s:t", "filename=cover.jpg"]
        return [], ["-attach", ffmpeg.url(cover), *tags]
    stream = f"-map {input_number}:v -c:v:1 copy -disposition:v:1 attached_pic".split()
    return ["-f", "jpeg_pipe", "-i", ffmpeg.url(cover)], stream
