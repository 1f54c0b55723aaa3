"""The tables behind every format and quality. docs/formats.md shows them to users."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Encoder:
    """One of ffmpeg's encoders, with its options for each quality and those that always apply."""

    codec: str
    draft: str
    standard: str
    high: str
    # Every thread count that shapes the bitstream is pinned here; {threads} follows from the frame's size alone.
    always: str = ""
    segment_format: str = "mp4"
    by_rate: str = ""  # in place of a quality's options, where a bit rate is given; empty if it takes none


_X264 = "-x264-params stitchable=1:cpu-independent=1"  # ffmpeg takes only one such list

# A zoom has no cuts and its motion is smooth, so searches for cuts, fades and frame types are switched off.
# Of several encoders for one codec, the first that ffmpeg has is taken.
ENCODERS = {
    "libx264": Encoder(
        "h264",
        # Without the macroblock tree, each segment would start with a sharp frame and then some soft ones.
        draft=f"-preset superfast -crf 23 -mbtree 1 -rc-lookahead 10 {_X264}",
        standard=f"-preset veryfast -crf 25.1 -bf 0 -subq 1 -motion-est dia {_X264}"
        ":partitions=i8x8,p8x8:dct-decimate=0:chroma-qp-offset=-4:aq-strength=0.6",
        high=f"-preset medium -crf 16 -b_strategy 0 {_X264}",
        always="-sc_threshold 0 -weightp 0 -threads {threads}",
        by_rate=f"-preset fast {_X264}",
    ),
    "libx265": Encoder(
        "h265",
        draft="-preset ultrafast -crf 26",
        standard="-preset veryfast -crf 21",
        high="-preset medium -crf 17",
        always="-tag:v hvc1 -x265-params pools={threads}:frame-threads=2:log-level=error"
        ":scenecut=0:weightp=0:b-adapt=0:me=dia:ref=1:sao=0",
        by_rate="-preset veryfast",
    ),
    "libsvtav1": Encoder(
        "av1",
        draft="-preset 11 -crf 38",
        standard="-preset 9 -crf 28",
        high="-preset 6 -crf 20",
        always="-svtav1-params lp=3:scd=0:scm=0",
        by_rate="-preset 9",
    ),
    "libaom-av1": Encoder(
        "av1",
        draft="-usage realtime -cpu-used 8 -crf 38",
        standard="-cpu-used 6 -crf 28",
        high="-cpu-used 4 -crf 20",
        by_rate="-cpu-used 6",
        always="-b:v 0 -g 250 -row-mt 1 -threads {threads}",
    ),
    "libvpx-vp9": Encoder(
        "vp9",
        draft="-deadline realtime -cpu-used 8 -crf 38",
        standard="-deadline realtime -cpu-used 6 -crf 28",
        high="-deadline good -cpu-used 2 -crf 20",
        by_rate="-deadline good -cpu-used 4",
        always="-b:v 0 -g 250 -row-mt 1 -threads {threads}",
    ),
    "prores_ks": Encoder(
        "prores",
        draft="-profile:v lt",
        standard="-profile:v standard",
        high="-profile:v hq",
        always="-vendor apl0",
        segment_format="mov",
    ),
    # A GIF's segments are lossless, because its palette is chosen from the whole film.
    "png": Encoder("gif", draft="", standard="", high="", always="-compression_level 1", segment_format="mov"),
}
PRORES_WITH_ALPHA = {"draft": "-profile:v 4444", "standard": "-profile:v 4444", "high": "-profile:v 4444xq"}


@dataclass(frozen=True)
class Container:
    muxer: str
    codecs: tuple[str, ...]  # the usual one first
    audio: str = ""  # empty if it holds no sound
    options: str = ""
    small_audio: str = "-c:a aac -aac_coder fast"  # for a low bit rate, at which the usual coder makes tones waver

    def holds_alpha(self, codec: str) -> bool:
        """VP9's alpha is a second stream, for which only Matroska and WebM have a place."""
        return codec == "prores" or (codec == "vp9" and self.muxer in ("webm", "matroska"))


CONTAINERS = {
    ".mp4": Container("mp4", ("h264", "h265", "av1", "vp9"), "-c:a aac -b:a 256k", "-movflags +faststart"),
    # QuickTime's classic tags end at 64 kB, which a scene can pass.
    ".mov": Container("mov", ("prores", "h264", "h265"), "-c:a pcm_s24le", "-movflags +faststart+use_metadata_tags"),
    ".webm": Container("webm", ("vp9", "av1"), "-c:a libopus -b:a 192k", "-cues_to_front 1", "-c:a libopus"),
    ".mkv": Container(
        "matroska", ("h264", "h265", "av1", "vp9", "prores"), "-c:a flac", "-cues_to_front 1", "-c:a libopus"
    ),
    ".gif": Container("gif", ("gif",)),
}
