"""An encoding with every choice made and checked."""

import math
from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path

from zoomer.common import ffmpeg
from zoomer.common.errors import InputError, WorkError
from zoomer.video.boxes import sample_count
from zoomer.video.encoding import Encoding, Frame
from zoomer.video.matroska import block_count
from zoomer.video.presets import CONTAINERS, ENCODERS, PRORES_WITH_ALPHA

_LONGEST_RATE_TERM = 1_000_000  # ffmpeg rounds a frame rate with a larger numerator or denominator
_FASTEST_GIF = 50  # viewers slow down frames of under 2/100 s
_RAW_BYTES = 24  # of a pixel's count, smooth count and distance
_USUAL_H264 = (4096, 2304)  # the largest frame of level 5.2, where most hardware decoders end
# sRGB shares BT.709's primaries but not its transfer curve. The ASWF Encoding Guidelines advise this set of tags.
_SRGB = "setparams=range=tv:colorspace=bt709:color_primaries=bt709:color_trc=iec61966-2-1"


@dataclass(frozen=True)
class Recipe:
    """All that decides the bytes of a segment, besides its frames. It can be pickled and sent to a worker."""

    size: tuple[int, int]
    fps: Fraction
    dtype: str  # of the frames that it takes: "uint8" or "uint16"
    encoder: str = ""  # a key of ENCODERS; empty for a sequence of pictures
    options: str = ""
    ffmpeg_version: str = ""
    scene: str = ""  # only a sequence has it in its segments
    ending: str = ""  # of a sequence's pictures
    alpha: bool = False  # whether the frames that it takes have a fourth channel

    @property
    def holds_escape_data(self) -> bool:
        """Whether it takes RawFrames."""
        return self.ending == ".exr"

    @property
    def frame_bytes(self) -> int:
        """The size of a frame that it takes, with any escape data."""
        pixel = (3 + self.alpha) * (1 if self.dtype == "uint8" else 2) + _RAW_BYTES * self.holds_escape_data
        return math.prod(self.size) * pixel

    @property
    def segment_format(self) -> str:
        return "webm" if self._is_vp9_with_alpha else ENCODERS[self.encoder].segment_format

    @property
    def decoder(self) -> list[str]:
        """The options with which ffmpeg decodes a segment whole. Its own decoder of VP9 leaves out the alpha."""
        return ["-c:v", self.encoder] if self._is_vp9_with_alpha else []

    @property
    def _is_vp9_with_alpha(self) -> bool:
        return self.alpha and ENCODERS[self.encoder].codec == "vp9"

    def count_frames(self, segment: Path) -> int:
        """Returns the number of frames in a segment's file; 0 if that is missing or damaged."""
        return block_count(segment) if self.segment_format == "webm" else sample_count(segment)

    @property
    def is_oversized_h264(self) -> bool:
        too_large = max(self.size) > max(_USUAL_H264) or math.prod(self.size) > math.prod(_USUAL_H264)
        return too_large and bool(self.encoder) and ENCODERS[self.encoder].codec == "h264"

    @property
    def _has_centred_chroma(self) -> bool:
        """Whether the stream can say that its chroma is centred, which ffmpeg decodes up to 0.8 dB more truly."""
        return ENCODERS[self.encoder].codec in ("h264", "h265")

    @property
    def packed_bytes(self) -> int:
        """The length of what `pack` gives."""
        halves = {"rgb24": 6, "yuv420p": 3, "yuv420p10": 6, "yuv422p10": 8, "yuva420p": 5, "yuva444p10": 16}
        return math.prod(self.size) * halves[self._pixel_format] // 2

    def command(self, path: Path) -> list[str]:
        """The ffmpeg command that encodes all that `pack` gives, from standard input, into one file."""
        width, height = self.size
        source = f"-f rawvideo -pixel_format {self._pixel_format} -video_size {width}x{height} -framerate {self.fps}"
        source += f" -r {self.fps}"  # or above 100 frames a second ffmpeg guesses the rate, and takes 119.88 for 120
        siting = "center" if self._has_centred_chroma else "left"
        colour = "" if self._pixel_format == "rgb24" else f"-vf {_SRGB} -chroma_sample_location {siting}"
        words = f"-filter_threads 1 {source} -i pipe:0 {colour} -c:v {self.encoder} {self.options}".split()
        return ffmpeg.command(*words, "-f", self.segment_format, ffmpeg.url(path))

    def encoder_by_rate(self) -> list[str]:
        """The options for the same encoder, if a bit rate follows them."""
        encoder = ENCODERS[self.encoder]
        return f"-c:v {self.encoder} {encoder.by_rate} {encoder.always.format(threads=_threads(self.size))}".split()

    def pack(self, frame: Frame) -> memoryview:
        """A frame as ffmpeg reads it, in memory of its own."""
        self.require_fit(frame)
        if self._pixel_format == "rgb24":
            return memoryview(frame.tobytes())
        if self.alpha:
            from zoomer.video.alpha import planes_with_alpha

            return planes_with_alpha(frame, subsampled="420" in self._pixel_format).data.cast("B")
        from zoomer.video.ycbcr import planes

        return planes(
            frame, chroma_rows=1 if "422" in self._pixel_format else 2, centred=self._has_centred_chroma
        ).data.cast("B")

    def require_fit(self, frame: Frame) -> None:
        shape = (self.size[1], self.size[0], 3 + self.alpha)
        if frame.shape != shape or frame.dtype != self.dtype:
            raise ValueError(f"A frame must be {self.dtype} of shape {shape}, not {frame.dtype} of {frame.shape}.")

    @property
    def _pixel_format(self) -> str:
        if self.alpha:
            return "yuva420p" if self._is_vp9_with_alpha else "yuva444p10"
        usual = "yuv420p" if self.dtype == "uint8" else "yuv420p10"
        return {"gif": "rgb24", "prores": "yuv422p10"}.get(ENCODERS[self.encoder].codec, usual)


def sequence_recipe(encoding: Encoding, ending: str) -> Recipe:
    dtype = "uint16" if encoding.bits > 8 or ending == ".exr" else "uint8"
    return Recipe(encoding.size, encoding.fps, dtype, scene=encoding.scene, ending=ending, alpha=encoding.transparent)


def film_recipe(encoding: Encoding, ending: str) -> Recipe:
    """Chooses the encoder and its options, or raises an InputError."""
    codec = _codec_for(encoding, ending)
    _check_size_and_rate(encoding, codec)
    abilities = ffmpeg.abilities()
    usable = [name for name, encoder in ENCODERS.items() if encoder.codec == codec and name in abilities.encoders]
    if not usable:
        remedy = "Choose another codec, or set IMAGEIO_FFMPEG_EXE to an ffmpeg that has it."
        raise InputError(f"this ffmpeg has no encoder for {codec}", remedy, key="video.codec")
    encoder = ENCODERS[usable[0]]
    alpha = encoding.transparent and CONTAINERS[ending].holds_alpha(codec)
    quality = PRORES_WITH_ALPHA[encoding.quality] if alpha and codec == "prores" else getattr(encoder, encoding.quality)
    options = f"{quality} {encoder.always.format(threads=_threads(encoding.size))}"
    deep = codec == "prores" or (encoding.bits > 8 and codec != "gif" and not alpha)
    dtype = "uint16" if deep else "uint8"
    recipe = Recipe(encoding.size, encoding.fps, dtype, usable[0], options, abilities.version, alpha=alpha)
    # The limits of the usual encoding are known, which spares it the time of a trial.
    if deep or codec != "h264" or recipe.is_oversized_h264:
        _try_out(recipe, codec)
    return recipe


def _threads(size: tuple[int, int]) -> int:
    return min(16, max(2, math.isqrt(math.prod(size)) // 240))  # 4 at 720p, 6 at 1080p, 12 at 4K


def _codec_for(encoding: Encoding, ending: str) -> str:
    codecs = CONTAINERS[ending].codecs
    if encoding.codec is None or ending == ".gif":
        return codecs[0]
    if encoding.codec not in codecs:
        endings = " or ".join(name for name, container in CONTAINERS.items() if encoding.codec in container.codecs)
        remedy = f"End the output's name in {endings}, or choose one of {', '.join(codecs)}."
        raise InputError(f"a {ending} file cannot hold {encoding.codec}", remedy, key="video.codec")
    return encoding.codec


def _check_size_and_rate(encoding: Encoding, codec: str) -> None:
    width, height = encoding.size
    if codec != "gif" and (width % 2 or height % 2):
        remedy = f"Use {width + width % 2}x{height + height % 2}."
        raise InputError(f"a video needs an even width and height, not {width}x{height}", remedy, key="video.size")
    if codec == "gif" and encoding.fps > _FASTEST_GIF:
        raise InputError(f"a GIF plays at most {_FASTEST_GIF} frames a second", "Add --fps 25.", key="video.fps")
    if max(encoding.fps.as_integer_ratio()) > _LONGEST_RATE_TERM:
        remedy = f"Use {encoding.fps.limit_denominator(1001) or '1/1000'}."
        raise InputError("has more digits than a video file can keep", remedy, key="video.fps")


def _try_out(recipe: Recipe, codec: str) -> None:
    """Opens the encoder without frames: each build has its own limits on size, rate and depth."""
    try:
        ffmpeg.run([*recipe.command(Path())[:-3], "-f", "null", "-"])
    except WorkError as error:
        width, height = recipe.size
        problem = f"cannot be encoded as {codec} at {width}x{height}: {error}"
        raise InputError(problem, "Choose another codec, size or number of bits.", key="video") from None
