"""How large a film's file is likely to be, from its scene alone. The figures are fitted to the bundled films."""

import math
from itertools import pairwise

from zoomer.common.decimals import log2
from zoomer.scene import Keyframe, Scene, Size, doublings_between

# Bits for a pixel of H.264, in a deep dive at the usual speed and size.
_BITS = {"draft": 0.5, "standard": 1.0, "high": 1.45}
_USUAL_PIXELS, _USUAL_STEP = 320 * 180, 0.05  # the step is in doublings a frame
_SIZE_POWER = 0.84  # a larger frame has less detail for each pixel
_CODEC_FACTOR = {"h265": 0.9, "av1": 1.4, "vp9": 1.3}
_PRORES_BITS = {"draft": 1.64, "standard": 2.36, "high": 3.54}  # its rates are fixed
_PRORES_4444_BITS = {"draft": 5.3, "standard": 5.3, "high": 8.0}  # 1.5 and 2.25 times 422 HQ's
_STILL_SHARE = 0.02  # a held shot costs only its key frames
# The whole set is mostly smooth, and detail fills the picture only so many doublings down.
_BARE_SHARE, _DETAILED_DEPTH = 0.1, 22
_SOUND_RATE = 256_000
_PARTS = 8  # of a leg


def likely_size(scene: Scene) -> int:
    """Bytes, in the default container. It can be out by a factor of two either way."""
    video, pixels = scene.video, math.prod(scene.video.size)
    if video.codec == "prores":
        bits = (
            (_PRORES_4444_BITS if scene.has_transparency else _PRORES_BITS)[video.quality] * pixels * scene.frame_count
        )
    else:
        frames = _STILL_SHARE * scene.frame_count
        frames += sum(_busy_frames(*leg, video.size, float(video.fps)) for leg in pairwise(scene.keyframes))
        frame_bits = _BITS[video.quality] * _USUAL_PIXELS * (pixels / _USUAL_PIXELS) ** _SIZE_POWER
        bits = frames * frame_bits * _CODEC_FACTOR.get(video.codec or "", 1.0)
    return round((bits + (_SOUND_RATE * float(scene.duration) if video.soundtrack else 0)) / 8)


def _busy_frames(start: Keyframe, end: Keyframe, size: Size, fps: float) -> float:
    """How many frames of a deep dive cost as much as this leg."""
    frames = max(float(end.time - start.departure) * fps, 1.0)
    if start.julia != end.julia:  # every pixel changes
        return frames / 2
    travel = doublings_between(start, end, size) + math.radians(abs(end.rotation - start.rotation))
    travel += (start.centre != end.centre) / 2
    first, last = (log2(key.zoom_for(size)) for key in (start, end))
    depths = (first + (last - first) * (part + 0.5) / _PARTS for part in range(_PARTS))
    detail = sum(min(1, _BARE_SHARE + max(depth, 0) / _DETAILED_DEPTH) for depth in depths) / _PARTS
    return frames * detail * min(travel / frames / _USUAL_STEP, 8) ** (1 / 3)
