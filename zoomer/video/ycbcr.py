"""R'G'B' to planar Y'CbCr in limited range, by ITU-R BT.709.

Doing this here is several times cheaper than in ffmpeg, halves the bytes in the pipe, and gives the same
values on every processor.
"""

import numpy as np

from zoomer.common.jit.compiler import kernel

RED, GREEN, BLUE = np.float32(0.2126), np.float32(0.7152), np.float32(0.0722)


def planes(frame: np.ndarray, chroma_rows: int, centred: bool = False) -> np.ndarray:
    """Returns Y', Cb and Cr, one after the other: 8 bits from uint8, 10 bits from uint16.

    One row of chroma serves `chroma_rows` rows of the frame: 2 for 4:2:0, and 1 for 4:2:2. It lies on the even
    columns or, if `centred`, between each and the next.
    """
    height, width, _ = frame.shape
    result = np.empty(height * width + height * width // chroma_rows, frame.dtype)
    luma = result[: height * width].reshape(height, width)
    blue, red = result[height * width :].reshape(2, height // chroma_rows, width // 2)
    step = 1 if frame.dtype == np.uint8 else 4  # codes for each code of 8 bits
    rows = np.require(frame, requirements=["C", "W"]).reshape(height, 3 * width)
    scratch, left = np.empty((2, width + 1), np.float32), np.float32(not centred)
    _convert(rows, luma, blue, red, scratch, step, step / np.iinfo(frame.dtype).max, left)
    return result


@kernel
def _convert(
    rows: np.ndarray,
    luma: np.ndarray,
    blue: np.ndarray,
    red: np.ndarray,
    scratch: np.ndarray,
    step: int,
    gain: float,
    left: np.float32,
) -> None:
    height, width = luma.shape
    chroma_rows = height // len(blue)
    # The extra half rounds to the nearest code.
    luma_gain, black = np.float32(219 * gain), np.float32(16 * step + 0.5)
    chroma_gain, grey = 112 * gain / (4 * chroma_rows), np.float32(128 * step + 0.5)
    blue_gain, red_gain = np.float32(chroma_gain / (1 - BLUE)), np.float32(chroma_gain / (1 - RED))
    # B' - Y' and R' - Y', summed down the rows that share chroma. Pixel x is at x + 1.
    blue_sums, red_sums = scratch[0], scratch[1]
    for chroma_y in range(len(blue)):
        for x in range(width + 1):
            blue_sums[x] = red_sums[x] = 0
        for y in range(chroma_y * chroma_rows, (chroma_y + 1) * chroma_rows):
            row, luma_row = rows[y], luma[y]
            for x in range(width):
                r, g, b = np.float32(row[3 * x]), np.float32(row[3 * x + 1]), np.float32(row[3 * x + 2])
                brightness = RED * r + GREEN * g + BLUE * b
                luma_row[x] = np.int32(black + luma_gain * brightness)
                blue_sums[x + 1] += b - brightness
                red_sums[x + 1] += r - brightness
        for sums, target, scale in ((blue_sums, blue[chroma_y], blue_gain), (red_sums, red[chroma_y], red_gain)):
            # The weights round an even column are 1, 2, 1, and those of a centred pair 0, 2, 2.
            sums[0] = sums[1]
            for x in range(width // 2):
                before, middle, after = sums[2 * x], sums[2 * x + 1], sums[2 * x + 2]
                target[x] = np.int32(grey + scale * (left * (before - after) + middle + middle + after + after))
