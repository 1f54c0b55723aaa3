"""Still pictures, with their scene, their colour space and a paper's resolution inside."""

import functools
import io
import struct
import zlib
from fractions import Fraction
from pathlib import Path
from typing import Any, BinaryIO, NamedTuple

from zoomer.common.errors import InputError
from zoomer.common.files import replacing, require_writable
from zoomer.scene import Size
from zoomer.video.encoding import Frame, RawData
from zoomer.video.exr import write_exr
from zoomer.video.metadata import PNG_COMMENT, PNG_SIGNATURE, comment_for
from zoomer.video.tiff import write_tiff


class _Format(NamedTuple):
    has_alpha: bool = True
    is_deep: bool = True  # whether it can hold more than 8 bits
    longest_side: int | None = None


_JPEG = _Format(has_alpha=False, is_deep=False, longest_side=65_500)
_FORMATS = {
    ".png": _Format(),
    ".jpg": _JPEG,
    ".jpeg": _JPEG,
    ".webp": _Format(is_deep=False, longest_side=16_383),
    ".tif": _Format(),
    ".tiff": _Format(),
    ".exr": _Format(),
}
_JPEG_COMMENT_BYTES = 65_000  # in one segment; a longer comment takes several
_PNG_XMP = b"XML:com.adobe.xmp\0\0\0\0\0"  # starts an iTXt chunk
_PNG_BAND_BYTES = 1 << 22  # that are filtered and compressed at a time
_METRE = 1 / 0.0254  # inches


def check_picture_path(path: str | Path, size: tuple[int, int] = (1, 1)) -> None:
    """Refuses now what `write_picture` could not write after the work."""
    _require_format(path, size)
    require_writable(Path(path))


def _require_format(path: str | Path, size: tuple[int, int]) -> None:
    if _ending(path) not in _FORMATS or str(path).endswith("/"):
        raise InputError("has no ending of a picture", f"Use one of {', '.join(_FORMATS)}.", file=path)
    if (longest := _FORMATS[_ending(path)].longest_side) and max(size) > longest:
        raise InputError(f"cannot have a side of over {longest:,} pixels", "Use .png.", file=path)


def _ending(path: str | Path) -> str:
    return Path(path).suffix.lower()


def picture_dtype(path: str | Path, bits: int) -> str:
    """Returns the type of frame to render for this file: "uint16" for EXR, and for over 8 `bits` if it holds them."""
    return "uint16" if _ending(path) == ".exr" or (bits > 8 and _FORMATS[_ending(path)].is_deep) else "uint8"


def picture_has_alpha(path: str | Path) -> bool:
    """Returns whether the format that the ending names can hold alpha."""
    return _FORMATS[_ending(path)].has_alpha


def write_picture(
    path: str | Path, frame: Frame, scene_text: str = "", raw: RawData | None = None, *, is_sphere: bool = False
) -> None:
    """Writes a frame in the format that the ending names, all or nothing. Only an EXR file keeps `raw`.

    The frame's type and channels must be those that `picture_dtype` and `picture_has_alpha` allow.
    """
    _require_format(path, (frame.shape[1], frame.shape[0]))
    if not Path(path).is_file():  # one that is there may have been opened meanwhile, which must not cost the picture
        require_writable(Path(path))
    with replacing(Path(path), precious=True) as draft, draft.open("wb") as file:
        encode_picture(file, _ending(path), frame, scene_text, raw, is_sphere=is_sphere)


def encode_picture(
    file: BinaryIO,
    ending: str,
    frame: Frame,
    scene_text: str,
    raw: RawData | None,
    fps: Fraction | None = None,
    *,
    is_sphere: bool = False,
) -> None:
    """Writes a picture into an empty file, without a copy of the whole frame where the format allows that."""
    comment = comment_for(scene_text).encode() if scene_text else b""
    resolution = Size(frame.shape[1], frame.shape[0]).pixels_per_inch
    xmp = b""
    if is_sphere:
        from zoomer.video.spherical import picture_xmp

        xmp = picture_xmp(frame.shape[1], frame.shape[0])
    if ending == ".png":
        _write_png(file, frame, comment, resolution, xmp)
    elif ending == ".exr":
        write_exr(file, frame, raw, comment, resolution, fps)
    elif ending in (".tif", ".tiff"):
        write_tiff(file, frame, comment, resolution, _srgb_profile(), xmp)
    elif ending == ".webp":
        tags = {"icc_profile": _srgb_profile(), "exif": _exif(resolution) if resolution else b""}
        _encode(file, frame, ending, lossless=True, quality=20, method=1, xmp=xmp, **tags)
    else:
        _write_jpeg(file, frame, comment, resolution, xmp)


def _encode(file: BinaryIO, frame: Frame, ending: str, **options: Any) -> None:
    import imageio.v3 as imageio

    # To an open file, because imageio would read some file names as addresses or as parts of archives.
    imageio.imwrite(file, frame, plugin="pillow", extension=ending, **options)


def _write_jpeg(file: BinaryIO, frame: Frame, comment: bytes, resolution: int | None, xmp: bytes) -> None:
    memory, density = io.BytesIO(), {"dpi": (resolution, resolution)} if resolution else {}
    _encode(memory, frame, ".jpg", quality=95, subsampling=0, icc_profile=_srgb_profile(), xmp=xmp, **density)
    jpeg = memory.getbuffer()
    header_end = 4 + int.from_bytes(jpeg[4:6])  # the JFIF segment has to stay first
    pieces = (comment[start : start + _JPEG_COMMENT_BYTES] for start in range(0, len(comment), _JPEG_COMMENT_BYTES))
    segments = (b"\xff\xfe" + (2 + len(piece)).to_bytes(2) + piece for piece in pieces)
    file.writelines([jpeg[:header_end], *segments, jpeg[header_end:]])


def _write_png(file: BinaryIO, frame: Frame, comment: bytes, resolution: int | None, xmp: bytes) -> None:
    tags = [(b"sRGB", b"\0")]
    tags += [(b"iTXt", keyword + text) for keyword, text in ((PNG_COMMENT, comment), (_PNG_XMP, xmp)) if text]
    if frame.dtype == "uint16":
        if resolution:
            tags.append((b"pHYs", struct.pack(">IIB", *[round(resolution * _METRE)] * 2, 1)))
        _write_deep_png(file, frame, tags)
        return
    from PIL.PngImagePlugin import PngInfo

    info = PngInfo()
    for kind, data in tags:
        info.add(kind, data)
    _encode(file, frame, ".png", compress_level=1, pnginfo=info, dpi=resolution and (resolution, resolution))


def _write_deep_png(file: BinaryIO, frame: Frame, tags: list[tuple[bytes, bytes]]) -> None:
    """Writes a PNG of 16 bits a channel, which Pillow cannot."""
    import numpy as np

    height, width, channels = frame.shape
    header = struct.pack(">IIBBBBB", width, height, 16, 6 if channels == 4 else 2, 0, 0, 0)
    file.writelines([PNG_SIGNATURE, _chunk(b"IHDR", header), *(_chunk(*tag) for tag in tags)])
    deflater, step = zlib.compressobj(1), max(1, _PNG_BAND_BYTES // frame[0].nbytes)
    above = np.zeros((1, frame[0].nbytes), np.uint8)
    for top in range(0, height, step):
        rows = frame[top : top + step].astype(">u2", order="C").view(np.uint8).reshape(-1, frame[0].nbytes)
        # Filter type 2: each byte less the one above it.
        filtered, above = np.insert(np.diff(rows, axis=0, prepend=above), 0, 2, axis=1), rows[-1:]
        data = deflater.compress(filtered.tobytes()) + (deflater.flush() if top + step >= height else b"")
        file.write(_chunk(b"IDAT", data))
    file.write(_chunk(b"IEND", b""))


def _chunk(kind: bytes, data: bytes) -> bytes:
    return len(data).to_bytes(4) + kind + data + zlib.crc32(data, zlib.crc32(kind)).to_bytes(4)


@functools.cache
def _srgb_profile() -> bytes:
    """Returns an ICC profile of sRGB, with a fixed date so that the same picture gives the same file."""
    from PIL import ImageCms

    profile = ImageCms.ImageCmsProfile(ImageCms.createProfile("sRGB")).tobytes()
    return profile[:24] + struct.pack(">6H", 2000, 1, 1, 0, 0, 0) + profile[36:]


def _exif(resolution: int) -> bytes:
    from PIL import ExifTags, Image

    exif, tags = Image.Exif(), ExifTags.Base
    exif.update({tags.XResolution: resolution, tags.YResolution: resolution, tags.ResolutionUnit: 2})  # the inch
    return exif.tobytes()
