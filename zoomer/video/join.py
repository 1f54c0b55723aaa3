"""From segments to the finished film, with its soundtrack and tags."""

from fractions import Fraction
from pathlib import Path

from zoomer.common import ffmpeg
from zoomer.common.progress import Monitor
from zoomer.video import cover
from zoomer.video.boxes import sample_count
from zoomer.video.encoding import Encoding
from zoomer.video.folder import WorkFolder
from zoomer.video.frame_pipe import require_frames
from zoomer.video.h264_level import level_options
from zoomer.video.metadata import tag_file
from zoomer.video.presets import Container
from zoomer.video.recipe import Recipe
from zoomer.video.size_limit import SizeLimit
from zoomer.video.sound import sound_filters


def join(
    files: dict[range, Path],
    recipe: Recipe,
    container: Container,
    encoding: Encoding,
    limit: SizeLimit | None,
    folder: WorkFolder,
    monitor: Monitor,
) -> Path:
    """Makes the film as a draft in `folder`, from the files of consecutive segments, and checks its length."""
    segments, paths = list(files), list(files.values())
    frames = range(segments[0].start, segments[-1].stop)
    playlist = folder.draft()
    playlist.write_text(_playlist(files, encoding.fps), encoding="ascii")

    def run(*arguments: str) -> str:
        # Inside the folder, where all names are plain: ffmpeg reads the playlist's path as a URL.
        return ffmpeg.run(ffmpeg.command(*arguments), monitor, folder.path)[0]

    def write(*arguments: str) -> Path:
        film = folder.draft()
        run(*arguments, *container.options.split(), "-f", container.muxer, film.name)
        return film

    # The segments share one header, so ffmpeg need not rewrite their packets (-auto_convert).
    source = ["-f", "concat", "-safe", "0", "-auto_convert", "0", "-i", playlist.name]

    def mux(picture: Path | None, sound: list[str], jpeg: Path | None) -> Path:
        tags = folder.draft()
        tags.write_bytes(tag_file(encoding.title, encoding.scene))
        inputs = [*(["-i", ffmpeg.url(picture)] if picture else source), "-f", "ffmetadata", "-i", tags.name]
        streams = ["-map", "0:v", "-c:v", "copy"]
        if recipe.segment_format == "mp4":
            streams += level_options([picture] if picture else paths, encoding.fps)
        if encoding.soundtrack:
            inputs += ["-i", ffmpeg.url(encoding.soundtrack)]
            streams += ["-map", "2:a:0", "-af", sound_filters(encoding, frames), *sound]
        if jpeg:
            cover_input, cover_stream = cover.cover_options(jpeg, container.muxer, inputs.count("-i"))
            inputs, streams = inputs + cover_input, streams + cover_stream
        arguments = *inputs, *streams, "-map_metadata", "1", "-map_chapters", "-1"
        if not encoding.is_sphere:
            return write(*arguments)
        from zoomer.video.spherical import placeholder_options, tag_film

        tag_film(film := write(*arguments, *placeholder_options(container.muxer)), container.muxer)
        return film

    def cover_file(*, small: bool) -> Path | None:
        is_wanted = encoding.fade and container.muxer in cover.MUXERS
        return cover.cover_jpeg(files, recipe, encoding, monitor, folder.draft(), small=small) if is_wanted else None

    if container.muxer == "gif":
        palette = folder.draft()
        run(*source, "-vf", "palettegen=reserve_transparent=0", "-c:v", "png", "-f", "image2pipe", palette.name)
        # Ordered dither stands still from frame to frame, where diffused error would boil.
        mapping = ["-lavfi", "paletteuse=dither=bayer:bayer_scale=4", "-fps_mode", "passthrough"]
        film = write(*source, "-f", "png_pipe", "-i", palette.name, *mapping)
    else:
        film = mux(None, container.audio.split(), cover_file(small=False))
    if limit and film.stat().st_size > limit.most:
        film = limit.fit(film, sum(path.stat().st_size for path in paths), cover_file(small=True), mux, monitor)

    if container.muxer in ("mp4", "mov"):
        count = sample_count(film)
    else:
        packets = run("-i", film.name, "-map", "0:v:0", "-c", "copy", "-f", "framecrc", "-")
        count = sum(not line.startswith("#") for line in packets.splitlines())
    require_frames(count, len(frames))
    return film


def _playlist(files: dict[range, Path], fps: Fraction) -> str:
    lines = ["ffconcat version 1.0"]
    first = next(iter(files)).start
    for segment, path in files.items():
        # ffmpeg adds up whole microseconds. Rounding the ends, not the lengths, keeps errors from growing.
        start, stop = (round((frame - first) * 10**6 / fps) for frame in (segment.start, segment.stop))
        lines += [f"file {path.name}", f"duration {stop - start}us"]
        if start:
            # ffmpeg would decode a frame of every file to learn what the first one told it, which is most of a join.
            lines.append("option codec_whitelist none")
    return "\n".join(lines) + "\n"
